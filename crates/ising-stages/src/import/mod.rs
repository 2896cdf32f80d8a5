//! The stage that puts a user's own table in place of a computed one.

mod cells;
mod matching;

use std::collections::BTreeMap;

use ising_data::reader::{Data, Decimal, Delimiter, Reader};
use ising_pipeline::{
    Context, Declared, Error, File, Gives, Invalid, Result, Schema, Source, Stage, Table,
};
use serde::{Deserialize, Serialize};

use cells::{from_numbers, from_texts, is_number};

/// What an imported row says, unless told otherwise, in the columns that record how it was computed.
const ORIGIN: [(&str, &str); 3] = [
    ("method", "imported"),
    ("sampler", "imported"),
    ("sizes", ""),
];

/// Reads a user's table, as text or Parquet, and checks it against the table that it stands for.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Import {
    /// The file, relative to the spec.
    file: File,
    /// The table that it stands for. Without this, every column is taken as it is.
    #[serde(default)]
    gives: Declared,
    /// For a column of that table, the file's column, by name or by number from 1.
    #[serde(default)]
    columns: BTreeMap<String, Scalar>,
    /// For a column that the file lacks, its value in every row.
    #[serde(default)]
    constants: BTreeMap<String, Scalar>,
    /// What separates cells, where the file is ambiguous.
    delimiter: Option<Delimiter>,
    /// The decimal mark, where the file is ambiguous.
    decimal: Option<Decimal>,
    /// Whether the first line names the columns, where the file is ambiguous.
    header: Option<bool>,
    /// The number of lines at the top to pass over.
    #[serde(default)]
    skip_lines: usize,
}

/// A number, a text, true or false.
#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, text, true or false")]
enum Scalar {
    Number(f64),
    Bool(bool),
    Text(String),
}

impl Stage for Import {
    const KIND: &'static str = "Import";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::Declared(self.gives.clone())
    }

    fn validate(&self) -> Result<(), Invalid> {
        if let Some(name) = self
            .constants
            .keys()
            .find(|name| self.columns.contains_key(*name))
        {
            return Err(Invalid::new(
                "constants",
                format!("`{name}` is also in `columns`"),
            ));
        }
        let takes_all = self.gives == Declared::default();
        let adapts = !self.columns.is_empty() || !self.constants.is_empty();
        Invalid::unless(
            !(takes_all && adapts),
            "file",
            "`columns` and `constants` need `gives`, the table that the file stands for",
        )
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut reader = self.open()?;
        let Some(schema) = cx.schema().filter(|schema| !schema.fields().is_empty()) else {
            let mut account = ising_data::Account::default();
            let table = ising_tables::read_table(reader, &mut account)?;
            crate::inputs::warn(cx, &account.diagnostics);
            return Ok(table);
        };
        let found = self.find_columns(&mut reader, schema)?;
        let file = reader.name().to_owned();
        if let Some(warning) = self.unused_columns(&reader, schema, &found) {
            cx.warn(format!("{file}: {warning}"));
        }
        let requests =
            found
                .iter()
                .map(|(field, column)| match (is_number(field), field.nullable) {
                    (true, true) => column.numbers_or_missing(),
                    (true, false) => column.numbers(),
                    (false, _) => column.text(),
                });
        let data = reader.read(&requests.collect::<Vec<_>>())?;
        crate::inputs::warn(cx, &data.diagnostics);

        let mut table = Table::default();
        let (mut numbers, mut texts) = (data.numbers.iter(), data.texts.iter());
        for (field, column) in &found {
            let cells = if is_number(field) {
                let values = numbers.next().map_or(&[][..], Vec::as_slice);
                if let Some(row) = values.iter().position(|value| value.is_nan()) {
                    cx.warn(format!(
                        "{file}, {}: {column} has no value; every such cell is imported as null",
                        data.place(row)
                    ));
                }
                from_numbers(field, values)
            } else {
                from_texts(field, texts.next().map_or(&[][..], Vec::as_slice))
            };
            let at_place = |(row, cause)| {
                Error::bad_input(format!("{file}, {}: {column} {cause}", data.place(row)))
            };
            table.push(&field.name, cells.map_err(at_place)?)?;
        }
        self.add_constants(&mut table, schema, &data)?;
        table.conform(schema)
    }
}

impl Import {
    fn open(&self) -> Result<Reader> {
        let mut options = ising_tables::read_options();
        options.delimiter = self.delimiter;
        options.decimal = self.decimal;
        options.header = self.header;
        options.skip_lines = self.skip_lines;
        let path = self.file.path();
        // Warnings are cached, and must stay true when the folder moves.
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let file = std::fs::File::open(path).map_err(|cause| {
            Error::bad_input(format!("cannot read {}: {cause}", path.display()))
        })?;
        Ok(Reader::from_stream(&name, file, &options)?)
    }

    fn add_constants(&self, table: &mut Table, schema: &Schema, data: &Data) -> Result<()> {
        for field in schema.fields() {
            let origin = ORIGIN
                .iter()
                .find(|(name, _)| *name == field.name && table.get(name).is_none());
            let cell = match (self.constants.get(&field.name), origin) {
                (Some(Scalar::Number(value)), _) if is_number(field) => {
                    from_numbers(field, &[*value])
                }
                (Some(other), _) if is_number(field) => Err((
                    0,
                    format!("holds {:?}, which is not a number", other.text()),
                )),
                (Some(other), _) => from_texts(field, &[other.text()]),
                (None, Some((_, text))) => from_texts(field, &[(*text).to_owned()]),
                (None, None) => continue,
            };
            let cell = cell.map_err(|(_, cause)| {
                Error::bad_input(format!("`{}` in `constants` {cause}", field.name))
            })?;
            let repeated = Table::new([(&field.name, cell)])?.take(&vec![0; data.rows]);
            repeated
                .into_columns()
                .into_iter()
                .try_for_each(|(name, column)| table.push(name, column))?;
        }
        Ok(())
    }
}

impl Scalar {
    fn text(&self) -> String {
        match self {
            Self::Number(value) => value.to_string(),
            Self::Bool(value) => value.to_string(),
            Self::Text(text) => text.clone(),
        }
    }
}
