//! Pages that follow the finger: a gallery of full-screen pictures (B4), or pages of icons (9C).

use uarttft_image::{
    Direction, Flash, List, Pair, Storage,
    entry::{Gallery, Icon, IconPages},
};
use uarttft_protocol::Opcode;

use super::{
    catalog::{self, Catalog},
    context::Context,
    event::Event,
};
use crate::{
    board::Board,
    canvas::{Base, Canvas, Picture},
    util::{
        fault::{Fault, Result},
        geometry::Xy,
    },
};

/// Pixels a tick, once the finger has lifted.
const SETTLE_STEP: i32 = 100;

#[derive(Clone, Copy)]
enum Content {
    Pictures { list: List, wrap: bool },
    Icons { count: u8, storage: Storage },
}

#[derive(Clone, Copy)]
pub(crate) struct Pager {
    content: Content,
    /// The way that brings the next page.
    forwards: Direction,
    pages: u16,
    page: u16,
    /// How far forwards the page has moved; backwards if negative.
    offset: i32,
    /// The finger went far enough to turn the page.
    turning: bool,
}

impl Pager {
    const fn new(content: Content, forwards: Direction, pages: u16) -> Self {
        Self {
            content,
            forwards,
            pages,
            page: 0,
            offset: 0,
            turning: false,
        }
    }

    /// Reads a gallery. Its first picture, which is returned too, is to become the background.
    pub(crate) fn gallery<B: Board>(cx: &mut Context<B>, entry: Pair) -> Result<(Self, Picture)> {
        let (Gallery { wrap, vertical }, list) = cx.counted::<Gallery, u16>(entry)?;
        let forwards = if vertical {
            Direction::Up
        } else {
            Direction::Left
        };
        let pager = Self::new(Content::Pictures { list, wrap }, forwards, list.count);
        Ok((pager, gallery_picture(cx.canvas, list, 0)?))
    }

    pub(crate) fn icon_pages<B: Board>(cx: &mut Context<B>, entry: Pair) -> Result<Self> {
        let IconPages {
            pages,
            icons: count,
            storage,
        } = cx.entry(entry)?;
        Ok(Self::new(
            Content::Icons { count, storage },
            Direction::Left,
            pages.into(),
        ))
    }

    pub(super) fn is_gallery(&self) -> bool {
        matches!(self.content, Content::Pictures { .. })
    }

    pub(super) fn is_moving(&self) -> bool {
        self.offset != 0
    }

    pub(super) fn moves_along(&self, direction: Direction) -> bool {
        direction.is_horizontal() == self.forwards.is_horizontal()
    }

    /// The page that an offset of this sign uncovers.
    fn neighbour(&self, offset: i32) -> Option<u16> {
        let page = i32::from(self.page) + offset.signum();
        let wrap = matches!(self.content, Content::Pictures { wrap: true, .. });
        let pages = i32::from(self.pages).max(1);
        (offset != 0 && (wrap || (0..pages).contains(&page))).then(|| page.rem_euclid(pages) as u16)
    }

    pub(super) fn draw<B: Board>(&self, cx: &mut Context<B>) -> Result {
        let (screen, catalog) = (cx.canvas.screen(), cx.catalog);
        let shift = self.offset - self.offset.signum() * screen.extent(self.forwards);
        let coming = self.neighbour(self.offset);
        cx.canvas.on_front(&mut |canvas| match self.content {
            Content::Pictures { list, .. } => {
                let coming = coming
                    .map(|page| gallery_picture(canvas, list, page))
                    .transpose()?;
                canvas.draw_background_moved(Xy::ZERO.moved(self.forwards, self.offset))?;
                coming.map_or(Ok(()), |it| canvas.draw(it.moved(self.forwards, shift)))
            }
            Content::Icons { count, storage } => {
                canvas.compose(screen, Base::Background, &mut |canvas| {
                    for nn in 0..count {
                        let (icon, _) = icon(&mut canvas.hardware, catalog, nn)?;
                        let shift = match page_of(icon) {
                            page if page == self.page => self.offset,
                            page if Some(page) == coming => shift,
                            _ => continue,
                        };
                        let picture =
                            catalog::picture(canvas, icon.picture, storage, icon.at.into())?;
                        canvas.draw_icon(picture.moved(self.forwards, shift))?;
                    }
                    Ok(())
                })
            }
        })
    }

