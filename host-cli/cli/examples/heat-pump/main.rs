//! A host program for the built-in demo screen. `uarttft demo --live` runs the same `program.rs`.
//!
//!     uarttft emulate
//!     cargo run --example heat-pump -- tcp://127.0.0.1:7689
//!
//! It needs only the `uarttft` and `tokio` crates.

mod program;

use uarttft::{Options, Screen};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let port = std::env::args()
        .nth(1)
        .ok_or("name the screen's port, such as /dev/ttyUSB0")?;
    let screen = Screen::open(&port, Options::default()).await?;
    screen.ping().await?;
    Ok(program::HeatPump::new(screen).run().await?)
}
