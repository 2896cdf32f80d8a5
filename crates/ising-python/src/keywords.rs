//! The keywords of a call as Rust values. Every error names its keyword.

use std::fmt::Display;
use std::str::FromStr;

use ising_sampling::Local;
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyString};

use crate::messages::{check_memory, exception};

/// A list of sizes or names that is longer than this is a mistake.
const LONGEST_LIST: usize = 1000;

/// The keywords of one call. One that is missing or `None` was not given.
#[derive(FromPyObject)]
pub struct Keywords<'py>(Bound<'py, PyDict>);

/// What was given for one keyword.
pub struct Value<'py> {
    pub name: &'static str,
    pub object: Bound<'py, PyAny>,
}

impl<'py> Keywords<'py> {
    pub fn py(&self) -> Python<'py> {
        self.0.py()
    }

    /// The keyword as `read` understands it, if it was given.
    pub fn get<T>(
        &self,
        name: &'static str,
        read: impl FnOnce(&Value<'py>) -> PyResult<T>,
    ) -> PyResult<Option<T>> {
        let given = self.0.get_item(name)?.filter(|object| !object.is_none());
        given
            .map(|object| read(&Value { name, object }))
            .transpose()
    }

    pub fn require<T>(
        &self,
        name: &'static str,
        read: impl FnOnce(&Value<'py>) -> PyResult<T>,
    ) -> PyResult<T> {
        let missing =
            || PyTypeError::new_err(format!("{name}: this must be given, and not as None"));
        self.get(name, read)?.ok_or_else(missing)
    }

    /// Puts the keyword in place of a library's default, if it was given.
    pub fn set<T>(
        &self,
        default: &mut T,
        name: &'static str,
        read: impl FnOnce(&Value<'py>) -> PyResult<T>,
    ) -> PyResult<()> {
        if let Some(given) = self.get(name, read)? {
            *default = given;
        }
        Ok(())
    }

    pub fn flag(&self, name: &'static str) -> PyResult<bool> {
        let read = |value: &Value| {
            value
                .object
                .extract()
                .map_err(|_| value.wrong_type("True or False"))
        };
        Ok(self.get(name, read)?.unwrap_or(false))
    }

    /// The keyword as something to read, with the codes that `missing` declares.
    pub fn input(&self, name: &'static str) -> PyResult<Option<ising_data::Input>> {
        self.get(name, |value| {
            let mut input = value.input()?;
            self.set(&mut input.missing, "missing", |codes| {
                codes.list(Value::word)
            })?;
            Ok(input)
        })
    }

    pub fn threads(&self) -> PyResult<usize> {
        let read = |value: &Value| match value.count()? {
            threads @ 1..=Local::MAX_THREADS => Ok(threads),
            _ => Err(value.invalid(format!("must be from 1 to {}", Local::MAX_THREADS))),
        };
        Ok(self
            .get("threads", read)?
            .unwrap_or_else(Local::default_threads))
    }

    /// What to call with the fraction of the work that is done.
    pub fn progress(&self) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.get("progress", |value| Ok(value.object.clone()))
    }
}

impl Value<'_> {
    pub fn number(&self) -> PyResult<f64> {
        let number = self.float("a number")?;
        let finite = Some(number).filter(|number| number.is_finite());
        finite.ok_or_else(|| self.invalid(format!("expected a finite number, not {number}")))
    }

    /// A whole number from 0 up, which may be written as a float, such as `1e5`.
    pub fn count<T: TryFrom<u64>>(&self) -> PyResult<T> {
        let too_large = || self.invalid("the number is too large");
        let count = match (self.float("a whole number")?, self.object.extract::<u64>()) {
            (_, Ok(count)) => count,
            (x, _) if x >= u64::MAX as f64 => return Err(too_large()),
            (x, _) if x >= 0.0 && x.fract() == 0.0 => x as u64,
            (x, _) => {
                return Err(self.invalid(format!(
                    "expected a whole number that is not negative, not {x}"
                )));
            }
        };
        T::try_from(count).map_err(|_| too_large())
    }

    pub fn text(&self) -> PyResult<String> {
        self.object
            .extract()
            .map_err(|_| self.wrong_type("a string"))
    }

    /// A name that a library parses.
    pub fn named<T: FromStr<Err: Display>>(&self) -> PyResult<T> {
        self.text()?.parse().map_err(|error| self.invalid(error))
    }

    pub fn one_of<T: Copy>(&self, choices: &[(&str, T)]) -> PyResult<T> {
        let given = self.text()?;
        let found = choices
            .iter()
            .find(|(name, _)| *name == given.replace('_', "-"));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let names = Vec::from_iter(choices.iter().map(|(name, _)| *name));
            self.invalid(format!("{given:?} is none of {}", names.join(", ")))
        })
    }

    /// The items of any iterable. A string or a number is a list of one.
    pub fn list<T>(&self, read: impl Fn(&Self) -> PyResult<T>) -> PyResult<Vec<T>> {
        let items = match self.object.try_iter() {
            Ok(items) if !self.object.is_instance_of::<PyString>() => items,
            _ => return Ok(vec![read(self)?]),
        };
        let item = |(index, object): (usize, PyResult<_>)| match index {
            LONGEST_LIST => Err(self.invalid(format!("more than {LONGEST_LIST} items"))),
            _ => read(&Self {
                name: self.name,
                object: object?,
            }),
        };
        items.enumerate().map(item).collect()
    }

    /// An array as `_arrays.packed` gives it: its shape, and its values with the last index fastest.
    pub fn array(&self) -> PyResult<(Vec<usize>, Vec<f64>)> {
        let (shape, bytes) = (self.object.get_item(0)?, self.object.get_item(1)?);
        Ok((shape.extract()?, floats(bytes.extract()?)?))
    }

    pub fn column(&self) -> PyResult<Vec<f64>> {
        match self.array()? {
            (shape, values) if shape.iter().filter(|&&length| length != 1).count() <= 1 => {
                Ok(values)
            }
            (shape, _) => Err(self.invalid(format!(
                "expected one column of numbers, not the shape {shape:?}"
            ))),
        }
    }

    pub fn invalid(&self, cause: impl Display) -> PyErr {
        PyValueError::new_err(format!("{}: {cause}", self.name))
    }

    fn float(&self, expected: &str) -> PyResult<f64> {
        match self.object.extract::<f64>() {
            Ok(number) if !self.object.is_instance_of::<PyBool>() => Ok(number),
            Err(error) if error.is_instance_of::<PyOverflowError>(self.object.py()) => {
                Err(self.invalid("the number is too large"))
            }
            _ => Err(self.wrong_type(expected)),
        }
    }

    fn wrong_type(&self, expected: &str) -> PyErr {
        match self.object.get_type().name() {
            Ok(found) => {
                PyTypeError::new_err(format!("{}: expected {expected}, not {found}", self.name))
            }
            Err(error) => error,
        }
    }
}

/// The values of a float64 array, from its bytes.
pub fn floats(bytes: &[u8]) -> PyResult<Vec<f64>> {
    check_memory(bytes.len() as u64).map_err(exception)?;
    let (values, _) = bytes.as_chunks();
    Ok(values.iter().copied().map(f64::from_ne_bytes).collect())
}
