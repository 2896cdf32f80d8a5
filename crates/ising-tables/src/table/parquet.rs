//! Parquet files. polars writes them. Its Parquet crate reads them, as Arrow arrays, since our
//! build of its data frames leaves out decimals, times and structs.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::PoisonError;

use polars::prelude as pl;
use polars::prelude::{IntoColumn, IntoSeries, ListBuilderTrait, NamedFrom};
use polars_arrow::datatypes::Field;
use polars_parquet::read::{self, BasicDecompressor, FileMetadata, Filter, PageReader};

use super::{Column, Table, arrow};
use crate::internal::contain_quietly;
use crate::{BadInput, Error, Result, did_you_mean};

/// The key–value metadata of a Parquet file. Ours have keys that start with `ising.`.
pub type Metadata = BTreeMap<String, String>;

/// The newest layout of published tables that this program reads, and the one that it writes.
const FORMAT: u32 = 1;
const FORMAT_KEY: &str = "ising.format";

/// A Parquet file whose footer has been read, and whose columns are decoded on demand.
pub struct ParquetFile {
    label: String,
    content: ParquetBytes,
    names: Vec<String>,
    fields: Vec<Field>,
    footer: FileMetadata,
    metadata: Metadata,
}

enum ParquetBytes {
    Bytes(Vec<u8>),
    /// Left on disk, so that only the columns in use take memory.
    File(std::fs::File),
}

impl ParquetBytes {
    fn footer(&self) -> Result<FileMetadata> {
        Ok(match self {
            Self::Bytes(bytes) => read::read_metadata(&mut Cursor::new(bytes))?,
            Self::File(file) => read::read_metadata(&mut &*file)?,
        })
    }

    /// The bytes in `range`, or as many of them as the file has.
    fn bytes(&self, range: Range<u64>) -> Result<Vec<u8>> {
        fn part(mut source: impl Read + Seek, range: Range<u64>) -> Result<Vec<u8>> {
            let mut bytes = Vec::new();
            source.seek(SeekFrom::Start(range.start))?;
            (source.take(range.end.saturating_sub(range.start))).read_to_end(&mut bytes)?;
            Ok(bytes)
        }
        match self {
            Self::Bytes(bytes) => part(Cursor::new(bytes), range),
            Self::File(file) => part(file, range),
        }
    }
}

impl ParquetFile {
    /// Opens a file. One of ours in a newer format is refused.
    pub fn open(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).map_err(|e| Error::io("read", path, e));
        Self::from_bytes(bytes.bad_input()?, &path.display().to_string())
    }

    /// Opens a file's bytes, which messages call `label`.
    pub fn from_bytes(bytes: Vec<u8>, label: &str) -> Result<Self> {
        Self::of_any_format(bytes, label)?.of_known_format()
    }

    /// Opens an ordinary file, and leaves it on disk.
    pub(crate) fn from_file(file: std::fs::File, label: &str) -> Result<Self> {
        Self::new(ParquetBytes::File(file), label)?.of_known_format()
    }

    #[doc(hidden)]
    pub fn of_any_format(bytes: Vec<u8>, label: &str) -> Result<Self> {
        Self::new(ParquetBytes::Bytes(bytes), label)
    }

    fn of_known_format(self) -> Result<Self> {
        self.check_format().map(|()| self)
    }

    fn new(content: ParquetBytes, label: &str) -> Result<Self> {
        let footer = contain_quietly(|| {
            let footer = content.footer()?;
            let schema = read::infer_schema(&footer)?;
            let fields = schema.iter_values().map(arrow::plain).collect();
            let pairs = footer.key_value_metadata().iter().flatten();
            let pairs = pairs.filter(|pair| pair.key != "ARROW:schema");
            let metadata = pairs.filter_map(|pair| Some((pair.key.clone(), pair.value.clone()?)));
            Ok((fields, metadata.collect(), footer))
        });
        let (fields, metadata, footer): (Vec<Field>, _, _) = footer.map_err(|e| {
            Error::bad_input(format!("{label} is not a readable Parquet file: {e}"))
        })?;
        Ok(Self {
            label: label.to_owned(),
            content,
            names: fields.iter().map(|field| field.name.to_string()).collect(),
            fields,
            footer,
            metadata,
        })
    }

    #[doc(hidden)]
    pub fn check_format(&self) -> Result<()> {
        match self
            .metadata
            .get(FORMAT_KEY)
            .and_then(|text| text.parse::<u32>().ok())
        {
            Some(format) if format > FORMAT => {
                Err(Error::newer_format(&self.label, format, FORMAT))
            }
            _ => Ok(()),
        }
    }

    /// The names of the columns.
    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    /// The number of rows.
    pub(crate) fn rows(&self) -> usize {
        self.footer.num_rows
    }

    /// The file's metadata, where a table of ours has its provenance.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// Whether the column with this index is of a type of numbers.
    pub(crate) fn holds_numbers(&self, index: usize) -> bool {
        arrow::is_number(self.fields[index].dtype())
    }

    /// Decodes one column. Numbers are widened to 64 bits, and times and records become text.
    #[doc(hidden)]
    pub fn column(&self, name: &str) -> Result<Column> {
        let Some(index) = self.names.iter().position(|known| known == name) else {
            let (label, hint) = (&self.label, did_you_mean(name, &self.names));
            return Err(Error::bad_input(format!(
                "{label} has no column `{name}`{hint}"
            )));
        };
        self.first_cells(index, usize::MAX)
    }

    /// Decodes at most so many `rows` at the top of the column with this index.
    pub(crate) fn first_cells(&self, index: usize, rows: usize) -> Result<Column> {
        let (label, field) = (&self.label, &self.fields[index]);
        contain_quietly(|| {
            let (mut arrays, mut left) = (Vec::new(), rows);
            for group in &self.footer.row_groups {
                let wanted = left.min(group.num_rows());
                if wanted == 0 {
                    continue;
                }
                left -= wanted;
                let (mut pages, mut types) = (Vec::new(), Vec::new());
                for chunk in group
                    .columns_under_root_iter(&field.name)
                    .into_iter()
                    .flatten()
                {
                    let bytes = Cursor::new(self.content.bytes(chunk.byte_range())?.into());
                    let reader = PageReader::new(bytes, chunk, Vec::new(), usize::MAX);
                    pages.push(BasicDecompressor::new(reader, Vec::new()));
                    types.push(&chunk.descriptor().descriptor.primitive_type);
                }
                let filter = Some(Filter::new_limited(wanted));
                arrays.extend(read::column_iter_to_arrays(pages, types, field.clone(), filter)?.0);
            }
            Ok(arrow::column(field.dtype(), &arrays))
        })
        .map_err(|e| {
            let name = field.name.escape_debug();
            Error::bad_input(format!("{label}: cannot read column `{name}`: {e}"))
        })
    }

    /// Decodes every column.
    pub fn table(&self) -> Result<Table> {
        let columns = self.names.iter().map(|name| Ok((name, self.column(name)?)));
        Table::new(columns.collect::<Result<Vec<_>>>()?)
    }
}

