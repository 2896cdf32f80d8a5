//! Reads one cell as a number, in the spellings of C, Fortran, Mathematica, spreadsheets and papers.

use ising_diagnostics::{Setting, Text, text};

use super::decode;
use super::error::quote;
use super::options::Decimal;

/// What programs write where they have no number, in lower case and without a sign.
const MISSING_MARKS: [&str; 7] = ["nan", "na", "n/a", "#n/a", "null", "none", "missing"];
const INFINITY_MARKS: [&str; 3] = ["inf", "infinity", "∞"];
const SPREADSHEET_ERRORS: [&str; 10] = [
    "#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!", "#NV", "#WERT!", "#ZAHL!",
];

/// What stands between a value and its error: also ± in UTF-8 and in Windows-1252.
pub(crate) const PLUS_MINUS: [&[u8]; 4] = [b"+/-", b"+-", b"\xc2\xb1", b"\xb1"];

/// What stands before a power of ten, besides a letter.
const TIMES_TEN: [&[u8]; 4] = [b"*^", b"*10^", b"x10^", b"\xd710^"];

/// How the numbers of one file are written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Notation {
    pub decimal: Decimal,
    /// The user gave the decimal mark. Only then is `1,234` taken for 1234: among
    /// decimal points it may as well be a slip for 1.234.
    pub stated: bool,
}

impl Notation {
    pub fn guessed(decimal: Decimal) -> Self {
        Self {
            decimal,
            stated: false,
        }
    }

    /// The finite number that `cell` spells, if any. It may be followed by its error.
    pub fn parse(self, cell: &[u8]) -> Option<f64> {
        (self.parse_bare(cell)).or_else(|| Some(self.parse_with_error(cell)?.0))
    }

