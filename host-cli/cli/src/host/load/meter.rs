//! Shows how far a transfer has come.

use std::{
    io::{self, IsTerminal},
    time::{Duration, Instant},
};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use uarttft::flash::{Progress, Stage};

use crate::output;

/// How often progress goes to a log, which cannot redraw a bar.
const LOG_INTERVAL: Duration = Duration::from_secs(2);

/// Shows progress on standard error: a bar on a terminal, else a line now and then.
pub(super) fn meter() -> impl FnMut(Progress) + Send {
    let template = "{msg:9} [{bar:30}] {bytes}/{total_bytes}, {eta} left";
    let style = ProgressStyle::with_template(template).expect("the template is fixed");
    let bar = ProgressBar::new(0)
        .with_style(style.progress_chars("=> "))
        .with_finish(ProgressFinish::AndClear);
    let (mut shown, mut logged) = (None, Instant::now());
    move |progress| {
        let name = match progress.stage {
            Stage::Comparing => "comparing",
            Stage::Writing => "writing",
            Stage::Reading => "reading",
            _ => "verifying",
        };
        if shown.replace(progress.stage) != Some(progress.stage) {
            bar.reset();
            bar.set_message(name);
            bar.set_length(progress.total as u64);
        }
        bar.set_position(progress.done as u64);
        if !io::stderr().is_terminal() && logged.elapsed() >= LOG_INTERVAL {
            logged = Instant::now();
            let percent = 100 * progress.done / progress.total.max(1);
            let left = HumanDuration(bar.eta());
            output::note(format_args!("{name} {percent}%, {left:#} left"));
        }
    }
}
