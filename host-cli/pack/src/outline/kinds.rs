//! Every kind of widget with its keys, for palettes, forms and the manual.

use KeyType::{Bool, Colour, Number, Page, Popup, Text, Toml, Variable, Word};

/// A kind of widget.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct WidgetKind {
    /// The key that makes a widget this kind.
    pub name: &'static str,
    /// What it is, in a line.
    pub help: &'static str,
    /// Its own keys. The first is `name` itself.
    pub keys: &'static [Key],
    /// A working widget, as an inline table without `at`.
    pub snippet: &'static str,
    /// The name and definition of the variable that `snippet` uses.
    pub variable: Option<(&'static str, &'static str)>,
    /// A width and height that suit it on a panel of 800 x 480.
    pub size: (u16, u16),
}

/// A key of a widget.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Key {
    /// Its spelling.
    pub name: &'static str,
    /// What its value is.
    pub kind: KeyType,
    /// What it does, in a line.
    pub help: &'static str,
}

/// What the value of a key is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyType {
    /// A string: words to show (or a table of them by language), a name or a path.
    Text,
    /// The name of a variable.
    Variable,
    /// The name of a page.
    Page,
    /// The name of a pop-up.
    Popup,
    /// `#rrggbb`, or the name of one of the theme's colours.
    Colour,
    /// A number.
    Number,
    /// `true` or `false`.
    Bool,
    /// One of these words.
    Word(&'static [&'static str]),
    /// A list or a table.
    Toml,
}

const fn key(name: &'static str, kind: KeyType, help: &'static str) -> Key {
    Key { name, kind, help }
}

impl WidgetKind {
    /// The keys that every widget takes.
    #[rustfmt::skip]
    pub const COMMON: &[Key] = &[
        key("name", Text, "A name for screen tests, and for a button's key in generated code"),
        key("caption", Text, "Words beside or above it that say what it is"),
        key("at", Toml, "[x, y, width, height], from the corner of what holds it"),
        key("width", Number, "Its width in pixels"),
        key("height", Number, "Its height in pixels"),
        key("share", Number, "Its part of the spare room in a row or column; 0 takes none"),
        key("style", Text, "A named style: title, muted, tile, primary, danger, or your own"),
        key("colour", Colour, "The colour of its words or icon"),
        key("fill", Colour, "The colour of its body or track"),
        key("accent", Colour, "The colour of what is on, chosen or filled"),
        key("size", Toml, "Its text size in pixels, or \"small\", \"normal\", \"large\" or \"huge\""),
        key("bold", Bool, "Whether its words are bold"),
        key("font", Text, "A TTF or OTF file"),
        key("radius", Number, "The radius of its corners"),
        key("align", Word(&["left", "centre", "right"]), "Where it sits in a wider box"),
        key("stacked", Bool, "Whether the caption is above it, and not beside it"),
        key("skin", Toml, "Your own pictures for its parts, as in { knob = \"knob.png\" }"),
        key("when", Text, "A feature that must be on for it to be there"),
        key("unless", Text, "A feature that leaves it out"),
    ];
}

const GAP: Key = key("gap", Number, "Pixels between its widgets");
const PADDING: Key = key("padding", Number, "Pixels between its edge and its widgets");
const JUSTIFY: Key = key(
    "justify",
    Word(&["start", "centre", "end", "spread"]),
    "Where its widgets go if there is spare room",
);
const ICON: Key = key(
    "icon",
    Text,
    "A built-in icon or a picture file, before the words",
);
const TEXTS: Key = key("texts", Toml, "The words for each value");
const COLOURS: Key = key("colours", Toml, "A colour for each value");
const VALUE: Key = key("value", Bool, "Whether it also shows the number");
const VERTICAL: Key = key("vertical", Bool, "Whether it stands upright");
const STEP: Key = key("step", Number, "The difference between neighbouring values");
const RUN: Key = key("run", Variable, "A bool that starts and stops it");
const KEY: Key = key("key", Number, "The number that it reports to the host");
const SET: Key = key("set", Toml, "Values to store, as in { limit = 16 }");
const PAGE: Key = key("page", Page, "The page that it opens");
const POPUP: Key = key("popup", Popup, "The pop-up that it opens");
const CLOSE: Key = key("close", Bool, "Whether it closes its pop-up");
const LANGUAGE: Key = key(
    "language",
    Text,
    "The language that it chooses, or \"next\"",
);
const SOUND: Key = key("sound", Text, "The sound that it plays");

