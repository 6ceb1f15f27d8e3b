//! Words that follow a variable on another scale.
//!
//! A variable holds the user's value. The vendor's needle wants degrees and its curve wants samples,
//! so the host writes those too. Our block tells it how.

use uarttft_image::second::block::Mirror;

use super::kit::Kit;
use super::model::{Kind, Memory, VarId, Widget};
use crate::diagnostic::{Checked, problem};

/// The angles at the ends of a ring or a dial, in degrees clockwise from straight down.
pub(super) const SWEEP: [u16; 2] = [45, 315];
/// The sample at the top of a chart. With this, a curve's gain is its height in pixels.
const TOP_SAMPLE: u16 = 256;
/// A write here, plus a channel's bit, adds a sample to that channel.
const CURVES: u16 = 0xC000;
const CHANNELS: u8 = 8;

/// The mirrors of one variable.
#[derive(Clone, Copy, Default)]
pub(super) struct Mirrors {
    pub(super) angle: Option<Mirror>,
    pub(super) samples: Option<Mirror>,
    /// Starts a countdown whenever it is given seconds.
    pub(super) start: Option<Mirror>,
}

impl Mirrors {
    pub(super) fn all(self) -> Vec<Mirror> {
        [self.angle, self.samples, self.start]
            .into_iter()
            .flatten()
            .collect()
    }

    /// The words that must change along with a stored value. A curve takes only what the host sends.
    pub(super) fn pairs(self, stored: i64) -> impl Iterator<Item = (u16, u16)> {
        [self.angle, self.start]
            .into_iter()
            .flatten()
            .map(move |Mirror { address, from, to }| {
                let ([low, high], [first, last]) = (from.map(f64::from), to.map(f64::from));
                let part = ((stored as f64 - low) / (high - low)).clamp(0.0, 1.0);
                (address, (first + part * (last - first)).round() as u16)
            })
    }

    pub(super) fn channel(self) -> u8 {
        self.samples
            .map_or(0, |mirror| mirror.address.trailing_zeros() as u8)
    }
}

/// The mirrors of each variable.
pub(super) fn find(kit: &Kit, memory: &mut Memory) -> Checked<Vec<Mirrors>> {
    let variables = &kit.project.variables;
    let mut is_written = vec![false; variables.len()];
    for var in kit
        .project
        .widgets()
        .filter(|widget| widget.writes())
        .flat_map(Widget::variable)
    {
        is_written[var] = true;
    }
    let scale = |var: VarId, widget: &Widget| {
        let variable = &variables[var];
        if is_written[var] {
            let (word, name) = (widget.word, &variable.name);
            let problem = problem!("this `{word}` follows `{name}` only when the host writes it");
            let advice = "let the host write back what is reported, or use a `ring` or a `bar`";
            kit.warn(problem.advise(advice).at(widget.span.clone()));
        }
        [
            *variable.scale().start() as i32,
            *variable.scale().end() as i32,
        ]
    };
    let mut word = |var: VarId, purpose| {
        let name = format!("{}.{purpose}", variables[var].name);
        memory.choose(&name, 1).map(|(address, _)| address)
    };

    let (mut mirrors, mut channels) = (vec![Mirrors::default(); variables.len()], 0);
    for widget in kit.project.widgets() {
        match &widget.kind {
            &Kind::Gauge { var, .. } if mirrors[var].angle.is_none() => {
                let (address, from) = (word(var, "angle")?, scale(var, widget));
                mirrors[var].angle = Some(Mirror {
                    address,
                    from,
                    to: SWEEP,
                });
            }
            &Kind::Countdown { var, run: None, .. } if mirrors[var].start.is_none() => {
                let address = word(var, "start")?;
                mirrors[var].start = Some(Mirror {
                    address,
                    from: [0, 1],
                    to: [0, 1],
                });
            }
            Kind::Chart(chart) => {
                for var in chart.series.iter().map(|series| series.var) {
                    if mirrors[var].samples.is_some() {
                        continue;
                    }
                    if channels == CHANNELS {
                        let problem =
                            problem!("the screen keeps the history of {CHANNELS} variables");
                        let advice = "let the host write one variable for several purposes";
                        return Err(problem.advise(advice).at(widget.span.clone()));
                    }
                    let (address, from) = (CURVES | 1 << channels, scale(var, widget));
                    mirrors[var].samples = Some(Mirror {
                        address,
                        from,
                        to: [0, TOP_SAMPLE],
                    });
                    channels += 1;
                }
            }
            _ => {}
        }
    }
    Ok(mirrors)
}
