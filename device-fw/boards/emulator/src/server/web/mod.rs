//! The HTTP side.

mod contents;
mod guard;
mod live;
mod traffic;

use std::{
    io,
    net::TcpListener,
    sync::{Arc, Mutex},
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
use super::{client::Client, hub::Hub};

/// The most bytes in a request's body, or in a message from the page.
const MAX_BODY: usize = 4096;

macro_rules! page {
    ($($name:literal: $kind:expr),*) => { [$(($name, $kind, include_str!(concat!("../../../web/page/", $name)))),*] };
}

const SCRIPT: &str = "text/javascript; charset=utf-8";
const PAGE: [(&str, &str, &str); 9] = page!(
    "index.html": "text/html; charset=utf-8",
    "style.css": "text/css; charset=utf-8",
    "icon.svg": "image/svg+xml",
    "main.js": SCRIPT,
    "commands.js": SCRIPT,
    "dom.js": SCRIPT,
    "panel.js": SCRIPT,
    "sound.js": SCRIPT,
    "traffic.js": SCRIPT
);

type Refusal = (StatusCode, String);

pub(super) struct Site {
    hub: Arc<Hub>,
    /// What the emulator was started with.
    source: String,
    /// Where a program can connect.
    ports: Vec<String>,
    contents: Mutex<Option<Arc<Contents>>>,
}

impl Site {
    pub(super) fn new(hub: Arc<Hub>, source: String, ports: Vec<String>) -> Self {
        Self {
            hub,
            source,
            ports,
            contents: Mutex::default(),
        }
    }

    /// `written` is the listener's address as the user gave it.
    pub(super) async fn serve(self, listener: TcpListener, written: String) -> io::Result<()> {
        let guard = Guard {
            listening: listener.local_addr()?.ip(),
            written,
        };
        let files = PAGE
            .into_iter()
            .fold(Router::new(), |router, (name, kind, content)| {
                let path = format!("/{}", name.trim_end_matches("index.html"));
                router.route(&path, get(([(CONTENT_TYPE, kind)], content)))
            });
        let router = files
            .route("/screen.png", get(screenshot))
            .route("/stats", get(stats))
            .route("/touch", post(touch))
            .route("/release", post(release))
            .route("/restart", post(restart))
            .route("/command", post(command))
            .route("/live", get(live))
            .layer(DefaultBodyLimit::max(MAX_BODY))
            .layer(middleware::from_fn_with_state(guard, guard::admit))
            .with_state(Arc::new(self));
        let listener = tokio::net::TcpListener::from_std(listener)?
            .tap_io(|stream| drop(stream.set_nodelay(true)));
        axum::serve(listener, router).await
    }

    /// Reads `{"x":1,"y":2}`.
    fn point(&self, json: &[u8]) -> Result<(u16, u16), Refusal> {
        let malformed = |cause: &dyn std::fmt::Display| {
            (
                StatusCode::BAD_REQUEST,
                format!("{cause}; send JSON such as {{\"x\":1,\"y\":2}}\n"),
            )
        };
        let value: Value = serde_json::from_slice(json).map_err(|cause| malformed(&cause))?;
        let (Some(x), Some(y)) = (value["x"].as_u64(), value["y"].as_u64()) else {
            return Err(malformed(&"x and y must be whole numbers from 0"));
        };
        let picture = self.hub.lock().machine().picture();
        let (width, height) = (picture.width(), picture.height());
        if x >= width.into() || y >= height.into() {
            return Err((
                StatusCode::BAD_REQUEST,
                format!("{x}, {y} is off the panel of {width}x{height}\n"),
            ));
        }
        Ok((x as u16, y as u16))
    }
}

async fn screenshot(State(site): State<Arc<Site>>) -> impl IntoResponse {
    let picture = site.hub.lock().machine().picture();
    ([(CONTENT_TYPE, "image/png")], picture.to_png())
}

async fn stats(State(site): State<Arc<Site>>) -> impl IntoResponse {
    let mut bench = site.hub.lock();
    let machine = bench.machine();
    let ((faults, fault_messages), backlight) =
        (machine.faults(), machine.controller().backlight());
    let stats = json!({
        "bus_bytes": machine.bus_bytes(),
        "faults": faults,
        "fault_messages": fault_messages,
        "dropped_frames": machine.dropped(),
        "backlight": backlight,
    });
    ([(CONTENT_TYPE, "application/json")], stats.to_string())
}

async fn touch(State(site): State<Arc<Site>>, body: Bytes) -> Result<(), Refusal> {
    site.hub.move_finger(Some(site.point(&body)?)).await;
    Ok(())
}

// These two take their body so that an oversize one is refused.

async fn release(State(site): State<Arc<Site>>, _: Bytes) {
    site.hub.move_finger(None).await;
}

async fn restart(State(site): State<Arc<Site>>, _: Bytes) {
    site.hub.act(|bench| {
        bench.note("power switched off and on");
        bench.machine().power_cycle();
    });
}

/// Sends a line in the text form. Its reply is seen in the traffic, and goes to no other client.
async fn command(State(site): State<Arc<Site>>, line: String) -> Result<(), Refusal> {
    let statement = site.contents().dialect.parse_line(&line);
    let statement =
        statement.map_err(|mistake| (StatusCode::BAD_REQUEST, format!("{mistake}\n")))?;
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
