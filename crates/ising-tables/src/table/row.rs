//! Structs that are rows of a table.

use std::fmt::Display;
use std::str::FromStr;

use super::{Column, ColumnType, Schema, Table};
use crate::{Error, Result};

/// A struct that is one row of a table. Declare one with [`row!`](crate::row).
pub trait Row: Sized + 'static {
    /// The names, types and meanings of the columns.
    fn schema() -> Schema;

    #[doc(hidden)]
    fn to_columns(rows: &[Self]) -> Vec<Column>;

    #[doc(hidden)]
    fn from_conforming(table: &Table) -> Result<Vec<Self>>;
}

/// Declares a [`Row`]: a struct whose fields are columns, documented by their doc comments.
///
/// A field is an `f64`, `i64`, `String`, `bool` or `Vec<f64>`, or an `Option` of one if it may be
/// null. A type with `Display` and `FromStr` is stored as text when `as Text` follows it.
///
/// Other crates can read the struct but not build it, so a table can gain a nullable column.
///
/// ```text
/// ising_tables::row! {
///     /// The energy at one coupling.
///     pub struct Energy in "energies" {
///         /// The update rule.
///         pub dynamics: Dynamics as Text,
///         /// The energy per site; null if it could not be estimated.
///         pub energy: Option<f64>,
///     }
/// }
/// ```
#[macro_export]
macro_rules! row {
    (
        $(#[doc = $doc:literal])*
        $vis:vis struct $row:ident in $name:literal {
            $($(#[doc = $field_doc:literal])* $field_vis:vis $field:ident: $type:ty $(as $codec:ident)?),+ $(,)?
        }
    ) => {
        $(#[doc = $doc])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        $vis struct $row {
            $($(#[doc = $field_doc])* $field_vis $field: $type),+
        }

        impl $crate::Row for $row {
            fn schema() -> $crate::Schema {
                $crate::Schema::new($name, concat!($($doc),*))$(.with(
                    stringify!($field),
                    <$crate::row!(@codec $($codec)?) as $crate::table::Codec<$type>>::TYPE,
                    <$crate::row!(@codec $($codec)?) as $crate::table::Codec<$type>>::NULLABLE,
                    concat!($($field_doc),*),
                ))+
            }

            fn to_columns(rows: &[Self]) -> Vec<$crate::Column> {
                vec![$(<$crate::row!(@codec $($codec)?) as $crate::table::Codec<$type>>::encode(
                    rows.iter().map(|row| &row.$field),
                )),+]
            }

            fn from_conforming(table: &$crate::Table) -> $crate::Result<Vec<Self>> {
                $(let $field = table.column(stringify!($field))?;)+
                let row = |index: usize| Ok(Self {$(
                    $field: <$crate::row!(@codec $($codec)?) as $crate::table::Codec<$type>>::decode($field, index)
                        .map_err(|e| e.within(format!("column `{}`, row {}", stringify!($field), index + 1)))?
                ),+});
                (0..table.len()).map(row).collect()
            }
        }
    };
    (@codec) => { $crate::table::Plain };
    (@codec $codec:ident) => { $crate::table::$codec };
}

/// How a field of type `T` is kept in a column.
#[doc(hidden)]
pub trait Codec<T> {
    const TYPE: ColumnType;
    const NULLABLE: bool;
    fn encode<'a>(values: impl Iterator<Item = &'a T>) -> Column
    where
        T: 'a;
    fn decode(column: &Column, row: usize) -> Result<T>;
}

/// Keeps a field as it is.
pub struct Plain;

/// Keeps a field as its text.
pub struct Text;

macro_rules! plain {
    ($($variant:ident: $type:ty),*) => {$(
        impl Codec<Option<$type>> for Plain {
            const TYPE: ColumnType = ColumnType::$variant;
            const NULLABLE: bool = true;

            fn encode<'a>(values: impl Iterator<Item = &'a Option<$type>>) -> Column {
                Column::$variant(values.cloned().collect())
            }

            fn decode(column: &Column, row: usize) -> Result<Option<$type>> {
                match column {
                    Column::$variant(cells) => Ok(cells[row].to_owned()),
                    _ => Err(Error::bad_input(format!("its type is not {}", ColumnType::$variant))),
                }
            }
        }

        impl Codec<$type> for Plain {
            const TYPE: ColumnType = ColumnType::$variant;
            const NULLABLE: bool = false;

            fn encode<'a>(values: impl Iterator<Item = &'a $type>) -> Column {
                Column::$variant(values.cloned().map(Some).collect())
            }

            fn decode(column: &Column, row: usize) -> Result<$type> {
                let cell = <Self as Codec<Option<$type>>>::decode(column, row)?;
                cell.ok_or_else(|| Error::bad_input("the cell is empty"))
            }
        }
    )*};
}

plain!(Float: f64, Int: i64, Text: String, Bool: bool, Floats: Vec<f64>);

impl<T: Display + FromStr<Err: Display>> Codec<T> for Text {
    const TYPE: ColumnType = ColumnType::Text;
    const NULLABLE: bool = false;

    fn encode<'a>(values: impl Iterator<Item = &'a T>) -> Column
    where
        T: 'a,
    {
        Column::Text(values.map(|value| Some(value.to_string())).collect())
    }

    fn decode(column: &Column, row: usize) -> Result<T> {
        let text = <Plain as Codec<String>>::decode(column, row)?;
        text.parse().map_err(Error::bad_input)
    }
}
