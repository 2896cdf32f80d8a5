//! NumPy arrays, and files that are compressed with gzip.

use std::io::Read;

use super::{options, read, read_with};

/// A .npy file whose header claims this shape, and which holds at most 100 of the values 0, 1, 2, ….
pub fn array(shape: &[usize]) -> Vec<u8> {
    let axes: String = shape.iter().map(|axis| format!("{axis},")).collect();
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({axes}), }}\n");
    let count = shape.iter().product::<usize>().min(100);
    let values = (0..count).flat_map(|value| (value as f64).to_le_bytes());
    let length = (header.len() as u16).to_le_bytes();
    let start = [b"\x93NUMPY\x01\x00", &length[..], header.as_bytes()].concat();
    start.into_iter().chain(values).collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut encoder = flate2::read::GzEncoder::new(bytes, flate2::Compression::fast());
    encoder.read_to_end(&mut packed).unwrap();
    packed
}

#[test]
fn an_array_is_a_table_without_names() {
    assert_eq!(read(array(&[3]), &[]).unwrap().numbers, [[0.0, 1.0, 2.0]]);
    assert_eq!(
        read(gzip(&array(&[3, 2])), &["2"]).unwrap().numbers,
        [[1.0, 3.0, 5.0]]
    );
    let turned = read_with(array(&[3, 2]), &["2"], &options(|o| o.transpose = true));
    assert_eq!(turned.unwrap().numbers, [[2.0, 3.0]]);
    let row = read_with(array(&[1, 3]), &[], &options(|o| o.series = true));
    assert_eq!(row.unwrap().numbers, [[0.0, 1.0, 2.0]]);
}

#[test]
fn an_array_that_is_no_table_or_claims_too_much_is_refused() {
    for (shape, cause) in [
        (&[2, 2, 2][..], "one or two axes"),
        (&[0, 1 << 40], "empty"),
        (&[40_000_000], "cut off"),
        (&[1 << 40], "limit"),
        (&[1 << 20, 1 << 20], "limit"),
    ] {
        let message = read(array(shape), &["1"]).unwrap_err().to_string();
        assert!(message.contains(cause), "{shape:?}: {message}");
    }
}

#[test]
fn gzip_is_unpacked_to_its_end_or_refused() {
    let appended = [gzip(b"M\n1\n"), gzip(b"2\n")].concat();
    assert_eq!(read(appended, &["M"]).unwrap().numbers, [[1.0, 2.0]]);
    let packed = gzip("0.5\n".repeat(1000).as_bytes());
    let message = read(&packed[..packed.len() - 4], &[])
        .unwrap_err()
        .to_string();
    assert!(message.contains("damaged or cut off"), "{message}");
}
