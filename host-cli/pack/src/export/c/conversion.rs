//! How a value passes between a C function's parameter and the number that the screen stores.

use uarttft_protocol::text::Number;
use uarttft_protocol::variable::typed::Integer;

use crate::export::model::Choice;

pub(super) struct Conversion {
    /// The type that the setter takes.
    pub(super) taken: String,
    /// The type that the getter gives.
    pub(super) given: String,
    pub(super) integer: Integer,
    /// Statements that set `stored` from `value`, or return false.
    pub(super) to_stored: String,
    /// Statements that set `*value` from `stored`, or return false.
    pub(super) from_stored: String,
}

const COPY: &str = "    int64_t stored = value;\n";

impl Conversion {
    /// The setter takes a wider type, so that a value beyond the range is refused, not cut short.
    pub(super) fn whole(number: &Number) -> Self {
        let is_signed = *number.integer.range().start() < 0;
        let bits = 16 * number.integer.words();
        let given = format!("{}int{bits}_t", if is_signed { "" } else { "u" });
        Self {
            taken: if bits == 16 { "int32_t" } else { "int64_t" }.into(),
            integer: number.integer,
            to_stored: format!("{COPY}{}", range_check(number)),
            from_stored: format!("    *value = ({given})stored;\n"),
            given,
        }
    }

    pub(super) fn fraction(number: &Number) -> Self {
        let (float, suffix) = match number.integer.words() {
            1 => ("float", "f"),
            _ => ("double", ""),
        };
        let scale = format!("1e{}{suffix}", number.decimals);
        // A cast of NaN, or of what no int64_t holds, is undefined.
        let rounding = format!(
            "    {float} scaled = value * {scale};
    if (!(scaled > -9e18{suffix} && scaled < 9e18{suffix})) return false;
    int64_t stored = (int64_t)(scaled + (scaled < 0 ? -0.5{suffix} : 0.5{suffix}));
"
        );
        Self {
            taken: float.into(),
            given: float.into(),
            integer: number.integer,
            to_stored: rounding + &range_check(number),
            from_stored: format!("    *value = ({float})stored / {scale};\n"),
        }
    }

    pub(super) fn switch() -> Self {
        Self {
            taken: "bool".into(),
            given: "bool".into(),
            integer: Integer::U16,
            to_stored: COPY.into(),
            from_stored: "    *value = (stored & 1) != 0;\n".into(),
        }
    }

    /// `members` has each choice of the enum `name` with its constant.
    pub(super) fn choice(name: &str, members: &[(&Choice, String)]) -> Self {
        const SWITCH: &str = "    switch (stored) {\n";
        const OTHERWISE: &str = "    default: return false;\n    }\n";
        let mut to_stored = [COPY, SWITCH].concat();
        let mut from_stored = SWITCH.to_owned();
        for (choice, constant) in members {
            if choice.is_settable {
                to_stored += &format!("    case {constant}: break;\n");
            }
            let label = |number| format!("case {number}: ");
            let labels: String = choice.numbers.iter().map(label).collect();
            from_stored += &format!("    {labels}*value = {constant}; break;\n");
        }
        Self {
            taken: name.into(),
            given: name.into(),
            integer: Integer::U16,
            to_stored: to_stored + OTHERWISE,
            from_stored: from_stored + OTHERWISE,
        }
    }
}

fn range_check(number: &Number) -> String {
    // C reads the lowest number as the negative of one that is too large.
    let [min, max] = [number.range.start(), number.range.end()].map(|&end| match end {
        i64::MIN => "INT64_MIN".to_owned(),
        _ => end.to_string(),
    });
    format!("    if (!uarttft_is_within(stored, {min}, {max})) return false;\n")
}
