//! Pages that follow the finger: full-screen pictures (B4) and icons (9C).

use uarttft_image::{
    Direction, Flash, List, Pair, Storage,
    entry::{Gallery, Icon, IconPages},
};
use uarttft_protocol::Opcode;

use super::{Finger, Grip, Input, swipe_direction};
use crate::{
    Board,
    canvas::{Base, Picture},
    catalog::pair,
    fault::{Fault, Result},
    firmware::Firmware,
    geometry::Xy,
};

/// A finger that has moved this far is swiping, and not tapping.
const SLOP: i32 = 20;
/// A finger that has rested this long on an icon is pressing it.
const PRESS_TICKS: u32 = 5;
/// Pixels a tick, once the finger has lifted.
const SETTLE_STEP: i32 = 100;

#[derive(Clone, Copy)]
enum Content {
    Pictures { list: List, wrap: bool },
    Icons { count: u8, storage: Storage },
}

#[derive(Clone, Copy)]
pub(super) struct Pager {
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
    /// The page that an offset of this sign uncovers.
    fn neighbour(&self, offset: i32) -> Option<u16> {
        let page = i32::from(self.page) + offset.signum();
        let wrap = matches!(self.content, Content::Pictures { wrap: true, .. });
        let pages = i32::from(self.pages).max(1);
        (offset != 0 && (wrap || (0..pages).contains(&page))).then(|| page.rem_euclid(pages) as u16)
    }
}

impl<B: Board> Firmware<B> {
    #[inline(never)]
    pub(crate) fn open_pager(&mut self, entry: Pair) -> Result {
        let (content, forwards, pages) = if Opcode(entry.opcode) == Opcode::GALLERY {
            let (Gallery { wrap, vertical }, list) = self.counted::<Gallery, u16>(entry)?;
            let first = self.gallery_picture(list, 0)?;
            self.clear_page();
            self.canvas.load_background(first)?;
            (
                Content::Pictures { list, wrap },
                if vertical {
                    Direction::Up
                } else {
                    Direction::Left
                },
                list.count,
            )
        } else {
            let IconPages {
                pages,
                icons,
                storage,
            } = self.entry(entry)?;
            self.draw_pictures(pair(Opcode::PICTURE, 0))?;
            (
                Content::Icons {
                    count: icons,
                    storage,
                },
                Direction::Left,
                pages.into(),
            )
        };
        let pager = Pager {
            content,
            forwards,
            pages,
            page: 0,
            offset: 0,
            turning: false,
        };
        self.touch.pager = Some(pager);
        self.draw_pages(pager)
    }

    /// The picture that it shows stays, as the background.
    pub(crate) fn close_gallery(&mut self) -> Result {
        while let Some(
            pager @ Pager {
                content: Content::Pictures { .. },
                ..
            },
        ) = self.touch.pager
        {
            if pager.offset == 0 {
                self.touch.disarm_all();
            } else {
                self.move_pages_on(pager, i32::MAX)?;
            }
        }
        Ok(())
    }

    fn gallery_picture(&mut self, list: List, page: u16) -> Result<Picture> {
        let number = self.item(list, page)?;
        self.canvas.picture(number, Storage::Opaque, Xy::ZERO)
    }

    fn draw_pages(&mut self, pager: Pager) -> Result {
        let Pager {
            forwards, offset, ..
        } = pager;
        let screen = self.canvas.screen();
        let neighbour = pager
            .neighbour(offset)
            .map(|page| (page, offset - offset.signum() * screen.extent(forwards)));
        match pager.content {
            Content::Pictures { list, .. } => {
                let coming = neighbour.map(|(page, shift)| {
                    Ok::<_, Fault>(self.gallery_picture(list, page)?.moved(forwards, shift))
                });
                let coming = coming.transpose()?;
                self.canvas.on_front(&mut |canvas| {
                    canvas.draw_background_moved(Xy::ZERO.moved(forwards, offset))?;
                    coming.map_or(Ok(()), |picture| canvas.draw(picture))
                })
            }
            Content::Icons { count, storage } => {
                let icons = if count == 0 {
                    List {
                        address: 0,
                        count: 0,
                    }
                } else {
                    self.icon_list()?
                };
                self.canvas.on_front(&mut |canvas| {
                    canvas.compose(screen, Base::Background, &mut |canvas| {
                        for nn in 0..count {
                            let (icon, _) = icon(&mut canvas.hardware, icons, nn)?;
                            let shift = match (u16::from(icon.page).wrapping_sub(1), neighbour) {
                                (page, _) if page == pager.page => offset,
                                (page, Some((coming, shift))) if page == coming => shift,
                                _ => continue,
                            };
                            let picture = canvas.picture(icon.picture, storage, icon.at.into())?;
                            canvas.draw_icon(picture.moved(forwards, shift))?;
                        }
                        Ok(())
                    })
                })
            }
        }
    }

    fn icon_list(&mut self) -> Result<List> {
        self.catalog.list(Opcode::ICON.0).ok_or(Fault::BadFlash)
    }

