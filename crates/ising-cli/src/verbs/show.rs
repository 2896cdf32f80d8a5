//! `ising show`: a table and its provenance, for a terminal, as CSV or as JSON.

use std::path::PathBuf;

use ising_pipeline::table::Metadata;
use ising_pipeline::{Column, Result, Table, write_atomically};
use ising_stages::to_digits;
use ising_stats::Estimate;
use serde_json::{Value, json};

use super::user_file::UserFile;
use crate::output;

/// Print a table with its provenance, or write it as CSV
///
/// On the terminal a value is rounded to its error. CSV and JSON keep every digit. Given a text
/// file, it shows how the other verbs read it.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising show data/quick/critical_points.parquet
  ising show data/quick/critical_points.parquet --csv critical_points.csv

The provenance stands in lines that begin with #: in pandas, read_csv(file, comment='#').")]
pub(crate) struct Show {
    /// Write CSV to this file, or to standard output if none is named
    #[arg(long, value_name = "OUTPUT", num_args = 0..=1, default_missing_value = "-")]
    csv: Option<PathBuf>,
    /// Print one JSON value, with `provenance`, `columns` and `rows`
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Leave the provenance out
    #[arg(long)]
    no_provenance: bool,
    #[command(flatten)]
    input: UserFile,
}

impl Show {
    pub fn execute(self) -> Result<()> {
        let csv_file = self.csv.as_ref().filter(|path| path.as_os_str() != "-");
        csv_file.map_or(Ok(()), |path| self.input.check_output("--csv", path))?;
        let reader = self.input.open()?;
        let provenance = ising_tables::stored_metadata(&reader).filter(|_| !self.no_provenance);
        let provenance = provenance.cloned().unwrap_or_default();
        let mut account = ising_data::Account::default();
        let table = ising_tables::read_table(reader, &mut account)?;
        output::diagnose(&account.diagnostics);

        if self.json {
            let names: Vec<&str> = table.columns().map(|(name, _)| name).collect();
            let row = |row| {
                table
                    .columns()
                    .map(|(name, column)| (name, json_cell(column, row)))
                    .collect::<Value>()
            };
            let rows: Vec<Value> = (0..table.len()).map(row).collect();
            return output::json(
                &json!({ "provenance": provenance, "columns": names, "rows": rows }),
            );
        }
        let text = match self.csv {
            Some(_) => inert_comment(&comments(&provenance)) + &csv(&table),
            None => comments(&provenance) + &aligned(&table),
        };
        match csv_file {
            None => output::bytes(text.as_bytes()),
            Some(path) => {
                write_atomically(path, text.as_bytes())?;
                output::note(format!("wrote {}", path.display()));
                Ok(())
            }
        }
    }
}

fn comments(provenance: &Metadata) -> String {
    let line =
        |(key, value): (&String, &String)| format!("# {}: {}\n", printable(key), printable(value));
    provenance.iter().map(line).collect()
}

fn csv(table: &Table) -> String {
    let quoted = |text: &str| {
        let is_plain =
            !text.contains([',', ';', '"', '#', '|', '\t', '\n', '\r']) && text.trim() == text;
        let looks_like_comment = text.starts_with(['%', '!', '@', '&', '/']);
        // An empty line would be no row.
        let is_lost = text.is_empty() && table.columns().len() == 1;
        if is_plain && !looks_like_comment && !is_lost {
            text.to_owned()
        } else {
            format!("\"{}\"", text.replace('"', "\"\""))
        }
    };
    let line = |cells: Vec<String>| cells.join(",") + "\n";
    let header = line(
        table
            .columns()
            .map(|(name, _)| quoted(&inert(name)))
            .collect(),
    );
    let cell = |column: &Column, row| {
        let cell = exact_cell(column, row).unwrap_or_default();
        quoted(&if matches!(column, Column::Text(_)) {
            inert(&cell)
        } else {
            cell
        })
    };
    let row = |row| {
        line(
            table
                .columns()
                .map(|(_, column)| cell(column, row))
                .collect(),
        )
    };
    std::iter::once(header)
        .chain((0..table.len()).map(row))
        .collect()
}

/// `text` with an apostrophe before it if a spreadsheet would run it as a formula, which quotes do not prevent.
fn inert(text: &str) -> String {
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}

