//! Sets of cases, and running them.

use std::{collections::BTreeMap, path::Path};

use crate::{
    Case, Error, Outcome, Skip, Target, Verdict,
    folder::{Folder, Image},
    recording::{self, Recording},
    report::Failure,
    run::{POWER_ON, Session},
    survey::Identity,
    table::{Row, Tolerance},
    wire::Dialect,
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
    /// Traces are replayed on the folder's own images, since they hold its addresses. `image` is for a
    /// folder that has none.
    pub fn from_folder(path: &Path, image: Option<Vec<u8>>) -> Result<Self, Error> {
        let folder = Folder::open(path, image)?;
        Ok(Self {
            tests: folder.tests()?,
            folder: Some(folder),
        })
    }

    /// The image that most of a folder's cases run on, if it is known.
    pub fn image(&self) -> Option<&[u8]> {
        let folder = self.folder.as_ref()?;
        folder.image(self.main_image("")).map(Image::to_run)
    }

    /// The images that the folder's `cases.tsv` names, each with that name.
    pub fn images(&self) -> impl Iterator<Item = (&str, &[u8])> {
        let images = self.folder.iter().flat_map(|folder| &folder.named_images);
        images.map(|(name, image)| (name.as_str(), image.to_run()))
    }

    /// The name of the image that most of the cases run on whose names contain `filter`.
    /// `None` unless the folder's `cases.tsv` names images.
    pub fn main_image(&self, filter: &str) -> Option<&str> {
        let folder = self.folder.as_ref()?;
        let mut uses = BTreeMap::<&str, usize>::new();
        for case in self.cases().filter(|case| case.name.contains(filter)) {
            if let Some(name) = &folder.row(&case.name).image {
                *uses.entry(name).or_default() += 1;
            }
        }
        let most_used = uses.into_iter().max_by_key(|&(_, count)| count);
        most_used.map(|(name, _)| name)
    }

    /// Runs the cases of one of the [`images`](Self::images) on another, such as a repacked copy.
    pub fn replace_image(&mut self, name: &str, image: Vec<u8>) -> Result<(), Error> {
        let folder = self.folder.as_mut();
        let named = folder.and_then(|folder| folder.named_images.get_mut(name));
        let unknown = || Error::file(Path::new(name), "cases.tsv names no such image");
        named.ok_or_else(unknown)?.replacement = Some(image);
        Ok(())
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
        let main_image = self.main_image(&options.filter);
        Ok(chosen.into_iter().map(move |(case, recording)| {
            let mut outcome = match obstacle(case, target, identity, options) {
                Some(verdict) => Outcome::not_run(case, verdict),
                None if !self.load_image(case, main_image, target)? => {
                    Outcome::not_run(case, Verdict::Skipped(Skip::OtherImage))
                }
                None => self.play(case, recording.as_ref(), target, identity)?,
            };
            let is_listed = options.differing.contains(&case.name);
            outcome.verdict =
                allowing_differences(outcome.verdict, is_listed, self.row(case).tolerance);
            Ok(outcome)
        }))
    }

    fn row(&self, case: &Case) -> &Row {
        let folder = self.folder.as_ref();
        folder.map_or(&Row::DEFAULT, |folder| folder.row(&case.name))
    }

    fn image_of(&self, case: &Case) -> Option<&Image> {
        self.folder.as_ref()?.image(self.row(case).image.as_deref())
    }

    /// Gives the target the image that the case names. Says whether the case can run.
    fn load_image(
        &self,
        case: &Case,
        main: Option<&str>,
        target: &mut dyn Target,
    ) -> Result<bool, Error> {
        // A case without a row would otherwise run on whatever the one before it left.
        let name = self.row(case).image.as_deref().or(main);
        let image = self.folder.as_ref().zip(name);
        match image.and_then(|(folder, name)| folder.image(Some(name))) {
            Some(image) => Ok(target.load(image.to_run())? || name == main),
            None => Ok(true),
        }
    }

    fn play(
        &self,
        case: &Case,
        recording: Option<&Recording>,
        target: &mut dyn Target,
        identity: Identity,
    ) -> Result<Outcome, Error> {
        let image = self.image_of(case).map(|image| &image.recorded[..]);
        let second_generation = image.and_then(Dialect::of_second_generation);
        let mut session = Session::start(target)?;
        match second_generation {
            // Such a screen starts in silence, so a power-on frame is left to fail the case.
            Some(dialect) => session.dialect = dialect,
            None if identity.commands && !case.expects_first() => {
                session.reply_to(POWER_ON)?;
            }
            None => {}
        }
        let (mut verdict, bus_bytes) = (session.play(case)?, session.bus_bytes);

        let needs_picture = verdict != Verdict::Passed || recording.is_some();
        let picture = needs_picture.then(|| target.picture()).flatten();
        if let (Verdict::Passed, Some(recording), Some(got)) = (&verdict, recording, &picture) {
            // The second generation's traces each start from reset, and its strokes are smooth.
            let folder = self.folder.as_ref().filter(|_| second_generation.is_none());
            let boot_trace = folder.and_then(|folder| folder.boot_trace.as_deref());
            let tolerance = match self.row(case).tolerance {
                Tolerance::Edges if second_generation.is_some() => Tolerance::SmoothEdges,
                other => other,
            };
            let wanted = recording.picture(image, boot_trace)?;
            verdict = recording::judge(got, &wanted, tolerance, case, target)?;
        }
        Ok(Outcome {
            name: case.name.clone(),
            picture: picture.filter(|_| verdict != Verdict::Passed),
            verdict,
            bus_bytes,
        })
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

/// The verdict, given whether the case `is_listed` as meant to differ.
fn allowing_differences(verdict: Verdict, is_listed: bool, tolerance: Tolerance) -> Verdict {
    let differs = |reason: &str| Verdict::Differs(Failure::at_end(reason.into()));
    let is_uncompared = matches!(tolerance, Tolerance::Junk | Tolerance::Dictionary);
    match verdict {
        // No other firmware has the vendor's dictionary.
        Verdict::Failed(failure) if tolerance == Tolerance::Dictionary => Verdict::Differs(failure),
        verdict if !is_listed => verdict,
        Verdict::Passed if is_uncompared => differs("its picture is not compared"),
        Verdict::Passed => Failure::at_end("it is meant to differ, but matches".into()).into(),
        Verdict::Failed(failure) => Verdict::Differs(failure),
        Verdict::Unsupported(what) => differs(&format!("the screen lacks {what}")),
        other => other,
    }
}
