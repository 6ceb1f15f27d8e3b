//! The opcode table. Parsing, encoding, the text form, help and the link's rules all come from it.
//!
//! A row reads: code, constant, name in the text form, variant with its parameters in wire order,
//! then the form of the reply ([`ReplyForm`]), whether it may be sent twice ([`Resend`]), and how
//! long it may take ([`Pace`]).

use super::{
    ParseError,
    field::{Body, Field},
    row::{Pace, Parameter, ReplyForm, Resend, Row, Rules, fixed_length, opcodes},
};
use crate::{DateTime, Degrees, Point};

opcodes! {
    // Pictures
    /// Draws the pictures of an entry.
    0x80 PICTURE "picture" Picture { entry: u8 } => Status, Safe, Draw;
    /// Draws the pictures of an entry of the second bank.
    0x8A PICTURE2 "picture2" Picture2 { entry: u8 } => Status, Safe, Draw;
    /// Erases what `picture` drew.
    0x85 ERASE_PICTURE "erase-picture" ErasePicture { entry: u8 } => Status, Safe, Draw;
    /// Draws one picture by its number. Flag: 0 opaque, 1 black is clear, 2 alpha, 3 JPEG.
    0x8F PICTURE_AT "picture-at" PictureAt { tag: u8, at: Point, flag: u8, picture: u16 } => Status, Safe, Draw;
    /// Blends a picture with the background.
    0x82 BLEND "blend" Blend { entry: u8 } => Status, Safe, Draw;
    /// Cycles through pictures.
    0x81 SLIDESHOW "slideshow" Slideshow { entry: u8 } => Status, Safe, Draw;
    /// Stops a slideshow and erases it.
    0x84 STOP_SLIDESHOW "stop-slideshow" StopSlideshow { entry: u8 } => Status, Safe, Draw;
    /// Plays an animation.
    0x88 GIF "gif" Gif { entry: u8 } => Status, Safe, Draw;
    /// Stops an animation and erases it.
    0x89 STOP_GIF "stop-gif" StopGif { entry: u8 } => Status, Safe, Draw;
    /// Slides a picture in, once.
    0xD8 SLIDE_IN "slide-in" SlideIn { entry: u8 } => Status, Safe, Draw;
    /// Scrolls a ring of pictures.
    0xD9 SCROLL "scroll" Scroll { entry: u8 } => Status, Safe, Draw;
    /// Stops scrolling and erases it.
    0xDB STOP_SCROLL "stop-scroll" StopScroll { entry: u8 } => Status, Safe, Draw;
    /// Stops every item that one opcode started, without erasing.
    0x9E STOP_ALL "stop-all" StopAll { kind: u8 } => Status, Safe, Draw;
    /// 0 draws to a hidden buffer from now on; 1 shows that buffer.
    0x8E BUFFER "buffer" Buffer { show: u8 } => BareStatus, Alone, Draw;

    // Numbers and text
    /// Shows ASCII digits, with at most one point, in one colour.
    0x90 NUMBER "number" Number { entry: u8, digits: &'a [u8] } => Status, Safe, Draw;
    /// Shows ASCII digits, with at most one point, as full-colour pictures.
    0x91 PICTURE_NUMBER "picture-number" PictureNumber { entry: u8, digits: &'a [u8] } => Status, Safe, Draw;
    /// Shows text in font 1.
    0xC0 TEXT "text" Text { entry: u8, text: &'a [u8] } => Status, Safe, Draw;
    /// Shows text in font 2.
    0xC1 TEXT2 "text2" Text2 { entry: u8, text: &'a [u8] } => Status, Safe, Draw;
    /// Shows text in font 3.
    0xC2 TEXT3 "text3" Text3 { entry: u8, text: &'a [u8] } => Status, Safe, Draw;
    /// Shows text in font 4.
    0xC3 TEXT4 "text4" Text4 { entry: u8, text: &'a [u8] } => Status, Safe, Draw;
    /// Shows text in large font 1.
    0xD0 LARGE_TEXT "large-text" LargeText { entry: u8, text: &'a [u8] } => Status, Safe, Draw;
    /// Shows text in large font 2.
    0xD1 LARGE_TEXT2 "large-text2" LargeText2 { entry: u8, text: &'a [u8] } => Status, Safe, Draw;
    /// Shows text in large font 3.
    0xD2 LARGE_TEXT3 "large-text3" LargeText3 { entry: u8, text: &'a [u8] } => Status, Safe, Draw;
    /// Shows text in large font 4.
    0xD3 LARGE_TEXT4 "large-text4" LargeText4 { entry: u8, text: &'a [u8] } => Status, Safe, Draw;
    /// Shows text as a QR code.
    0x98 QR "qr" Qr { entry: u8, text: &'a [u8] } => Status, Safe, Draw;

    // Indicators
    /// Sets the length of a bar, in pixels.
    0xB0 BAR "bar" Bar { entry: u8, length: u16 } => Status, Safe, Draw;
    /// Turns a needle.
    0xB1 NEEDLE "needle" Needle { entry: u8, angle: Degrees } => Status, Safe, Draw;
    /// Draws an arc, clockwise.
    0xDC RING "ring" Ring { entry: u8, start: Degrees, sweep: Degrees } => Status, Safe, Draw;

    // Touch
    /// Draws a button and arms it.
    0xA0 BUTTON "button" Button { entry: u8 } => Status, Safe, Draw;
    /// Disarms a button and erases it.
    0xA1 REMOVE_BUTTON "remove-button" RemoveButton { entry: u8 } => Status, Safe, Draw;
    /// Arms an invisible button.
    0xA2 AREA "area" Area { entry: u8 } => Status, Safe, Draw;
    /// Disarms an invisible button.
    0xA3 REMOVE_AREA "remove-area" RemoveArea { entry: u8 } => Status, Safe, Draw;
    /// Shows a slider.
    0x94 SLIDER "slider" Slider { entry: u8 } => Status, Alone, Draw;
    /// Removes a slider.
    0x95 REMOVE_SLIDER "remove-slider" RemoveSlider { entry: u8 } => Status, Safe, Draw;
    /// Shows a ring slider.
    0x96 RING_SLIDER "ring-slider" RingSlider { entry: u8 } => Status, Alone, Draw;
    /// Removes a ring slider.
    0x97 REMOVE_RING_SLIDER "remove-ring-slider" RemoveRingSlider { entry: u8 } => Status, Safe, Draw;
    /// Shows full-screen pictures to swipe through, until the next command.
    0xB4 GALLERY "gallery" Gallery { entry: u8 } => Status, Safe, Draw;
    /// Arms swipe detection.
    0xC9 SWIPE "swipe" Swipe { entry: u8 } => Status, Safe, Draw;
    /// Shows pages of icons to swipe through.
    0x9C ICON_PAGES "icon-pages" IconPages { entry: u8 } => Status, Alone, Draw;
    /// Names an icon of `icon-pages` in events. Hosts do not send it.
    0x9B ICON "icon" Icon { entry: u8 } => Status, Safe, Draw;
    /// Shows a numeric keypad.
    0xA4 KEYPAD "keypad" Keypad { entry: u8 } => Status, Safe, Draw;
    /// Removes the keypad.
    0xA5 REMOVE_KEYPAD "remove-keypad" RemoveKeypad { entry: u8 } => Status, Safe, Draw;
    /// Shows a full keyboard.
    0xA6 KEYBOARD "keyboard" Keyboard { entry: u8 } => Status, Alone, Draw;
    /// Removes the keyboard.
    0xA7 REMOVE_KEYBOARD "remove-keyboard" RemoveKeyboard { entry: u8 } => Status, Safe, Draw;
    /// Calibrates a resistive touch panel, and waits for the user.
    0x8B CALIBRATE "calibrate" Calibrate => Status, Once, User;
    /// Sets the cursor: 0 off, 1 on, 2 following the finger.
    0x86 CURSOR "cursor" Cursor { mode: u8 } => BareStatus, Safe, Draw;
    /// Moves the cursor and picks its shape, 1 to 4.
    0x87 MOVE_CURSOR "move-cursor" MoveCursor { shape: u8, at: Point } => BareStatus, Safe, Draw;

    // System
    /// Runs a stored list of commands.
    0x9A MACRO "macro" Macro { entry: u8 } => Status, Once, Slow;
    /// Sets the backlight, 0 to 15.
    0xBA BACKLIGHT "backlight" Backlight { level: u8 } => Status, Safe, Quick;
    /// Turns the panel off (0) or on (1).
    0xBC DISPLAY "display" Display { on: u8 } => Status, Alone, Draw;
    /// Plays a sound; add 128 to repeat it.
    0xB8 SOUND "sound" Sound { sound: u8 } => Status, Once, Draw;
    /// Stops the sound.
    0xB9 STOP_SOUND "stop-sound" StopSound => Status, Safe, Quick;
    /// Restarts the screen.
    0xBD RESET "reset" Reset => Status, Once, Slow;
    /// Asks whether the screen is ready.
    0xBE PING "ping" Ping => Ready, Safe, Quick;
    /// Reads the date of the firmware and the settings of the panel.
    0xBF VERSION "version" Version => Version, Alone, Quick;
    /// Sets the clock.
    0x8C SET_CLOCK "set-clock" SetClock { time: DateTime } => BareStatus, Safe, Quick;
    /// Reads the clock.
    0x8D CLOCK "clock" Clock => Clock, Alone, Quick;
    /// Shows a digital clock.
    0x92 DIGITAL_CLOCK "digital-clock" DigitalClock { entry: u8 } => Status, Safe, Draw;
    /// Shows an analogue clock.
    0x93 ANALOG_CLOCK "analog-clock" AnalogClock { entry: u8 } => Status, Safe, Draw;

    // Registers
    /// Runs the macro whose number is in a register.
    0xCA RUN_REGISTER "run-register" RunRegister { register: u8 } => Status, Once, Slow;
    /// Selects a register.
    0xCB SELECT_REGISTER "select-register" SelectRegister { register: u8 } => Status, Safe, Quick;
    /// Writes the selected register.
    0xCC WRITE_REGISTER "write-register" WriteRegister { value: u8 } => BareStatus, Once, Quick;
    /// Reads the selected register. Give 0, but on an LT268A the register to read.
    0xCD READ_REGISTER "read-register" ReadRegister { register: u8 } => Register, Alone, Quick;
    /// Adds 1 to a register.
    0xCE INCREMENT "increment" Increment { register: u8 } => Status, Once, Quick;
    /// Subtracts 1 from a register.
    0xCF DECREMENT "decrement" Decrement { register: u8 } => Status, Once, Quick;

    // Shapes
    /// Draws a dot.
    0xDF DOT "dot" Dot { entry: u8, at: Point } => Status, Safe, Draw;
    /// Draws a line.
    0xE0 LINE "line" Line { entry: u8 } => Status, Safe, Draw;
    /// Draws a circle.
    0xE1 CIRCLE "circle" Circle { entry: u8 } => Status, Safe, Draw;
    /// Draws a filled circle.
    0xE2 FILLED_CIRCLE "filled-circle" FilledCircle { entry: u8 } => Status, Safe, Draw;
    /// Draws a framed circle.
    0xE3 FRAMED_CIRCLE "framed-circle" FramedCircle { entry: u8 } => Status, Safe, Draw;
    /// Draws an ellipse.
    0xE4 ELLIPSE "ellipse" Ellipse { entry: u8 } => Status, Safe, Draw;
    /// Draws a filled ellipse.
    0xE5 FILLED_ELLIPSE "filled-ellipse" FilledEllipse { entry: u8 } => Status, Safe, Draw;
    /// Draws a framed ellipse.
    0xE6 FRAMED_ELLIPSE "framed-ellipse" FramedEllipse { entry: u8 } => Status, Safe, Draw;
    /// Draws a rectangle.
    0xE7 RECTANGLE "rectangle" Rectangle { entry: u8 } => Status, Safe, Draw;
    /// Draws a filled rectangle.
    0xE8 FILLED_RECTANGLE "filled-rectangle" FilledRectangle { entry: u8 } => Status, Safe, Draw;
    /// Draws a framed rectangle.
    0xE9 FRAMED_RECTANGLE "framed-rectangle" FramedRectangle { entry: u8 } => Status, Safe, Draw;
    /// Draws a rounded rectangle.
    0xEA ROUNDED_RECTANGLE "rounded-rectangle" RoundedRectangle { entry: u8 } => Status, Safe, Draw;
    /// Draws a filled rounded rectangle.
    0xEB FILLED_ROUNDED_RECTANGLE "filled-rounded-rectangle" FilledRoundedRectangle { entry: u8 } => Status, Safe, Draw;
    /// Draws a framed rounded rectangle.
    0xEC FRAMED_ROUNDED_RECTANGLE "framed-rounded-rectangle" FramedRoundedRectangle { entry: u8 } => Status, Safe, Draw;
    /// Draws a triangle.
    0xED TRIANGLE "triangle" Triangle { entry: u8 } => Status, Safe, Draw;
    /// Draws a filled triangle.
    0xEE FILLED_TRIANGLE "filled-triangle" FilledTriangle { entry: u8 } => Status, Safe, Draw;
    /// Draws a framed triangle.
    0xEF FRAMED_TRIANGLE "framed-triangle" FramedTriangle { entry: u8 } => Status, Safe, Draw;
    /// Draws a quadrilateral.
    0xF0 QUADRILATERAL "quadrilateral" Quadrilateral { entry: u8 } => Status, Safe, Draw;
    /// Draws a filled quadrilateral.
    0xF1 FILLED_QUADRILATERAL "filled-quadrilateral" FilledQuadrilateral { entry: u8 } => Status, Safe, Draw;
    /// Draws a pentagon.
    0xF2 PENTAGON "pentagon" Pentagon { entry: u8 } => Status, Safe, Draw;
    /// Draws a filled pentagon.
    0xF3 FILLED_PENTAGON "filled-pentagon" FilledPentagon { entry: u8 } => Status, Safe, Draw;
    /// Draws a cylinder.
    0xF4 CYLINDER "cylinder" Cylinder { entry: u8 } => Status, Safe, Draw;
    /// Draws a cuboid.
    0xF5 CUBOID "cuboid" Cuboid { entry: u8 } => Status, Safe, Draw;
    /// Draws a table.
    0xF6 TABLE "table" Table { entry: u8 } => Status, Safe, Draw;
}
