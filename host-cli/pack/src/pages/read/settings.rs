//! `[project]`, `[panel]`, `[link]`, `[sounds]` and `[settings]`.

use uarttft_image::second::block::{Idle, Type};
use uarttft_image::second::{BAUD_RATES, NONE, SAMPLE_RATE, Settings};

use super::names::{self, Named};
use crate::diagnostic::{Checked, problem};
use crate::files::Files;
use crate::outline::geometry::Rect;
use crate::pages::limits;
use crate::pages::model::{Project, Saver, Sound, register};
use crate::panel::Panel;
use crate::sound;
use crate::syntax::{Table, Value, words};

/// What `[project]` says.
pub(super) struct Head<'a> {
    pub(super) languages: Vec<String>,
    pub(super) translations: Option<Value<'a>>,
    pub(super) decimal_mark: Option<Value<'a>>,
    pub(super) features: Vec<&'a str>,
}

impl<'a> Head<'a> {
    pub(super) fn read(tables: &[Table<'a>]) -> Checked<Self> {
        let mut head = Self {
            languages: vec!["en".to_owned()],
            translations: None,
            decimal_mark: None,
            features: Vec::new(),
        };
        for table in tables {
            table.within("format", 2..=2, Some(2))?;
            table.has("include");
            if table.has("languages") {
                head.languages = languages(table)?;
            }
            head.translations = table.value("translations").or(head.translations);
            head.decimal_mark = table.value("decimal_mark").or(head.decimal_mark);
            head.features = table.or("features", head.features)?;
            table.finish()?;
        }
        Ok(head)
    }
}

fn languages(table: &Table) -> Checked<Vec<String>> {
    let mut languages: Vec<String> = Vec::new();
    for value in table.list("languages", 1..=limits::LANGUAGES)? {
        let code = names::check(value.to()?).map_err(|problem| problem.at(value.span()))?;
        if languages
            .iter()
            .any(|other| other.eq_ignore_ascii_case(code))
        {
            return Err(problem!("the language `{code}` is listed twice").at(value.span()));
        }
        languages.push(code.to_owned());
    }
    Ok(languages)
}

fn bit(is_set: bool, mask: u8) -> u8 {
    if is_set { mask } else { 0 }
}

/// The image's settings, the upright screen, and the size of the flash chip.
pub(super) fn panel(table: Option<&Table>) -> Checked<(Settings, Rect, u32)> {
    const BGR: u8 = 5;
    let table = table.ok_or_else(|| {
        problem!("the project has no [panel]").advise("add [panel] with `preset = \"800x480\"`")
    })?;
    table.read(|table| {
        let panel = Panel::read(table)?;
        panel.check_size()?;
        if ![0, BGR].contains(&panel.colour_order) {
            return Err(
                problem!("a page image can only have the colour order RGB or BGR")
                    .at(table.span_of("colour_order")),
            );
        }
        let rotation = match table
            .value("rotation")
            .map(|value| (value, value.to::<u16>()))
        {
            None => 0,
            Some((_, Ok(degrees @ (0 | 90 | 180 | 270)))) => (degrees / 90) as u8,
            Some((value, _)) => return Err(value.must_be("0, 90, 180 or 270")),
        };
        let settings = Settings {
            rotation,
            signals: bit(panel.falling_edge, Settings::FALLING_EDGE)
                | bit(panel.hsync_high, Settings::HSYNC_HIGH)
                | bit(panel.vsync_high, Settings::VSYNC_HIGH)
                | bit(panel.de_high, Settings::DE_HIGH)
                | bit(panel.colour_order == BGR, Settings::BGR),
            width: panel.size.width,
            height: panel.size.height,
            vertical_back_porch: panel.vertical.back_porch,
            vertical_front_porch: panel.vertical.front_porch,
            vertical_sync: panel.vertical.sync,
            horizontal_back_porch: panel.horizontal.back_porch,
            horizontal_front_porch: panel.horizontal.front_porch,
            horizontal_sync: panel.horizontal.sync,
            ..Settings::USUAL
        };
        let whole = Rect::sized(panel.size.width.into(), panel.size.height.into());
        Ok((settings, whole.turned(whole, rotation), panel.flash))
    })
}

/// The bits of [`Settings::link`] for a parity.
#[derive(Clone, Copy, PartialEq)]
struct Parity(u8);

words! {
    Parity {
        "none" => Self(0), "even" => Self(Settings::PARITY),
        "odd" => Self(Settings::PARITY | Settings::ODD_PARITY),
    }
}

pub(super) fn link(table: &Table, settings: &mut Settings) -> Checked<()> {
    if let Some(value) = table.value("baud") {
        let place = BAUD_RATES.iter().position(|&rate| value.to() == Ok(rate));
        let rates = BAUD_RATES.map(|rate| rate.to_string()).join(", ");
        settings.baud = place.ok_or_else(|| value.must_be(format!("one of {rates}")))? as u8;
    }
    let old = settings.link;
    settings.link = table
        .or(
            "parity",
            Parity(old & (Settings::PARITY | Settings::ODD_PARITY)),
        )?
        .0
        | bit(
            !table.or("crc", old & Settings::NO_CRC == 0)?,
            Settings::NO_CRC,
        )
        | bit(
            !table.or("acknowledge", old & Settings::NO_ACK == 0)?,
            Settings::NO_ACK,
        );
    settings.header = table
        .value("header")
        .map_or(Ok(settings.header), Value::bytes)?;
    settings.modbus_unit = table.within("modbus", 1..=247, Some(settings.modbus_unit))?;
    Ok(())
}

pub(super) fn sounds(named: &Named, files: &Files) -> Checked<Vec<Sound>> {
    let sound = |&(name, value): &(&str, Value)| {
        let file = value.to()?;
        let samples = files
            .read(file, crate::limits::SOURCE_FILE)
            .and_then(|wav| {
                sound::decode(&wav, SAMPLE_RATE)
                    .map_err(|problem| problem.about(format!("`{file}`")))
            });
        Ok(Sound {
            name: name.to_owned(),
            samples: samples.map_err(|problem| problem.at(value.span()))?,
            span: value.span(),
        })
    };
    named.entries.iter().map(sound).collect()
}

/// A register that our firmware can keep while the power is off.
#[derive(Clone, Copy, PartialEq)]
struct Register(u16);

words! {
    Register {
        "language" => Self(register::LANGUAGE), "backlight" => Self(register::BACKLIGHT),
        "volume" => Self(register::VOLUME),
    }
}

/// `[settings]`, which refers to pages and variables.
pub(super) fn options(table: &Table, project: &mut Project) -> Checked<()> {
    let pages = &project.pages;
    let page = |table: &Table, key| {
        let find = |value| names::find(value, "page", pages.iter().map(|page| &page.name));
        Checked::Ok(
            table
                .value(key)
                .map(find)
                .transpose()?
                .map(|number| number as u16),
        )
    };
    let settings = &mut project.settings;
    settings.first_page = page(table, "start_page")?.unwrap_or(settings.first_page);
    settings.backlight = table.within("backlight", 1..=63, Some(settings.backlight))?;
    settings.dimmed_backlight = table.within("dimmed", 0..=63, Some(settings.dimmed_backlight))?;
    settings.volume = table.within("volume", 0..=16, Some(settings.volume))?;
    let mut switch =
        |mask: u8, is_on| settings.options = settings.options & !mask | bit(is_on, mask);
    if let Some(beep) = table.optional("beep")? {
        switch(Settings::BEEP, beep);
    }
    if let Some(seconds) = table.optional::<u16>("dim_after")? {
        switch(Settings::DIM, seconds > 0);
        settings.idle_seconds = seconds;
    }

    if let Some(saver) = table.optional::<Table>("screen_saver")? {
        project.saver = Some(saver.read(|saver| {
            Ok(Saver {
                page: page(saver, "page")?.ok_or_else(|| saver.missing(&["page"]))?,
                seconds: saver.within("after", 1..=u16::MAX, None)?,
                wake: page(saver, "wake")?.unwrap_or(settings.first_page),
            })
        })?);
    }
    if let Some(idle) = table.optional::<Table>("idle")? {
        let variable = |value: Value| {
            let names = project.variables.iter().map(|variable| &variable.name);
            let variable = &project.variables[names::find(value, "variable", names)?];
            let is_switch = variable.kind == Type::Bool;
            is_switch
                .then_some(variable.address)
                .ok_or_else(|| value.must_be("a `bool` variable"))
        };
        project.idle = Some(idle.read(|idle| {
            Ok(Idle {
                seconds: idle.within("after", 1..=u16::MAX, None)?,
                page: page(idle, "page")?.unwrap_or(NONE),
                variable: idle.value("variable").map_or(Ok(NONE), variable)?,
            })
        })?);
        let problem = problem!("only uarttft's firmware notices that the screen is idle");
        let advice = "`screen_saver` and `dim_after` work on the vendor's too";
        project.ours_only.push(problem.advise(advice).at(idle.span));
    }
    for value in table.or::<Vec<Value>>("saved", Vec::new())? {
        let Register(address) = value.to()?;
        let registers = project
            .variables
            .iter_mut()
            .filter(|variable| variable.address == address);
        for variable in registers {
            variable.saved = true;
        }
        project
            .ours_only
            .push(super::variables::not_kept(value.to()?).at(value.span()));
    }
    Ok(())
}
