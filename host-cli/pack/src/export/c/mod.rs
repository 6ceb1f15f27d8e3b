//! A page project's constants and functions in C. `frames.h` is the part that all projects share.

mod conversion;

use uarttft_protocol::text::Variable;
use uarttft_protocol::variable::typed::{Integer, Mirror, TextEncoding};
use uarttft_protocol::variable::{Framing, MAX_READ_WORDS, register};

use super::identifier::{Scope, comment, snake};
use super::model::{Choice, Item, Model, Text, Value};
use conversion::Conversion;

const FRAMES: &str = include_str!("frames.h");

/// The words of data in a report of eight pairs, whose first address is the report's own.
const PAIRS_WORDS: u16 = 15;

pub(super) fn header(model: &Model) -> String {
    // No identifier of the project may take the place of a word in the shared part.
    let shared = FRAMES.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let own = ["SCREEN_BAUD", "SCREEN_ACKNOWLEDGES", "screen_pressed"];
    let mut header = Header {
        code: format!("{}\n{FRAMES}\n/* The project */\n", link(model)),
        scope: Scope::without(shared.chain(own)),
    };
    if !model.keys.is_empty() {
        header.keys(&model.keys);
    }
    for (index, runs) in model.fonts.iter().enumerate() {
        header.code += &font(index, runs);
    }
    for item in &model.items {
        header.item(item);
    }
    header.code + &long_texts(&model.items)
}

struct Header {
    code: String,
    /// C has one scope for macros, types, constants and functions.
    scope: Scope,
}

impl Header {
    /// `screen_set_power` for `set` and `power`.
    fn function(&mut self, verb: &str, name: &str) -> String {
        self.scope.claim(format!("screen_{verb}_{}", snake(name)))
    }

    /// `SCREEN_STATE_IDLE` for `state` and `idle`.
    fn constant(&mut self, kind: &str, name: &str) -> String {
        let words = format!("screen_{}_{}", snake(kind), snake(name));
        self.scope.claim(words.to_uppercase())
    }

    fn keys(&mut self, keys: &[Choice]) {
        self.code += "\n/* The buttons that report a key. */\n";
        let key = self.choices("key", keys).taken;
        self.code += &format!(
            "static inline bool screen_pressed(const screen_event *event, {key} key) {{
    int64_t stored;
    if (!uarttft_read_number(event, UARTTFT_KEY_ADDRESS, 0, 2, false, &stored)) return false;
    return stored == (int64_t)key;
}}
"
        );
    }

    fn item(&mut self, item: &Item) {
        let Variable { address, words, .. } = item.variable;
        let name = &item.variable.name;
        let constant = self.constant("variable", name);
        self.code += &format!("\n/* {} */\n", item.about);
        self.code += &format!("#define {constant} {address:#06X}u\n");
        match &item.value {
            Value::Number(number) if number.decimals > 0 => {
                self.number(item, name, &Conversion::fraction(number));
                self.code += &format!(
                    "/* The same in steps of {}, for a host without floating point. */\n",
                    number.decimal(1)
                );
                self.number(item, &format!("{name} stored"), &Conversion::whole(number));
            }
            Value::Number(number) => self.number(item, name, &Conversion::whole(number)),
            Value::Bool => self.number(item, name, &Conversion::switch()),
            Value::Choice(choices) => {
                let conversion = self.choices(name, choices);
                self.number(item, name, &conversion);
            }
            Value::Text(text) => self.text(item, text),
        }
        if item.is_readable && usize::from(words) <= MAX_READ_WORDS {
            let ask = self.function("ask", name);
            self.code += &format!(
                "static inline void {ask}(screen_link *link) {{
    screen_read_words(link, {constant}, {words});
}}
"
            );
        }
    }

    /// Writes the enum.
    fn choices(&mut self, name: &str, choices: &[Choice]) -> Conversion {
        let members: Vec<_> = choices
            .iter()
            .map(|choice| (choice, self.constant(name, &choice.name)))
            .collect();
        let own = self.scope.claim(format!("screen_{}", snake(name)));
        self.code += "typedef enum {\n";
        for (choice, constant) in &members {
            let (number, name) = (choice.numbers[0], comment(&choice.name));
            self.code += &format!("    {constant} = {number}, /* `{name}` */\n");
        }
        self.code += &format!("}} {own};\n");
        Conversion::choice(&own, &members)
    }

    fn number(&mut self, item: &Item, name: &str, conversion: &Conversion) {
        let Conversion {
            taken,
            given,
            integer,
            to_stored,
            from_stored,
        } = conversion;
        let (address, words) = (item.variable.address, integer.words());
        // Which bytes of the words hold the number, and the expression that puts it there.
        let (first, size, bits) = match integer {
            Integer::U8 | Integer::I8 => (1, 1, "(uint8_t)stored"),
            Integer::HighU8 | Integer::HighI8 => (0, 1, "(uint64_t)stored << 8"),
            _ => (0, 2 * words, "(uint64_t)stored"),
        };
        let set = self.function("set", name);
        let followers = followers(&item.variable.mirrors, item.variable.refresh);
        self.code += &format!(
            "static inline bool {set}(screen_link *link, {taken} value) {{
{to_stored}    uarttft_send_number(link, UARTTFT_WRITE, {address:#06X}, {words}, {bits});
{followers}    return true;
}}
"
        );
        if item.is_readable {
            let got = self.function("got", name);
            let is_signed = *integer.range().start() < 0;
            let place = format!("{address:#06X}, {first}, {size}, {is_signed}");
            self.code += &format!(
                "static inline bool {got}(const screen_event *event, {given} *value) {{
    int64_t stored;
    if (!uarttft_read_number(event, {place}, &stored)) return false;
{from_stored}    return true;
}}
"
            );
        }
    }

    fn text(&mut self, item: &Item, text: &Text) {
        let Variable { address, words, .. } = item.variable;
        let name = &item.variable.name;
        let encoding = match text.encoding {
            TextEncoding::Utf16 => "UARTTFT_UTF16",
            TextEncoding::Utf8 => "UARTTFT_UTF8",
            _ => "UARTTFT_ASCII",
        };
        let fields = format!("{address:#06X}, {words}, {}, {encoding}", text.length);
        let use_font = text.font.map_or(String::new(), |index| {
            format!("    uarttft_use_font_{index}(&variable);\n")
        });
        let followers = followers(&[], item.variable.refresh);
        let (constant, size) = (self.constant(name, "size"), text.bytes + 1);
        let (set, got) = (self.function("set", name), self.function("got", name));
        self.code += &format!(
            "/* Its text is UTF-8 both ways. This many bytes hold any, with the terminator. */
#define {constant} {size}
static inline bool {set}(screen_link *link, const char *text) {{
    uarttft_text variable = {{{fields}, NULL, 0}};
{use_font}    if (!uarttft_write_text(link, &variable, text)) return false;
{followers}    return true;
}}
static inline bool {got}(const screen_event *event, char *text, size_t size) {{
    uarttft_text variable = {{{fields}, NULL, 0}};
    return uarttft_read_text(event, &variable, text, size);
}}
"
        );
    }
}

