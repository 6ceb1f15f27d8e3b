//! Touch records, and what a press sets off.
//!
//! Each of the vendor's records does one thing. To do several, a multi button stores its values and
//! also writes a code to the fire register, which works a second, hidden record.

use uarttft_image::second::display::Timer;
use uarttft_image::second::touch::{Button, MultiButton, PopupButton, Step};
use uarttft_image::second::{Corners, NONE, Pairs, Record, Touch, limits};

use super::{Role, Sheet, crowded};
use crate::diagnostic::{Checked, problem};
use crate::outline::geometry::Rect;
use crate::pages::model::{Action, Go, register};
use crate::second::{DisplayItem, Page, Picture, TouchItem};

/// Codes for the fire register.
pub(in crate::pages) mod code {
    /// Closes whichever pop-up is open.
    pub(in crate::pages) const CLOSE: u16 = 0xF0;
    /// Opens the page again, so that its rollers move.
    pub(in crate::pages) const REFRESH: u16 = 0xF1;
    /// From here on they are the packer's own.
    pub(in crate::pages) const PRIVATE: u16 = 0x100;

    pub(in crate::pages) const fn open(popup: usize) -> u16 {
        popup as u16 + 1
    }
}

/// In a pop-up button's flags.
const DIMS: u8 = 1;
const REPLACES: u8 = 2;

/// The page that a record opens. A pop-up has a copy for each page below, so numbers come later.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::pages) enum Opens {
    /// Whatever the record says.
    AsWritten,
    Page(u16),
    /// The page below this pop-up.
    Below,
    Popup(usize),
}

#[derive(Clone, Copy)]
pub(in crate::pages) struct Control {
    touch: Touch,
    reports: bool,
    pub(in crate::pages) opens: Opens,
}

/// The icons of a button.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::pages) struct Faces {
    pub(in crate::pages) idle: u16,
    pub(in crate::pages) pressed: u16,
}

impl Faces {
    pub(in crate::pages) const NONE: Self = Self {
        idle: NONE,
        pressed: NONE,
    };
}

/// What a press does.
#[derive(Default)]
pub(in crate::pages) struct Effect {
    /// Addresses and words.
    pub(in crate::pages) pairs: Vec<(u16, u16)>,
    /// Whether the host is told of the pairs.
    pub(in crate::pages) reports: bool,
    pub(in crate::pages) then: Option<Control>,
}

impl From<Control> for Effect {
    fn from(control: Control) -> Self {
        Self {
            then: Some(control),
            ..Self::default()
        }
    }
}

impl Control {
    pub(in crate::pages) fn reporting(touch: impl Into<Touch>) -> Self {
        Self {
            reports: true,
            ..Self::silent(touch)
        }
    }

    pub(in crate::pages) fn silent(touch: impl Into<Touch>) -> Self {
        Self {
            touch: touch.into(),
            reports: false,
            opens: Opens::AsWritten,
        }
    }

    pub(in crate::pages) fn button(key: Option<u16>, opens: Opens) -> Self {
        let button = Button {
            key: key.unwrap_or(0),
            page: NONE,
            ..Record::ZERO
        };
        Self {
            touch: button.into(),
            reports: key.is_some(),
            opens,
        }
    }

    fn popup(key: Option<u16>, popup: usize, flags: u8) -> Self {
        let button = PopupButton {
            key: key.unwrap_or(0),
            flags,
            ..Record::ZERO
        };
        Self {
            touch: button.into(),
            reports: key.is_some(),
            opens: Opens::Popup(popup),
        }
    }

    pub(in crate::pages) fn at(mut self, corners: Corners, faces: Faces) -> Self {
        match &mut self.touch {
            Touch::Button(Button {
                area,
                idle,
                pressed,
                ..
            })
            | Touch::MultiButton(MultiButton {
                area,
                idle,
                pressed,
                ..
            })
            | Touch::PopupButton(PopupButton {
                area,
                idle,
                pressed,
                ..
            })
            | Touch::Step(Step {
                area,
                idle,
                pressed,
                ..
            }) => {
                (*area, *idle, *pressed) = (corners, faces.idle, faces.pressed);
            }
            Touch::NumberEntry(entry) => entry.area = corners,
            Touch::AsciiEntry(entry) => entry.area = corners,
            _ => {}
        }
        self
    }

    fn can_show(&self, faces: Faces) -> bool {
        faces == Faces::NONE || !matches!(self.touch, Touch::NumberEntry(_) | Touch::AsciiEntry(_))
    }
}

/// A finished sheet, whose records do not know the numbers of pop-ups yet.
pub(in crate::pages) struct Draft {
    pub(super) background: Picture,
    pub(super) display: Vec<DisplayItem>,
    pub(in crate::pages) controls: Vec<Control>,
    /// Where it goes on the panel.
    pub(in crate::pages) corner: [u16; 2],
}

