//! Finds the named values in a line: `L=32`, `T = 2.2`, `m: 0.5` or `"m": 0.5`.

use std::ops::Range;

use crate::reader::decode;
use crate::reader::number::{PLUS_MINUS, is_number};

/// Where a name and its value stand in a line.
pub(super) struct Pair {
    pub key: Range<usize>,
    pub value: Range<usize>,
}

/// The pairs of a line, from the left.
pub(super) fn pairs(line: &[u8]) -> impl Iterator<Item = Pair> {
    let mut from = 0;
    std::iter::from_fn(move || {
        loop {
            let mark = from + memchr::memchr2(b'=', b':', &line[from..])?;
            let key = key_before(line, from, mark);
            from = mark + 1;
            if let Some(key) = key
                && let Some(value) = value_from(line, from)
            {
                from = value.end;
                return Some(Pair { key, value });
            }
        }
    })
}

/// The names and values that a comment or a title sets. It may also say `L 32`, `L32` or `32x32`.
pub(super) fn settings(text: &[u8]) -> Vec<(String, &[u8])> {
    let name = |key: &[u8]| decode::text(key).into_owned();
    let setting = |pair: Pair| (name(&text[pair.key]), &text[pair.value]);
    let mut found: Vec<_> = pairs(text).map(setting).collect();
    if found.is_empty() {
        let words = text.split(|byte| b" \t,;\"()".contains(byte));
        let mut before: &[u8] = &[];
        for word in words.filter(|word| !word.is_empty()) {
            let letters = word.iter().take_while(|byte| byte.is_ascii_alphabetic());
            let (key, value) = match word.split_at(letters.count()) {
                ([], square) if side(square) != square => (&b"size"[..], square),
                ([], value) => (before, value),
                joined => joined,
            };
            if key.first().is_some_and(u8::is_ascii_alphabetic) && is_number(side(value)) {
                found.push((name(key), value));
            }
            before = word;
        }
    }
    (found.into_iter().map(|(key, value)| (key, side(value)))).collect()
}

/// The 32 of `32x32`, and any other value as it is.
fn side(value: &[u8]) -> &[u8] {
    let mut sides = value.split(|&byte| byte == b'x');
    match sides.next() {
        Some(first) if is_number(first) && sides.all(|side| side == first) => first,
        _ => value,
    }
}

fn key_before(line: &[u8], from: usize, mark: usize) -> Option<Range<usize>> {
    let is_padding = |byte: &u8| b" \t\"'".contains(byte);
    let end = from
        + line[from..mark]
            .iter()
            .rposition(|byte| !is_padding(byte))?
        + 1;
    // A bracket belongs to `E(T)=`, but not to `(L=`.
    let is_closed = matches!(line[end - 1], b')' | b']');
    let stops = |byte: &u8| {
        is_padding(byte) || b",;{#".contains(byte) || (!is_closed && b"([".contains(byte))
    };
    let start = line[from..end].iter().rposition(stops);
    let start = start.map_or(from, |stop| from + stop + 1);
    line[start..end]
        .first()
        .is_some_and(|&byte| begins_name(byte))
        .then_some(start..end)
}

fn value_from(line: &[u8], from: usize) -> Option<Range<usize>> {
    let start = from
        + line[from..]
            .iter()
            .position(|byte| !b" \t\"'".contains(byte))?;
    let mut end = end_of_word(line, start);
    let rest = line[end..].trim_ascii_start();
    // In `INFO: step=1`, what follows the colon is the next name.
    if begins_name(line[start]) && matches!(rest, [b'=' | b':', ..]) {
        return None;
    }
    if let Some(error) = PLUS_MINUS.iter().find_map(|sign| rest.strip_prefix(*sign)) {
        end = end_of_word(line, line.len() - error.trim_ascii_start().len());
    }
    (start < end).then_some(start..end)
}

fn end_of_word(line: &[u8], start: usize) -> usize {
    let mut is_open = false;
    let ends = |&at: &usize| {
        is_open |= line[at] == b'(';
        match line[at] {
            // A decimal comma has a digit after it.
            b',' => !line.get(at + 1).is_some_and(u8::is_ascii_digit),
            b')' => !is_open,
            byte => b" \t;\"'}]=:|".contains(&byte),
        }
    };
    (start..line.len()).find(ends).unwrap_or(line.len())
}

fn begins_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || !byte.is_ascii() || b"_<|".contains(&byte)
}
