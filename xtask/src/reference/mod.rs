//! `cargo xtask reference`: the pages of the manual that are made from the code and the data.

mod cells;
mod codes;
mod examples;
mod kinds;
mod results;

use ising_pipeline::{Error, Result, write_atomically};

/// Write the generated parts of the manual, from the doc comments and from data/
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  cargo xtask reference\n  cargo xtask reference --check")]
pub struct Reference {
    /// Write nothing, and fail if a page is out of date
    #[arg(long)]
    check: bool,
    /// Write nothing, and try the specs and commands that the manual shows
    #[arg(long, conflicts_with = "check")]
    examples: bool,
}

const NOTICE: &str = "<!-- Written by `cargo xtask reference`. Edit the doc comments instead. -->";

impl Reference {
    pub fn execute(self) -> Result<()> {
        if self.check {
            return check();
        }
        if self.examples {
            return examples::check(&crate::workspace_root());
        }
        let write = |(page, text): &(&str, String)| {
            write_atomically(&crate::workspace_root().join(page), text.as_bytes())
        };
        pages()?.iter().try_for_each(write)
    }
}

/// Fails if a page differs from what the code would make of it.
pub fn check() -> Result<()> {
    for (page, text) in pages()? {
        if std::fs::read_to_string(crate::workspace_root().join(page)).ok() != Some(text) {
            return Err(Error::failed(format!(
                "{page} is out of date; run `cargo xtask reference`"
            )));
        }
    }
    Ok(())
}

fn pages() -> Result<Vec<(&'static str, String)>> {
    let kinds = kinds::page(&crate::workspace_root().join("crates"))?;
    let mut pages = vec![
        ("docs/stages.md", format!("{NOTICE}\n{kinds}")),
        ("docs/tables.md", format!("{NOTICE}\n{}", tables())),
        (
            "docs/diagnostics.md",
            format!("{NOTICE}\n{}", codes::page()),
        ),
    ];
    for page in [
        "README.md",
        "docs/results.md",
        "docs/open-questions.md",
        "docs/theory.md",
    ] {
        pages.push((
            page,
            results::refreshed(&crate::workspace_root(), page).map_err(|e| e.within(page))?,
        ));
    }
    Ok(pages)
}

fn tables() -> String {
    let mut page =
        "# Tables\n\nThe tables that stages give, under the names by which a spec declares them. \
        `float` and `int` have 64 bits,\nand `?` marks a column that may be null. \
        [specs.md](specs.md#stored-formats) has their metadata.\n"
            .to_owned();
    for schema in ising_stages::registry().tables() {
        page += &format!(
            "\n## {}\n\n{}\n\n| column | type | meaning |\n|---|---|---|\n",
            schema.name(),
            schema.doc()
        );
        for field in schema.fields() {
            let nullable = if field.nullable { "?" } else { "" };
            page += &row(&[
                &format!("`{}`", field.name),
                &format!("{}{nullable}", field.column_type),
                &field.doc,
            ]);
        }
    }
    page
}

/// One row of a Markdown table.
fn row(cells: &[&str]) -> String {
    let cells: Vec<_> = cells.iter().map(|cell| cell.replace('|', "\\|")).collect();
    format!("| {} |\n", cells.join(" | "))
}