    /// The value and the error in `1.234(5)`, `12.3(1.5)`, `1.2(3)e-4` or `1.234 ± 0.005`.
    pub fn parse_with_error(self, cell: &[u8]) -> Option<(f64, f64)> {
        let Some(open) = memchr::memchr(b'(', cell) else {
            let at_sign = |sign: &&[u8]| {
                let at = cell.windows(sign.len()).position(|part| part == *sign)?;
                Some([&cell[..at], &cell[at + sign.len()..]])
            };
            let parts = PLUS_MINUS.iter().find_map(at_sign)?;
            let [value, error] = parts.map(|part| self.parse_bare(part.trim_ascii()));
            return value.zip(error.filter(|&error| error >= 0.0));
        };
        let (digits, after) = split_while(&cell[open + 1..], |byte| byte != b')');
        let mark = self.decimal.byte();
        // The power of ten may stand before the brackets or after them.
        let value = [cell[..open].trim_ascii_end(), after.strip_prefix(b")")?].concat();
        let is_mantissa = |byte: u8| byte.is_ascii_digit() || byte == mark || !byte.is_ascii();
        let (mantissa, power) = split_while(unsigned(&value), is_mantissa);
        if after.get(1).is_some_and(u8::is_ascii_digit) {
            return None;
        }
        let places = mantissa
            .iter()
            .skip_while(|&&byte| byte != mark)
            .skip(1)
            .count();
        let error = if digits.contains(&mark) {
            [digits, power].concat()
        } else if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit) {
            let padded = [&vec![b'0'; places + 1][..], digits].concat();
            let (whole, fraction) = padded.split_at(padded.len() - places);
            [whole, &[mark], fraction, b"0", power].concat()
        } else {
            return None;
        };
        let error = self.parse_bare(&error).filter(|&error| error >= 0.0);
        self.parse_bare(&value).zip(error)
    }

    fn parse_bare(self, cell: &[u8]) -> Option<f64> {
        let plain = match self.decimal {
            Decimal::Point => parse_plain(cell),
            Decimal::Comma => None,
        };
        plain
            .or_else(|| self.respell(cell))
            .filter(|value| value.is_finite())
    }

    /// Why [`Self::parse`] refuses `cell`, to follow the words "column M".
    pub fn objection(self, cell: &[u8]) -> Text {
        let shown = quote(cell);
        let other = self.decimal.other();
        let (this, that) = (self.decimal.name(), other.name());
        if cell.is_empty() {
            "is empty".into()
        } else if is_one_group(cell, other) {
            text![
                format!("holds {shown}, where the {that} may mark decimals or thousands; pass "),
                Setting::choice("decimal", that),
                " for decimals, ",
                Setting::choice("decimal", this),
                " for thousands"
            ]
        } else if Self::guessed(other).parse(cell).is_some() {
            text![
                format!(
                    "holds {shown}, with a decimal {that}, but the file is read with a decimal {this}"
                ),
                "; write all numbers one way, or pass ",
                Setting::named("decimal")
            ]
        } else if cell.iter().all(|&byte| byte == b'*') {
            format!("holds {shown}, which Fortran writes for a number too wide for its format")
                .into()
        } else if is_marked(cell, &INFINITY_MARKS)
            || self.respell(cell).is_some_and(f64::is_infinite)
        {
            format!("holds {shown}, which is not a finite number").into()
        } else {
            format!("holds {shown}, which is not a number").into()
        }
    }

    /// Rewrites `cell` as C would have written it, and parses that.
    fn respell(self, cell: &[u8]) -> Option<f64> {
        if cell.is_ascii() {
            return self.respell_ascii(cell);
        }
        let text = decode::text(cell);
        let ascii = text.trim().chars().map(|character| match character {
            '−' | '–' | '‐' | '‑' => Some(b'-'),
            '\u{a0}' | '\u{2009}' | '\u{202f}' | '’' => Some(b'\''),
            // The full-width forms of East Asian keyboards follow ASCII's order.
            '！'..='～' => u8::try_from(u32::from(character) - 0xfee0).ok(),
            other => u8::try_from(other).ok(),
        });
        self.respell_ascii(&ascii.collect::<Option<Vec<u8>>>()?)
    }

    fn respell_ascii(self, cell: &[u8]) -> Option<f64> {
        let other = self.decimal.other();
        if !self.stated && is_one_group(cell, other) {
            return None;
        }
        let (sign, rest) = cell.split_at(usize::from(matches!(cell, [b'+' | b'-', ..])));
        let is_grouping = |byte: u8| byte == other.byte() || byte == b'\'';
        let (whole, rest) = split_while(rest, |byte| byte.is_ascii_digit() || is_grouping(byte));
        if let Some(&mark) = whole.iter().find(|&&byte| is_grouping(byte))
            && !is_grouped(whole, mark)
        {
            return None;
        }
        let after_mark = rest.strip_prefix(&[self.decimal.byte()]);
        let (fraction, rest) =
            split_while(after_mark.unwrap_or(rest), |byte| byte.is_ascii_digit());
        // "1," is the start of a list, though "1." is a number.
        if after_mark.is_some() && fraction.is_empty() && self.decimal == Decimal::Comma {
            return None;
        }
        // Mathematica may give the precision behind a backtick.
        let is_precision = |byte: u8| byte.is_ascii_digit() || byte == b'.';
        let rest = (rest.strip_prefix(b"`")).map_or(rest, |rest| split_while(rest, is_precision).1);
        let exponent: &[u8] = match rest {
            [] => b"0",
            [b'e' | b'E' | b'd' | b'D' | b'q' | b'Q', exponent @ ..] => exponent,
            // Fortran drops the letter to make room for a third digit, and only then.
            [b'+' | b'-', b'1'..=b'9', _, _] if after_mark.is_some() => rest,
            _ => TIMES_TEN
                .iter()
                .find_map(|times| rest.strip_prefix(*times))?,
        };
        let mut spelled = [0; 128];
        let mut length = 0;
        for part in [sign, whole, b".", fraction, b"e", exponent] {
            spelled
                .get_mut(length..length + part.len())?
                .copy_from_slice(part);
            length += part.len();
        }
        let spelled = &spelled[..length];
        if whole.iter().all(u8::is_ascii_digit) {
            return parse_plain(spelled);
        }
        let (grouped, tail) = spelled.split_at(sign.len() + whole.len());
        let digits = grouped.iter().filter(|&&byte| !is_grouping(byte));
        parse_plain(&digits.chain(tail).copied().collect::<Vec<u8>>())
    }
}

/// Whether `cell` is a number with either decimal mark.
pub(crate) fn is_number(cell: &[u8]) -> bool {
    [Decimal::Point, Decimal::Comma]
        .into_iter()
        .any(|mark| Notation::guessed(mark).parse(cell).is_some())
}

