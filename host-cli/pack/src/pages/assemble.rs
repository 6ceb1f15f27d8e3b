//! Draws every page and pop-up, and links them into one image.

use std::collections::BTreeMap;

use uarttft_image::second::display::PageSound;
use uarttft_image::second::touch::{Gesture, MultiButton, PopupButton, Swipe};
use uarttft_image::second::{Corners, Display, NONE, Pairs, Record, Touch};

use super::block;
use super::draw::{Canvas, Colour};
use super::kit::Kit;
use super::layout::{Placed, Room, lay_out};
use super::model::{Background, Popup, register};
use super::read::Sources;
use super::sheet::{Account, Assets, Control, Draft, Opens, Role, Sheet};
use super::widgets::{self, Fit, Styled};
use crate::diagnostic::{Checked, Error, problem};
use crate::limits::PROBLEMS;
use crate::outline::geometry::Rect;
use crate::outline::{self, Outline};
use crate::second::{self, Body, Design, Page, TouchItem};

/// A page or a pop-up that has been drawn.
struct Drawn<'p> {
    draft: Draft,
    placed: Vec<Placed<'p>>,
    /// One for each of `placed`.
    accounts: Vec<Account>,
}

pub(super) fn assemble<'p>(
    kit: &'p Kit<'p>,
    sources: &Sources,
) -> Result<(Design, Outline), Error> {
    let project = kit.project;
    let mut assets = Assets::new(kit)?;
    let roles = (0..project.pages.len() as u16)
        .map(Role::Page)
        .chain((0..project.popups.len()).map(Role::Popup));
    let (mut drawn, mut errors) = (Vec::new(), Vec::new());
    for role in roles {
        match draw(&mut assets, role) {
            Ok(sheet) => drawn.push(sheet),
            Err(problem) if errors.contains(&problem) => {}
            Err(problem) => errors.push(problem),
        }
        if errors.len() == PROBLEMS || assets.bytes() > super::room(project) {
            break;
        }
    }
    if !errors.is_empty() {
        return Err(errors.into());
    }

    let (pages, popups) = drawn.split_at(project.pages.len());
    let (mut over, mut twins) = (vec![Vec::new(); popups.len()], Vec::new());
    for (page, number) in pages.iter().zip(0..) {
        for (popup, copy) in link(&mut assets, number, &page.draft, popups)? {
            over[popup].push((number, copy));
        }
        twins.push(add_twin(&mut assets, number)?);
    }
    assets.design.block = block::describe(&assets, &twins, &over).to_bytes();
    let design = assets.design;
    if let Some(finding) = second::check(&design).first() {
        let page = finding.page.map(|number| number as u16);
        let is_copy = |copies: &Vec<(u16, u16)>| copies.iter().any(|&(_, copy)| Some(copy) == page);
        let popup = over.iter().position(is_copy).map(|popup| &popups[popup]);
        let sheet = popup.or(finding.page.and_then(|number| pages.get(number)));
        let span = sheet
            .map(|sheet| sheet.accounts[0].span.clone())
            .unwrap_or_default();
        let problem = problem!("on the vendor's firmware, {}", finding.message);
        return Err(problem
            .advise("move some widgets to another page")
            .at(span)
            .into());
    }

    let pages = pages.iter().zip(&project.pages).zip(0..);
    let popups = popups.iter().zip(&project.popups).zip(over).zip(0..);
    let declared = project
        .variables
        .iter()
        .filter(|variable| !variable.is_register());
    let outline = Outline {
        screen: project.screen,
        rotation: project.rotation(),
        files: Vec::new(),
        languages: project.languages.clone(),
        variables: Vec::from_iter(declared.map(|variable| outline::Variable {
            name: variable.name.clone(),
            address: variable.address,
            source: sources.locate(&variable.span),
        })),
        pages: pages
            .map(|((sheet, page), number)| sheet.outline(kit, sources, &page.name, number))
            .collect(),
        popups: Vec::from_iter(
            popups.map(|(((sheet, popup), over), number)| outline::Page {
                over,
                ..sheet.outline(kit, sources, &popup.name, number)
            }),
        ),
    };
    Ok((design, outline))
}

fn draw<'p>(assets: &mut Assets<'p>, role: Role) -> Checked<Drawn<'p>> {
    let (kit, project) = (assets.kit, assets.kit.project);
    let (mut sheet, placed) = match role {
        Role::Popup(number) => popup(assets, role, &project.popups[number])?,
        Role::Page(number) => page(assets, number)?,
        Role::List => unreachable!("a drop-down draws its own list"),
    };
    let restless = placed.iter().filter(|placed| placed.widget.is_restless());
    sheet.restless = restless.map(|placed| placed.area).collect();
    for &Placed { widget, area, .. } in &placed[1..] {
        sheet.widget(&widget.span, |sheet| {
            Styled::new(kit, widget).draw(area, sheet)
        })?;
    }
    let (draft, accounts) = sheet.finish()?;
    Ok(Drawn {
        draft,
        placed,
        accounts,
    })
}