const LEVEL: Option<(&str, &str)> = Some((
    "level",
    "{ min = 0, max = 100, initial = 60, unit = \"%\" }",
));
const MODE: Option<(&str, &str)> = Some(("mode", "{ choices = [\"Off\", \"Eco\", \"Fast\"] }"));
const ON: Option<(&str, &str)> = Some(("enabled", "{ type = \"bool\", initial = true }"));
const NOTE: Option<(&str, &str)> = Some((
    "note",
    "{ type = \"text\", length = 20, initial = \"Hello\" }",
));
const SECONDS: Option<(&str, &str)> = Some(("seconds", "{ min = 0, max = 3599, initial = 90 }"));
const CODE: Option<(&str, &str)> = Some(("code", "{ type = \"text\", length = 4 }"));

/// `name "help" [main key's type => "help", other keys] "snippet" variable (width, height);`
macro_rules! kinds {
    ($($name:literal $help:literal [$kind:expr => $main:literal $(, $key:expr)*]
        $snippet:literal $variable:ident $size:expr;)*) => {
        &[$(WidgetKind {
            name: $name,
            help: $help,
            keys: &[key($name, $kind, $main) $(, $key)*],
            snippet: $snippet,
            variable: $variable,
            size: $size,
        }),*]
    };
}

/// Every kind of widget.
pub const KINDS: &[WidgetKind] = kinds! {
    "label" "Words that never change" [Text => "Its words", ICON]
        r#"{ label = "Label" }"# None (160, 32);
    "picture" "A picture file or a built-in icon" [Text => "The file, or the icon's name"]
        r#"{ picture = "star" }"# None (64, 64);
    "icon" "A picture for each value"
        [Variable => "What chooses the picture", key("pictures", Toml, "Files or built-in icons"), COLOURS]
        r#"{ icon = "mode", pictures = ["power", "leaf", "zap"] }"# MODE (48, 48);
    "lamp" "A light with a colour for each value" [Variable => "What lights it", COLOURS]
        r#"{ lamp = "enabled" }"# ON (32, 32);
    "animation" "A GIF, or a spinner" [Text => "The file, or \"spinner\"", RUN]
        r#"{ animation = "spinner" }"# None (48, 48);
    "number" "A number with its unit" [Variable => "The number"]
        r#"{ number = "level" }"# LEVEL (160, 48);
    "text" "Text that the host writes"
        [Variable => "The text", key("scroll", Bool, "Whether a long text moves sideways")]
        r#"{ text = "note" }"# NOTE (240, 32);
    "message" "Words for each value" [Variable => "What chooses the words", TEXTS, COLOURS]
        r#"{ message = "mode" }"# MODE (160, 32);
    "bar" "A bar that fills" [Variable => "The number", VALUE, VERTICAL]
        r#"{ bar = "level" }"# LEVEL (240, 16);
    "ring" "A ring that fills" [Variable => "The number", VALUE]
        r#"{ ring = "level" }"# LEVEL (160, 160);
    "gauge" "A needle on a dial" [Variable => "The number", VALUE]
        r#"{ gauge = "level" }"# LEVEL (200, 200);
    "chart" "The latest values of numbers, as lines"
        [Variable => "The number, or a list of them", key("samples", Number, "How many values fill it"),
        key("legend", Toml, "Words for each line"), key("axis", Toml, "Words along the bottom"),
        key("colours", Toml, "A colour for each line")]
        r#"{ chart = "level" }"# LEVEL (360, 200);
    "qr" "A text as a QR code" [Variable => "The text"]
        r#"{ qr = "note" }"# NOTE (168, 168);
    "clock" "The time or the date"
        [Word(&["time", "seconds", "date", "weekday", "analogue"]) => "What it shows",
        key("weekdays", Toml, "Seven words, from Sunday on")]
        r#"{ clock = "time" }"# None (120, 32);
    "countdown" "Seconds that run down, and then act like a button"
        [Variable => "The seconds", RUN, KEY, SET, PAGE, POPUP, CLOSE, LANGUAGE, SOUND]
        r#"{ countdown = "seconds" }"# SECONDS (120, 32);
    "button" "Reports a key, sets variables, or opens something"
        [Text => "Its words", ICON, KEY, SET, PAGE, POPUP, CLOSE, LANGUAGE, SOUND]
        r#"{ button = "Button", key = 1 }"# None (160, 48);
    "toggle" "A switch" [Variable => "The bool"]
        r#"{ toggle = "enabled" }"# ON (56, 32);
    "checkbox" "A box to tick" [Variable => "The bool"]
        r#"{ checkbox = "enabled" }"# ON (28, 28);
    "radio" "One of a few choices, all in view" [Variable => "The choice", TEXTS, VERTICAL]
        r#"{ radio = "mode" }"# MODE (280, 48);
    "tabs" "A row of buttons that open pages" [Toml => "A list of pages, or true for all"]
        r#"{ tabs = true }"# None (480, 54);
    "stepper" "A number between minus and plus"
        [Variable => "The number", STEP, key("wrap", Bool, "Whether it goes on from the other end")]
        r#"{ stepper = "level" }"# LEVEL (200, 48);
    "slider" "A knob to drag along a bar" [Variable => "The number", VALUE, VERTICAL]
        r#"{ slider = "level" }"# LEVEL (280, 40);
    "ring_slider" "A knob to drag round a ring" [Variable => "The number", VALUE]
        r#"{ ring_slider = "level" }"# LEVEL (200, 200);
    "roller" "Values on a drum to roll" [Variable => "The choice or number", TEXTS, STEP]
        r#"{ roller = "mode" }"# MODE (140, 132);
    "dropdown" "A field that opens a list" [Variable => "The choice", TEXTS]
        r#"{ dropdown = "mode" }"# MODE (200, 48);
    "entry" "A field that opens a keypad" [Variable => "The number or text"]
        r#"{ entry = "level" }"# LEVEL (200, 48);
    "pin" "A button that opens a keypad for hidden digits"
        [Variable => "The text", key("title", Text, "The words on the button"), ICON]
        r#"{ pin = "code" }"# CODE (160, 48);
    "row" "Widgets side by side" [Toml => "Its widgets", GAP, PADDING, JUSTIFY]
        r#"{ row = [{ label = "Left" }, { label = "Right" }] }"# None (320, 56);
    "column" "Widgets one below the other" [Toml => "Its widgets", GAP, PADDING, JUSTIFY]
        r#"{ column = [{ label = "Top" }, { label = "Bottom" }] }"# None (200, 160);
    "card" "A column on a rounded panel" [Toml => "Its widgets", GAP, PADDING, JUSTIFY]
        r#"{ card = [{ label = "Card" }] }"# None (280, 200);
    "grid" "Widgets in rows and columns"
        [Toml => "Its widgets", key("columns", Number, "How many are side by side"), GAP, PADDING, JUSTIFY]
        r#"{ grid = [{ label = "One" }, { label = "Two" }, { label = "Three" }] }"# None (320, 160);
    "panes" "Parts that fill the page: a row on a wide screen, a column on a tall one"
        [Toml => "Its widgets", GAP, PADDING, JUSTIFY]
        r#"{ panes = [{ label = "First" }, { label = "Second" }] }"# None (400, 200);
    "space" "Takes the spare room of a row or column" [Bool => "Always true"]
        r#"{ space = true }"# None (40, 40);
};
