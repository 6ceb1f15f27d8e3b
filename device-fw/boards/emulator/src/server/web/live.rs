//! The WebSocket that keeps one page up to date. `web/page/main.js` is its other end.
//!
//! Nothing is queued for a page. It is told what differs from what it was last told, so one that stalls
//! costs nothing and catches up in a single step.

use std::{sync::Arc, time::Duration};

use axum::extract::ws::{Message, WebSocket};
use serde_json::{Map, Value, json};
use tokio::{
    sync::broadcast,
    time::{Instant, sleep_until},
};

use super::{
    Site,
    contents::Contents,
    milliseconds, point,
    traffic::Traffic,
    workbench::{value_json, variable_json},
};
use crate::{Machine, Picture, upright::Mounting};

/// The least time between two updates.
const FRAME: Duration = Duration::from_millis(15);
/// The first word of a binary message. All its words are little-endian.
const PICTURE: u16 = 0;
const SOUND: u16 = 1;

/// What a page knows.
struct Viewer {
    /// The flash's generation and the model's revision at the time of `picture`.
    revision: Option<(u64, u64)>,
    picture: Option<Picture>,
    mounting: Option<Mounting>,
    project: Option<(u64, Option<Arc<str>>)>,
    /// The latest of each kind of news that is sent whenever it changes.
    told: Map<String, Value>,
    traffic: Traffic,
    sound: broadcast::Receiver<Arc<[i16]>>,
}

pub(super) async fn serve(site: Arc<Site>, mut socket: WebSocket) {
    let mut activity = site.hub.activity();
    let sound = site.hub.lock().sound.subscribe();
    let mut viewer = Viewer {
        revision: None,
        picture: None,
        mounting: None,
        project: None,
        told: Map::new(),
        traffic: Traffic::new(),
        sound,
    };
    let (mut next_update, mut is_touching) = (Instant::now(), false);
    activity.mark_changed();
    'page: loop {
        let due = async {
            sleep_until(next_update).await;
            if !viewer.traffic.awaits_silence() {
                let _ = activity.changed().await;
            }
        };
        tokio::select! {
            () = due => {
                next_update = Instant::now() + FRAME;
                for message in viewer.update(&site) {
                    if socket.send(message).await.is_err() {
                        break 'page;
                    }
                }
            }
            message = socket.recv() => match message {
                // An upright point, or `null` for a release.
                Some(Ok(Message::Text(text))) => {
                    let point = viewer.panel_point(text.as_bytes());
                    is_touching = point.is_some();
                    site.hub.set_finger(point);
                }
                Some(Ok(_)) => {}
                Some(Err(_)) | None => break,
            },
        }
    }
    if is_touching {
        site.hub.set_finger(None);
    }
}

impl Viewer {
    fn panel_point(&self, json: &[u8]) -> Option<(u16, u16)> {
        let (x, y) = point(json).ok()?;
        let (x, y) = (u16::try_from(x).ok()?, u16::try_from(y).ok()?);
        let (x, y) = self.mounting?.panel_point(x.into(), y.into())?;
        Some((x as u16, y as u16))
    }

    fn update(&mut self, site: &Site) -> Vec<Message> {
        let contents = site.contents();
        // Only copies are made while the serial side has to wait.
        let mut state = site.hub.lock();
        let (records, now) = (state.log.since(self.traffic.offset), state.cable.now());
        let (generation, pack_error) = (state.generation, state.pack_error.clone());
        let page_time = state.page_timer.latest;
        let machine = state.machine();
        let mut news = readings(machine, &contents, page_time);
        let revision = Some((generation, machine.controller().revision()));
        let picture = (std::mem::replace(&mut self.revision, revision) != revision).then(|| {
            let picture = machine.picture();
            (Mounting::of(machine, &picture), picture)
        });
        drop(state);

        let project = Some((contents.generation, pack_error.clone()));
        let is_new = std::mem::replace(&mut self.project, project.clone()) != project;
        news.retain(|kind, latest| {
            self.told.insert(kind.clone(), latest.clone()).as_ref() != Some(latest) || is_new
        });
        if is_new {
            news.insert(
                "project".into(),
                project_json(site, &contents, pack_error.as_deref()),
            );
        }
        let lines = self.traffic.read(&records, now, &contents);
        if !lines.is_empty() {
            news.insert("traffic".into(), lines.into());
        }

        let mut messages = Vec::new();
        if let Some((mounting, picture)) = picture {
            let picture = mounting.upright(picture);
            messages.extend(patch(self.picture.as_ref(), &picture));
            (self.picture, self.mounting) = (Some(picture), Some(mounting));
        }
        messages.extend((!news.is_empty()).then(|| Message::text(Value::Object(news).to_string())));
        let samples: Vec<_> = std::iter::from_fn(|| self.sound.try_recv().ok())
            .flat_map(|samples| samples.to_vec())
            .collect();
        messages.extend(
            (!samples.is_empty()).then(|| {
                Message::binary(words(SOUND, samples.into_iter().map(i16::cast_unsigned)))
            }),
        );
        messages
    }
}