fn page<'a, 'p>(
    assets: &'a mut Assets<'p>,
    number: u16,
) -> Checked<(Sheet<'a, 'p>, Vec<Placed<'p>>)> {
    let (kit, project) = (assets.kit, assets.kit.project);
    let (page, screen) = (&project.pages[usize::from(number)], project.screen);
    let placed = lay_out(
        kit,
        &page.root,
        Room {
            width: screen.width,
            height: Some(screen.height),
        },
    )?;
    let ground = match page.background {
        Background::Colour(colour) if !colour.is_clear() => colour,
        _ => project.theme.background,
    };
    let mut sheet = Sheet::new(
        assets,
        Role::Page(number),
        screen,
        ground,
        page.root.span.clone(),
    );
    let slides = project.rotation() == 0 && project.swiped.contains(&number);
    if let Background::Picture(art) = &page.background {
        sheet.backdrop(Styled::new(kit, &page.root).art(
            art,
            screen,
            Fit::Cover,
            project.theme.control,
        )?);
    } else if slides {
        // Only backgrounds with pixels are known to slide.
        sheet.backdrop(Canvas::with(screen, |canvas| canvas.clear(ground)));
    }
    if let Some(sound) = page.sound {
        sheet.show(PageSound { sound })?;
    }
    if page.swipe != [None; 2] {
        sheet.add(Control::silent(swipe(
            page.swipe,
            screen,
            project.rotation(),
        )))?;
    }
    Ok((sheet, placed))
}

/// The page follows the finger. On a turned panel it only changes, since sliding was never tried there.
fn swipe(pages: [Option<u16>; 2], screen: Rect, rotation: u8) -> Touch {
    let [left, right] = pages.map(|page| page.unwrap_or(NONE));
    let none = Gesture {
        up_page: NONE,
        down_page: NONE,
        left_page: NONE,
        right_page: NONE,
        ..Record::ZERO
    };
    match rotation {
        1 => Gesture {
            up_page: left,
            down_page: right,
            ..none
        }
        .into(),
        2 => Gesture {
            right_page: left,
            left_page: right,
            ..none
        }
        .into(),
        3 => Gesture {
            down_page: left,
            up_page: right,
            ..none
        }
        .into(),
        _ => Swipe {
            left_page: left,
            right_page: right,
            bottom: screen.height as u16 - 1,
            ..Record::ZERO
        }
        .into(),
    }
}

fn popup<'a, 'p>(
    assets: &'a mut Assets<'p>,
    role: Role,
    popup: &'p Popup,
) -> Checked<(Sheet<'a, 'p>, Vec<Placed<'p>>)> {
    let (kit, project) = (assets.kit, assets.kit.project);
    let (theme, root) = (&project.theme, Styled::new(kit, &popup.root));
    let needed = popup
        .root
        .extent()
        .map_or(0, |extent| extent.right() + theme.px(24));
    let width = (theme
        .px(440)
        .min(project.screen.width - theme.px(32))
        .max(needed)
        + 3)
        & !3;
    let room = Room {
        width: popup
            .size
            .map_or(width.clamp(1, project.screen.width), |size| size.width),
        height: popup.size.map(|size| size.height),
    };
    let placed = lay_out(kit, &popup.root, room)?;
    let card = placed[0].area;
    // Closing a keypad redraws only the pop-up's picture, so that has to reach under all of it.
    let keypads = placed
        .iter()
        .filter_map(|placed| widgets::keypad_area(project, placed.widget));
    let area = keypads.fold(card, Rect::union);
    // The firmware dims the page to 7/32, so the edge can be smoothed against a known colour.
    let dimmed = theme.background.towards(Colour::BLACK, 78);
    let mut sheet = Sheet::new(assets, role, area, dimmed, popup.root.span.clone());
    let face = match &popup.background {
        Background::Picture(art) => root.art(art, card, Fit::Stretch, theme.card)?,
        Background::Colour(colour) => {
            let colour = if colour.is_clear() {
                theme.card
            } else {
                *colour
            };
            widgets::floating_card(theme, card, colour)
        }
    };
    sheet.cut_out(face.clone());
    sheet.backdrop(face);
    Ok((sheet, placed))
}

