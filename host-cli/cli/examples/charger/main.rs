//! A host program for the built-in page project. `uarttft demo --pages --live` runs the same
//! `program.rs`.
//!
//!     uarttft emulate host-cli/pack/pages-demo
//!     cargo run --example charger -- tcp://127.0.0.1:7689
//!
//! It needs the crates `uarttft`, `uarttft-protocol` and `tokio`. `screen.rs` comes from
//!
//!     uarttft pack host-cli/pack/pages-demo -o demo.bin --rust host-cli/cli/examples/charger/screen.rs

mod program;

use uarttft::{Options, Screen};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let port = std::env::args()
        .nth(1)
        .ok_or("name the screen's port, such as /dev/ttyUSB0")?;
    let screen = Screen::open(&port, Options::default()).await?;
    Ok(program::Charger::start(screen).await?.run().await?)
}