/// The lines of provenance, in which no cell that a spreadsheet would cut out of them is a formula.
fn inert_comment(lines: &str) -> String {
    let is_start = |c: char| [',', ';', '"'].contains(&c);
    let runs = |cell: &&str| {
        cell.split([',', ';', '"', ']', '}', '\n'])
            .next()
            .is_none_or(|start| start.trim().parse::<f64>().is_err())
    };
    let cells = lines.split_inclusive(is_start);
    cells
        .map(|cell| {
            Some(cell)
                .filter(runs)
                .map_or_else(|| cell.to_owned(), inert)
        })
        .collect()
}

/// Each column of errors that is shown inside another: its name, the other's, and its cells.
fn joined_errors(table: &Table) -> Vec<(&str, &str, &[Option<f64>])> {
    let floats = |name: &str| match table.get(name) {
        Some(Column::Float(cells)) => Some(&cells[..]),
        _ => None,
    };
    let joined = table.columns().filter_map(|(name, _)| {
        let errors = floats(name)?;
        let owners = match name {
            "error" => vec!["value", "y"],
            _ => vec![name.strip_suffix("_error")?],
        };
        // An error without its value must still be seen, so it keeps its own column.
        let covers = |values: &[Option<f64>]| {
            (values.iter().zip(errors)).all(|(value, error)| value.is_some() || error.is_none())
        };
        let is_free = |owner: &str| name != "error" || floats(&format!("{owner}_error")).is_none();
        let fits = |owner: &&str| is_free(owner) && floats(owner).is_some_and(covers);
        Some((name, owners.into_iter().find(fits)?, errors))
    });
    joined.collect()
}

/// How many digits of a number are worth reading, if it has no error.
fn digits_of(column: &str) -> usize {
    match column {
        "chi2" | "scale_factor" => 4,
        _ if column.ends_with("_error") || column.ends_with("spread") => 2,
        _ => 10,
    }
}

/// The table in columns of even width, with each error joined to its value.
fn aligned(table: &Table) -> String {
    let joined = joined_errors(table);
    let errors_of = |name: &str| {
        let found = joined.iter().find(|(_, owner, _)| *owner == name);
        found.map(|(.., errors)| errors)
    };
    let shown = (table.columns()).filter(|(name, _)| joined.iter().all(|(of, ..)| of != name));
    let columns = shown.map(|(name, column)| {
        let errors = errors_of(name);
        let cells = (0..table.len())
            .map(|row| rounded_cell(name, column, row, errors.and_then(|errors| errors[row])));
        let cells: Vec<String> = std::iter::once(printable(name)).chain(cells).collect();
        (
            cells
                .iter()
                .map(|cell| cell.chars().count())
                .max()
                .unwrap_or(0),
            cells,
        )
    });
    let columns: Vec<_> = columns.collect();
    let line = |row: usize| {
        let padded = columns.iter().map(|(width, cells)| {
            cells[row].clone() + &" ".repeat(width + 2 - cells[row].chars().count())
        });
        padded.collect::<String>().trim_end().to_owned() + "\n"
    };
    (0..=table.len()).map(line).collect()
}

fn rounded_cell(name: &str, column: &Column, row: usize, error: Option<f64>) -> String {
    let cell = match column {
        Column::Float(cells) => cells[row].map(|value| match error {
            Some(error) if error > 0.0 => Estimate::new(value, error).to_string(),
            _ => exact(to_digits(value, digits_of(name))),
        }),
        Column::Floats(cells) => cells[row]
            .as_ref()
            .map(|list| format!("[{} numbers]", list.len())),
        _ => exact_cell(column, row).map(|text| printable(&text)),
    };
    cell.unwrap_or_else(|| "-".to_owned())
}

fn exact_cell(column: &Column, row: usize) -> Option<String> {
    match column {
        Column::Float(cells) => cells[row].map(exact),
        Column::Int(cells) => cells[row].map(|value| value.to_string()),
        Column::Bool(cells) => cells[row].map(|value| value.to_string()),
        Column::Text(cells) => cells[row].clone(),
        Column::Floats(cells) => cells[row].as_ref().map(|list| json!(list).to_string()),
    }
}

fn json_cell(column: &Column, row: usize) -> Value {
    match column {
        Column::Float(cells) => json!(cells[row]),
        Column::Int(cells) => json!(cells[row]),
        Column::Bool(cells) => json!(cells[row]),
        Column::Text(cells) => json!(cells[row]),
        Column::Floats(cells) => json!(cells[row]),
    }
}

/// The shortest text that reads back as `value`.
fn exact(value: f64) -> String {
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// `text` on one line, with nothing in it that a terminal would obey.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
