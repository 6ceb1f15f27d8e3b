//! Widgets, as the project describes them.

use std::rc::Rc;

use super::{Look, Text, VarId};
use crate::diagnostic::Span;
use crate::outline::geometry::Rect;
use crate::pages::draw::{Art, Colour, Film};
use crate::syntax::words;

pub(crate) struct Widget {
    pub(crate) kind: Kind,
    /// The key that makes it this kind, such as `ring`.
    pub(crate) word: &'static str,
    pub(crate) name: Option<String>,
    /// Words beside or above it that say what it is.
    pub(crate) caption: Option<Text>,
    pub(crate) place: Placement,
    pub(crate) look: Look,
    pub(crate) span: Span,
}

/// What the project says about a widget's box. The layout decides the rest.
#[derive(Default)]
pub(crate) struct Placement {
    pub(crate) at: Option<Rect>,
    pub(crate) width: Option<i32>,
    pub(crate) height: Option<i32>,
    /// Its part of the room that a row or column has left.
    pub(crate) share: Option<u8>,
}

pub(crate) enum Kind {
    Group(Group),
    Space,
    Label {
        text: Text,
        icon: Option<Art>,
    },
    Picture(Art),
    /// One picture for each value, in the colour of the same place if it is a built-in icon.
    Icon {
        var: VarId,
        pictures: Vec<Art>,
        colours: Vec<Colour>,
    },
    Lamp {
        var: VarId,
        colours: Vec<Colour>,
    },
    /// Without a film it is the built-in spinner.
    Animation {
        film: Option<Rc<Film>>,
        run: Option<VarId>,
    },
    Number(VarId),
    Text {
        var: VarId,
        scroll: bool,
    },
    Message {
        choices: Choices,
        colours: Vec<Colour>,
    },
    Bar {
        var: VarId,
        value: bool,
        vertical: bool,
        slider: bool,
    },
    Ring {
        var: VarId,
        value: bool,
        slider: bool,
    },
    Gauge {
        var: VarId,
        value: bool,
    },
    Chart(Chart),
    Qr(VarId),
    Clock {
        form: ClockForm,
        weekdays: Vec<Text>,
    },
    Countdown {
        var: VarId,
        run: Option<VarId>,
        action: Action,
    },
    Button {
        text: Text,
        icon: Option<Art>,
        action: Action,
    },
    Toggle(VarId),
    Checkbox(VarId),
    Radio {
        choices: Choices,
        vertical: bool,
    },
    Tabs(Vec<Tab>),
    Stepper {
        var: VarId,
        step: u16,
        wrap: bool,
    },
    Roller(Choices),
    Dropdown(Choices),
    Entry(VarId),
    Pin {
        var: VarId,
        text: Text,
        icon: Option<Art>,
    },
}

/// How a page shows in a row of tabs.
#[derive(Clone)]
pub(crate) struct Tab {
    pub(crate) page: u16,
    pub(crate) title: Text,
    pub(crate) icon: Option<Art>,
}

pub(crate) struct Chart {
    pub(crate) series: Vec<Series>,
    /// How many samples fill its width.
    pub(crate) samples: i32,
    /// Marks along the bottom, from the oldest sample to the newest.
    pub(crate) axis: Vec<Text>,
}

/// One line of a chart.
pub(crate) struct Series {
    pub(crate) var: VarId,
    pub(crate) colour: Colour,
    pub(crate) legend: Option<Text>,
}

/// Widgets that are laid out together.
pub(crate) struct Group {
    pub(crate) flow: Flow,
    pub(crate) card: bool,
    pub(crate) gap: i32,
    pub(crate) padding: i32,
    pub(crate) justify: Justify,
    pub(crate) children: Vec<Widget>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Flow {
    Row,
    Column,
    /// With this many columns.
    Grid(u16),
}

/// Where a group puts the room that no widget takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Justify {
    Start,
    Centre,
    End,
    Spread,
}

/// The values that a variable can take, each with the words that stand for it.
pub(crate) struct Choices {
    pub(crate) var: VarId,
    pub(crate) first: u16,
    pub(crate) step: u16,
    pub(crate) texts: Vec<Text>,
}

