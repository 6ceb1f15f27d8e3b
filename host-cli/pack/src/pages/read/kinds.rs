//! The keys of each kind of widget, and the variables that suit it.

use std::rc::Rc;

use uarttft_image::second::block::Type;

use super::widgets::Reader;
use super::{names, variables};
use crate::diagnostic::{Checked, problem};
use crate::pages::draw::{Colour, Film};
use crate::pages::limits;
use crate::pages::model::{
    Action, Chart, Choices, Flow, Go, Group, Kind, Series, Text, VarId, register,
};
use crate::syntax::{Table, Value};

/// The bytes that the screen's one size of QR code holds.
const QR_BYTES: u16 = 154;

/// What a widget needs of its variable.
#[derive(Clone, Copy, PartialEq)]
enum Needs {
    Anything,
    Number,
    /// A number that the firmware takes as one signed word.
    Word,
    Switch,
    /// A word from 0 up, with few values.
    Choice,
    Text,
}

pub(super) fn read<'a>(
    reader: &mut Reader<'a>,
    word: &'static str,
    table: &Table<'a>,
    depth: usize,
) -> Checked<Kind> {
    let main: Value = table.get(word)?;
    let is_tall = reader.screen.height > reader.screen.width;
    let flow = match word {
        "row" => Flow::Row,
        "panes" if !is_tall => Flow::Row,
        "panes" | "column" | "card" => Flow::Column,
        "grid" => Flow::Grid(table.within("columns", 1..=32, Some(2))?),
        _ => {
            return Keys {
                reader,
                table,
                word,
            }
            .leaf(main);
        }
    };
    let card = word == "card";
    let padding = if card { reader.looks.theme.px(16) } else { 0 };
    let mut group = Group {
        card,
        ..reader.group(table, Some(main), flow, padding, depth)?
    };
    if word == "panes" {
        for pane in &mut group.children {
            pane.place.share.get_or_insert(1);
        }
    }
    Ok(Kind::Group(group))
}

/// The table of a widget that holds no others.
struct Keys<'r, 'a> {
    reader: &'r Reader<'a>,
    table: &'r Table<'a>,
    word: &'static str,
}

impl Keys<'_, '_> {
    fn leaf(&self, main: Value) -> Checked<Kind> {
        let Self {
            reader,
            table,
            word,
        } = *self;
        let var = |needs| self.variable(main, needs);
        let text = || reader.texts.read(main);
        Ok(match word {
            "space" => main.to::<bool>().map(|_| Kind::Space)?,
            "label" => Kind::Label {
                text: text()?,
                icon: reader.icon(table)?,
            },
            "picture" => Kind::Picture(reader.looks.art(main)?),
            "icon" => self.icon(var(Needs::Choice)?)?,
            "lamp" => self.lamp(var(Needs::Choice)?)?,
            "animation" => self.animation(main)?,
            "number" => Kind::Number(var(Needs::Number)?),
            "text" => Kind::Text {
                var: var(Needs::Text)?,
                scroll: table.or("scroll", false)?,
            },
            "message" => Kind::Message {
                choices: self.choices(main, 1)?,
                colours: self.colours()?,
            },
            "bar" | "slider" => Kind::Bar {
                var: var(Needs::Word)?,
                value: table.or("value", table.has("caption"))?,
                vertical: table.or("vertical", false)?,
                slider: word == "slider",
            },
            "ring" | "ring_slider" => self.ring(var(Needs::Word)?)?,
            "gauge" => Kind::Gauge {
                var: self.mirrored(main)?,
                value: table.or("value", true)?,
            },
            "chart" if reader.is_in_popup => {
                return Err(problem!(
                    "the vendor's firmware is not known to draw a chart in a pop-up"
                )
                .advise("put it on a page"));
            }
            "chart" => Kind::Chart(self.chart()?),
            "qr" => self.qr(var(Needs::Text)?)?,
            "clock" => Kind::Clock {
                form: main.to()?,
                weekdays: self.weekdays()?,
            },
            "countdown" => self.countdown(var(Needs::Number)?)?,
            "button" => Kind::Button {
                text: text()?,
                icon: reader.icon(table)?,
                action: self.action()?,
            },
            "toggle" => Kind::Toggle(var(Needs::Switch)?),
            "checkbox" => Kind::Checkbox(var(Needs::Switch)?),
            "radio" => Kind::Radio {
                choices: self.choices(main, 1)?,
                vertical: table.or("vertical", false)?,
            },
            "tabs" if main.to() == Ok(true) => {
                Kind::Tabs(reader.tabs.iter().take(12).cloned().collect())
            }
            "tabs" => {
                let tab = |value| Ok(reader.tabs[usize::from(reader.page(value)?)].clone());
                Kind::Tabs(
                    table
                        .list(word, 1..=12)?
                        .into_iter()
                        .map(tab)
                        .collect::<Checked<_>>()?,
                )
            }
            "stepper" => {
                let var = var(Needs::Word)?;
                Kind::Stepper {
                    var,
                    step: self.step(var)?,
                    wrap: table.or("wrap", false)?,
                }
            }
            "roller" => {
                let step = self.step(var(Needs::Anything)?)?;
                Kind::Roller(self.choices(main, step)?)
            }
            "dropdown" if reader.is_in_popup => {
                return Err(problem!("the screen cannot open a list over a pop-up")
                    .advise("use `radio` or `roller` here"));
            }
            "dropdown" => Kind::Dropdown(self.choices(main, 1)?),
            "entry" => self.entry(main)?,
            _ => Kind::Pin {
                var: var(Needs::Text)?,
                text: reader
                    .text(table, "title")?
                    .unwrap_or_else(|| reader.texts.implied("PIN")),
                icon: reader.icon(table)?,
            },
        })
    }

