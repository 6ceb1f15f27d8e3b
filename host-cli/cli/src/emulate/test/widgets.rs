//! Finds what a script names, on the page that shows.

use uarttft::{Error, protocol::variable::register, text::TextError};
use uarttft_emulator::{Machine, Source};
use uarttft_pack::{
    Catalogue,
    outline::{Keystroke, Outline, Page, Rect, Widget},
};

use super::Point;

/// What a screen shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Place {
    page: u16,
    /// The page register. It differs from `page` while a pop-up or a drop-down's list is open.
    on_top: u16,
}

impl Place {
    pub(super) fn of(machine: &Machine) -> Self {
        let word = machine.read_variables(register::BASE + register::PAGE, 1);
        Self {
            page: machine.page(),
            on_top: word.try_into().map_or(0, u16::from_be_bytes),
        }
    }
}

/// A keypad that a tap has opened. No register tells of it, so the taps are followed.
struct Keypad {
    place: Place,
    keys: Vec<(Keystroke, Rect)>,
    capitals: bool,
}

pub(super) struct Widgets {
    outline: Option<Outline>,
    /// Stands in for the outline where the project has format 1.
    catalogue: Catalogue,
    keypad: Option<Keypad>,
    /// The widget that was tapped last. Its parts come first, since a drop-down's list covers others.
    latest: Option<Widget>,
}

impl Widgets {
    pub(super) fn new(source: &Source) -> Self {
        Self {
            outline: source.outline().cloned(),
            catalogue: Catalogue::of(source.image()),
            keypad: None,
            latest: None,
        }
    }

    /// The pop-up that is open, or else the page.
    fn page(&self, place: Place) -> Option<&Page> {
        let outline = self.outline.as_ref()?;
        let is_open = |popup: &&Page| popup.over.iter().any(|&(_, number)| number == place.on_top);
        let popup = outline.popups.iter().find(is_open);
        popup.or_else(|| outline.pages.iter().find(|page| page.number == place.page))
    }

    fn keypad(&self, place: Place) -> Option<&Keypad> {
        self.keypad.as_ref().filter(|keypad| keypad.place == place)
    }

    /// Where to tap for a key, or for a widget's name, caption or variable.
    pub(super) fn find(&self, name: &str, place: Place) -> Result<Point, Error> {
        if let Some(keypad) = self.keypad(place) {
            let mut keys = keypad.keys.iter();
            let key = keys.find(|(key, _)| is_same(&key_name(*key), name));
            return key.map(|&(_, area)| centre(area)).ok_or_else(|| {
                Error::Unmet(format!(
                    "a keypad is open, and has no key `{name}`: finish with `type`, or `tap cancel`"
                ))
            });
        }
        let Some(page) = self.page(place) else {
            return self.find_control(name);
        };
        let is_listing = place.on_top != place.page;
        let mut options = self
            .latest
            .iter()
            .filter(|_| is_listing)
            .flat_map(|it| &it.targets);
        if let Some(option) =
            options.find(|option| option.captions.iter().any(|it| is_same(it, name)))
        {
            return Ok(centre(option.area));
        }

        let all = Vec::from_iter(page.widgets.iter().flat_map(candidates));
        let matching = || all.iter().filter(|candidate| is_same(candidate.word, name));
        let best = matching().map(|candidate| candidate.rank).min();
        let mut found = Vec::from_iter(matching().filter(|candidate| Some(candidate.rank) == best));
        found.dedup_by_key(|candidate| candidate.area);
        let page = &page.name;
        match found[..] {
            [candidate] => Ok(centre(candidate.area)),
            [] => {
                let mut known = Vec::from_iter(all.iter().filter(|it| it.rank.0 == Touch::Works));
                known.dedup_by_key(|candidate| candidate.area);
                let known = Vec::from_iter(known.iter().map(|it| format!("`{}`", it.word)));
                let known = if known.is_empty() {
                    "nothing".into()
                } else {
                    known.join(", ")
                };
                Err(Error::Unmet(format!(
                    "there is no `{name}` on the page `{page}`, where one can tap {known}"
                )))
            }
            _ => Err(TextError::new(format!(
                "the page `{page}` has {} widgets that `{name}` could mean: give one a `name`",
                found.len()
            ))
            .into()),
        }
    }

    fn find_control(&self, name: &str) -> Result<Point, Error> {
        let entries = self.catalogue.entries().iter();
        let mut named =
            entries.filter(|entry| entry.name.as_ref().is_some_and(|it| is_same(it, name)));
        let area = named.find_map(|entry| entry.area).ok_or_else(|| {
            TextError::new(format!(
                "no control is named `{name}`: give X Y, or for a page image name its project in --port"
            ))
        })?;
        Ok((
            area.at.x + area.size.width / 2,
            area.at.y + area.size.height / 2,
        ))
    }