impl Choices {
    pub(crate) fn value(&self, index: usize) -> u16 {
        self.first + self.step * index as u16
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ClockForm {
    Time,
    Seconds,
    Date,
    Weekday,
    Analogue,
}

words! {
    Justify {
        "start" => Self::Start, "centre" => Self::Centre, "end" => Self::End,
        "spread" => Self::Spread,
    }
    ClockForm {
        "time" => Self::Time, "seconds" => Self::Seconds, "date" => Self::Date,
        "weekday" => Self::Weekday, "analogue" => Self::Analogue, "analog" => Self::Analogue,
    }
}

/// What a button does, or a countdown at its end.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Action {
    /// The number that the host is sent.
    pub(crate) key: Option<u16>,
    /// Stored values.
    pub(crate) set: Vec<(VarId, i64)>,
    /// The value for the sound register.
    pub(crate) sound: Option<u16>,
    pub(crate) go: Option<Go>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Go {
    Page(u16),
    Popup(usize),
    /// Back to the page below this pop-up.
    Close,
    NextLanguage,
}

impl Kind {
    /// Whether it looks better the larger it is.
    pub(crate) fn is_greedy(&self) -> bool {
        match self {
            Self::Bar { vertical, .. } => *vertical,
            Self::Clock { form, .. } => *form == ClockForm::Analogue,
            Self::Space | Self::Ring { .. } | Self::Gauge { .. } | Self::Chart(_) | Self::Qr(_) => {
                true
            }
            _ => false,
        }
    }
}

impl Widget {
    /// A widget that the project does not spell out.
    pub(crate) fn implied(word: &'static str, kind: Kind, span: Span) -> Self {
        Self {
            kind,
            word,
            name: None,
            caption: None,
            place: Placement::default(),
            look: Look::default(),
            span,
        }
    }

    /// It and all that it holds, parents first.
    pub(crate) fn family(&self) -> Vec<&Self> {
        let mut family = vec![self];
        if let Kind::Group(group) = &self.kind {
            family.extend(group.children.iter().flat_map(Self::family));
        }
        family
    }

    /// Whether it grows to fill a column, or stands as high as its row.
    pub(crate) fn takes_spare_height(&self) -> bool {
        if self.place.at.is_some() || self.place.height.is_some() {
            return false;
        }
        self.place.share.is_some_and(|share| share > 0) || self.is_greedy()
    }

    /// Whether it, or something in it, looks better the larger it is.
    pub(crate) fn is_greedy(&self) -> bool {
        match &self.kind {
            _ if self.place.at.is_some() || self.place.height.is_some() => false,
            Kind::Group(group) => group.children.iter().any(|child| match group.flow {
                Flow::Column => child.takes_spare_height(),
                _ => child.is_greedy() && !matches!(child.kind, Kind::Space),
            }),
            kind => kind.is_greedy(),
        }
    }

    /// Whether it keeps its own width in a row.
    pub(crate) fn is_compact(&self) -> bool {
        let is_small = match self.kind {
            Kind::Clock { form, .. } => form != ClockForm::Analogue,
            Kind::Bar { vertical, .. } => vertical,
            Kind::Picture(_) | Kind::Icon { .. } | Kind::Lamp { .. } | Kind::Animation { .. } => {
                true
            }
            Kind::Countdown { .. } | Kind::Toggle(_) | Kind::Checkbox(_) => true,
            _ => false,
        };
        is_small && self.caption.is_none()
    }

    /// Whether the vendor's firmware goes on drawing it while a keypad is open.
    pub(crate) fn is_restless(&self) -> bool {
        matches!(
            self.kind,
            Kind::Gauge { .. } | Kind::Countdown { .. } | Kind::Chart(_)
        )
    }

    /// What the children that are placed by `at` cover, from its corner.
    pub(crate) fn extent(&self) -> Option<Rect> {
        let Kind::Group(group) = &self.kind else {
            return None;
        };
        group
            .children
            .iter()
            .filter_map(|child| child.place.at)
            .reduce(Rect::union)
    }

    /// The variable that it shows or changes. Of a chart, the first.
    pub(crate) fn variable(&self) -> Option<VarId> {
        match &self.kind {
            Kind::Icon { var, .. }
            | Kind::Lamp { var, .. }
            | Kind::Number(var)
            | Kind::Text { var, .. }
            | Kind::Bar { var, .. }
            | Kind::Ring { var, .. }
            | Kind::Gauge { var, .. }
            | Kind::Qr(var)
            | Kind::Countdown { var, .. }
            | Kind::Toggle(var)
            | Kind::Checkbox(var)
            | Kind::Stepper { var, .. }
            | Kind::Entry(var)
            | Kind::Pin { var, .. } => Some(*var),
            Kind::Message { choices, .. }
            | Kind::Radio { choices, .. }
            | Kind::Roller(choices)
            | Kind::Dropdown(choices) => Some(choices.var),
            Kind::Chart(chart) => chart.series.first().map(|series| series.var),
            Kind::Animation { run, .. } => *run,
            _ => None,
        }
    }

    /// Whether the screen itself changes its [variable](Self::variable).
    pub(crate) fn writes(&self) -> bool {
        matches!(
            self.kind,
            Kind::Bar { slider: true, .. }
                | Kind::Ring { slider: true, .. }
                | Kind::Countdown { .. }
                | Kind::Toggle(_)
                | Kind::Checkbox(_)
                | Kind::Radio { .. }
                | Kind::Stepper { .. }
                | Kind::Roller(_)
                | Kind::Dropdown(_)
                | Kind::Entry(_)
                | Kind::Pin { .. }
        )
    }

    /// What it does when it is pressed, or when it runs out.
    pub(crate) fn action(&self) -> Option<&Action> {
        match &self.kind {
            Kind::Button { action, .. } | Kind::Countdown { action, .. } => Some(action),
            _ => None,
        }
    }

    /// The words on it, or else those beside it.
    pub(crate) fn words(&self) -> Option<&Text> {
        match &self.kind {
            Kind::Label { text, .. } | Kind::Button { text, .. } | Kind::Pin { text, .. } => {
                Some(text)
            }
            _ => self.caption.as_ref(),
        }
    }
}