    fn variable(&self, value: Value, needs: Needs) -> Checked<VarId> {
        let variables = &self.reader.variables;
        let id = names::find(
            value,
            "variable",
            variables.iter().map(|variable| &variable.name),
        )?;
        let (variable, word) = (&variables[id], self.word);
        let (name, is_text) = (&variable.name, variable.text().is_some());
        let is_number = matches!(variable.kind, Type::Number(_));
        let (scale, range) = (variable.scale(), variable.number().range);
        let is_word = variable.kind.words() == 1;
        let (wanted, advice) = match needs {
            Needs::Text if !is_text => ("a text", "give it `type = \"text\"`, or use `number`"),
            Needs::Number | Needs::Word if !is_number => (
                "a number",
                "`text` shows a text, and `message` a choice or a bool",
            ),
            Needs::Word if !is_word || *scale.end() > i16::MAX.into() => (
                "stored values from -32768 to 32767",
                "give it the type \"i16\", with fewer `decimals` or a larger unit",
            ),
            Needs::Switch if is_text || !is_word || range != (0..=1) => {
                ("a switch", "give it `type = \"bool\"`")
            }
            Needs::Choice if is_text || !is_word || *scale.start() < 0 => (
                "values from 0 up in one word",
                "give it `choices`, or a `min` and a `max`",
            ),
            _ => return Ok(id),
        };
        let problem =
            problem!("`{word}` needs a variable that holds {wanted}, and `{name}` does not");
        Err(problem.advise(advice).at(value.span()))
    }

    /// A number that the host also writes on another scale.
    fn mirrored(&self, value: Value) -> Checked<VarId> {
        let id = self.variable(value, Needs::Number)?;
        let variable = &self.reader.variables[id];
        let (min, max) = variable.scale().into_inner();
        if variable.is_register() || i32::try_from(min).and(i32::try_from(max)).is_err() {
            return Err(value.must_be("a variable of the project whose range fits in 32 bits"));
        }
        Ok(id)
    }

    fn step(&self, var: VarId) -> Checked<u16> {
        let Some(value) = self.table.value("step") else {
            return Ok(1);
        };
        let variable = &self.reader.variables[var];
        let step = variables::scaled(variable, value)?;
        let (min, max) = variable.scale().into_inner();
        let fits = matches!(variable.kind, Type::Number(_))
            && (1..=max.saturating_sub(min)).contains(&step);
        let step = u16::try_from(step).ok().filter(|_| fits);
        step.ok_or_else(|| value.must_be("more than 0, and within the range of a number"))
    }

    /// How many values a variable has. A number without a `max` has as many as are `listed`.
    fn count(&self, var: VarId, step: u16, key: &str, listed: usize) -> Checked<usize> {
        let variable = &self.reader.variables[var];
        let (name, (min, max)) = (&variable.name, variable.scale().into_inner());
        let count = ((max - min) / i64::from(step) + 1) as usize;
        if listed > 0 && !variable.has_max {
            Ok(listed)
        } else if listed > 0 && listed != count {
            Err(problem!(
                "`{key}` needs an item for each value of `{name}`: {count}, and not {listed}"
            )
            .at(self.table.span_of(key)))
        } else if count > limits::CHOICES || !variable.has_max {
            Err(problem!(
                "`{name}` has more values than the {} that can be listed",
                limits::CHOICES
            )
            .advise("give it `choices`, or a `min` and a `max` that are nearer"))
        } else {
            Ok(count)
        }
    }

