//! The type of an array's elements, and their values as floats.

use half::f16;

use super::error::NpyError;

/// The kind of number that an array holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// `bool`, read as 0 and 1.
    Boolean,
    /// Signed or unsigned, of 8 to 64 bits.
    Integer,
    /// Of 16, 32 or 64 bits.
    Float,
}

/// Appends the values of whole elements.
type Decoder = fn(&[u8], &mut Vec<f64>);

#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub kind: Kind,
    pub bytes: usize,
    pub is_i8: bool,
    pub decode: Decoder,
    /// For integers of 64 bits, which a float cannot hold.
    pub exact: Option<fn([u8; 8]) -> i128>,
}

impl Element {
    /// The type that NumPy describes as `<f8`, for example.
    pub fn described(description: &str) -> Result<Self, NpyError> {
        let big_endian = description.starts_with('>');
        macro_rules! element {
            ($kind:ident, $type:ty, $widen:expr) => {{
                const BYTES: usize = size_of::<$type>();
                let big: Decoder = |bytes, values| {
                    let elements = bytes.as_chunks::<BYTES>().0.iter();
                    values.extend(elements.map(|&bytes| $widen(<$type>::from_be_bytes(bytes))));
                };
                let little: Decoder = |bytes, values| {
                    let elements = bytes.as_chunks::<BYTES>().0.iter();
                    values.extend(elements.map(|&bytes| $widen(<$type>::from_le_bytes(bytes))));
                };
                Self {
                    kind: Kind::$kind,
                    bytes: BYTES,
                    is_i8: description.ends_with("i1"),
                    decode: if big_endian { big } else { little },
                    exact: None,
                }
            }};
        }
        let code = description.trim_start_matches(['<', '>', '|', '=']);
        Ok(match code {
            "b1" | "?" => element!(Boolean, u8, |byte| f64::from(byte != 0)),
            "i1" => element!(Integer, i8, f64::from),
            "i2" => element!(Integer, i16, f64::from),
            "i4" => element!(Integer, i32, f64::from),
            "i8" => Self {
                exact: Some(if big_endian {
                    |bytes| i64::from_be_bytes(bytes).into()
                } else {
                    |bytes| i64::from_le_bytes(bytes).into()
                }),
                ..element!(Integer, i64, |whole| whole as f64)
            },
            "u1" => element!(Integer, u8, f64::from),
            "u2" => element!(Integer, u16, f64::from),
            "u4" => element!(Integer, u32, f64::from),
            "u8" => Self {
                exact: Some(if big_endian {
                    |bytes| u64::from_be_bytes(bytes).into()
                } else {
                    |bytes| u64::from_le_bytes(bytes).into()
                }),
                ..element!(Integer, u64, |whole| whole as f64)
            },
            "f2" => element!(Float, f16, f64::from),
            "f4" => element!(Float, f32, f64::from),
            "f8" => element!(Float, f64, f64::from),
            _ => return Err(NpyError::Elements(in_words(code))),
        })
    }
}

fn in_words(code: &str) -> String {
    match code.chars().next() {
        Some('O') => "pickled Python objects".to_owned(),
        Some('U' | 'S') => "text".to_owned(),
        Some('c') => "complex numbers".to_owned(),
        Some('M' | 'm') => "dates or durations".to_owned(),
        Some('f') => "floats of extended precision".to_owned(),
        _ => format!("elements of the type {:.20}", format!("{code:?}")),
    }
}
