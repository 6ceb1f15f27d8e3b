//! The board's clock counts seconds from the start of 2000; hosts and clocks want dates.

use uarttft_protocol::DateTime;

const DAY: u32 = 86_400;
/// Until 2100, every fourth year is a leap year.
const FOUR_YEARS: u32 = 4 * 365 + 1;

/// Days from the start of 2000 to the first of a month.
fn days_before(year: u32, month: u8) -> u32 {
    let month = u32::from(month);
    // The division gives every month, February too, 30 or 31 days.
    let february_lacks = if month <= 2 {
        0
    } else {
        2 - u32::from(year.is_multiple_of(4))
    };
    year * 365 + year.div_ceil(4) + (367 * month - 362) / 12 - february_lacks
}

pub(crate) fn date_time(seconds: u32) -> DateTime {
    let (days, time) = (seconds / DAY % (25 * FOUR_YEARS), seconds % DAY);
    let year = days * 4 / FOUR_YEARS;
    let month = (2..=12)
        .rfind(|&month| days_before(year, month) <= days)
        .unwrap_or(1);
    let day = days - days_before(year, month) + 1;
    DateTime::from_bytes(
        [
            year,
            month.into(),
            day,
            time / 3600,
            time / 60 % 60,
            time % 60,
        ]
        .map(|part| part as u8),
    )
}

/// Of a moment that [is valid](DateTime::is_valid).
pub(crate) fn seconds(moment: DateTime) -> u32 {
    let [year, _, day, hour, minute, second] = moment.to_bytes().map(u32::from);
    (days_before(year, moment.month) + day - 1) * DAY + hour * 3600 + minute * 60 + second
}

/// Expands the `strftime` directives that a digital clock may use.
pub(crate) fn format(moment: DateTime, format: &[u8], out: &mut dyn FnMut(&[u8])) {
    let [year, month, day, hour, minute, second] = moment.to_bytes();
    let digits = |number: u8| [b'0' + number / 10, b'0' + number % 10];
    let name =
        |names: &'static [u8], index: u8| names.chunks(3).nth(index.into()).unwrap_or_default();
    let mut bytes = format.iter().copied();
    while let Some(byte) = bytes.next() {
        if byte != b'%' {
            out(&[byte]);
            continue;
        }
        match bytes.next().unwrap_or(b'%') {
            b'Y' => out([digits(20), digits(year)].as_flattened()),
            b'y' => out(&digits(year)),
            b'm' => out(&digits(month)),
            b'd' => out(&digits(day)),
            b'H' => out(&digits(hour)),
            b'I' => out(&digits((hour + 11) % 12 + 1)),
            b'M' => out(&digits(minute)),
            b'S' => out(&digits(second)),
            b'p' => out(if hour < 12 { b"AM" } else { b"PM" }),
            b'a' => out(name(b"SunMonTueWedThuFriSat", moment.weekday())),
            b'b' => out(name(b"JanFebMarAprMayJunJulAugSepOctNovDec", month - 1)),
            other => out(&[other]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_moments_convert_both_ways() {
        // Unix times less 946,684,800.
        for (fields, expected) in [
            ([0, 1, 1, 0, 0, 0], 0),
            ([19, 12, 31, 23, 58, 50], 631_151_930),
            ([24, 2, 29, 0, 0, 1], 762_480_001),
            ([99, 12, 31, 23, 59, 59], 3_155_759_999),
        ] {
            assert_eq!(seconds(DateTime::from_bytes(fields)), expected);
            assert_eq!(date_time(expected).to_bytes(), fields);
        }
    }

    #[test]
    fn every_day_of_the_century_exists() {
        for day in 0..36_525 {
            let moment = date_time(day * DAY);
            assert!(moment.is_valid(), "{moment}");
            assert_eq!(seconds(moment), day * DAY);
        }
    }

    #[test]
    fn formats_as_strftime_does() {
        let mut text = std::vec::Vec::new();
        let moment = DateTime::from_bytes([24, 2, 29, 0, 7, 9]);
        format(
            moment,
            b"%a %d %b %Y, %I:%M:%S %p (%y%m %H) 5%%",
            &mut |piece| text.extend_from_slice(piece),
        );
        assert_eq!(text, b"Thu 29 Feb 2024, 12:07:09 AM (2402 00) 5%");
    }
}