    fn texts(&self, key: &'static str, most: usize) -> Checked<Vec<Text>> {
        let values = self.table.list(key, 0..=most)?;
        values
            .into_iter()
            .map(|value| self.reader.texts.read(value))
            .collect()
    }

    fn colours(&self) -> Checked<Vec<Colour>> {
        let values = self.table.list("colours", 0..=limits::CHOICES)?;
        values
            .into_iter()
            .map(|value| self.reader.looks.colour(value))
            .collect()
    }

    fn choices(&self, main: Value, step: u16) -> Checked<Choices> {
        let var = self.variable(main, Needs::Choice)?;
        let mut texts = self.texts("texts", limits::CHOICES)?;
        let count = self.count(var, step, "texts", texts.len())?;
        let variable = &self.reader.variables[var];
        let first = *variable.scale().start();
        let implied = |index: usize| match &variable.kind {
            Type::Choice(names) => self.reader.texts.implied(&names[index]),
            Type::Number(number) => {
                let real = (first + i64::from(step) * index as i64) as f64
                    / 10_f64.powi(number.decimals.into());
                let decimals = usize::from(number.decimals);
                Text::plain(format!("{real:.decimals$} {}", number.unit).trim_end())
            }
            _ => self.reader.texts.implied(["Off", "On"][index]),
        };
        if texts.is_empty() {
            texts = (0..count).map(implied).collect();
        }
        if first + i64::from(step) * (count as i64 - 1) > u16::MAX.into() {
            return Err(problem!(
                "`texts` has more items than `{}` has values",
                variable.name
            ));
        }
        Ok(Choices {
            var,
            first: first as u16,
            step,
            texts,
        })
    }

    fn icon(&self, var: VarId) -> Checked<Kind> {
        let values = self.table.list("pictures", 1..=limits::CHOICES)?;
        self.count(var, 1, "pictures", values.len())?;
        let pictures = values.into_iter().map(|value| self.reader.looks.art(value));
        Ok(Kind::Icon {
            var,
            pictures: pictures.collect::<Checked<_>>()?,
            colours: self.colours()?,
        })
    }

    fn lamp(&self, var: VarId) -> Checked<Kind> {
        let theme = &self.reader.looks.theme;
        let mut colours = self.colours()?;
        let count = self.count(var, 1, "colours", colours.len())?;
        let usual = [theme.edge(), theme.good, theme.warning, theme.danger];
        colours.extend((colours.len()..count).map(|value| usual[value.min(3)]));
        Ok(Kind::Lamp { var, colours })
    }

    fn run(&self) -> Checked<Option<VarId>> {
        self.table
            .value("run")
            .map(|value| self.variable(value, Needs::Switch))
            .transpose()
    }

    fn animation(&self, main: Value) -> Checked<Kind> {
        let film = match main.to()? {
            "spinner" => None,
            file => {
                let film = Film::load(file, self.reader.looks.pictures.files());
                Some(Rc::new(film.map_err(|problem| problem.at(main.span()))?))
            }
        };
        Ok(Kind::Animation {
            film,
            run: self.run()?,
        })
    }

    fn ring(&self, var: VarId) -> Checked<Kind> {
        let value = self.table.or("value", true)?;
        if value && self.reader.variables[var].number().decimals > 2 {
            return Err(
                problem!("the vendor's firmware shows at most two decimals in a ring")
                    .advise("add `value = false`, and put a `number` beside it"),
            );
        }
        Ok(Kind::Ring {
            var,
            value,
            slider: self.word == "ring_slider",
        })
    }

    fn chart(&self) -> Checked<Chart> {
        let (colours, legend) = (self.colours()?, self.texts("legend", 8)?);
        let series = |(n, value)| {
            Ok(Series {
                var: self.mirrored(value)?,
                colour: colours
                    .get(n)
                    .copied()
                    .unwrap_or(self.reader.looks.theme.series(n)),
                legend: legend.get(n).cloned(),
            })
        };
        let values = self.table.list(self.word, 1..=8)?;
        Ok(Chart {
            series: values
                .into_iter()
                .enumerate()
                .map(series)
                .collect::<Checked<_>>()?,
            samples: self.table.within("samples", 2..=1024, Some(60))?,
            axis: self.texts("axis", 13)?,
        })
    }