/// What can change at any moment, by its kind.
fn readings(
    machine: &Machine,
    contents: &Contents,
    page_time: Option<Duration>,
) -> Map<String, Value> {
    let on = machine.controller().is_display_on();
    let backlight = machine.controller().backlight();
    let status = json!({
        "on": on,
        "backlight": backlight,
        "dropped": machine.dropped(),
        "faults": machine.faults().1,
        "pageMs": page_time.map(milliseconds),
    });
    let at = contents.access().position(machine);
    let position = json!({ "page": at.page, "popup": at.popup, "language": at.language });
    let values = contents.access().values(machine).into_iter();
    let values = values
        .map(|(_, reading)| value_json(reading.as_ref()))
        .collect();
    let kinds = ["status", "position", "values"].map(String::from);
    kinds.into_iter().zip([status, position, values]).collect()
}

/// What changes only with the image.
fn project_json(site: &Site, contents: &Contents, pack_error: Option<&str>) -> Value {
    let access = contents.access();
    let views = access.views.iter();
    let views = views.map(|view| json!({ "name": view.name(), "popup": view.is_popup() }));
    json!({
        "source": site.source,
        "ports": site.ports.join("  ·  "),
        "mistake": pack_error,
        "warnings": contents.warnings,
        "generation": contents.generation,
        "entries": contents.entries,
        "views": Vec::from_iter(views),
        "languages": access.languages,
        "variables": Vec::from_iter(access.dialect.variables().iter().map(variable_json)),
        "designable": contents.outline.is_some(),
    })
}

fn words(kind: u16, words: impl IntoIterator<Item = u16>) -> Vec<u8> {
    let words = [kind].into_iter().chain(words);
    words.flat_map(u16::to_le_bytes).collect()
}

/// The picture's size, the place and size of the rectangle that has changed, and then that
/// rectangle's red, green and blue bytes.
fn patch(old: Option<&Picture>, new: &Picture) -> Option<Message> {
    let (width, height) = (new.width() as usize, new.height() as usize);
    let row = |picture, y: usize| {
        Picture::rgb(picture)[3 * width * y..][..3 * width]
            .as_chunks::<3>()
            .0
    };
    let (left, top, right, bottom) =
        match old.filter(|old| (old.width(), old.height()) == (new.width(), new.height())) {
            None => (0, 0, width.checked_sub(1)?, height.checked_sub(1)?),
            Some(old) => {
                let spans = (0..height)
                    .filter(|&y| row(old, y) != row(new, y))
                    .filter_map(|y| {
                        let pairs = || row(old, y).iter().zip(row(new, y));
                        Some((
                            pairs().position(|(a, b)| a != b)?,
                            y,
                            pairs().rposition(|(a, b)| a != b)?,
                            y,
                        ))
                    });
                spans.reduce(|a, b| (a.0.min(b.0), a.1, a.2.max(b.2), b.3))?
            }
        };
    let header = [width, height, left, top, right - left + 1, bottom - top + 1];
    let mut message = words(PICTURE, header.map(|value| value as u16));
    for y in top..=bottom {
        message.extend(row(new, y)[left..=right].as_flattened());
    }
    Some(Message::binary(message))
}
