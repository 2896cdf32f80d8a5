//! The only ways in which text from a spec or a table enters the page.

use ising_figures::Label;

/// Text as typed.
pub(super) fn text(text: &str) -> String {
    Label::from(text).html()
}

/// Text in which `$…$` is mathematics, as in the figures.
pub(super) fn markup(source: &str) -> String {
    Label::markup(source).html()
}

/// A number from [`number`](crate::figures::number).
pub(super) fn math(formula: &str) -> String {
    markup(&format!("${formula}$"))
}

/// A relative path or a fragment as part of a URL, where it cannot be taken for anything more.
pub(super) fn url(path: &str) -> String {
    let encode = |byte: u8| match byte {
        b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'-' | b'_' | b'.' | b'/' => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    path.bytes().map(encode).collect()
}

pub(super) fn link(path: &str, label: &str) -> String {
    format!("<a href=\"{}\">{}</a>", url(path), text(label))
}

/// A whole number with its digits in groups of three.
pub(super) fn count(number: u64) -> String {
    let digits: Vec<_> = number.to_string().chars().collect();
    let groups: Vec<_> = digits.rchunks(3).rev().map(String::from_iter).collect();
    groups.join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_cannot_become_a_scheme_or_leave_its_attribute() {
        assert_eq!(
            url("../a b/javascript:\"é#"),
            "../a%20b/javascript%3A%22%C3%A9%23"
        );
    }

    #[test]
    fn digits_are_grouped_from_the_right() {
        assert_eq!([0, 999, 12_345_678].map(count), ["0", "999", "12,345,678"]);
    }
}
