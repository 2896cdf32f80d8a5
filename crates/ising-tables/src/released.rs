//! The paths under which version 0.1 had the reader of users' files, which is now [`ising_data`].

/// The reader of users' tables: that of [`ising_data::reader`], with Parquet.
pub mod reader {
    use std::io::Read;
    use std::path::Path;

    use ising_data::reader as inner;
    pub use ising_data::reader::{
        Column, Data, Decimal, Delimiter, Place, ReadError, ReadOptions, Request, plain_text,
    };

    use crate::decoder::{parquet_file, with_parquet};
    use crate::table::{ParquetFile, Table};

    /// An open table whose columns are known and whose rows are still to be read.
    pub struct Reader(pub(super) inner::Reader);

    macro_rules! forward {
        ($($name:ident(&$($mutable:ident)? $(, $argument:ident: $type:ty)*) $(-> $result:ty)?;)*) => {$(
            #[doc = concat!("See [`ising_data::reader::Reader::", stringify!($name), "`].")]
            pub fn $name(self: &$($mutable)? Self $(, $argument: $type)*) $(-> $result)? {
                self.0.$name($($argument),*)
            }
        )*};
    }

    #[allow(clippy::needless_arbitrary_self_type, reason = "the macro needs it")]
    impl Reader {
        /// Opens the file at `path`. Its content tells its format, not its name.
        pub fn open(path: &Path, options: &ReadOptions) -> Result<Self, ReadError> {
            inner::Reader::open(path, &with_parquet(options)).map(Self)
        }

        /// Opens a stream, such as standard input, which messages will call `name`.
        pub fn from_stream(
            name: &str,
            stream: impl Read + 'static,
            options: &ReadOptions,
        ) -> Result<Self, ReadError> {
            inner::Reader::from_stream(name, stream, &with_parquet(options)).map(Self)
        }

        forward! {
            name(&) -> &str;
            columns(&) -> &[Column];
            numeric_columns(&) -> Vec<Column>;
            settings(&) -> Vec<Column>;
            errors_of(&, column: &Column) -> Option<Column>;
            preview(&, column: &Column) -> Vec<f64>;
            keep(&mut, column: &Column, value: &str);
            is_filtered_by(&, column: &Column) -> bool;
            column(&mut, wanted: &str) -> Result<Column, ReadError>;
            named(&mut, name: &str) -> Result<Option<Column>, ReadError>;
            only_column(&, option: &str) -> Result<Column, ReadError>;
            choice_needed(&, demand: &str) -> ReadError;
        }

        /// The file with its types and metadata, if it is Parquet.
        pub fn parquet(&self) -> Option<&ParquetFile> {
            parquet_file(&self.0)
        }

        /// Reads every row of the requested columns.
        pub fn read(self, requests: &[Request]) -> Result<Data, ReadError> {
            self.0.read(requests)
        }

        /// Every column, and the notes of [`Data`].
        pub fn table(self) -> Result<(Table, Vec<String>), ReadError> {
            let mut account = ising_data::Account::default();
            let table = crate::read_table(self.0, &mut account)?;
            let notes = account.diagnostics.iter().map(ToString::to_string);
            Ok((table, notes.collect()))
        }
    }

    /// Edge lists and matrices.
    pub mod sheet {
        use std::path::Path;

        use ising_data::Input;
        #[doc(inline)]
        pub use ising_data::graph::EdgeRow;
        pub use ising_data::reader::sheet::Matrix;

        use super::{ReadError, ReadOptions, with_parquet};

        /// Shows `each` every edge of a text, Parquet or .npy file, and gives the notes for the user.
        pub fn read_edges(
            path: &Path,
            options: &ReadOptions,
            conditions: &[(String, String)],
            each: &mut dyn FnMut(EdgeRow),
        ) -> Result<Vec<String>, ReadError> {
            let mut input = Input::file(path, &with_parquet(options));
            input.conditions = conditions.to_vec();
            ising_data::graph::edge_rows(&input, each)
        }

        /// Reads a text, Parquet or .npy file as a matrix.
        pub fn read_matrix(path: &Path, options: &ReadOptions) -> Result<Matrix, ReadError> {
            Matrix::read(&Input::file(path, &with_parquet(options)))
        }
    }
}

/// Frames in time: those of [`ising_data::frames`], with Parquet.
pub mod frames {
    use std::path::{Path, PathBuf};

    pub use ising_data::frames::{Frames, Selection, Shape};

    use super::reader::Reader;
    use crate::Result;

    /// Opens `files`, of which `-` is standard input. `open` opens one that is a table.
    pub fn open(
        files: &[PathBuf],
        selection: &Selection,
        open: &dyn Fn(&Path) -> Result<Reader>,
    ) -> Result<Box<dyn Frames>> {
        let mut selection = selection.clone();
        selection.reading = crate::decoder::with_parquet(&selection.reading);
        ising_data::frames::open(files, &selection, &|path| Ok(open(path)?.0))
    }
}
