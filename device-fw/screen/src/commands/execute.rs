//! From one command to the widget that does it.

use uarttft_image::{Flash, Pair, entry::Placed, map};
use uarttft_protocol::{Command, DateTime, Opcode, command::ParseError};

use super::{bindings::Bindings, lookahead::Lookahead, registers::Registers};
use crate::{
    board::Board,
    device::{Device, Sound, SoundFormat},
    features::{self, WithVariables},
    util::{
        angle::Degrees,
        calendar,
        fault::{Fault, Result},
        geometry::Xy,
    },
    widgets::{
        Knob, Pager, Scene,
        catalog::{self, pair},
        fields, indicators, pictures, qr, shapes,
    },
};

/// In no datasheet, but the vendor's firmware has it as an opcode without entries.
const VACANT: Opcode = Opcode(0xD4);
/// Added to an entry's number, it stops every item of that opcode. Added to a sound's, it repeats it.
const TOP_BIT: u8 = 0x80;

/// Reads a frame's body, and refuses a bad one with the status that the vendor's firmware gives.
pub(crate) fn parse(body: &[u8]) -> Result<Command<'_>> {
    match (Command::parse(body), body) {
        (Ok(command), _) => Ok(command),
        // One known host sends an entry number with this, and the LT7689 lets it.
        (Err(_), &[opcode, _]) if Opcode(opcode) == Opcode::PING => Ok(Command::Ping),
        (Err(_), &[opcode, ..]) if Opcode(opcode) == VACANT => Err(Fault::BadFlash),
        (Err(ParseError::UnknownOpcode), _) | (Err(_), []) => Err(Fault::Unsupported),
        (Err(ParseError::WrongLength), _) => Err(Fault::BadParameter),
    }
}

/// All that commands change, apart from the [`Device`].
pub(super) struct Interpreter {
    pub scene: Scene,
    pub registers: Registers,
    pub bindings: WithVariables<Bindings>,
    pub lookahead: Lookahead,
}

impl Interpreter {
    pub(super) const fn new() -> Self {
        Self {
            scene: Scene::new(),
            registers: Registers::new(),
            bindings: features::with_variables(Bindings::new()),
            lookahead: Lookahead::DONE,
        }
    }