/// Whether `cell` is like `1,234`, in which `mark` may set off decimals or thousands.
pub(crate) fn is_one_group(cell: &[u8], mark: Decimal) -> bool {
    let digits = unsigned(cell);
    digits.len() <= 7 && digits.contains(&mark.byte()) && is_grouped(digits, mark.byte())
}

/// Whether `cell` says that there is no value.
pub(crate) fn is_missing(cell: &[u8]) -> bool {
    cell.is_empty() || is_marked(cell, &MISSING_MARKS)
}

/// Whether `cell` is what a program leaves where a number failed, and so is no name or title.
pub(crate) fn is_failed_number(cell: &[u8]) -> bool {
    let overflow = !cell.is_empty() && cell.iter().all(|&byte| byte == b'*');
    overflow
        || is_marked(cell, &MISSING_MARKS)
        || is_marked(cell, &INFINITY_MARKS)
        || starts_with_spreadsheet_error(cell)
}

/// Whether `cell` is a number, whole or mangled, rather than a name such as `1/T` or `2nd`.
pub(crate) fn resembles_number(cell: &[u8]) -> bool {
    let body = unsigned(cell);
    let (digits, rest) = split_while(body, |byte| byte.is_ascii_digit());
    let has_fraction = matches!(rest, [b'.' | b',', b'0'..=b'9' | b'#', ..]);
    let bare_exponent =
        !digits.is_empty() && matches!(rest, [b'e' | b'E', b'+' | b'-' | b'0'..=b'9', ..]);
    let is_fraction = |three: &[u8]| matches!(three, [b'0'..=b'9', b'.', b'0'..=b'9']);
    let wrapped = cell.windows(3).any(is_fraction) && !cell.iter().any(u8::is_ascii_alphabetic);
    has_fraction || bare_exponent || wrapped || is_number(cell)
}

/// Whether `cell` stands where a number was meant: whole, mangled or failed.
pub(crate) fn is_value(cell: &[u8]) -> bool {
    resembles_number(cell) || is_failed_number(cell)
}

/// Whether `bytes` begin like `#DIV/0!`, which must not pass for a comment.
pub(crate) fn starts_with_spreadsheet_error(bytes: &[u8]) -> bool {
    let ends_cell = |rest: &[u8]| !rest.first().is_some_and(u8::is_ascii_alphanumeric);
    let (hashes, rest) = split_while(bytes, |byte| byte == b'#');
    let too_narrow =
        hashes.len() > 2 && matches!(rest, [b',' | b';' | b'\t', b'0'..=b'9' | b'-', ..]);
    too_narrow
        || SPREADSHEET_ERRORS
            .iter()
            .any(|error| bytes.strip_prefix(error.as_bytes()).is_some_and(ends_cell))
}

/// A number as C writes it. The standard library's parser is optimized in every build profile.
fn parse_plain(bytes: &[u8]) -> Option<f64> {
    str::from_utf8(bytes).ok()?.parse().ok()
}

fn is_marked(cell: &[u8], marks: &[&str]) -> bool {
    let body = unsigned(cell);
    // C libraries may add a payload, as in "-nan(ind)".
    let (word, _) = split_while(body, |byte| byte != b'(');
    marks
        .iter()
        .any(|mark| word.eq_ignore_ascii_case(mark.as_bytes()))
}

/// Whether `mark` cuts the digits of `whole` into thousands.
fn is_grouped(whole: &[u8], mark: u8) -> bool {
    let mut groups = whole.split(|&byte| byte == mark);
    let digits = |group: &[u8]| group.iter().all(u8::is_ascii_digit);
    groups.next().is_some_and(|first| {
        matches!(first, [b'1'..=b'9', ..]) && first.len() <= 3 && digits(first)
    }) && groups.all(|group| group.len() == 3 && digits(group))
}

fn unsigned(cell: &[u8]) -> &[u8] {
    match cell {
        [b'+' | b'-', rest @ ..] => rest,
        _ => cell,
    }
}

fn split_while(bytes: &[u8], keep: impl Fn(u8) -> bool) -> (&[u8], &[u8]) {
    bytes.split_at(
        bytes
            .iter()
            .position(|&byte| !keep(byte))
            .unwrap_or(bytes.len()),
    )
}