impl Draft {
    /// It as a page of the image. `popup` gives the number and corner of a pop-up's copy over `below`.
    pub(in crate::pages) fn link(
        &self,
        below: u16,
        popup: impl Fn(usize) -> (u16, [u16; 2]),
    ) -> Page {
        let item = |&Control {
                        mut touch,
                        reports,
                        opens,
                    }: &Control| {
            match (&mut touch, opens) {
                (Touch::PopupButton(button), Opens::Popup(which)) => {
                    (button.page, [button.px, button.py]) = popup(which);
                }
                (
                    Touch::Button(Button { page, .. })
                    | Touch::MultiButton(MultiButton { page, .. }),
                    _,
                ) => {
                    *page = match opens {
                        Opens::Page(number) => number,
                        Opens::Below => below,
                        Opens::AsWritten | Opens::Popup(_) => *page,
                    };
                }
                _ => {}
            }
            TouchItem::new(touch, reports)
        };
        Page {
            background: self.background.clone(),
            display: self.display.clone(),
            touch: self.controls.iter().map(item).collect(),
            ..Page::default()
        }
    }
}

fn eight(pairs: &[(u16, u16)]) -> Checked<Pairs> {
    Pairs::new(pairs).ok_or_else(|| {
        problem!(
            "the screen sets 8 words at a time, and this needs {}",
            pairs.len()
        )
        .advise("set fewer variables, or report a `key` and let the host set them")
    })
}

impl Sheet<'_, '_> {
    /// Adds a touch record as it is.
    pub(in crate::pages) fn add(&mut self, control: Control) -> Checked<()> {
        let same = self
            .controls
            .iter()
            .filter(|other| other.touch.code() == control.touch.code());
        let count = same.count();
        if limits::touches(&control.touch).is_some_and(|most| count >= most) {
            return Err(crowded(count, control.touch.name()));
        }
        self.controls.push(control);
        Ok(())
    }

    fn hide(&mut self, code: u16, control: Control) -> Checked<()> {
        self.add(control.at(self.placing.hidden(code), Faces::NONE))
    }

    /// What a button of the project does.
    pub(in crate::pages) fn effect(&mut self, action: &Action) -> Effect {
        let set = action
            .set
            .iter()
            .flat_map(|&(var, stored)| self.assets.pairs(var, stored));
        let mut pairs: Vec<_> = set
            .chain(action.sound.map(|sound| (register::SOUND, sound)))
            .collect();
        let then = match (action.go, action.key) {
            (None, None) => None,
            (None, key) => Some(Control::button(key, Opens::AsWritten)),
            (Some(Go::Page(page)), key) => Some(Control::button(key, Opens::Page(page))),
            (Some(Go::Close), key) => Some(Control::button(key, Opens::Below)),
            (Some(Go::Popup(popup)), key) if matches!(self.role, Role::Popup(_)) => {
                Some(Control::popup(key, popup, REPLACES))
            }
            // A page has room for few pop-up buttons, so this shares the host's.
            (Some(Go::Popup(popup)), None) => {
                self.popups.insert(popup);
                pairs.push((register::FIRE, code::open(popup)));
                None
            }
            (Some(Go::Popup(popup)), key) => Some(Control::popup(key, popup, DIMS)),
            (Some(Go::NextLanguage), _) => Some(Control::reporting(Step {
                var: register::LANGUAGE,
                kind: 1,
                up: 1,
                wrap: 1,
                step: 1,
                max: self.assets.kit.project.languages.len() as i16 - 1,
                ..Record::ZERO
            })),
        };
        Effect {
            pairs,
            reports: !action.set.is_empty(),
            then,
        }
    }

    /// All of an effect as pairs, for a record that can do nothing else.
    pub(in crate::pages) fn pairs(
        &mut self,
        Effect {
            mut pairs, then, ..
        }: Effect,
    ) -> Checked<Pairs> {
        if let Some(control) = then {
            let code = self.assets.code()?;
            self.hide(code, control)?;
            pairs.push((register::FIRE, code));
        }
        eight(&pairs)
    }

