//! The HTTP side.

mod contents;
mod guard;
mod live;
mod traffic;
mod workbench;

use std::{
    io,
    net::TcpListener,
    sync::{Arc, Mutex},
    time::Duration,
};

use axum::{
    Router,
    body::Bytes,
    extract::{DefaultBodyLimit, State, WebSocketUpgrade},
    http::{StatusCode, header::CONTENT_TYPE},
    middleware,
    response::{IntoResponse, Response},
    routing::{get, post},
    serve::ListenerExt,
};
use serde_json::{Value, json};

use self::{contents::Contents, guard::Guard};
use super::{client::Client, design::Editor, hub::Hub};

/// The most bytes in a request's body, or in a message from the page.
const MAX_BODY: usize = 4096;
/// The same for an edit, which may hold a long text in many languages.
const MAX_EDIT: usize = 64 << 10;

macro_rules! page {
    ($($name:literal: $kind:expr),*) => { [$(($name, $kind, include_str!(concat!("../../../web/page/", $name)))),*] };
}

const SCRIPT: &str = "text/javascript; charset=utf-8";
const STYLE: &str = "text/css; charset=utf-8";
const PAGE: &[(&str, &str, &str)] = &page!(
    "index.html": "text/html; charset=utf-8",
    "icon.svg": "image/svg+xml",
    "style.css": STYLE,
    "design/style.css": STYLE,
    "main.js": SCRIPT,
    "api.js": SCRIPT,
    "commands.js": SCRIPT,
    "dom.js": SCRIPT,
    "panel.js": SCRIPT,
    "sound.js": SCRIPT,
    "traffic.js": SCRIPT,
    "variables.js": SCRIPT,
    "views.js": SCRIPT,
    "design/main.js": SCRIPT,
    "design/fields.js": SCRIPT,
    "design/form.js": SCRIPT,
    "design/model.js": SCRIPT,
    "design/overlay.js": SCRIPT,
    "design/palette.js": SCRIPT,
    "design/requests.js": SCRIPT,
    "design/snap.js": SCRIPT
);

type Refusal = (StatusCode, String);

pub(super) struct Site {
    hub: Arc<Hub>,
    /// What the emulator was started with.
    source: String,
    /// Where a program can connect.
    ports: Vec<String>,
    contents: Mutex<Option<Arc<Contents>>>,
    /// `None` if the project must not be written.
    editor: Option<Editor>,
    previewing: tokio::sync::Mutex<()>,
}

impl Site {
    pub(super) fn new(
        hub: Arc<Hub>,
        source: String,
        ports: Vec<String>,
        editor: Option<Editor>,
    ) -> Self {
        Self {
            hub,
            source,
            ports,
            contents: Mutex::default(),
            editor,
            previewing: Default::default(),
        }
    }

    /// `written` is the listener's address as the user gave it.
    pub(super) async fn serve(self, listener: TcpListener, written: String) -> io::Result<()> {
        let guard = Guard {
            listening: listener.local_addr()?.ip(),
            written,
        };
        let files = PAGE
            .iter()
            .fold(Router::new(), |router, &(name, kind, content)| {
                let path = format!("/{}", name.trim_end_matches("index.html"));
                router.route(&path, get(([(CONTENT_TYPE, kind)], content)))
            });
        let router = files
            .route("/screen.png", get(screenshot))
            .route("/upright.png", get(upright_screenshot))
            .route("/stats", get(stats))
            .route("/touch", post(touch))
            .route("/release", post(release))
            .route("/restart", post(restart))
            .route("/command", post(command))
            .route("/live", get(live))
            .route(
                "/variables",
                get(workbench::variables).post(workbench::set_variable),
            )
            .route("/show", post(workbench::show))
            .route("/preview/{view}/{language}", get(workbench::preview))
            .layer(DefaultBodyLimit::max(MAX_BODY))
            .route(
                "/design",
                get(workbench::design)
                    .post(workbench::edit)
                    .layer(DefaultBodyLimit::max(MAX_EDIT)),
            )
            .layer(middleware::from_fn_with_state(guard, guard::admit))
            .with_state(Arc::new(self));
        let listener = tokio::net::TcpListener::from_std(listener)?
            .tap_io(|stream| drop(stream.set_nodelay(true)));
        axum::serve(listener, router).await
    }
}