    /// The taps that replace the open keypad's text, and confirm it.
    pub(super) fn keys_for(&self, text: &str, place: Place) -> Result<Vec<Point>, Error> {
        let closed =
            || Error::Unmet("no keypad of a page project is open: `tap` an entry first".into());
        let keypad = self.keypad(place).ok_or_else(closed)?;
        let key = |is_it: &dyn Fn(Keystroke) -> bool| {
            let found = keypad.keys.iter().find(|&&(key, _)| is_it(key));
            found.map(|&(_, area)| centre(area))
        };
        let (mut taps, mut capitals) = (
            Vec::from_iter(key(&|key| key == Keystroke::Clear)),
            keypad.capitals,
        );
        for character in text.chars() {
            let typing = |capitals| {
                key(
                    &|key| matches!(key, Keystroke::Character(small, large) if character == if capitals { large } else { small }),
                )
            };
            if let (None, Some(shift)) = (typing(capitals), key(&|key| key == Keystroke::Capitals))
            {
                taps.push(shift);
                capitals = !capitals;
            }
            let missing = || TextError::new(format!("the keypad has no key for {character:?}"));
            taps.push(typing(capitals).ok_or_else(missing)?);
        }
        taps.extend(key(&|key| key == Keystroke::Confirm));
        Ok(taps)
    }

    /// Follows a tap, which took the screen from one place to another.
    pub(super) fn tapped(&mut self, point: Point, before: Place, after: Place) {
        if let Some(mut keypad) = self.keypad.take().filter(|keypad| keypad.place == before) {
            let key = keypad.keys.iter().find(|&&(_, area)| holds(area, point));
            let key = key.map(|&(key, _)| key);
            keypad.capitals ^= key == Some(Keystroke::Capitals);
            let is_closed = matches!(key, Some(Keystroke::Confirm | Keystroke::Cancel));
            self.keypad = (!is_closed).then_some(keypad);
            return;
        }
        let mut widgets = self.page(before).into_iter().flat_map(|page| &page.widgets);
        self.latest = widgets
            .find(|it| it.touch.is_some_and(|area| holds(area, point)))
            .cloned();
        let entry = self.latest.as_ref().filter(|it| !it.keypad.is_empty());
        self.keypad = entry.map(|entry| Keypad {
            place: after,
            keys: entry.keypad.clone(),
            capitals: false,
        });
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Touch {
    Works,
    Ignored,
}

/// A word that stands for a place. Where several match, the lowest rank is meant: a control before
/// a label, and then a name before a caption before a variable.
struct Candidate<'a> {
    word: &'a str,
    area: Rect,
    rank: (Touch, u8),
}

fn candidates(widget: &Widget) -> Vec<Candidate<'_>> {
    let touch = widget.touch.map_or(Touch::Ignored, |_| Touch::Works);
    let area = widget.touch.unwrap_or(widget.area);
    let own = [
        widget.name.as_slice(),
        &widget.captions,
        widget.variable.as_slice(),
    ];
    let own = own
        .into_iter()
        .zip(0..)
        .map(|(words, order)| (words, area, (touch, order)));
    // A drop-down's options are not there until its list is open.
    let parts = widget
        .targets
        .iter()
        .filter(|part| holds(widget.area, centre(part.area)) && widget.kind != "dropdown");
    let parts = parts.map(|part| (&part.captions[..], part.area, (Touch::Works, 1)));
    own.chain(parts)
        .flat_map(|(words, area, rank)| {
            words.iter().map(move |word| Candidate { word, area, rank })
        })
        .collect()
}

fn key_name(key: Keystroke) -> String {
    match key {
        Keystroke::Character(character, _) => character.into(),
        Keystroke::Confirm => "ok".into(),
        other => format!("{other:?}"),
    }
}

/// Letter case and line breaks do not count.
fn is_same(a: &str, b: &str) -> bool {
    let (a, b) = (a.to_lowercase(), b.to_lowercase());
    a.split_whitespace().eq(b.split_whitespace())
}

fn centre(area: Rect) -> Point {
    let (x, y) = area.centre();
    (x.max(0) as u16, y.max(0) as u16)
}

fn holds(area: Rect, (x, y): Point) -> bool {
    (area.x..area.x + area.width).contains(&x.into())
        && (area.y..area.y + area.height).contains(&y.into())
}