    /// Makes `area` a button.
    pub(in crate::pages) fn press(
        &mut self,
        area: Rect,
        faces: Faces,
        effect: impl Into<Effect>,
    ) -> Checked<()> {
        let (mut effect, corners) = (effect.into(), self.placing.corners(area));
        let saver = self.assets.kit.project.saver.as_ref();
        effect
            .pairs
            .extend(saver.map(|saver| (self.assets.saver, saver.seconds)));
        if let Some(control) = effect
            .then
            .filter(|then| effect.pairs.is_empty() && then.can_show(faces))
        {
            return self.add(control.at(corners, faces));
        }
        let only_opens =
            |then: &mut Control| matches!(then.touch, Touch::Button(_)) && !then.reports;
        let opens = effect
            .then
            .take_if(only_opens)
            .map_or(Opens::AsWritten, |then| then.opens);
        let reports = effect.reports;
        let touch = MultiButton {
            page: NONE,
            pairs: self.pairs(effect)?,
            ..Record::ZERO
        }
        .into();
        self.add(
            Control {
                touch,
                reports,
                opens,
            }
            .at(corners, faces),
        )
    }

    /// Makes a button of the whole screen, for the touches that no other takes.
    pub(in crate::pages) fn catch_rest(&mut self, opens: Opens) -> Checked<()> {
        // Of the buttons that open a page, this kind is asked last.
        let touch = MultiButton {
            page: NONE,
            pairs: Pairs::NONE,
            ..Record::ZERO
        };
        let control = Control {
            opens,
            ..Control::silent(touch)
        };
        self.add(control.at(
            self.placing.corners(self.assets.kit.project.screen),
            Faces::NONE,
        ))
    }

    /// Lets the host move this sheet's rollers.
    pub(in crate::pages) fn allow_refresh(&mut self) -> Checked<()> {
        let control = match self.role {
            Role::Page(page) => Control::button(None, Opens::Page(page)),
            Role::Popup(popup) => Control::popup(None, popup, 0),
            Role::List => return Ok(()),
        };
        let control = control.at(self.placing.hidden(code::REFRESH), Faces::NONE);
        if self
            .controls
            .iter()
            .any(|other| other.touch == control.touch)
        {
            return Ok(());
        }
        self.add(control)
    }

    /// Adds the records that belong to no widget.
    pub(super) fn add_hidden(&mut self) -> Checked<()> {
        let nothing = Control::button(None, Opens::AsWritten);
        let result = match self.role {
            Role::Page(page) => self.add_popups(page).map(|()| {
                // A code waits until some page has it, and would close the next pop-up at once.
                if !self.assets.kit.project.popups.is_empty() {
                    _ = self.hide(code::CLOSE, nothing);
                }
            }),
            Role::Popup(popup) => {
                let closed = self.hide(code::CLOSE, Control::button(None, Opens::Below));
                closed.map(|()| _ = self.hide(code::open(popup), nothing))
            }
            Role::List => Ok(()),
        };
        result
            .and_then(|()| self.add_saver())
            .map_err(|problem| problem.at(self.accounts[0].span.clone()))
    }

    /// A hidden button for each pop-up that can open over this page.
    fn add_popups(&mut self, page: u16) -> Checked<()> {
        let project = self.assets.kit.project;
        let popups = || project.popups.iter().enumerate();
        let asked = popups()
            .filter(|(_, popup)| popup.over.as_ref().is_some_and(|over| over.contains(&page)));
        self.popups.extend(asked.map(|(n, _)| n));
        for n in self.popups.clone() {
            self.hide(code::open(n), Control::popup(None, n, DIMS))?;
        }
        for (n, popup) in popups().filter(|(_, popup)| popup.over.is_none()) {
            if !self.popups.contains(&n)
                && self
                    .hide(code::open(n), Control::popup(None, n, DIMS))
                    .is_err()
            {
                let problem = problem!(
                    "the host cannot open `{}` over every page, since a page has room for 8 pop-ups",
                    popup.name
                );
                let advice = "list the pages that need it, as in `over = [\"home\"]`";
                self.assets
                    .kit
                    .warn(problem.advise(advice).at(popup.root.span.clone()));
            }
        }
        Ok(())
    }

    /// A timer that opens the screen saver, and a button under all others that sets it back.
    fn add_saver(&mut self) -> Checked<()> {
        let project = self.assets.kit.project;
        let Some(saver) = &project.saver else {
            return Ok(());
        };
        if self.role == Role::Page(saver.page) {
            return self.press(
                project.screen,
                Faces::NONE,
                Control::button(None, Opens::Page(saver.wake)),
            );
        }
        let (current, control) = (self.assets.saver, self.assets.saver + 1);
        let pairs = eight(&[
            (current, saver.seconds),
            (control, 1),
            (register::PAGE, saver.page),
        ])?;
        self.show(Timer {
            target: current,
            current,
            control,
            pairs,
            ..Record::ZERO
        })?;
        // The button would take the finger from a swipe.
        let is_swipe =
            |control: &Control| matches!(control.touch, Touch::Swipe(_) | Touch::Gesture(_));
        if self.role == Role::List || self.controls.iter().any(is_swipe) {
            return Ok(());
        }
        self.press(project.screen, Faces::NONE, Effect::default())
    }
}
