use std::io::Cursor;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{Array, NpyError, Writer};

fn file(descr: &str, fortran: &str, shape: &str, values: &[u8]) -> Vec<u8> {
    let text = format!("{{'descr': {descr}, 'fortran_order': {fortran}, 'shape': {shape}, }}\n");
    let length = (text.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\x00", &length[..], text.as_bytes(), values].concat()
}

fn streamed(bytes: &[u8]) -> Result<Vec<f64>, NpyError> {
    Array::from_stream(Cursor::new(bytes.to_vec()))?.values()
}

fn opened(bytes: &[u8]) -> Result<Array, NpyError> {
    let mut file = tempfile::tempfile()?;
    std::io::Write::write_all(&mut file, bytes)?;
    Array::from_file(file)
}

#[test]
fn every_type_is_read_in_both_byte_orders() {
    let cases: [(&str, &[u8], f64); 12] = [
        ("b1", &[1], 1.0),
        ("i1", &[0xff], -1.0),
        ("u1", &[0xff], 255.0),
        ("i2", &(-300_i16).to_le_bytes(), -300.0),
        ("u2", &40_000_u16.to_le_bytes(), 4e4),
        ("i4", &(-70_000_i32).to_le_bytes(), -7e4),
        ("u4", &3_000_000_000_u32.to_le_bytes(), 3e9),
        ("i8", &(-5_000_000_000_i64).to_le_bytes(), -5e9),
        ("u8", &5_000_000_000_u64.to_le_bytes(), 5e9),
        ("f2", &[0x00, 0xbe], -1.5),
        ("f4", &0.375_f32.to_le_bytes(), 0.375),
        ("f8", &0.1_f64.to_le_bytes(), 0.1),
    ];
    for (code, little, value) in cases {
        let big: Vec<u8> = little.iter().rev().copied().collect();
        for (mark, bytes) in [('<', little), ('>', &big)] {
            let file = file(&format!("'{mark}{code}'"), "False", "(1,)", bytes);
            assert_eq!(streamed(&file).unwrap(), [value], "{mark}{code}");
        }
    }
}

#[test]
fn fortran_order_is_turned() {
    let mut bytes = [0; 24];
    for (t, y, x) in (0..24).map(|n| (n / 12, n / 4 % 3, n % 4)) {
        bytes[t + 2 * y + 6 * x] = (12 * t + 4 * y + x) as u8;
    }
    let file = file("'|u1'", "True", "(2L, 3L, 4L)", &bytes);
    let counting: Vec<f64> = (0..24).map(f64::from).collect();
    assert_eq!(streamed(&file).unwrap(), counting);
    assert_eq!(opened(&file).unwrap().values().unwrap(), counting);
}

#[test]
fn a_large_file_in_fortran_order_is_read_in_passes() {
    let (count, length) = (4_500, 500);
    let values = (0..count * length).flat_map(|n| (n as f64).to_le_bytes());
    let file = file("'<f8'", "True", "(4500, 500)", &values.collect::<Vec<_>>());
    let mut slices = opened(&file).unwrap().slices();
    for t in 0..count {
        let slice = slices.next_slice().unwrap().unwrap();
        assert_eq!([slice[0], slice[499]], [t, t + 499 * count].map(f64::from));
    }
    assert!(slices.next_slice().unwrap().is_none());
}

#[test]
fn damage_is_refused_with_its_cause() {
    let one = file("'|i1'", "False", "(1,)", &[1]);
    let cases = [
        (
            file("'<f8'", "True", "(1000000, 1000000)", &[0; 8]),
            "cut off",
        ),
        (
            file("'<f8'", "False", "(1000000000000,)", &[0; 8]),
            "cut off",
        ),
        (
            file("'<f8'", "False", "(4294967296, 4294967296)", &[]),
            "larger",
        ),
        (file("'<f8'", "False", "(-1,)", &[]), "shape"),
        (file("'|O'", "False", "(1,)", &[]), "Python objects"),
        (file("[('a', '<f8')]", "False", "(1,)", &[]), "records"),
        ([&one[..], &one].concat(), "several arrays"),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff{".to_vec(), "cut off"),
        (b"1 2 3\n".to_vec(), "not a .npy"),
    ];
    for (bytes, cause) in cases {
        for error in [opened(&bytes).err(), streamed(&bytes).err()] {
            let message = error.expect(cause).to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}

#[test]
fn the_written_file_is_whole_at_every_moment() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("frames.npy");
    let shape = || Array::open(&path).unwrap().shape().to_vec();
    let mut writer = Writer::create(&path, &[1, 2]).unwrap();
    assert_eq!(shape(), [0, 1, 2]);
    writer.push(&[1, -1]).unwrap();
    writer.flush().unwrap();
    writer.push(&[-1, -1]).unwrap();
    assert_eq!(shape(), [1, 1, 2]);
    assert!(writer.push(&[1]).is_err());
    drop(writer);
    let values = Array::open(&path).unwrap().values().unwrap();
    assert_eq!(values, [1.0, -1.0, -1.0, -1.0]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5_000,
        rng_seed: RngSeed::Fixed(3289),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn mutated_files_never_panic(
        descr in select(&["'|b1'", "'>i2'", "'<f2'", "'<f8'"][..]),
        fortran in select(&["True", "False"][..]),
        shape in select(&["()", "(3,)", "(0, 2)", "(2, 0)", "(2, 1, 3)"][..]),
        number in select(&["", "9", "99999", "999999999999999999"][..]),
        edits in prop::collection::vec((any::<Index>(), any::<u8>()), 0..3),
        kept in 0..240_usize,
    ) {
        let shape = shape.replace('2', &format!("2{number}"));
        let mut bytes = file(descr, fortran, &shape, &[7; 48]);
        for (at, byte) in edits {
            *at.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(kept);
        if let Ok(array) = Array::from_stream(Cursor::new(bytes)) {
            let promised: usize = array.shape().iter().product();
            prop_assert!(array.values().ok().is_none_or(|values| values.len() == promised));
        }
    }
}
