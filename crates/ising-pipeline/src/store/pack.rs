//! Packs: files of finished units, to which one process only ever appends.
//!
//! After the header each unit is a mark, a length, a checksum and its fields, so that damage
//! costs only the units that it touches.

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::cache::{header, split_header};
use crate::hash::Key;
use crate::work::Finished;
use crate::{Error, Result, write_atomically};

const MARK: &[u8] = b"\nunit";

/// The most work that a power cut loses beyond what a killed process would.
const SYNC_INTERVAL: Duration = Duration::from_secs(2);

/// A unit as a pack holds it. Few of those in a cache are asked for, so they stay encoded.
#[derive(Clone)]
pub(crate) struct Packed {
    pub key: Key,
    bytes: Vec<u8>,
}

/// The intact units of a pack, and whether there was anything else in it.
#[derive(Default)]
pub(crate) struct Contents {
    pub units: Vec<Packed>,
    pub damaged: bool,
}

impl Packed {
    pub fn new(unit: &Finished) -> Result<Self> {
        let key = Key::parse(&unit.key).ok_or_else(|| Error::failed("a unit has no valid key"))?;
        let fields = (
            key,
            &unit.kind,
            &unit.parameters,
            unit.spin_updates,
            &unit.sums,
            &unit.text,
        );
        let fields = postcard::to_stdvec(&fields)?;
        let length = u32::try_from(fields.len())?.to_le_bytes();
        let bytes = [
            MARK,
            &length,
            &Key::of_bytes(&fields).0.to_le_bytes(),
            &fields,
        ]
        .concat();
        Ok(Self { key, bytes })
    }

    /// The unit at the start of `bytes`, if it is intact.
    fn first_of(bytes: &[u8]) -> Option<Self> {
        let (length, rest) = bytes.strip_prefix(MARK)?.split_first_chunk()?;
        let (checksum, rest) = rest.split_first_chunk()?;
        let (fields, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        (Key::of_bytes(fields).0 == u128::from_le_bytes(*checksum)).then_some(())?;
        let (key, _) = postcard::take_from_bytes(fields).ok()?;
        Some(Self {
            key,
            bytes: bytes[..bytes.len() - rest.len()].to_vec(),
        })
    }

    pub fn unpack(&self) -> Result<Finished> {
        let fields = &self.bytes[MARK.len() + size_of::<u32>() + size_of::<Key>()..];
        let (key, kind, parameters, spin_updates, sums, text) = postcard::from_bytes(fields)?;
        Ok(Finished {
            key,
            kind,
            parameters,
            spin_updates,
            sums,
            text,
        })
    }

    pub fn size(&self) -> u64 {
        self.bytes.len() as u64
    }
}

/// Reads a pack. One that another process has merged away is empty.
pub(crate) fn read(path: &Path) -> Result<Contents> {
    let bytes = match std::fs::read(path) {
        Ok(bytes) => bytes,
        Err(_) if !path.exists() => return Ok(Contents::default()),
        Err(e) => return Err(Error::io("read", path, e)),
    };
    let body = split_header(path, &bytes)?
        .filter(|(label, _)| *label == "pack")
        .map(|(_, body)| body);
    let mut contents = Contents {
        units: Vec::new(),
        damaged: body.is_none(),
    };
    let mut rest = body.unwrap_or(&bytes);
    while !rest.is_empty() {
        if let Some(unit) = Packed::first_of(rest) {
            rest = &rest[unit.bytes.len()..];
            contents.units.push(unit);
        } else {
            contents.damaged = true;
            rest = memchr::memmem::find(&rest[1..], MARK).map_or(&[], |next| &rest[1 + next..]);
        }
    }
    Ok(contents)
}

/// Writes a whole pack atomically.
pub(crate) fn write<'a>(path: &Path, units: impl IntoIterator<Item = &'a Packed>) -> Result<()> {
    let mut bytes = header("pack").into_bytes();
    units
        .into_iter()
        .for_each(|unit| bytes.extend_from_slice(&unit.bytes));
    write_atomically(path, &bytes)
}

/// A name that no other process on any machine will choose.
pub(crate) fn unique_name() -> String {
    use std::hash::{BuildHasher, RandomState};
    format!(
        "{:016x}",
        RandomState::new().hash_one((std::process::id(), std::time::SystemTime::now()))
    )
}

/// A pack that is open for appending.
pub(crate) struct Appender {
    path: PathBuf,
    file: File,
    synced_at: Instant,
}

impl Appender {
    pub fn open(path: PathBuf) -> Result<Self> {
        let file = OpenOptions::new()
            .append(true)
            .open(&path)
            .map_err(|e| Error::io("write", &path, e))?;
        Ok(Self {
            path,
            file,
            synced_at: Instant::now(),
        })
    }

    /// Appends a unit. It is an error if the pack has meanwhile been merged into another.
    pub fn append(&mut self, unit: &Packed) -> Result<()> {
        let mut append = || -> std::io::Result<()> {
            let length = self.file.metadata()?.len();
            // On a full disk, leave no half of a unit behind.
            self.file
                .write_all(&unit.bytes)
                .inspect_err(|_| _ = cut_back(&self.path, length))?;
            if self.synced_at.elapsed() >= SYNC_INTERVAL {
                self.file.sync_data()?;
                self.synced_at = Instant::now();
            }
            self.path.metadata().map(drop)
        };
        append().map_err(|e| Error::io("write", &self.path, e))
    }
}

/// Opens the file anew, since Windows cannot shorten one that is open for appending.
fn cut_back(path: &Path, length: u64) -> std::io::Result<()> {
    OpenOptions::new().write(true).open(path)?.set_len(length)
}