fn link(model: &Model) -> String {
    let framing = model.link.map_or(Framing::DEFAULT, |link| link.framing);
    let header = u16::from_be_bytes(framing.header);
    let [crc, acknowledges] = [framing.crc, framing.acknowledges()].map(u8::from);
    let baud = model.link.map_or(String::new(), |link| {
        format!("#define SCREEN_BAUD {}\n", link.baud)
    });
    format!(
        "
{baud}#define SCREEN_HEADER {header:#06X}u
#define SCREEN_HAS_CRC {crc}
#define SCREEN_ACKNOWLEDGES {acknowledges}
"
    )
}

/// A function holds the table, since an unused one draws no warning.
fn font(index: usize, runs: &[(char, char)]) -> String {
    let row = |&(first, last): &(char, char)| {
        let [first, last] = [first, last].map(u32::from);
        format!("        {first:#06X}, {last:#06X},\n")
    };
    let rows: String = runs.iter().map(row).collect();
    let count = runs.len();
    format!(
        "
static inline void uarttft_use_font_{index}(uarttft_text *variable) {{
    static const uint32_t font[] = {{
{rows}    }};
    variable->font = font;
    variable->runs = {count};
}}
"
    )
}

fn long_texts(items: &[Item]) -> String {
    let tests: String = items
        .iter()
        .filter(|item| matches!(item.value, Value::Text(_)) && item.variable.words >= PAIRS_WORDS)
        .map(|item| item.variable.address)
        .map(|address| format!("    if (address == {address:#06X}) return true;\n"))
        .collect();
    format!(
        "
static inline bool uarttft_is_long_text(uint16_t address) {{
    (void)address;
{tests}    return false;
}}
"
    )
}

/// The statements that write the mirrors, and last the code that makes the widgets look at them.
fn followers(mirrors: &[Mirror], refresh: Option<u16>) -> String {
    let write =
        |address: u16, word| format!("    screen_write_word(link, {address:#06X}, {word});\n");
    let mut code = String::new();
    for mirror in mirrors {
        let ([low, high], [first, last]) = (mirror.from, mirror.to);
        let word = format!("uarttft_scale(stored, {low}, {high}, {first}, {last})");
        code += &write(mirror.address, word);
    }
    if let Some(refresh) = refresh {
        code += &write(register::BASE + register::VIRTUAL_KEY, refresh.to_string());
    }
    code
}