    /// The number of the icon at this point, while the pages are at rest.
    pub(super) fn icon_at<B: Board>(&self, cx: &mut Context<B>, at: Xy) -> Result<Option<u8>> {
        let (Content::Icons { count, storage }, 0) = (self.content, self.offset) else {
            return Ok(None);
        };
        for nn in 0..count {
            let (icon, _) = icon(&mut cx.canvas.hardware, cx.catalog, nn)?;
            if page_of(icon) == self.page {
                let picture = catalog::picture(cx.canvas, icon.picture, storage, icon.at.into())?;
                if picture.area.contains(at) {
                    return Ok(Some(nn));
                }
            }
        }
        Ok(None)
    }

    /// Follows a finger that has gone `travel` from where it came down.
    pub(super) fn drag<B: Board>(&mut self, cx: &mut Context<B>, travel: Xy) -> Result {
        let extent = cx.canvas.screen().extent(self.forwards);
        let travel = travel.along(self.forwards);
        // As on the vendor's firmware, the pages trail the finger.
        let slack = match self.content {
            Content::Pictures { .. } => (extent * 5 / 12).min(200),
            Content::Icons { .. } => (extent / 8).min(100),
        };
        let offset = match self.neighbour(travel) {
            Some(_) => travel - travel.max(-slack).min(slack),
            None => 0,
        };
        self.turning = offset != 0 && travel.abs() >= extent / 4;
        if core::mem::replace(&mut self.offset, offset) != offset {
            self.draw(cx)?;
        }
        Ok(())
    }

    /// Moves a tick's worth towards the page that the swipe chose.
    pub(super) fn settle<B: Board>(&mut self, cx: &mut Context<B>) -> Result<Option<Event>> {
        self.move_on(cx, SETTLE_STEP)?;
        Ok((!self.is_gallery() && !self.is_moving()).then_some(Event::Settled(self.page)))
    }

    /// Jumps to the page that the swipe chose.
    pub(super) fn finish_moving<B: Board>(&mut self, cx: &mut Context<B>) -> Result {
        if self.is_moving() {
            self.move_on(cx, i32::MAX)?;
        }
        Ok(())
    }

    fn move_on<B: Board>(&mut self, cx: &mut Context<B>, step: i32) -> Result {
        let extent = cx.canvas.screen().extent(self.forwards);
        let goal = if self.turning {
            self.offset.signum() * extent
        } else {
            0
        };
        self.offset += (goal - self.offset).max(-step).min(step);
        if let Some(page) = self.neighbour(goal).filter(|_| self.offset == goal) {
            (self.page, self.offset, self.turning) = (page, 0, false);
            if let Content::Pictures { list, .. } = self.content {
                let picture = gallery_picture(cx.canvas, list, page)?;
                cx.canvas.load_background(picture)?;
            }
        }
        self.draw(cx)
    }
}

fn gallery_picture<B: Board>(canvas: &mut Canvas<B>, list: List, page: u16) -> Result<Picture> {
    let number = canvas.hardware.item(list, page)?;
    catalog::picture(canvas, number, Storage::Opaque, Xy::ZERO)
}

/// The image counts pages from 1.
fn page_of(icon: Icon) -> u16 {
    u16::from(icon.page).wrapping_sub(1)
}

/// An entry of 9B, and the commands that it runs.
fn icon(flash: &mut impl Flash, catalog: &Catalog, nn: u8) -> Result<(Icon, List)> {
    let icons = catalog.list(Opcode::ICON.0).ok_or(Fault::BadFlash)?;
    let span = icons.locate(flash, Opcode::ICON.0, nn)?;
    Ok((flash.record(span.address)?, span.items::<Icon, Pair>()))
}

pub(super) const fn icon_entry(nn: u8) -> Pair {
    catalog::pair(Opcode::ICON, nn)
}

pub(super) fn icon_steps<B: Board>(cx: &mut Context<B>, nn: u8) -> Result<List> {
    Ok(icon(&mut cx.canvas.hardware, cx.catalog, nn)?.1)
}