/// Adds page `number`, and a copy of each pop-up that can open over it. Gives those copies' numbers.
///
/// The firmware has no way back from a pop-up but to name a page, so each page needs copies of its own.
fn link(
    assets: &mut Assets,
    number: u16,
    page: &Draft,
    popups: &[Drawn],
) -> Checked<BTreeMap<usize, u16>> {
    let (mut copies, mut waiting) = (BTreeMap::new(), vec![page]);
    while let Some(draft) = waiting.pop() {
        for control in &draft.controls {
            if let Opens::Popup(popup) = control.opens
                && !copies.contains_key(&popup)
            {
                copies.insert(popup, assets.add_page(Page::default())?);
                waiting.push(&popups[popup].draft);
            }
        }
    }
    let drafts = copies
        .iter()
        .map(|(&popup, &copy)| (&popups[popup].draft, copy));
    for (draft, slot) in drafts.chain([(page, number)]) {
        let linked = draft.link(number, |popup| (copies[&popup], popups[popup].draft.corner));
        assets.design.pages[usize::from(slot)] = linked;
    }
    Ok(copies)
}

/// Curves go on drawing over a pop-up. So a page with a chart first changes to a twin without curves,
/// and the twin opens the pop-up.
fn add_twin(assets: &mut Assets, number: u16) -> Checked<Option<u16>> {
    let mut page = assets.design.pages[usize::from(number)].clone();
    let has_curves = page
        .display
        .iter()
        .any(|item| matches!(item.body.widget(), Some(Display::Curve(_))));
    if !has_curves
        || !page
            .touches()
            .any(|touch| matches!(touch, Touch::PopupButton(_)))
    {
        return Ok(None);
    }
    let mut twin = Page {
        touch: Vec::new(),
        ..page.clone()
    };
    twin.display.retain(|item| match item.body.widget() {
        Some(Display::Curve(_) | Display::PageSound(_)) => false,
        Some(Display::Timer(timer)) => timer.keep == 0,
        _ => true,
    });
    let twin_number = assets.add_page(Page::default())?;
    for item in &mut page.touch {
        let Body::Known(touch, _) = &mut item.body else {
            continue;
        };
        let Touch::PopupButton(button) = *touch else {
            // The twin shows the same controls, which the pop-up leaves dead.
            twin.touch.push(item.clone());
            continue;
        };
        let code = assets.code()?;
        let area = Corners {
            x1: NONE,
            y1: code,
            x2: 0,
            y2: 0,
        };
        twin.touch.push(TouchItem::new(
            PopupButton {
                area,
                idle: NONE,
                pressed: NONE,
                ..button
            },
            item.reports,
        ));
        let pairs = Pairs::new(&[(register::FIRE, code)]).unwrap_or(Pairs::NONE);
        let PopupButton {
            area,
            idle,
            pressed,
            ..
        } = button;
        *item = TouchItem::new(
            MultiButton {
                area,
                idle,
                pressed,
                page: twin_number,
                pairs,
            },
            false,
        );
        twin.touch.push(item.clone());
    }
    // The stock check wants a page with a roller to be able to open itself.
    for item in &mut twin.touch {
        if let Body::Known(Touch::Button(button), _) = &mut item.body
            && button.page == number
        {
            button.page = twin_number;
        }
    }
    assets.design.pages[usize::from(number)] = page;
    assets.design.pages[usize::from(twin_number)] = twin;
    Ok(Some(twin_number))
}

impl Drawn<'_> {
    fn outline(&self, kit: &Kit, sources: &Sources, name: &str, number: u16) -> outline::Page {
        // The page's own column is left out, and so is what the project did not spell out.
        let is_listed =
            |placed: &Placed| placed.parent.is_some() && placed.widget.span != Default::default();
        let place = |n: usize| {
            self.placed[..n]
                .iter()
                .filter(|placed| is_listed(placed))
                .count()
        };
        let widget = |(
            &Placed {
                widget,
                area,
                parent,
            },
            account,
        ): (&Placed, &Account)| {
            let origin = self.placed[parent.unwrap_or(0)].area;
            outline::Widget {
                kind: widget.word,
                name: widget.name.clone(),
                captions: widget
                    .words()
                    .map(|words| kit.project.in_each_language(words))
                    .unwrap_or_default(),
                variable: widget
                    .variable()
                    .map(|var| kit.project.variables[var].name.clone()),
                area,
                origin: (origin.x, origin.y),
                has_at: widget.place.at.is_some(),
                parent: parent.filter(|&parent| parent > 0).map(place),
                source: sources.locate(&widget.span),
                bytes: account.bytes,
                touch: account.touch,
                targets: account.targets.clone(),
                keypad: account.keypad.clone(),
            }
        };
        let listed = self
            .placed
            .iter()
            .zip(&self.accounts)
            .filter(|(placed, _)| is_listed(placed));
        outline::Page {
            name: name.to_owned(),
            number,
            over: Vec::new(),
            area: self.placed[0].area,
            source: sources.locate(&self.accounts[0].span),
            bytes: self.accounts.iter().map(|account| account.bytes).sum(),
            widgets: listed.map(widget).collect(),
        }
    }
}
