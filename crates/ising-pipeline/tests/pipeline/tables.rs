//! Tables: Parquet round trips, schemas and provenance.

use ising_pipeline::table::{Metadata, ParquetFile};
use ising_pipeline::{Column, Table};

use crate::folder::Folder;
use crate::toy::Mean;

#[test]
fn every_type_of_column_survives_parquet() {
    let table = Table::new([
        (
            "float",
            Column::Float(vec![Some(0.1), None, Some(f64::MIN_POSITIVE)]),
        ),
        ("int", Column::Int(vec![Some(i64::MIN), None, Some(1)])),
        (
            "text",
            Column::Text(vec![Some("τ".to_owned()), None, Some(String::new())]),
        ),
        ("bool", Column::Bool(vec![Some(true), None, Some(false)])),
        (
            "floats",
            Column::Floats(vec![Some(vec![1.5, -2.0]), None, Some(Vec::new())]),
        ),
    ])
    .unwrap();
    for table in [table.take(&[]), table.take(&[1]), table] {
        let bytes = table.to_parquet(&Metadata::new()).unwrap();
        assert_eq!(
            ParquetFile::from_bytes(bytes, "test")
                .unwrap()
                .table()
                .unwrap(),
            table
        );
    }
}

#[test]
fn rows_are_read_from_any_table_that_can_hold_them() {
    let rows = |size, mean| {
        Table::new([("mean", mean), ("size", size)])
            .unwrap()
            .rows::<Mean>()
    };
    let (ints, floats) = (|n| Column::Int(vec![n]), |x| Column::Float(vec![Some(x)]));
    assert_eq!(
        rows(floats(4.0), ints(Some(2))).unwrap(),
        [Mean { size: 4, mean: 2.0 }]
    );
    let message = |size, mean| rows(size, mean).unwrap_err().to_string();
    assert_eq!(
        message(floats(4.5), floats(2.0)),
        "column `size`: 4.5 in row 1 is not an integer"
    );
    assert_eq!(
        message(ints(None), floats(2.0)),
        "column `size` is empty in row 1"
    );
    assert_eq!(
        message(floats(4.0), Column::Bool(vec![Some(true)])),
        "column `mean`: its type is bool, not float"
    );
}

#[test]
fn appending_fills_columns_that_one_table_lacks() {
    let mut table = Table::new([("a", Column::Int(vec![Some(1)]))]).unwrap();
    table
        .append(
            Table::new([
                ("b", Column::Int(vec![Some(2)])),
                ("a", Column::Float(vec![Some(0.5)])),
            ])
            .unwrap(),
        )
        .unwrap();
    assert_eq!(table.floats("a").unwrap(), [Some(1.0), Some(0.5)]);
    assert_eq!(table.floats("b").unwrap(), [None, Some(2.0)]);
}

#[test]
fn published_tables_carry_their_provenance() {
    let folder = Folder::after_run();
    for name in ["means.parquet", "means.units.parquet"] {
        let file = ParquetFile::open(&folder.path("data/toy").join(name)).unwrap();
        let entry = |key: &str| file.metadata()[&format!("ising.{key}")].as_str();
        assert_eq!(
            [entry("format"), entry("seed"), entry("kind")],
            ["1", "7", "Sample"]
        );
        assert_eq!(entry("version"), ising_pipeline::VERSION);
        assert_eq!(entry("key").len(), 32);
        assert!(entry("parameters").contains(r#""sizes":[30,60]"#));
    }
}

#[test]
fn narrow_numbers_and_categories_from_pyarrow_are_widened() {
    let bytes = include_bytes!("../formats/pyarrow.parquet").to_vec();
    let expected = Table::new([
        ("f32", Column::Float(vec![Some(1.5), None])),
        ("i8", Column::Int(vec![Some(1), Some(-1)])),
        ("u8", Column::Int(vec![Some(255), None])),
        ("i16", Column::Int(vec![Some(-300), Some(2)])),
        ("u16", Column::Int(vec![Some(65535), Some(2)])),
        ("i32", Column::Int(vec![Some(-7), Some(2)])),
        (
            "category",
            Column::Text(vec![Some("b".to_owned()), Some("a".to_owned())]),
        ),
    ]);
    assert_eq!(
        ParquetFile::from_bytes(bytes, "test")
            .unwrap()
            .table()
            .unwrap(),
        expected.unwrap()
    );
}
