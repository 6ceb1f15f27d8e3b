//! Loading and saving images and firmware, on tokio's paused clock.

mod bootloader;
mod doctor;
mod fast;
mod ours;
mod stock;
mod wire;

use uarttft::{Error, Screen, flash::Obstacle};
use uarttft_image::second::{self, Record, Settings};

fn pack(project: &str) -> Vec<u8> {
    let files = [("screen.toml", project.as_bytes())];
    let packed = uarttft_pack::pack_sources(&files, Default::default());
    packed.unwrap_or_else(|error| panic!("{error}")).image
}

/// A wallpaper that fills the panel, and an icon of 32 x 32.
fn wallpaper(width: u16, height: u16, icon: &str) -> Vec<u8> {
    pack(&format!(
        "panel = {{ width = {width}, height = {height} }}
         picture = [{{ background = '#123456' }}, {{ background = '{icon}', width = 32, height = 32 }}]"
    ))
}

fn small(icon: &str) -> Vec<u8> {
    pack(&format!(
        "panel = {{ width = 320, height = 240 }}
         picture = [{{ background = '{icon}', width = 48, height = 48 }}]"
    ))
}

fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(1).fill(&mut bytes);
    bytes
}

/// A second-generation image without pages, whose header is followed by `rest`.
fn second_generation(settings: Settings, rest: &[u8]) -> Vec<u8> {
    let mut image = vec![0; Settings::ADDRESS as usize];
    settings.write(&mut |bytes| image.extend(bytes));
    image.resize(second::HEADER_SIZE as usize, 0);
    image.extend(rest);
    second::seal(&mut image).unwrap();
    image
}

async fn obstacle(screen: &Screen, image: &[u8]) -> Obstacle {
    match screen.flash(image, |_| {}).await {
        Err(Error::Flash(obstacle)) => obstacle,
        other => panic!("no obstacle: {other:?}"),
    }
}