    /// Does a command. If it calls a macro, this returns the macro's entry for the caller to run.
    // `Command` may grow without a new major version, so the match needs a wildcard. The lint refuses one
    // that hides a row of the opcode table.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(super) fn execute<B: Board>(
        &mut self,
        device: &mut Device<B>,
        command: Command<'_>,
    ) -> Result<Option<Pair>> {
        use Command as C;

        let opcode = command.opcode();
        let own = |nn| pair(opcode, nn);
        let (active, mut context) = self.scene.parts(&mut device.canvas);
        let (cx, controls) = (&mut context, &mut active.controls);
        match command {
            C::Picture { entry } | C::Picture2 { entry } => {
                self.draw_pictures(device, own(entry))?
            }
            C::ErasePicture { entry } => pictures::erase(cx, pair(Opcode::PICTURE, entry))?,
            C::PictureAt {
                at, flag, picture, ..
            } => pictures::draw_numbered(cx, picture, flag, place(at))?,
            C::Blend { entry } => pictures::draw_blend(cx, own(entry))?,
            C::Buffer { show } if flag(show)? => cx.canvas.show_buffer()?,
            C::Buffer { .. } => cx.canvas.open_buffer()?,

            C::Slideshow { entry: TOP_BIT.. }
            | C::Gif { entry: TOP_BIT.. }
            | C::Scroll { entry: TOP_BIT.. }
            | C::DigitalClock { entry: TOP_BIT.. }
            | C::AnalogClock { entry: TOP_BIT.. } => active.stop_all(opcode)?,
            C::StopAll { kind } => active.stop_all(Opcode(kind))?,
            C::Slideshow { entry }
            | C::Gif { entry }
            | C::SlideIn { entry }
            | C::Scroll { entry } => active.animations.start(cx, own(entry))?,
            C::StopSlideshow { entry } => active
                .animations
                .erase(cx.canvas, pair(Opcode::SLIDESHOW, entry))?,
            C::StopGif { entry } => active
                .animations
                .erase(cx.canvas, pair(Opcode::GIF, entry))?,
            C::StopScroll { entry } => active
                .animations
                .erase(cx.canvas, pair(Opcode::SCROLL, entry))?,
            C::DigitalClock { entry } | C::AnalogClock { entry } => {
                active.clocks.start(cx, own(entry))?
            }

            C::Number {
                entry,
                digits: text,
            }
            | C::PictureNumber {
                entry,
                digits: text,
            }
            | C::Text { entry, text }
            | C::Text2 { entry, text }
            | C::Text3 { entry, text }
            | C::Text4 { entry, text }
            | C::LargeText { entry, text }
            | C::LargeText2 { entry, text }
            | C::LargeText3 { entry, text }
            | C::LargeText4 { entry, text } => fields::show(cx, own(entry), text)?,
            C::Qr { entry, text } => qr::draw(cx, own(entry), text)?,
            C::Bar { entry, length } => indicators::draw_bar(cx, own(entry), length, true)?,
            C::Needle { entry, angle } => {
                indicators::draw_needle(cx, own(entry), Degrees::new(angle.0.into()))?
            }
            C::Ring {
                entry,
                start,
                sweep,
            } => indicators::draw_ring(cx, own(entry), Degrees::new(start.0.into()), sweep.0)?,

            C::Dot { entry, at } => shapes::draw_dot(cx, own(entry), place(at))?,
            C::Line { entry }
            | C::Circle { entry }
            | C::FilledCircle { entry }
            | C::FramedCircle { entry }
            | C::Ellipse { entry }
            | C::FilledEllipse { entry }
            | C::FramedEllipse { entry }
            | C::Rectangle { entry }
            | C::FilledRectangle { entry }
            | C::FramedRectangle { entry }
            | C::RoundedRectangle { entry }
            | C::FilledRoundedRectangle { entry }
            | C::FramedRoundedRectangle { entry }
            | C::Triangle { entry }
            | C::FilledTriangle { entry }
            | C::FramedTriangle { entry }
            | C::Quadrilateral { entry }
            | C::FilledQuadrilateral { entry }
            | C::Pentagon { entry }
            | C::FilledPentagon { entry }
            | C::Cylinder { entry }
            | C::Cuboid { entry }
            | C::Table { entry } => self.draw_shape(device, own(entry))?,

            C::Button { entry } | C::Area { entry } => controls.buttons.arm(cx, own(entry))?,
            C::RemoveButton { entry } => controls
                .buttons
                .remove(cx.canvas, pair(Opcode::BUTTON, entry))?,
            C::RemoveArea { entry } => controls
                .buttons
                .remove(cx.canvas, pair(Opcode::AREA, entry))?,
            C::Slider { entry } | C::RingSlider { entry } => {
                controls.sliders.arm(cx, own(entry), Knob::Resting)?
            }
            C::RemoveSlider { entry } => controls
                .sliders
                .remove(cx.canvas, pair(Opcode::SLIDER, entry))?,
            C::RemoveRingSlider { entry } => controls
                .sliders
                .remove(cx.canvas, pair(Opcode::RING_SLIDER, entry))?,
            C::Keypad { entry } | C::Keyboard { entry } => controls.keypads.arm(cx, own(entry))?,
            C::RemoveKeypad { entry } => controls
                .keypads
                .remove(cx.canvas, pair(Opcode::KEYPAD, entry))?,
            C::RemoveKeyboard { entry } => controls
                .keypads
                .remove(cx.canvas, pair(Opcode::KEYBOARD, entry))?,
            C::Swipe { entry } => controls.arm_swipe(cx, own(entry))?,
            C::Gallery { entry } => self.open_gallery(device, own(entry))?,
            C::IconPages { entry } => self.open_icon_pages(device, own(entry))?,
            C::Cursor { mode } => self.scene.cursor.set_mode(device.hardware(), mode)?,
            C::MoveCursor { shape, at } => {
                self.scene
                    .cursor
                    .show_at(device.hardware(), shape, place(at))?
            }
            C::Calibrate => self.calibrate(device, true)?,

            C::Backlight { level } => device.set_backlight(level)?,
            C::Display { on } => device.switch_panel(flag(on)?)?,
            C::Sound { sound } => play(device, sound & !TOP_BIT, sound >= TOP_BIT)?,
            C::StopSound => device.stop_sound(),
            C::SetClock { time } => set_clock(device, time)?,

            C::SelectRegister { register } => self.registers.select(register),
            C::WriteRegister { value } => self.registers.write(value),
            C::Increment { register } => self.registers.add(register, 1)?,
            C::Decrement { register } => self.registers.add(register, -1)?,
            C::Macro { entry } => return Ok(Some(own(entry))),
            C::RunRegister { register } => {
                self.registers.select(register);
                return Ok(Some(pair(Opcode::MACRO, self.registers.read())));
            }

            // These are all reply, and whoever took the frame sends that.
            C::Ping | C::Version | C::Reset | C::Clock | C::ReadRegister { .. } => {}
            C::Icon { .. } | C::Raw(_) | _ => return Err(Fault::Unsupported),
        }
        Ok(None)
    }

    /// Ends everything that belonged to the old background.
    pub(super) fn clear_page(&mut self) {
        self.scene.active.clear();
        self.bindings.iter_mut().for_each(Bindings::close);
    }

    /// Opens the page of variables, if there is one, whose background `entry` has just drawn.
    pub(super) fn note_shown<B: Board>(&mut self, device: &mut Device<B>, entry: Pair) -> Result {
        match self.bindings.first_mut() {
            Some(bindings) => bindings.open_page_shown_by(device, &mut self.scene, entry),
            None => Ok(()),
        }
    }

    pub(super) fn close_gallery<B: Board>(&mut self, device: &mut Device<B>) -> Result {
        let (active, mut cx) = self.scene.parts(&mut device.canvas);
        active.controls.close_gallery(&mut cx)
    }

    pub(super) fn calibrate<B: Board>(
        &mut self,
        device: &mut Device<B>,
        owes_reply: bool,
    ) -> Result {
        self.close_gallery(device)?;
        self.scene.active.controls.forget_finger();
        device.start_calibration(owes_reply)
    }

    fn draw_pictures<B: Board>(&mut self, device: &mut Device<B>, entry: Pair) -> Result {
        let pictures = self
            .scene
            .context(&mut device.canvas)
            .items::<Placed>(entry)?;
        for index in 0..pictures.count {
            let picture = catalog::listed_picture(&mut device.canvas, pictures, index)?;
            if picture.area.covers(device.canvas.screen()) {
                self.clear_page();
                self.lookahead.skip_to(&self.scene.catalog, entry, pictures);
                device.canvas.draw_background(picture)?;
            } else {
                self.scene.store.draw(&mut device.canvas, picture)?;
            }
        }
        self.note_shown(device, entry)
    }

    fn draw_shape<B: Board>(&mut self, device: &mut Device<B>, entry: Pair) -> Result {
        let shape = shapes::read(&mut self.scene.context(&mut device.canvas), entry)?;
        let Some(colour) = shapes::as_background(&shape, device.canvas.screen()) else {
            return shapes::draw(&mut device.canvas, &shape);
        };
        self.clear_page();
        device.canvas.fill_background(colour)?;
        self.note_shown(device, entry)
    }

    fn open_gallery<B: Board>(&mut self, device: &mut Device<B>, entry: Pair) -> Result {
        let (pager, first) = Pager::gallery(&mut self.scene.context(&mut device.canvas), entry)?;
        self.clear_page();
        device.canvas.load_background(first)?;
        self.open_pager(device, pager)
    }

    fn open_icon_pages<B: Board>(&mut self, device: &mut Device<B>, entry: Pair) -> Result {
        let pager = Pager::icon_pages(&mut self.scene.context(&mut device.canvas), entry)?;
        // The vendor's firmware always puts the icons on this picture.
        self.draw_pictures(device, pair(Opcode::PICTURE, 0))?;
        self.open_pager(device, pager)
    }

    fn open_pager<B: Board>(&mut self, device: &mut Device<B>, pager: Pager) -> Result {
        let (active, mut cx) = self.scene.parts(&mut device.canvas);
        active.controls.open_pager(&mut cx, pager)
    }
}

fn place(at: uarttft_protocol::Point) -> Xy {
    Xy::new(at.x.into(), at.y.into())
}

fn flag(parameter: u8) -> Result<bool> {
    (parameter <= 1)
        .then_some(parameter == 1)
        .ok_or(Fault::BadParameter)
}

pub(super) fn play<B: Board>(device: &mut Device<B>, number: u8, repeat: bool) -> Result {
    if number >= map::MAX_SOUNDS {
        return Err(Fault::BadParameter);
    }
    let stored: map::Sound = device.hardware().nth(map::SOUNDS, number.into())?;
    // A record that is not in use does not hold its own number.
    if stored.number != number {
        return Err(Fault::BadParameter);
    }
    device.play(Sound {
        address: stored.address,
        length: stored.length,
        format: SoundFormat::Signed11k,
        repeat,
    })
}

fn set_clock<B: Board>(device: &mut Device<B>, time: DateTime) -> Result {
    if !time.is_valid() {
        return Err(Fault::BadParameter);
    }
    device.board().set_clock(calendar::seconds(time));
    Ok(())
}