impl Table {
    /// Reads a Parquet file. [`ParquetFile`] also gives its metadata.
    pub fn read(path: &Path) -> Result<Self> {
        ParquetFile::open(path)?.table()
    }

    /// Writes a Parquet file atomically, with the format's and the program's version added to `metadata`.
    pub fn write(&self, path: &Path, metadata: &Metadata) -> Result<()> {
        crate::write_atomically(path, &self.to_parquet(metadata)?)
    }

    /// The bytes that [`Table::write`] writes. They depend on nothing but the table and `metadata`.
    pub fn to_parquet(&self, metadata: &Metadata) -> Result<Vec<u8>> {
        let mut metadata = metadata.clone();
        metadata
            .entry(FORMAT_KEY.to_owned())
            .or_insert(FORMAT.to_string());
        metadata.insert("ising.version".to_owned(), crate::VERSION.to_owned());
        let columns = self
            .columns()
            .map(|(name, column)| to_polars(name, column).into_column());
        let frame = pl::DataFrame::new(self.len(), columns.collect())?;
        let mut bytes = Vec::new();
        let mut writer = pl::ParquetWriter::new(&mut bytes)
            .set_parallel(false)
            .batched(frame.schema())?;
        writer.write_batch(&frame)?;
        // polars' own `finish` adds an Arrow schema, which hides our metadata from pyarrow's tables
        // and gives text a type that older versions of pyarrow do not know.
        let metadata = pl::KeyValueMetadata::from_static(metadata.into_iter().collect());
        let metadata = metadata.collect(pl::ParquetMetadataContext { arrow_schema: "" })?;
        let file = writer.get_writer().lock();
        file.unwrap_or_else(PoisonError::into_inner)
            .end(Some(metadata))?;
        drop(writer);
        Ok(bytes)
    }
}

fn to_polars(name: &str, column: &Column) -> pl::Series {
    match column {
        Column::Float(cells) => pl::Series::new(name.into(), cells),
        Column::Int(cells) => pl::Series::new(name.into(), cells),
        Column::Text(cells) => pl::Series::new(name.into(), cells),
        Column::Bool(cells) => pl::Series::new(name.into(), cells),
        Column::Floats(cells) => {
            let values = cells.iter().flatten().map(Vec::len).sum();
            let mut lists = pl::ListPrimitiveChunkedBuilder::<pl::Float64Type>::new(
                name.into(),
                cells.len(),
                values,
                pl::DataType::Float64,
            );
            cells
                .iter()
                .for_each(|cell| lists.append_opt_slice(cell.as_deref()));
            lists.finish().into_series()
        }
    }
}
