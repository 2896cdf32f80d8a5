//! The parameters of a stage that refer to other stages and to files.
//!
//! Each serializes as a marked object, so the engine finds them wherever they are in a stage's
//! parameters, and puts their content in its key in place of their names.

use std::fmt;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Row, Schema};

pub(crate) const INPUT_MARK: &str = "$input";
pub(crate) const FILE_MARK: &str = "$file";

/// A parameter that names another stage, whose table has rows `R`.
///
/// `R` is a [`Row`], [`AnyTable`] or [`AnyStage`]. An `Option<Input<R>>` is an optional input and a
/// `Vec<Input<R>>` a list of them. A [`Context`](crate::Context) gives the table.
pub struct Input<R> {
    pub(crate) stage: String,
    rows: PhantomData<fn() -> R>,
}

/// As the `R` of an [`Input`]: a table with any columns.
pub enum AnyTable {}

/// As the `R` of an [`Input`]: any stage, even one that gives files and no table.
pub enum AnyStage {}

/// What an [`Input`] can ask of a stage: a [`Row`], [`AnyTable`] or [`AnyStage`].
pub trait Takes {
    /// The columns that the stage's table must have, or `None` if it need not give a table.
    #[doc(hidden)]
    fn columns() -> Option<Schema>;
}

impl<R: Row> Takes for R {
    fn columns() -> Option<Schema> {
        Some(R::schema())
    }
}

impl Takes for AnyTable {
    fn columns() -> Option<Schema> {
        Some(Schema::new("any", ""))
    }
}

impl Takes for AnyStage {
    fn columns() -> Option<Schema> {
        None
    }
}

impl<R> Clone for Input<R> {
    fn clone(&self) -> Self {
        Self {
            stage: self.stage.clone(),
            rows: PhantomData,
        }
    }
}

impl<R> fmt::Debug for Input<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.stage.fmt(f)
    }
}

impl<R: Takes> Serialize for Input<R> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(2))?;
        map.serialize_entry(INPUT_MARK, &self.stage)?;
        map.serialize_entry("takes", &R::columns())?;
        map.end()
    }
}

impl<'de, R> Deserialize<'de> for Input<R> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stage = String::deserialize(deserializer)?;
        Ok(Self {
            stage,
            rows: PhantomData,
        })
    }
}

/// A parameter that names a file, relative to the spec that names it.
///
/// The file must exist before anything runs, and its content is part of the stage's key.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename = "$file")]
pub struct File(PathBuf);

impl File {
    /// Where the file is.
    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Serialize for File {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([(FILE_MARK, &self.0)])
    }
}
