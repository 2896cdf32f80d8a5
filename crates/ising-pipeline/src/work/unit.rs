//! Work units: the keyed pieces of every costly computation.

use std::any::TypeId;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Checkpoint, lock, usable_seconds};
use crate::hash::Key;
use crate::{Error, Result};

/// A costly computation whose result depends on its fields alone, any seed among them.
///
/// Its key is its kind, its behaviour and its fields. List it in the
/// [`Registry`](crate::Registry), or a cluster cannot run it.
pub trait Unit: Serialize + DeserializeOwned + Clone + Send + Sync + 'static {
    /// The kind's name in tables of units.
    const KIND: &'static str;

    /// `Vec<f64>` for raw sums, or `String`.
    type Output: Payload;

    /// Bytes that change when the results would: a stream version, and the output of a few
    /// milliseconds of probe runs. It is called once in a process.
    fn behaviour() -> Vec<u8>;

    /// The spin updates that the unit takes.
    fn spin_updates(&self) -> u64 {
        0
    }

    /// About how long the unit takes on one core of this machine. It enters no key or table.
    fn seconds(&self) -> f64;

    /// About how many bytes of memory the unit needs.
    fn memory(&self) -> u64 {
        0
    }

    /// Does the work. A unit that may take over ten seconds should use `checkpoint`.
    fn run(&self, checkpoint: &mut Checkpoint) -> Result<Self::Output>;
}

/// What a [`Unit`] can give: `Vec<f64>` or `String`.
pub trait Payload: Sized {
    #[doc(hidden)]
    fn pack(self) -> (Vec<f64>, Option<String>);
    #[doc(hidden)]
    fn unpack(sums: &[f64], text: Option<&str>) -> Self;
}

impl Payload for Vec<f64> {
    fn pack(self) -> (Vec<f64>, Option<String>) {
        (self, None)
    }

    fn unpack(sums: &[f64], _: Option<&str>) -> Self {
        sums.to_vec()
    }
}

impl Payload for String {
    fn pack(self) -> (Vec<f64>, Option<String>) {
        (Vec::new(), Some(self))
    }

    fn unpack(_: &[f64], text: Option<&str>) -> Self {
        text.unwrap_or_default().to_owned()
    }
}

/// A unit of any kind, as it is queued or sent to a cluster.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct UnitOrder {
    pub key: Key,
    pub kind: String,
    /// The unit's fields as JSON.
    pub parameters: String,
    pub spin_updates: u64,
    pub seconds: f64,
    pub memory: u64,
}

/// An order and the code that fills it.
pub(crate) struct UnitTask {
    pub order: UnitOrder,
    run: Box<UnitCode>,
}

/// Why a unit gave no result.
#[derive(Clone, Debug)]
pub(crate) enum Failure {
    /// The unit's own code failed, as it would anywhere.
    OfUnit(Error),
    /// The run was stopped, or the machine, the disk or the cluster let it down.
    OfRun(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::OfRun(error)
    }
}

type UnitCode = dyn Fn(&mut Checkpoint) -> Result<(Vec<f64>, Option<String>)> + Send + Sync;

crate::row! {
    /// One work unit that a stage used, with its result.
    pub struct Finished in "units" {
        /// The hash of the unit's kind, behaviour and parameters.
        pub key: String,
        /// The kind of unit.
        pub kind: String,
        /// Its parameters, as JSON.
        pub parameters: String,
        /// The spin updates that it took.
        pub spin_updates: i64,
        /// Its raw sums.
        pub sums: Vec<f64>,
        /// Its result, if that is text.
        pub text: Option<String>,
    }
}

impl UnitTask {
    pub fn new<U: Unit>(unit: &U) -> Result<Self> {
        let mut parameters = serde_json::to_value(unit)?;
        parameters.sort_all_objects();
        let order = UnitOrder {
            parameters: parameters.to_string(),
            key: Key::of_json(json!([U::KIND, behaviour::<U>(), parameters])),
            kind: U::KIND.to_owned(),
            spin_updates: unit.spin_updates(),
            seconds: usable_seconds(unit.seconds()),
            memory: unit.memory(),
        };
        let unit = unit.clone();
        Ok(Self {
            order,
            run: Box::new(move |checkpoint| Ok(unit.run(checkpoint)?.pack())),
        })
    }

    /// The task of an order that was made by another process.
    pub fn from_order<U: Unit>(order: &UnitOrder) -> Result<Self> {
        let task = Self::new(&serde_json::from_str::<U>(&order.parameters)?)?;
        if task.order.key != order.key {
            return Err(Error::failed(format!(
                "this program's `{}` units behave differently from those of the one that submitted them",
                U::KIND
            )));
        }
        Ok(task)
    }

    pub fn run(&self, checkpoint: &mut Checkpoint) -> Result<Finished> {
        let (sums, text) = ising_tables::internal::contain(|| (self.run)(checkpoint))?;
        checkpoint.progress(1.0);
        Ok(Finished {
            key: self.order.key.to_string(),
            kind: self.order.kind.clone(),
            parameters: self.order.parameters.clone(),
            spin_updates: self.order.spin_updates.try_into().unwrap_or(i64::MAX),
            sums,
            text,
        })
    }
}

/// The hash of [`Unit::behaviour`], which is probed once in a process.
pub(crate) fn behaviour<U: Unit>() -> Key {
    static PROBED: Mutex<BTreeMap<TypeId, Arc<OnceLock<Key>>>> = Mutex::new(BTreeMap::new());
    let slot = Arc::clone(lock(&PROBED).entry(TypeId::of::<U>()).or_default());
    *slot.get_or_init(|| Key::of_bytes(&U::behaviour()))
}