    fn icon_at(&mut self, at: Xy) -> Result<Option<u8>> {
        let Some(Pager {
            content:
                Content::Icons {
                    count: count @ 1..,
                    storage,
                },
            page,
            offset: 0,
            ..
        }) = self.touch.pager
        else {
            return Ok(None);
        };
        let icons = self.icon_list()?;
        for nn in 0..count {
            let (icon, _) = icon(self.hardware(), icons, nn)?;
            if page + 1 == icon.page.into()
                && self
                    .canvas
                    .picture(icon.picture, storage, icon.at.into())?
                    .area
                    .contains(at)
            {
                return Ok(Some(nn));
            }
        }
        Ok(None)
    }

    /// Waits until it is clear whether the finger swipes or presses.
    pub(super) fn press_pages(&mut self, finger: Finger) -> Result {
        let Some(pager) = self.touch.pager else {
            return Ok(());
        };
        match swipe_direction(finger.at.minus(finger.from), SLOP) {
            Some(direction) if direction.is_horizontal() == pager.forwards.is_horizontal() => {
                self.touch.grip(Grip::Pages(pager.forwards));
                self.drag_pages(pager.forwards, finger)
            }
            None if finger.ticks == PRESS_TICKS => self.press_icon(finger.from).map(drop),
            _ => Ok(()),
        }
    }

    fn press_icon(&mut self, at: Xy) -> Result<Option<u8>> {
        let found = self.icon_at(at)?;
        if let Some(nn) = found {
            self.touch.grip(Grip::Icon(nn));
            self.notify(Input::Pressed(pair(Opcode::ICON, nn)))?;
        }
        Ok(found)
    }

    /// A tap too short to have counted as a press yet.
    pub(super) fn tap_icon(&mut self, finger: Finger) -> Result {
        if swipe_direction(finger.at.minus(finger.from), SLOP).is_some() {
            return Ok(());
        }
        self.press_icon(finger.from)?
            .map_or(Ok(()), |nn| self.release_icon(nn))
    }

    pub(super) fn release_icon(&mut self, nn: u8) -> Result {
        let (entry, icons) = (pair(Opcode::ICON, nn), self.icon_list()?);
        let (_, pairs) = icon(self.hardware(), icons, nn)?;
        self.notify(Input::Released(entry))?;
        self.run_pairs(entry, pairs)
    }

    pub(super) fn drag_pages(&mut self, forwards: Direction, finger: Finger) -> Result {
        let extent = self.canvas.screen().extent(forwards);
        let Some(pager) = &mut self.touch.pager else {
            return Ok(());
        };
        let travel = finger.at.minus(finger.from).along(forwards);
        // As on the vendor's firmware, the pages trail the finger.
        let slack = match pager.content {
            Content::Pictures { .. } => (extent * 5 / 12).min(200),
            Content::Icons { .. } => (extent / 8).min(100),
        };
        let offset = if pager.neighbour(travel).is_some() {
            travel - travel.max(-slack).min(slack)
        } else {
            0
        };
        pager.turning = offset != 0 && travel.abs() >= extent / 4;
        let (moved, pager) = (
            core::mem::replace(&mut pager.offset, offset) != offset,
            *pager,
        );
        if moved {
            self.draw_pages(pager)
        } else {
            Ok(())
        }
    }

    /// Also after a swipe that could not move the pages, so that each swipe has its event.
    pub(super) fn release_pages(&mut self) -> Result {
        self.touch
            .pager
            .map_or(Ok(()), |pager| self.move_pages_on(pager, SETTLE_STEP))
    }

    pub(super) fn settle_pages(&mut self) -> Result {
        match self.touch.pager {
            Some(pager) if pager.offset != 0 => self.move_pages_on(pager, SETTLE_STEP),
            _ => Ok(()),
        }
    }

    /// Moves up to `step` pixels towards the page that the swipe chose.
    fn move_pages_on(&mut self, mut pager: Pager, step: i32) -> Result {
        let extent = self.canvas.screen().extent(pager.forwards);
        let goal = if pager.turning {
            pager.offset.signum() * extent
        } else {
            0
        };
        pager.offset += (goal - pager.offset).clamp(-step, step);
        let turned = pager.neighbour(goal).filter(|_| pager.offset == goal);
        if let Some(page) = turned {
            pager = Pager {
                page,
                offset: 0,
                turning: false,
                ..pager
            };
        }
        self.touch.pager = Some(pager);
        match (turned, pager.content) {
            (Some(page), Content::Pictures { list, .. }) => {
                let picture = self.gallery_picture(list, page)?;
                self.canvas.load_background(picture)?;
            }
            (_, Content::Icons { .. }) if pager.offset == 0 => {
                self.send_status(Opcode::ICON_PAGES.0, pager.page as u8 + 1, Ok(()));
            }
            _ => {}
        }
        self.draw_pages(pager)
    }
}

/// An entry of 9B, and its pairs.
fn icon(flash: &mut impl Flash, icons: List, nn: u8) -> Result<(Icon, List)> {
    let span = icons.locate(flash, Opcode::ICON.0, nn)?;
    Ok((flash.record(span.address)?, span.items::<Icon, Pair>()))
}
