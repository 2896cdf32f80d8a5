//! Pairs the columns of a user's file with those of the table that it stands for.

use ising_data::reader::{self, Reader};
use ising_pipeline::table::Field;
use ising_pipeline::{ColumnType, Declared, Error, Result, Schema, did_you_mean};

use super::cells::is_number;
use super::{Import, ORIGIN};

impl Import {
    /// The columns of `schema` that the file has, each with the file's column.
    pub(super) fn find_columns<'a>(
        &self,
        reader: &mut Reader,
        schema: &'a Schema,
    ) -> Result<Vec<(&'a Field, reader::Column)>> {
        if let Some(name) = self
            .columns
            .keys()
            .chain(self.constants.keys())
            .find(|name| schema.field(name).is_none())
        {
            let hint = did_you_mean(
                name,
                schema.fields().iter().map(|field| field.name.as_str()),
            );
            return Err(Error::bad_input(format!(
                "the table in `gives` has no column `{name}`{hint}"
            )));
        }
        let mut found = Vec::new();
        for field in schema.fields() {
            if let Some(wanted) = self.columns.get(&field.name) {
                found.push((field, reader.column(&wanted.text())?));
            }
        }
        for field in schema
            .fields()
            .iter()
            .filter(|field| !self.columns.contains_key(&field.name))
        {
            let named = reader.named(&field.name)?;
            let Some(column) =
                named.filter(|column| found.iter().all(|(_, taken)| taken.index != column.index))
            else {
                continue;
            };
            if self.constants.contains_key(&field.name) {
                let (file, name) = (reader.name(), &field.name);
                return Err(Error::bad_input(format!(
                    "`constants` sets `{name}`, but {file} has it too, as {column}"
                )));
            }
            found.push((field, column));
        }
        // The brackets of `0.4407(1)` stand for the column of errors.
        for (field, column) in found.clone() {
            let name = format!("{}_error", field.name);
            let is_given = self.constants.contains_key(&name)
                || found.iter().any(|(field, _)| field.name == name);
            found.extend(
                schema
                    .field(&name)
                    .zip(reader.errors_of(&column))
                    .filter(|_| !is_given),
            );
        }
        let has = |name: &str| {
            self.constants.contains_key(name) || found.iter().any(|(field, _)| field.name == name)
        };
        // Nulls stand in for what is optional, but a table with no result at all, or with an error
        // and not its value, is a misspelt name.
        let results = || {
            schema
                .fields()
                .iter()
                .filter(|field| field.nullable && is_number(field))
        };
        let main_result = results()
            .next()
            .filter(|_| !results().any(|field| has(&field.name)));
        let is_needed = |field: &Field| {
            let is_origin = field.column_type == ColumnType::Text
                && ORIGIN.iter().any(|(name, _)| *name == field.name);
            matches!(self.gives, Declared::Columns(_))
                || (!field.nullable && !is_origin)
                || has(&format!("{}_error", field.name))
                || main_result == Some(field)
        };
        match schema.fields().iter().find(|field| !has(&field.name) && is_needed(field)) {
            None => Ok(found),
            Some(Field { name, .. }) => Err(reader.choice_needed(format!(
                "no column is called `{name}`; choose one with columns: {{\"{name}\": …}}, or give its value with constants: {{\"{name}\": …}}"
            )).into()),
        }
    }

    /// A warning for columns of the file that go unused while some of the table stay null.
    pub(super) fn unused_columns(
        &self,
        reader: &Reader,
        schema: &Schema,
        found: &[(&Field, reader::Column)],
    ) -> Option<String> {
        let unused = reader
            .numeric_columns()
            .into_iter()
            .filter(|column| found.iter().all(|(_, used)| used.index != column.index));
        let unused: Vec<String> = unused.map(|column| column.to_string()).collect();
        let is_absent = |field: &&Field| {
            is_number(field)
                && !self.constants.contains_key(&field.name)
                && found.iter().all(|(used, _)| used != field)
        };
        let absent: Vec<&str> = schema
            .fields()
            .iter()
            .filter(is_absent)
            .map(|field| field.name.as_str())
            .collect();
        (!unused.is_empty() && !absent.is_empty()).then(|| {
            format!(
                "not used: {}; left null: {}; `columns` can pair them",
                unused.join(", "),
                absent.join(", ")
            )
        })
    }
}
