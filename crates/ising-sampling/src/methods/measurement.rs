//! The value of an observable that may be a list.

use std::fmt;
use std::sync::Arc;

use ising_stats::Estimate;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::Observable;

/// A mean over replicas.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Mean {
    /// The mean.
    pub value: f64,
    /// One standard deviation of it: 0 if it is known exactly, and `None` if no scatter shows it.
    pub error: Option<f64>,
}

impl Mean {
    /// The mean with its error, if it has one.
    pub fn estimate(self) -> Option<Estimate> {
        Some(Estimate::new(self.value, self.error?))
    }
}

impl From<Estimate> for Mean {
    fn from(Estimate { value, error }: Estimate) -> Self {
        let error = Some(error);
        Self { value, error }
    }
}

impl fmt::Display for Mean {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.estimate().filter(|estimate| estimate.error > 0.0) {
            Some(estimate) => f.pad(&estimate.to_string()),
            None => f.pad(&((self.value * 1e6).round() / 1e6).to_string()),
        }
    }
}

/// What was measured of one [`Observable`]. It serializes as its mean, or as a list of rows with
/// its key, `value` and `error`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// The observable's name.
    pub name: &'static str,
    /// What tells the entries apart, if it is a list.
    pub key: Option<&'static str>,
    /// One for each entry, and none if the graph lacks what the observable needs.
    pub means: Vec<Mean>,
    labels: Option<Arc<[String]>>,
}

impl Measurement {
    pub(crate) fn new(of: Observable, means: Vec<Mean>, sites: Option<&Arc<[String]>>) -> Self {
        Self {
            name: of.name(),
            key: of.key(),
            means,
            labels: sites.filter(|_| of.key() == Some("site")).cloned(),
        }
    }

    /// The keys of the entries, if they are the labels of sites. Otherwise they count from 0.
    pub fn labels(&self) -> Option<&[String]> {
        self.labels.as_deref()
    }
}

/// A label is a number in JSON if all are whole numbers that come back as they were written.
fn as_number(label: &str) -> Option<i32> {
    (label.parse().ok()).filter(|number: &i32| number.to_string() == label)
}

struct Entry<'a>(&'static str, Result<i64, &'a str>, Mean);

impl Serialize for Entry<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(3))?;
        match self.1 {
            Ok(number) => map.serialize_entry(self.0, &number)?,
            Err(label) => map.serialize_entry(self.0, label)?,
        }
        map.serialize_entry("value", &self.2.value)?;
        map.serialize_entry("error", &self.2.error)?;
        map.end()
    }
}

impl Serialize for Measurement {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Some(key) = self.key else {
            return self.means.first().serialize(serializer);
        };
        let labels = self.labels().unwrap_or_default();
        let are_numbers = labels.iter().all(|label| as_number(label).is_some());
        let place = |index: usize| match labels.get(index) {
            Some(label) => as_number(label)
                .filter(|_| are_numbers)
                .map(i64::from)
                .ok_or(&label[..]),
            None => Ok(index as i64),
        };
        let entries = self.means.iter().enumerate();
        serializer.collect_seq(entries.map(|(index, &mean)| Entry(key, place(index), mean)))
    }
}
