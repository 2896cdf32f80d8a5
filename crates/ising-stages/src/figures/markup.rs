//! Text from a table, as part of a caption.

/// Markup that shows `text` as it is.
pub(super) fn verbatim(text: &str) -> String {
    text.replace('$', r"\$")
}

#[cfg(test)]
mod tests {
    use ising_figures::Label;

    #[test]
    fn dollars_and_backslashes_stay_text() {
        for text in ["$x_1$", r"a\$b$", r"\tau"] {
            assert_eq!(Label::markup(&super::verbatim(text)), Label::from(text));
        }
    }
}
