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

use super::{Site, traffic::Traffic};
use crate::Picture;

/// The least time between two updates.
const FRAME: Duration = Duration::from_millis(15);
/// The first word of a binary message. All its words are little-endian.
const PICTURE: u16 = 0;
const SOUND: u16 = 1;

/// What a page knows.
struct View {
    /// The flash's edition and the model's revision at the time of `picture`.
    revision: Option<(u64, u64)>,
    picture: Option<Picture>,
    project: Option<(u64, Option<Arc<str>>)>,
    status: Value,
    traffic: Traffic,
    sound: broadcast::Receiver<Arc<[i16]>>,
}

pub(super) async fn serve(site: Arc<Site>, mut socket: WebSocket) {
    let mut activity = site.hub.activity();
    let sound = site.hub.lock().sound.subscribe();
    let mut view = View {
        revision: None,
        picture: None,
        project: None,
        status: Value::Null,
        traffic: Traffic::new(),
        sound,
    };
    let (mut next_update, mut is_touching) = (Instant::now(), false);
    activity.mark_changed();
    'page: loop {
        let due = async {
            sleep_until(next_update).await;
            if !view.traffic.awaits_silence() {
                let _ = activity.changed().await;
            }
        };
        tokio::select! {
            () = due => {
                next_update = Instant::now() + FRAME;
                for message in view.update(&site) {
                    if socket.send(message).await.is_err() {
                        break 'page;
                    }
                }
            }
            message = socket.recv() => match message {
                // A point, or `null` for a release.
                Some(Ok(Message::Text(text))) => {
                    let point = site.point(text.as_bytes()).ok();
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

impl View {
    fn update(&mut self, site: &Site) -> Vec<Message> {
        let contents = site.contents();
        // Only copies are made while the serial side has to wait.
        let mut bench = site.hub.lock();
        let (records, now) = (bench.log.since(self.traffic.offset), bench.cable.now());
        let (edition, mistake) = (bench.edition, bench.mistake.clone());
        let machine = bench.machine();
        let (dropped, (_, faults), controller) =
            (machine.dropped(), machine.faults(), machine.controller());
        let (on, backlight, revision) = (
            controller.is_display_on(),
            controller.backlight(),
            Some((edition, controller.revision())),
        );
        let picture = (std::mem::replace(&mut self.revision, revision) != revision)
            .then(|| controller.picture());
        drop(controller);
        drop(bench);

        let mut news = Map::new();
        let project = Some((contents.edition, mistake.clone()));
        if std::mem::replace(&mut self.project, project.clone()) != project {
            let (source, ports, mistake) =
                (&site.source, site.ports.join("  ·  "), mistake.as_deref());
            news.insert(
                "project".into(),
                json!({ "source": source, "ports": ports, "mistake": mistake, "entries": contents.entries }),
            );
        }
        let status =
            json!({ "on": on, "backlight": backlight, "dropped": dropped, "faults": faults });
        if std::mem::replace(&mut self.status, status.clone()) != status {
            news.insert("status".into(), status);
        }
        let lines = self.traffic.read(&records, now, &contents);
        if !lines.is_empty() {
            news.insert("traffic".into(), lines.into());
        }

        let mut messages = Vec::new();
        if let Some(picture) = picture {
            messages
                .extend(patch(self.picture.as_ref(), &picture).map(|words| binary(PICTURE, words)));
            self.picture = Some(picture);
        }
        messages.extend((!news.is_empty()).then(|| Message::text(Value::Object(news).to_string())));
        let samples: Vec<_> = std::iter::from_fn(|| self.sound.try_recv().ok())
            .flat_map(|samples| samples.to_vec())
            .collect();
        messages.extend(
            (!samples.is_empty())
                .then(|| binary(SOUND, samples.into_iter().map(i16::cast_unsigned))),
        );
        messages
    }
}

fn binary(kind: u16, words: impl IntoIterator<Item = u16>) -> Message {
    Message::binary(
        [kind]
            .into_iter()
            .chain(words)
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    )
}

/// The panel's size, the place and size of the rectangle that has changed, and its RGB565 pixels.
fn patch(old: Option<&Picture>, new: &Picture) -> Option<Vec<u16>> {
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
    let mut words = Vec::from(
        [width, height, left, top, right - left + 1, bottom - top + 1].map(|value| value as u16),
    );
    new.to_rgb565()
        .chunks(width)
        .take(bottom + 1)
        .skip(top)
        .for_each(|row| words.extend(&row[left..=right]));
    Some(words)
}
