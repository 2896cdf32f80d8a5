//! Parquet files: the only place where polars is used.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::Path;
use std::sync::PoisonError;

use polars::io::mmap::MmapBytesReader;
use polars::prelude as pl;
use polars::prelude::{IntoColumn, IntoSeries, ListBuilderTrait, NamedFrom, SerReader};

use super::{Column, Table};
use crate::error::contain_quietly;
use crate::{BadInput, Error, Result, did_you_mean};

/// The key–value metadata of a Parquet file. Ours have keys that start with `ising.`.
pub type Metadata = BTreeMap<String, String>;

/// The newest layout of published tables that this program reads, and the one that it writes.
const FORMAT: u32 = 1;
const FORMAT_KEY: &str = "ising.format";

/// A Parquet file whose footer has been read, and whose columns are decoded on demand.
pub struct ParquetFile {
    label: String,
    content: Content,
    names: Vec<String>,
    rows: usize,
    metadata: Metadata,
}

enum Content {
    Bytes(Vec<u8>),
    /// Left on disk, so that only the columns in use take memory.
    File(std::fs::File),
}

type Decoder<'a> = pl::ParquetReader<Box<dyn MmapBytesReader + 'a>>;

impl Content {
    fn decoder(&self) -> Result<Decoder<'_>> {
        Ok(pl::ParquetReader::new(match self {
            Self::Bytes(bytes) => Box::new(Cursor::new(&bytes[..])),
            Self::File(file) => Box::new(file.try_clone()?),
        }))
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
        Self::new(Content::File(file), label)?.of_known_format()
    }

    #[doc(hidden)]
    pub fn of_any_format(bytes: Vec<u8>, label: &str) -> Result<Self> {
        Self::new(Content::Bytes(bytes), label)
    }

    fn of_known_format(self) -> Result<Self> {
        self.check_format().map(|()| self)
    }

    fn new(content: Content, label: &str) -> Result<Self> {
        let footer = contain_quietly(|| {
            let mut reader = content.decoder()?;
            let names = reader
                .schema()?
                .iter_names()
                .map(ToString::to_string)
                .collect();
            let footer = reader.get_metadata()?;
            let pairs = footer.key_value_metadata().iter().flatten();
            let pairs = pairs.filter(|pair| pair.key != "ARROW:schema");
            let metadata = pairs.filter_map(|pair| Some((pair.key.clone(), pair.value.clone()?)));
            Ok((names, footer.num_rows, metadata.collect()))
        });
        let (names, rows, metadata) = footer.map_err(|e| {
            Error::bad_input(format!("{label} is not a readable Parquet file: {e}"))
        })?;
        Ok(Self {
            label: label.to_owned(),
            content,
            names,
            rows,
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
        self.rows
    }

    /// The file's metadata, where a table of ours has its provenance.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// Decodes one column. Narrower numbers are widened to 64 bits.
    #[doc(hidden)]
    pub fn column(&self, name: &str) -> Result<Column> {
        let label = &self.label;
        if !self.names.iter().any(|known| known == name) {
            let hint = did_you_mean(name, &self.names);
            return Err(Error::bad_input(format!(
                "{label} has no column `{name}`{hint}"
            )));
        }
        contain_quietly(|| {
            let mut reader = self.content.decoder()?;
            if let Some(wider) = reader
                .schema()?
                .get(name)
                .and_then(|field| wider_type(field.dtype()))
            {
                // A new reader, since this one has already settled on its schema.
                reader = self.content.decoder()?;
                read_as(&mut reader, name, &wider)?;
            }
            let reader = reader.with_columns(Some(vec![name.to_owned()]));
            let frame = reader.read_parallel(pl::ParallelStrategy::None).finish()?;
            from_polars(frame.column(name)?.as_materialized_series())
        })
        .map_err(|e| Error::bad_input(format!("{label}: cannot read column `{name}`: {e}")))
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

/// The type in which to read a column whose own is left out of our build of polars.
fn wider_type(stored: &pl::ArrowDataType) -> Option<pl::DataType> {
    use pl::ArrowDataType::{Dictionary, Int8, Int16, UInt8, UInt16};
    match stored {
        Int8 | Int16 | UInt8 | UInt16 => Some(pl::DataType::Int32),
        Dictionary(..) => Some(pl::DataType::String),
        _ => None,
    }
}

/// Makes a reader take one column for another type, which Parquet stores in the same way.
///
/// polars believes the Arrow schema in a file's metadata, so that of an empty table is put there.
fn read_as(reader: &mut Decoder, name: &str, dtype: &pl::DataType) -> Result<()> {
    let mut empty = pl::DataFrame::new(0, vec![pl::Column::new_empty(name.into(), dtype)])?;
    let mut model = Vec::new();
    pl::ParquetWriter::new(&mut model).finish(&mut empty)?;
    let mut model = pl::ParquetReader::new(Cursor::new(&model[..]));
    let mut footer = pl::FileMetadata::clone(reader.get_metadata()?);
    footer
        .key_value_metadata
        .clone_from(&model.get_metadata()?.key_value_metadata);
    reader.set_metadata(footer.into());
    Ok(())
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

fn from_polars(series: &pl::Series) -> Result<Column> {
    use pl::DataType;
    let floats = |series: &pl::Series| -> Result<Vec<Option<f64>>> {
        Ok(series.cast(&DataType::Float64)?.f64()?.iter().collect())
    };
    Ok(match series.dtype() {
        DataType::Null => Column::Float(vec![None; series.len()]),
        DataType::Boolean => Column::Bool(series.bool()?.iter().collect()),
        DataType::String => Column::Text(
            series
                .str()?
                .iter()
                .map(|cell| cell.map(str::to_owned))
                .collect(),
        ),
        DataType::List(inner) if inner.is_primitive_numeric() => {
            let list = |cell: pl::Series| {
                let values: Option<Vec<f64>> = floats(&cell)?.into_iter().collect();
                values.ok_or_else(|| Error::bad_input("a list has a null in it"))
            };
            let cells = series
                .list()?
                .series_iter()
                .map(|cell| cell.map(list).transpose());
            Column::Floats(cells.collect::<Result<_>>()?)
        }
        number if number.is_float() => Column::Float(floats(series)?),
        number if number.is_integer() => Column::Int(
            series
                .strict_cast(&DataType::Int64)?
                .i64()?
                .iter()
                .collect(),
        ),
        other => {
            return Err(Error::bad_input(format!(
                "its type, {other}, is neither a number nor text"
            )));
        }
    })
}
