//! The checks before anything is erased.

use uarttft_image::{
    Kind, Size,
    extension::Header,
    second::{Checksums, Record, Settings, Verdict},
};
use uarttft_protocol::{Config, Guard, bootloader::McuCode};

use super::{access::Access, extent, obstacle::Obstacle};
use crate::{Command, Error, Firmware, Screen, Status};

/// Checks that `image` is a whole image of either generation, unless `link` allows a
/// [bad one](Guard::BadImage).
pub fn check(image: &[u8], link: &Config) -> Result<(), Obstacle> {
    match Kind::of(image) {
        _ if image.is_empty() => Err(Obstacle::DamagedImage),
        _ if link.allows(Guard::BadImage) => Ok(()),
        kind if kind.is_image() && is_intact(image, kind) => Ok(()),
        _ if McuCode::new(image).is_ok() => Err(Obstacle::McuCode),
        Kind::Blank | Kind::Unknown => Err(Obstacle::NotAnImage),
        _ => Err(Obstacle::DamagedImage),
    }
}

fn is_intact(mut image: &[u8], kind: Kind) -> bool {
    let has_good_checksums = match kind {
        Kind::Extended => Header::find(&mut image)
            .is_ok_and(|header| header.is_some_and(|it| it.check_image(&mut image).is_ok())),
        Kind::Second => Checksums::load(&mut image, Checksums::ADDRESS)
            .ok()
            .zip(settings(image))
            .is_some_and(|(checksums, settings)| {
                checksums.check_settings(&settings) != Verdict::Bad
                    && checksums.check_image(image) != Verdict::Bad
            }),
        _ => true,
    };
    has_good_checksums && !extent::is_cut_short(image)
}

/// The settings of a second-generation image.
pub(super) fn settings(mut image: &[u8]) -> Option<Settings> {
    let is_second = Kind::of(image) == Kind::Second;
    Settings::load(&mut image, Settings::ADDRESS)
        .ok()
        .filter(|_| is_second)
}

/// What decides which images suit a screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// The firmware that it runs.
    pub firmware: Firmware,
    /// That firmware runs second-generation images.
    pub runs_pages: bool,
    /// The panel that its present image is for, if it runs one.
    pub panel: Option<Size>,
}

impl Target {
    /// Asks a screen. It changes nothing.
    pub async fn of(screen: &Screen) -> Result<Self, Error> {
        if screen.firmware().await? != Firmware::StockCommands {
            return Self::with_flash(Access::new(screen).await?).await;
        }
        let module = match screen.version().await {
            Ok(version) => version.module,
            // With a blank flash it refuses every command.
            Err(error) if error.status().is_some() => None,
            Err(error) => return Err(error),
        };
        Ok(Self {
            firmware: Firmware::StockCommands,
            runs_pages: false,
            panel: module.map(|module| module.size),
        })
    }

    pub(super) async fn with_flash(access: Access<'_>) -> Result<Self, Error> {
        let head = access.head().await?;
        let mut panel = Kind::of(&head).panel(&mut &head[..]);
        // An image that does not run may name any panel.
        if panel.is_some() && !is_running(access).await {
            panel = None;
        }
        Ok(Self {
            firmware: access.screen.firmware().await?,
            runs_pages: !access.ours || access.offer.is_some_and(|offer| offer.runs_pages),
            panel,
        })
    }

    /// Checks that `image` suits the firmware and the panel, as far as `link` does not allow
    /// [another firmware](Guard::OtherFirmware) or [another panel](Guard::OtherPanel).
    pub fn check(&self, image: &[u8], link: &Config) -> Result<(), Obstacle> {
        let kind = Kind::of(image);
        let editor = settings(image).and_then(|settings| settings.editor_version());
        let is_known_editor = editor.is_some_and(|version| Settings::EDITORS.contains(&version));
        match (kind, self.firmware) {
            _ if link.allows(Guard::OtherFirmware) => {}
            (Kind::Second, Firmware::StockVariables) if !is_known_editor => {
                return Err(Obstacle::OtherEditor);
            }
            (Kind::Second, _) if !self.runs_pages => return Err(Obstacle::OtherFirmware),
            (Kind::First | Kind::Extended, Firmware::StockVariables) => {
                return Err(Obstacle::OtherFirmware);
            }
            _ => {}
        }
        match (kind.panel(&mut &image[..]), self.panel) {
            (Some(image), Some(screen)) if image != screen && !link.allows(Guard::OtherPanel) => {
                Err(Obstacle::OtherPanel { image, screen })
            }
            _ => Ok(()),
        }
    }
}

/// Whether the screen runs the image in its flash. Without evidence against it, it does.
pub(crate) async fn is_running(access: Access<'_>) -> bool {
    match access.offer {
        Some(offer) => offer.is_running,
        // Without an image, the first release of our firmware refuses all but a few commands.
        None if access.ours => {
            let refusal = access.screen.send(Command::Clock).await.err();
            refusal.and_then(|error| error.status()) != Some(Status::BadFlash)
        }
        None => true,
    }
}
