//! What one Rust file names and declares, from its tokens. Its tests are left out.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A path such as `crate::tables::Claim`.
pub type Segments = Vec<String>;

#[derive(Default)]
pub struct Outline {
    /// The modules that it declares.
    pub children: BTreeSet<String>,
    /// Every path of two or more segments, with the braces of `use` multiplied out.
    pub paths: BTreeSet<Segments>,
    /// What each `use` brings in, by the name that it gets.
    pub imports: BTreeMap<String, Segments>,
    /// The traits that it implements.
    pub implemented: BTreeSet<String>,
    /// The types that it has an `impl` for, as written.
    pub implementers: BTreeSet<Segments>,
    /// The files in its `include_str!`.
    pub included: BTreeSet<String>,
    pub defines_macros: bool,
}

impl Outline {
    /// Text that is no Rust has an empty outline, and the compiler says what is wrong with it.
    pub fn of(text: &str) -> Self {
        let mut outline = Self::default();
        outline.scan(text.parse().unwrap_or_default(), true);
        outline
    }

    fn scan(&mut self, stream: TokenStream, is_top: bool) {
        let tokens = Vec::from_iter(stream);
        let mut rest = &tokens[..];
        while let [token, after @ ..] = rest {
            let before = &tokens[..tokens.len() - rest.len()];
            // Elsewhere `impl` is part of a type.
            let starts_item = is_top && before.last().is_none_or(is_end_of_item);
            rest = after;
            match token {
                TokenTree::Group(group) if is_test_attribute(group) => {
                    rest = rest.get(head(rest).len() + 1..).unwrap_or_default();
                }
                TokenTree::Group(group) => self.scan(group.stream(), false),
                TokenTree::Ident(word) if word == "use" => rest = self.import(Vec::new(), rest),
                TokenTree::Ident(word) if word == "mod" => {
                    self.children.extend(rest.first().map(ToString::to_string));
                }
                TokenTree::Ident(word) if word == "impl" && starts_item => {
                    self.implement(head(rest))
                }
                TokenTree::Ident(word) if word == "macro_rules" => self.defines_macros = true,
                TokenTree::Ident(word) if word == "include_str" => {
                    let argument = rest.get(1).map(ToString::to_string);
                    self.included.extend(argument.as_deref().and_then(quoted));
                }
                TokenTree::Ident(_) => {
                    let path;
                    (path, rest) = self::path(&tokens[before.len()..]);
                    self.paths.extend((path.len() > 1).then_some(path));
                }
                // serde's attributes name functions in text, as in `default = "super::rescaled"`.
                TokenTree::Literal(text) => {
                    let text = quoted(&text.to_string()).filter(|text| !text.contains(' '));
                    let path = text.map(|text| text.split("::").map(String::from).collect());
                    self.paths
                        .extend(path.filter(|path: &Segments| path.len() > 1));
                }
                TokenTree::Punct(_) => {}
            }
        }
    }

    /// Reads one tree of a `use`, and gives the tokens after it.
    fn import<'a>(&mut self, prefix: Segments, tokens: &'a [TokenTree]) -> &'a [TokenTree] {
        let (own, rest) = path(tokens);
        let mut full = [prefix, own].concat();
        let (name, rest) = match rest {
            [TokenTree::Group(group), rest @ ..] => {
                for tree in Vec::from_iter(group.stream()).split(|token| is(token, ',')) {
                    if !tree.is_empty() {
                        self.import(full.clone(), tree);
                    }
                }
                return rest;
            }
            [TokenTree::Ident(word), alias, rest @ ..] if word == "as" => {
                (Some(alias.to_string()), rest)
            }
            [star, rest @ ..] if is(star, '*') => {
                full.push("*".to_owned());
                (None, rest)
            }
            _ => (full.iter().rfind(|last| *last != "self").cloned(), rest),
        };
        self.imports.extend(name.map(|name| (name, full.clone())));
        self.paths.insert(full);
        rest
    }

    /// Reads the tokens between `impl` and its body.
    fn implement(&mut self, head: &[TokenTree]) {
        let is_for = |token: &TokenTree| matches!(token, TokenTree::Ident(word) if word == "for");
        let start = head.iter().position(is_for);
        let name = start.and_then(|index| head[..index].last());
        self.implemented.extend(name.map(ToString::to_string));
        let tails = (start.unwrap_or(0)..head.len()).map(|index| path(&head[index..]).0);
        self.implementers
            .extend(tails.filter(|path| !path.is_empty()));
    }
}

/// The path with which `tokens` start, and the tokens after it and any `::` at its end.
fn path(mut tokens: &[TokenTree]) -> (Segments, &[TokenTree]) {
    let mut segments = Vec::new();
    while let [TokenTree::Ident(word), rest @ ..] = tokens {
        segments.push(word.to_string());
        match rest {
            [a, b, rest @ ..] if is(a, ':') && is(b, ':') => tokens = rest,
            _ => return (segments, rest),
        }
    }
    (segments, tokens)
}

/// The tokens of an item before its body or its semicolon.
fn head(tokens: &[TokenTree]) -> &[TokenTree] {
    let is_end = |token: &TokenTree| match token {
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        _ => is(token, ';'),
    };
    tokens.split(is_end).next().unwrap_or_default()
}

/// Whether an item, or the attribute of one, can end with this token.
fn is_end_of_item(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(_)) || is(token, ';')
}

fn is_test_attribute(group: &proc_macro2::Group) -> bool {
    group.delimiter() == Delimiter::Bracket
        && group.stream().to_string().replace(' ', "") == "cfg(test)"
}

fn is(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

fn quoted(text: &str) -> Option<String> {
    text.split('"').nth(1).map(String::from)
}
