//! Sets of cases, and running them.

use std::path::Path;

use crate::{
    Case, Error, Outcome, Skip, Target, Verdict,
    folder::Folder,
    recording::Recording,
    report::Failure,
    run::{POWER_ON, Session},
    survey::Identity,
};

macro_rules! case_files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../cases/", $name, ".case")))),*] };
}

const BUILT_IN: [(&str, &str); 10] = case_files!(
    "framing",
    "system",
    "pictures",
    "animations",
    "text",
    "indicators",
    "shapes",
    "touch",
    "pages",
    "variables"
);

/// How to run a [`Suite`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Also run the cases that write the screen's flash, or that could erase a stock screen's.
    pub write_flash: bool,
    /// Cases that the screen is meant to fail. Each is run, and fails if it matches.
    pub differing: Vec<String>,
    /// Run only the cases whose names contain this.
    pub filter: String,
}

/// Cases, and the pictures that go with them.
#[derive(Debug)]
pub struct Suite {
    tests: Vec<(Case, Option<Recording>)>,
    /// `None` for the built-in suite.
    folder: Option<Folder>,
}

impl Suite {
    /// The built-in cases. Most need the suite's [`image`](crate::image) in the screen's flash, and are
    /// skipped on a screen that holds another.
    pub fn built_in() -> Self {
        let cases = BUILT_IN
            .iter()
            .flat_map(|(name, text)| Case::parse(name, text).expect("a test reads these"));
        Self {
            tests: cases.map(|case| (case, None)).collect(),
            folder: None,
        }
    }

    /// The `.case` files in a folder or in its `cases`, or just one such file, with any recorded pictures.
    ///
    /// Traces are replayed on the folder's `UartTFT_Flash.bin`, since they hold its addresses. `image` is
    /// for a folder that has none.
    pub fn from_folder(path: &Path, image: Option<Vec<u8>>) -> Result<Self, Error> {
        let folder = Folder::open(path, image)?;
        Ok(Self {
            tests: folder.tests()?,
            folder: Some(folder),
        })
    }

    /// The image that a folder's cases were recorded on, if it is known.
    pub fn image(&self) -> Option<&[u8]> {
        self.folder.as_ref()?.image.as_deref()
    }

    /// The cases, in the order in which they run.
    pub fn cases(&self) -> impl Iterator<Item = &Case> {
        self.tests.iter().map(|(case, _)| case)
    }

    /// What the last command of a case cost the recorded firmware on its SPI buses.
    pub fn recorded_bus_bytes(&self, case: &str) -> Option<u64> {
        self.folder.as_ref()?.row(case).bus_bytes
    }

    /// Runs the cases, one for each step of the iterator.
    pub fn run<'a>(
        &'a self,
        target: &'a mut dyn Target,
        options: &'a Options,
    ) -> Result<impl Iterator<Item = Result<Outcome, Error>> + 'a, Error> {
        let known = |name: &&String| self.cases().any(|case| case.name == **name);
        let chosen: Vec<_> = self
            .tests
            .iter()
            .filter(|(case, _)| case.name.contains(&options.filter))
            .collect();
        if let Some(name) = options
            .differing
            .iter()
            .find(|name| !known(name))
            .or(chosen.is_empty().then_some(&options.filter))
        {
            return Err(Error::NoSuchCase(name.clone()));
        }
        let identity = if self.folder.is_some() {
            Identity::COMPLETE
        } else {
            Identity::of(target)?
        };
        Ok(chosen.into_iter().map(move |(case, recording)| {
            let (verdict, bus_bytes) = match obstacle(case, target, identity, options) {
                Some(verdict) => (verdict, None),
                None => self.play(case, recording.as_ref(), target, identity)?,
            };
            let verdict = if options.differing.contains(&case.name) {
                inverted(verdict)
            } else {
                verdict
            };
            Ok(Outcome {
                name: case.name.clone(),
                verdict,
                bus_bytes,
            })
        }))
    }

    fn play(
        &self,
        case: &Case,
        recording: Option<&Recording>,
        target: &mut dyn Target,
        identity: Identity,
    ) -> Result<(Verdict, Option<u64>), Error> {
        let mut session = Session::start(target)?;
        if identity.commands && !case.expects_first() {
            session.reply_to(POWER_ON)?;
        }
        let (mut verdict, bus_bytes) = (session.play(case)?, session.bus_bytes);
        if let (Verdict::Passed, Some(recording), Some(folder)) =
            (&verdict, recording, &self.folder)
        {
            verdict = recording.judge(case, folder, target)?;
        }
        Ok((verdict, bus_bytes))
    }
}

/// Why a case cannot run here.
fn obstacle(
    case: &Case,
    target: &dyn Target,
    identity: Identity,
    options: &Options,
) -> Option<Verdict> {
    Some(if case.needs_finger() && !target.has_finger() {
        Verdict::Skipped(Skip::Finger)
    } else if case.alters_screen() && !options.write_flash {
        Verdict::Skipped(Skip::WritesFlash)
    } else if !case.any_project && !identity.has_suite_image {
        Verdict::Skipped(Skip::Image)
    } else {
        Verdict::Unsupported(identity.lacks(&case.sent())?.into())
    })
}

/// The verdict on a case that is meant to differ.
fn inverted(verdict: Verdict) -> Verdict {
    match verdict {
        Verdict::Passed => Failure::at_end("it is meant to differ, but matches".into()).into(),
        Verdict::Failed(failure) => Verdict::Differs(failure),
        Verdict::Unsupported(what) => {
            Verdict::Differs(Failure::at_end(format!("the screen lacks {what}")))
        }
        other => other,
    }
}
