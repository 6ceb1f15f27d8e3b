//! The tour of the built-in page project.

#[path = "../../../examples/charger/program.rs"]
mod program;

use uarttft::Event;
use uarttft_pack::outline::Outline;

use super::tour::Tour;
use crate::failure::{Failure, Result};
use program::Charger;

/// How far the pretend car gets before the picture is taken.
const UNPRINTED_UPDATES: usize = 40;

pub(super) async fn tour(tour: &mut Tour<'_>, outline: &Outline) -> Result<Charger> {
    tour.say("The host sets variables by their names, and the widgets follow.")?;
    tour.run(&["set limit 20", "set locked on", "get target"])
        .await?;

    tour.say("It can open pages and pop-ups, and change the language.")?;
    tour.run(&["page meter", "language de", "popup alarm", "close-popup"])
        .await?;
    tour.run(&["language en", "page home"]).await?;

    let mut charger = Charger::start(tour.screen().clone()).await?;
    tour.skip_traffic();
    tour.say("A finger taps Start, and the host program answers.")?;
    let (x, y) = centre_of("Start", outline)
        .ok_or_else(|| Failure::input("the built-in project has no Start button"))?;
    let is_key = |event: &Event| matches!(event, Event::KeyValue(_));
    charger.react(&tour.tap(x, y, is_key).await?).await?;
    tour.print_traffic().await?;

    for _ in 0..UNPRINTED_UPDATES {
        charger.update().await?;
    }
    tour.skip_traffic();
    tour.say("Twice a second it sends its readings. A needle and a chart get words of their own.")?;
    charger.update().await?;
    tour.print_traffic().await?;
    Ok(charger)
}

fn centre_of(caption: &str, outline: &Outline) -> Option<(u16, u16)> {
    let mut widgets = outline.pages.first()?.widgets.iter();
    let widget = widgets.find(|widget| widget.captions.iter().any(|own| own == caption))?;
    let (x, y) = widget.touch?.centre();
    Some((x.try_into().ok()?, y.try_into().ok()?))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_host_program_s_constants_are_those_of_the_project() {
        let image = uarttft_pack::pages_demo().unwrap().image;
        let written = include_str!("../../../examples/charger/screen.rs");
        assert!(
            uarttft_pack::Catalogue::of(&image).rust_module() == written.replace('\r', ""),
            "write examples/charger/screen.rs again, with the command in main.rs beside it"
        );
    }
}
