//! Makes a PDF that is the same on every run.
//!
//! svg2pdf numbers its fonts' objects, and lists a page's resources, in the order of a hash map.
//! So the resources are sorted, and the objects renumbered in the order that a reader meets them.

use std::collections::BTreeMap;

use resvg::usvg;

use crate::Error;

/// A PDF of `tree`, whose unit is the point.
pub(crate) fn convert(tree: &usvg::Tree) -> Result<Vec<u8>, Error> {
    let page = svg2pdf::PageOptions::default();
    let pdf = svg2pdf::to_pdf(tree, Default::default(), page).map_err(Error::convert)?;
    reorder(&pdf).ok_or_else(|| Error::convert("the PDF is not laid out as expected"))
}

fn reorder(pdf: &[u8]) -> Option<Vec<u8>> {
    let table_start = pdf.windows(6).rposition(|window| window == b"\nxref\n")? + 1;
    let (table, trailer) = str::from_utf8(&pdf[table_start..])
        .ok()?
        .split_once("trailer")?;
    let (trailer, _) = trailer.split_once("startxref")?;

    // The table has two lines of heading, and then one for each object from 0, which is unused.
    let mut numbers_by_start = BTreeMap::new();
    for (number, line) in table.lines().skip(2).enumerate().skip(1) {
        numbers_by_start.insert(line.get(..10)?.parse::<usize>().ok()?, number);
    }
    let ends = numbers_by_start.keys().skip(1).chain([&table_start]);
    let mut objects = BTreeMap::new();
    for ((&start, &number), &end) in numbers_by_start.iter().zip(ends) {
        objects.insert(number, pdf.get(start..end)?);
    }

    let mut order = Vec::new();
    let trailer = renumber(trailer, &mut order);
    let mut file = pdf[..*numbers_by_start.keys().next()?].to_vec();
    let mut table = format!("xref\n0 {}\n0000000000 65535 f\r\n", objects.len() + 1);
    for index in 0..objects.len() {
        let object = objects.get(order.get(index)?)?;
        let stream_start = object.windows(8).position(|window| window == b"\nstream\n");
        let (text, stream) = object.split_at(stream_start.unwrap_or(object.len()));
        let (_, body) = str::from_utf8(text).ok()?.split_once('\n')?;
        table += &format!("{:010} 00000 n\r\n", file.len());
        file.extend(format!("{} 0 obj\n{}", index + 1, renumber(body, &mut order)).bytes());
        file.extend(stream);
    }
    let end = format!("{table}trailer{trailer}startxref\n{}\n%%EOF\n", file.len());
    file.extend(end.bytes());
    Some(file)
}

/// Sorts neighbouring entries that refer to objects, and numbers each object by its place in
/// `order`, to which new ones are added.
fn renumber(text: &str, order: &mut Vec<usize>) -> String {
    let mut lines: Vec<_> = text.split('\n').collect();
    for entries in lines.chunk_by_mut(|a, b| a.ends_with(" 0 R") && b.ends_with(" 0 R")) {
        entries.sort_unstable();
    }
    let mut renumber_last = |piece: &str| {
        let before = piece.strip_suffix(" 0 R")?;
        let start = before.trim_end_matches(|c: char| c.is_ascii_digit());
        let number = before[start.len()..].parse().ok()?;
        if !order.contains(&number) {
            order.push(number);
        }
        let place = order.iter().position(|&met| met == number)?;
        Some(format!("{start}{} 0 R", place + 1))
    };
    (lines.join("\n").split_inclusive(" 0 R"))
        .map(|piece| renumber_last(piece).unwrap_or_else(|| piece.to_owned()))
        .collect()
}
