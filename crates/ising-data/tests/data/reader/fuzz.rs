//! A seeded mutation fuzzer: no bytes and no options make the reader panic.

use std::cell::Cell;
use std::io::Cursor;

use ising_data::reader::{Column, Decimal, Delimiter, Reader};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestRunner};

use super::damaged::REFUSED;
use super::options;
use super::ordinary::NAMED;
use super::packed::{array, gzip};

const TOKENS: &[&[u8]] = &[
    b"\n",
    b"\r",
    b"\"",
    b",",
    b";",
    b"\t",
    b" ",
    b"|",
    b"#",
    b".",
    b"-",
    b"e",
    b"0",
    b"1,234",
    b"*",
    b"\0",
    b"\xff\xfe",
    b"\xef\xbb\xbf",
    b"\xe2\x88",
    b"sep=",
    b"NaN",
    b"[",
    b":",
    b"=",
    b"(",
    b")",
    b"(5)",
    b"+/-",
    b"*^",
    b"`",
    b"\n# L = 8\n",
    b"@ s1 legend \"",
    b" 1 2 3 4 5 6 7 8",
];

#[test]
fn mutated_files_never_panic() {
    fuzz(4_000);
}

#[test]
#[ignore = "long"]
fn many_mutated_files_never_panic() {
    fuzz(50_000);
}

fn fuzz(cases: u32) {
    let texts = NAMED
        .iter()
        .copied()
        .chain(REFUSED.iter().map(|case| case.0));
    let binary = [
        array(&[3, 2]),
        gzip(&array(&[4])),
        gzip(NAMED[0].as_bytes()),
    ];
    let mut seeds: Vec<Vec<u8>> = texts.map(|text| text.into()).collect();
    seeds.extend(std::iter::repeat_n(binary, 5).flatten());
    let insertion = prop_oneof![4 => select(TOKENS).prop_map(<[u8]>::to_vec), 1 => prop::collection::vec(any::<u8>(), 0..3)];
    let edits = prop::collection::vec((any::<Index>(), 0..4_usize, insertion), 1..8);
    let delimiters = select(&[Delimiter::Comma, Delimiter::Tab, Delimiter::Space][..]);
    let decimals = select(&[Decimal::Point, Decimal::Comma][..]);
    let settings = (
        prop::option::weighted(0.2, delimiters),
        prop::option::weighted(0.2, decimals),
        prop::option::weighted(0.2, any::<bool>()),
        select(&[0, 0, 0, 1][..]),
        prop::bool::weighted(0.1),
        prop::bool::weighted(0.3),
        prop::bool::weighted(0.3),
    );
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(3289),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let read = Cell::new(0);
    let outcome = TestRunner::new(config).run(
        &(select(seeds), edits, settings),
        |(seed, edits, settings)| {
            let mut bytes = seed;
            for (at, removed, inserted) in edits {
                let at = at.index(bytes.len() + 1);
                bytes.splice(at..bytes.len().min(at + removed), inserted);
            }
            let options = options(|o| {
                (
                    o.delimiter,
                    o.decimal,
                    o.header,
                    o.skip_lines,
                    o.transpose,
                    o.series,
                    o.sizes_as_names,
                ) = settings
            });
            let Ok(mut reader) = Reader::from_stream("f", Cursor::new(bytes), &options) else {
                return Ok(());
            };
            let mut requests: Vec<_> = reader.columns().iter().map(Column::text).collect();
            requests.extend(
                reader
                    .column("M")
                    .or_else(|_| reader.only_column("--column"))
                    .map(|column| column.numbers()),
            );
            let columns = reader.columns().iter();
            let errors = Vec::from_iter(columns.filter_map(|column| reader.errors_of(column)));
            for column in errors.iter().chain(&reader.settings()) {
                prop_assert!(reader.preview(column).iter().all(|value| value.is_finite()));
                requests.push(column.text());
            }
            if let Ok(data) = reader.read(&requests) {
                read.set(read.get() + 1);
                prop_assert!(data.rows > 0);
                prop_assert!(data.texts.iter().all(|column| column.len() == data.rows));
                prop_assert!(data.numbers.iter().all(|column| column.len() == data.rows
                    && column.iter().all(|value| value.is_finite())));
            }
            Ok(())
        },
    );
    outcome.unwrap();
    assert!(
        read.get() > cases / 20,
        "only {} files were read",
        read.get()
    );
}
