//! `demo`, `emulate`, `render`, `replay` and `conform`.

mod conform;
mod demo;
mod render;
mod replay;
mod serve;
pub(crate) mod test;

use crate::{failure::Result, options::Options};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Tour the built-in screen in the emulator, and save its picture
    #[command(after_help = "Examples:\n  uarttft demo --live\n  uarttft demo --pages --live")]
    Demo(demo::Arguments),
    /// Run a screen on this computer: on a pty, on TCP and in a web page
    #[command(after_help = "Example:\n  uarttft emulate my-project --pty tty --baud 115200")]
    Emulate(serve::Arguments),
    /// Save a picture of every page and pop-up, in every language
    #[command(after_help = "Example:\n  uarttft render my-project -o review")]
    Render(render::Arguments),
    /// Play traces of the controller's bus into the model, and save the picture
    #[command(
        after_help = "Example:\n  uarttft replay boot.trace draw.trace --flash image.bin -o screen.png"
    )]
    Replay(replay::Arguments),
    /// Test a screen against the protocol: the one on --port, or else the emulator
    #[command(after_help = "Example:\n  uarttft --port /dev/ttyUSB0 conform")]
    Conform(conform::Arguments),
}

pub(crate) async fn run(command: Command, options: &Options) -> Result {
    match command {
        Command::Demo(arguments) => demo::run(arguments, options).await,
        Command::Emulate(arguments) => serve::run(arguments, options).await,
        Command::Render(arguments) => render::run(&arguments, options),
        Command::Replay(arguments) => replay::run(arguments, options),
        Command::Conform(arguments) => conform::run(arguments, options).await,
    }
}