/// Reads `{"x":1,"y":2}`.
fn point(json: &[u8]) -> Result<(u64, u64), Refusal> {
    let malformed = |cause: &dyn std::fmt::Display| {
        let advice = r#"send JSON such as {"x":1,"y":2}"#;
        (StatusCode::BAD_REQUEST, format!("{cause}; {advice}\n"))
    };
    let value: Value = serde_json::from_slice(json).map_err(|cause| malformed(&cause))?;
    let point = value["x"].as_u64().zip(value["y"].as_u64());
    point.ok_or_else(|| malformed(&"x and y must be whole numbers from 0"))
}

fn json_response(json: &Value) -> Response {
    ([(CONTENT_TYPE, "application/json")], json.to_string()).into_response()
}

async fn screenshot(State(site): State<Arc<Site>>) -> impl IntoResponse {
    let picture = site.hub.lock().machine().picture();
    ([(CONTENT_TYPE, "image/png")], picture.to_png())
}

async fn upright_screenshot(State(site): State<Arc<Site>>) -> impl IntoResponse {
    let picture = site.hub.lock().machine().upright_picture();
    ([(CONTENT_TYPE, "image/png")], picture.to_png())
}

fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}

async fn stats(State(site): State<Arc<Site>>) -> impl IntoResponse {
    let mut state = site.hub.lock();
    let page_time = state.page_timer.latest;
    let machine = state.machine();
    let (faults, fault_messages) = machine.faults();
    let backlight = machine.controller().backlight();
    let work_time = machine.controller().work_time();
    json_response(&json!({
        "bus_bytes": machine.bus_bytes(),
        "faults": faults,
        "fault_messages": fault_messages,
        "dropped_frames": machine.dropped(),
        "backlight": backlight,
        "work_ms": milliseconds(work_time),
        "page_ms": page_time.map(milliseconds),
    }))
}

async fn touch(State(site): State<Arc<Site>>, body: Bytes) -> Result<(), Refusal> {
    let (x, y) = point(&body)?;
    let picture = site.hub.lock().machine().picture();
    let (width, height) = (picture.width(), picture.height());
    if x >= width.into() || y >= height.into() {
        let cause = format!("{x}, {y} is off the panel of {width}x{height}\n");
        return Err((StatusCode::BAD_REQUEST, cause));
    }
    site.hub.move_finger(Some((x as u16, y as u16))).await;
    Ok(())
}

// These two take their body so that an oversize one is refused.

async fn release(State(site): State<Arc<Site>>, _: Bytes) {
    site.hub.move_finger(None).await;
}

async fn restart(State(site): State<Arc<Site>>, _: Bytes) {
    site.hub.act(|state| {
        state.note("power switched off and on");
        state.machine().power_cycle();
    });
}

/// Sends a line in the text form. Its reply is seen in the traffic, and goes to no other client.
async fn command(State(site): State<Arc<Site>>, line: String) -> Result<(), Refusal> {
    let statement = site.contents().access().dialect.parse_line(&line);
    let statement = statement.map_err(|error| (StatusCode::BAD_REQUEST, format!("{error}\n")))?;
    Client::new(&site.hub)
        .send(&statement.frames().concat())
        .await;
    Ok(())
}

async fn live(State(site): State<Arc<Site>>, upgrade: WebSocketUpgrade) -> Response {
    upgrade
        .max_message_size(MAX_BODY)
        .max_frame_size(MAX_BODY)
        .on_upgrade(|socket| live::serve(site, socket))
}