    fn qr(&self, var: VarId) -> Checked<Kind> {
        let variable = &self.reader.variables[var];
        if variable.text().is_some_and(|text| text.length > QR_BYTES) {
            return Err(problem!("the screen's QR code holds {QR_BYTES} bytes")
                .advise(format!("give `{}` a shorter `length`", variable.name)));
        }
        Ok(Kind::Qr(var))
    }

    fn weekdays(&self) -> Checked<Vec<Text>> {
        const USUAL: [&str; 7] = [
            "Sunday",
            "Monday",
            "Tuesday",
            "Wednesday",
            "Thursday",
            "Friday",
            "Saturday",
        ];
        if !self.table.has("weekdays") {
            return Ok(USUAL.map(|day| self.reader.texts.implied(day)).into());
        }
        self.table.list("weekdays", 7..=7)?;
        self.texts("weekdays", 7)
    }

    fn countdown(&self, var: VarId) -> Checked<Kind> {
        let variable = &self.reader.variables[var];
        if variable.kind.words() != 1
            || variable.number().decimals > 0
            || *variable.scale().start() < 0
        {
            return Err(problem!(
                "`countdown` needs whole seconds from 0 up, in one word"
            ));
        }
        Ok(Kind::Countdown {
            var,
            run: self.run()?,
            action: self.action()?,
        })
    }

    fn entry(&self, main: Value) -> Checked<Kind> {
        let var = self.variable(main, Needs::Anything)?;
        let variable = &self.reader.variables[var];
        let (min, max) = variable.number().range.into_inner();
        match variable.kind {
            Type::Text(_) => Ok(Kind::Entry(var)),
            Type::Number(_) if i32::try_from(min).and(i32::try_from(max)).is_ok() => {
                Ok(Kind::Entry(var))
            }
            Type::Number(_) => Err(problem!("a keypad takes stored values of up to 32 bits")
                .advise(format!(
                    "give `{}` a `min` and a `max` within that",
                    variable.name
                ))),
            _ => Err(problem!("`entry` needs a number or a text")
                .advise("`radio`, `dropdown` and `toggle` choose among values")),
        }
    }

    fn action(&self) -> Checked<Action> {
        let Self { reader, table, .. } = *self;
        let mut action = Action {
            key: table.optional("key")?,
            sound: reader.sound(table)?,
            ..Action::default()
        };
        for value in table.or("set", Table::empty())?.values() {
            let found = reader
                .variables
                .iter()
                .position(|variable| variable.name == value.key);
            let var = found.ok_or_else(|| {
                let names = reader
                    .variables
                    .iter()
                    .map(|variable| variable.name.as_str());
                let problem = problem!("there is no variable `{}`", value.key);
                problem.suggest(value.key, names).at(value.span())
            })?;
            action
                .set
                .push((var, variables::stored(&reader.variables[var], value)?));
        }

        let mut ways = Vec::new();
        if let Some(value) = table.value("page") {
            ways.push(Go::Page(reader.page(value)?));
        }
        if let Some(value) = table.value("popup") {
            ways.push(Go::Popup(names::find(value, "pop-up", &reader.popups)?));
        }
        if table.or("close", false)? {
            if !reader.is_in_popup {
                return Err(problem!("there is no pop-up to close here")
                    .advise("`page = \"NAME\"` leaves a page")
                    .at(table.span_of("close")));
            }
            ways.push(Go::Close);
        }
        match table.value("language") {
            Some(value) if value.as_str() == Some("next") && action.key.is_none() => {
                ways.push(Go::NextLanguage);
            }
            Some(value) => {
                let all = reader.variables.iter().enumerate();
                for (var, variable) in
                    all.filter(|(_, found)| found.address == register::LANGUAGE && !found.is_pinned)
                {
                    action.set.push((var, variables::stored(variable, value)?));
                }
            }
            None => {}
        }
        if ways.len() > 1 {
            return Err(problem!(
                "only one of `page`, `popup`, `close` and the next `language` can happen"
            ));
        }
        action.go = ways.pop();
        Ok(action)
    }
}
