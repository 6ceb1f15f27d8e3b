//! The routes for pages, variables and the design mode.

use std::sync::Arc;

use axum::{
    body::Bytes,
    extract::{Path, State},
    http::{StatusCode, header::CONTENT_TYPE},
    response::IntoResponse,
};
use serde_json::{Value, json};
use tokio::task::spawn_blocking;
use uarttft_protocol::text::{Kind, Reading, Variable};

use super::{Refusal, Site, json_response};
use crate::server::{access, design};

fn bad_request(cause: impl std::fmt::Display) -> Refusal {
    (StatusCode::BAD_REQUEST, format!("{cause}\n"))
}

fn not_found(what: &str) -> Refusal {
    (StatusCode::NOT_FOUND, format!("{what}\n"))
}

fn parse(body: &[u8]) -> Result<Value, Refusal> {
    serde_json::from_slice(body).map_err(bad_request)
}

/// Runs what takes long on another thread, so that the page's socket is still served.
async fn off_thread<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
) -> Result<T, Refusal> {
    let failed = |cause| (StatusCode::INTERNAL_SERVER_ERROR, format!("{cause}\n"));
    spawn_blocking(work).await.map_err(failed)?
}

/// A number, a boolean or a string. Several numbers are a list.
pub(super) fn value_json(reading: Option<&Reading>) -> Value {
    let whole = |&number: &i128| json!(number as i64);
    match reading {
        Some(Reading::Numbers(numbers)) => match &numbers[..] {
            [number] => whole(number),
            _ => numbers.iter().map(whole).collect(),
        },
        Some(Reading::Quantity { number, .. }) if number.decimals == 0 => json!(number.stored),
        Some(Reading::Quantity { number, .. }) => json!(number.to_f64()),
        Some(Reading::Bool(on)) => json!(on),
        Some(Reading::Text(text) | Reading::Choice(text)) => json!(text),
        _ => Value::Null,
    }
}

/// All that is known of a variable but its value.
pub(super) fn variable_json(variable: &Variable) -> Value {
    let mut object = match &variable.kind {
        Kind::Number(number) => {
            let [min, max] =
                [number.range.start(), number.range.end()].map(|&end| number.decimal(end).to_f64());
            json!({ "unit": number.unit, "decimals": number.decimals, "min": min, "max": max })
        }
        Kind::Choice(choices) => {
            json!({ "choices": Vec::from_iter(choices.iter().map(|(name, _)| name)) })
        }
        Kind::Text(text) => json!({ "length": text.length }),
        _ => json!({}),
    };
    object["name"] = variable.label().into();
    object["address"] = variable.address.into();
    object["type"] = variable.type_name().into();
    object
}

pub(super) async fn variables(State(site): State<Arc<Site>>) -> impl IntoResponse {
    let contents = site.contents();
    let values = contents.access().values(site.hub.lock().machine());
    let objects = values.into_iter().map(|(variable, reading)| {
        let mut object = variable_json(variable);
        object["value"] = value_json(reading.as_ref());
        object
    });
    json_response(&objects.collect())
}

/// Takes `{"name":"limit","value":20}`.
pub(super) async fn set_variable(
    State(site): State<Arc<Site>>,
    body: Bytes,
) -> Result<(), Refusal> {
    let request = parse(&body)?;
    let usage = || bad_request(r#"send JSON such as {"name":"limit","value":20}"#);
    let name = request["name"].as_str().ok_or_else(usage)?;
    let value = match &request["value"] {
        Value::String(text) => text.clone(),
        value @ (Value::Number(_) | Value::Bool(_)) => value.to_string(),
        _ => return Err(usage()),
    };
    let contents = site.contents();
    site.hub.act(|state| {
        contents
            .access()
            .set(state.machine(), name, &value)
            .map_err(bad_request)?;
        state.note(&format!("{name} was set to {value} from the page"));
        Ok(())
    })
}

/// Takes `{"view":2}` or `{"language":1}`: places in the lists that the page was given.
pub(super) async fn show(State(site): State<Arc<Site>>, body: Bytes) -> Result<(), Refusal> {
    let (request, contents) = (parse(&body)?, site.contents());
    let (access, index) = (contents.access(), |key: &str| {
        request[key].as_u64().map(|it| it as usize)
    });
    let language = index("language").filter(|&language| language < access.languages.len());
    let view = index("view").and_then(|view| access.views.get(view));
    site.hub.act(|state| match (view, language) {
        (Some(view), _) if access.open(state.machine(), view) => Ok(()),
        (Some(_), _) => Err(not_found("this pop-up opens over no page")),
        (None, Some(language)) => {
            access::set_language(state.machine(), language);
            Ok(())
        }
        (None, None) => Err(not_found("there is no such page or language")),
    })
}

pub(super) async fn preview(
    State(site): State<Arc<Site>>,
    Path((view, language)): Path<(usize, usize)>,
) -> Result<impl IntoResponse, Refusal> {
    // One at a time, since each takes a whole screen's memory.
    let _turn = site.previewing.lock().await;
    let contents = site.contents();
    off_thread(move || {
        let picture = contents.previews.picture(view, language);
        let picture = picture.ok_or_else(|| not_found("there is no such page"))?;
        Ok(([(CONTENT_TYPE, "image/png")], picture.to_png()))
    })
    .await
}

fn design_json(site: &Site) -> Result<Value, Refusal> {
    let outline = site.contents().outline.clone();
    let outline = outline.ok_or_else(|| not_found("the screen does not run a page project"))?;
    let mut design = design::describe(&outline);
    design["history"] = site.editor.as_ref().map(design::Editor::history).into();
    Ok(design)
}

pub(super) async fn design(State(site): State<Arc<Site>>) -> Result<impl IntoResponse, Refusal> {
    off_thread(move || Ok(json_response(&design_json(&site)?))).await
}

/// Makes an edit, and answers as [`design`] then would.
pub(super) async fn edit(
    State(site): State<Arc<Site>>,
    body: Bytes,
) -> Result<impl IntoResponse, Refusal> {
    off_thread(move || {
        let Some(editor) = &site.editor else {
            let advice = "the project is read-only here: start `uarttft emulate` with --edit\n";
            return Err((StatusCode::FORBIDDEN, advice.into()));
        };
        editor.apply(&site.hub, &parse(&body)?).map_err(|refusal| {
            let status = match refusal {
                design::Refusal::Stale => StatusCode::CONFLICT,
                design::Refusal::Outside(_) => StatusCode::FORBIDDEN,
                design::Refusal::Invalid(_) => StatusCode::UNPROCESSABLE_ENTITY,
                design::Refusal::Unwritable(_) => StatusCode::INTERNAL_SERVER_ERROR,
            };
            (status, format!("{refusal}\n"))
        })?;
        Ok(json_response(&design_json(&site)?))
    })
    .await
}
