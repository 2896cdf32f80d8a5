//! One figure of the report, with its caption, the claims that hold, and its links.

use ising_figures::Label;
use ising_pipeline::{AnyStage, Context, Error, Input, InputOrigin, Result};

use super::html::{link, markup, text, url};
use super::rows::{self, holds};
use super::warnings;
use crate::figures::datum::distinct;
use crate::figures::page::CAPTION_EXTENSION;
use crate::tables::Claim;

/// A screen is further from the eye than a journal, so a point gets this many pixels.
const PIXELS_PER_POINT: f64 = 1.75;

pub(super) struct Exhibit {
    origin: InputOrigin,
    image: String,
    /// The image's size in points, if it says.
    size: Option<(f64, f64)>,
    caption: String,
    /// As HTML.
    warnings: String,
}

impl Exhibit {
    pub fn read(cx: &Context, figure: &Input<AnyStage>) -> Result<Self> {
        let origin = cx.origin(figure)?;
        let Some(image) = file(&origin, "svg").or(file(&origin, "png")) else {
            let name = &origin.name;
            return Err(Error::bad_input(format!(
                "`{name}` is not a figure: it writes no SVG or PNG"
            )));
        };
        let contents = |extension| match file(&origin, extension) {
            Some(_) => Ok(String::from_utf8_lossy(&cx.file(figure, extension)?).into_owned()),
            None => Ok::<_, Error>(String::new()),
        };
        Ok(Self {
            size: size_in_points(&contents("svg")?),
            caption: contents(CAPTION_EXTENSION)?.trim().to_owned(),
            warnings: warnings::list(&cx.table(figure)?),
            image,
            origin,
        })
    }

    pub fn shows(&self, claim: &Claim) -> bool {
        claim.figure.as_ref() == Some(&self.origin.name)
    }

    /// A link to the figure's place in the page.
    pub fn link(&self) -> String {
        format!(
            "<a href=\"#figure-{}\">{}</a>",
            url(&self.origin.name),
            text(&title(&self.origin.name))
        )
    }

    pub fn section(&self, claims: &[Claim]) -> String {
        let title = title(&self.origin.name);
        let size = self.size.map(|(width, height)| {
            format!(
                " width=\"{:.0}\" height=\"{:.0}\"",
                width * PIXELS_PER_POINT,
                height * PIXELS_PER_POINT
            )
        });
        let claims = claims.iter().filter(|claim| self.shows(claim));
        let (mut held, others): (Vec<_>, Vec<_>) = claims.partition(|claim| holds(claim));
        held.sort_by_key(|claim| !claim.is_the_papers());
        let others = Vec::from_iter(others.into_iter().map(rows::link));
        format!(
            "<section id=\"figure-{}\">\n<h2>{}</h2>\n<figure>\n<img src=\"{}\" alt=\"{}\"{}>\n\
             <figcaption>\n<p>{}</p>\n{}</figcaption>\n</figure>\n{}{}{}</section>\n",
            url(&self.origin.name),
            text(&title),
            url(&self.image),
            text(&format!("{title}. {}", Label::markup(&self.caption))),
            size.unwrap_or_default(),
            markup(&self.caption),
            self.downloads(),
            self.warnings,
            rows::table(&held, |_| None),
            line("Rows that differ or are undecided, further down", others),
        )
    }

    fn downloads(&self) -> String {
        let formats = ["PDF", "SVG", "PNG"].into_iter();
        let images = formats
            .filter_map(|format| Some(link(&file(&self.origin, &format.to_lowercase())?, format)));
        let drawn = self.origin.table.iter().map(|path| link(path, "as drawn"));
        let inputs = (self.origin.inputs.iter())
            .filter_map(|input| Some(link(input.table.as_ref()?, &input.name)));
        line("Figure", images.collect()) + &line("Data (Parquet)", distinct(drawn.chain(inputs)))
    }
}

fn line(heading: &str, links: Vec<String>) -> String {
    match links.is_empty() {
        true => String::new(),
        false => format!("<p class=\"links\">{heading}: {}</p>\n", links.join(" · ")),
    }
}

fn file(origin: &InputOrigin, extension: &str) -> Option<String> {
    Some(format!("{}.{extension}", origin.name)).filter(|name| origin.files.contains(name))
}

/// `fig08-small-k` becomes `Figure 8: small K`, and `q2-collapse` `Question 2: collapse`. Any other name stays as it is.
fn title(name: &str) -> String {
    let numbered = || {
        let (kind, rest) = [("fig", "Figure"), ("q", "Question")]
            .into_iter()
            .find_map(|(prefix, kind)| Some((kind, name.strip_prefix(prefix)?)))?;
        let (number, words) = rest.split_once('-')?;
        // A lone letter is a quantity, such as K or L.
        let word = |word: &str| {
            if word.len() == 1 {
                word.to_uppercase()
            } else {
                word.to_owned()
            }
        };
        let words: Vec<_> = words.split('-').map(word).collect();
        Some(format!(
            "{kind} {}: {}",
            number.parse::<u32>().ok()?,
            words.join(" ")
        ))
    };
    numbered().unwrap_or_else(|| name.to_owned())
}

/// The size that an SVG's root element gives, so that the page does not jump as images load.
fn size_in_points(svg: &str) -> Option<(f64, f64)> {
    let (root, _) = svg.split_once("<svg")?.1.split_once('>')?;
    let length = |attribute: &str| {
        root.split_once(attribute)?
            .1
            .split_once("pt\"")?
            .0
            .parse()
            .ok()
    };
    Some((length(" width=\"")?, length(" height=\"")?))
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbered_names_become_titles() {
        assert_eq!(super::title("fig08-small-k"), "Figure 8: small K");
        assert_eq!(super::title("figure-of-merit"), "figure-of-merit");
    }
}
