//! The tour of the built-in project of drawing commands.

#[path = "../../../examples/heat-pump/program.rs"]
mod program;

use uarttft::Event;

use super::tour::Tour;
use crate::failure::Result;
use program::HeatPump;

pub(super) async fn tour(tour: &mut Tour<'_>) -> Result<HeatPump> {
    let mut pump = HeatPump::new(tour.screen().clone());
    tour.say("Is the screen there?")?;
    tour.run(&["ping", "set-clock 2027-01-14T09:41:00"]).await?;

    tour.say("Commands run entries that the project keeps in flash.")?;
    tour.run(&[
        "macro water",
        "needle tank 24",
        "text tank \"56 °C\"",
        "macro settings",
        "qr manual https://example.com/service",
    ])
    .await?;

    tour.say("The second protocol shares the line. Widgets follow its variables.")?;
    tour.run(&["page plant", "write flow 438", "read pump", "page home"])
        .await?;

    tour.say("A finger taps the plus button, and the host program answers.")?;
    let is_release = |event: &Event| matches!(event, Event::Button { pressed: false, .. });
    pump.react(tour.tap(222, 354, is_release).await?).await?;
    tour.run(&["bar compressor 168", "backlight 15"]).await?;
    Ok(pump)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use uarttft::{
        Manifest, Opcode,
        text::{Dialect, Subject},
    };
    use uarttft_emulator::Source;

    use super::program::*;

    #[test]
    fn the_host_program_s_numbers_are_those_of_the_project() {
        let mut dialect = Dialect::default();
        dialect.project = Some(Arc::new(Manifest::of(Source::demo().unwrap().image())));
        for (opcode, name, number) in [
            (Opcode::BUTTON, "cooler", entry::COOLER),
            (Opcode::BUTTON, "warmer", entry::WARMER),
            (Opcode::SOUND, "chime", entry::CHIME),
        ] {
            assert_eq!(
                dialect.number(Subject::Entry(opcode), name),
                Ok(number.into()),
                "{name}"
            );
        }
        for (name, address) in [
            ("flow", variable::FLOW),
            ("pressure", variable::PRESSURE),
            ("pump", variable::PUMP),
            ("flags", variable::FLAGS),
            ("status", variable::STATUS),
            ("setpoint", variable::SETPOINT),
            ("compressor", variable::COMPRESSOR),
            ("tank", variable::TANK),
            ("room-text", variable::ROOM_TEXT),
            ("ventilation-text", variable::VENTILATION_TEXT),
            ("tank-text", variable::TANK_TEXT),
            ("boost-text", variable::BOOST_TEXT),
            ("ventilation", variable::VENTILATION),
            ("boost", variable::BOOST),
        ] {
            assert_eq!(
                dialect.number(Subject::Variable, name),
                Ok(address),
                "{name}"
            );
        }
    }
}
