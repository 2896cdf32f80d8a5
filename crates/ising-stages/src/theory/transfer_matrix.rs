//! The stage that finds the parallel critical line from transfer matrices.

use ising_core::Dynamics;
use ising_hamiltonian::{Extrapolation, Strips};
use ising_pipeline::{
    BadInput, Checkpoint, Context, Error, Gives, Invalid, Result, Source, Stage, Table, Unit, Work,
};
use serde::{Deserialize, Serialize};

use crate::tables::CriticalPoint;
use crate::validation::{check_k, check_list};

const NOT_PARALLEL: &str = "the transfer matrix needs parallel dynamics, whose two successive \
    states are an Ising bilayer; sequential dynamics has no Hamiltonian of finite range, so use \
    the Binder method";

/// Finds J_c of parallel dynamics at each K, free of sampling noise.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TransferMatrix {
    /// Only `parallel` works. The field lets a spec swap this kind for a Binder stage.
    #[serde(default = "parallel")]
    dynamics: Dynamics,
    /// The self-interactions K.
    ks: Vec<f64>,
    /// The strips widen until the extrapolation's error is at most this.
    error: f64,
}

fn parallel() -> Dynamics {
    Dynamics::Parallel
}

impl Stage for TransferMatrix {
    const KIND: &'static str = "TransferMatrix";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<CriticalPoint>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        Invalid::unless(
            self.dynamics == Dynamics::Parallel,
            "dynamics",
            NOT_PARALLEL,
        )?;
        check_list("ks", &self.ks, check_k)?;
        Invalid::unless(
            self.error > 0.0 && self.error.is_finite(),
            "error",
            "must be a positive number",
        )
    }

    fn seconds(&self) -> f64 {
        self.ks.iter().map(|&k| seconds(k, self.error)).sum()
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let point = |work: &Work, &k: &f64| match Strips::new(k) {
            Ok(strips) => locate(work, strips, k, self.error),
            Err(too_narrow) => Ok(row(k, None, Some(too_narrow.to_string()))),
        };
        let rows = cx
            .work()
            .each(&self.ks, |&k| seconds(k, self.error), point)?;
        rows.iter()
            .filter_map(|row| row.warning.as_ref())
            .for_each(|warning| cx.warn(warning));
        Ok(Table::from_rows(&rows))
    }
}

/// One critical point from transfer matrices. Its warning says if `error` was not reached.
///
/// # Errors
/// Bad input, for sequential dynamics, a |K| too small for the strips, or an `error` that is not
/// positive.
pub fn transfer_matrix_point(
    work: &Work,
    dynamics: Dynamics,
    k: f64,
    error: f64,
) -> Result<CriticalPoint> {
    if dynamics != Dynamics::Parallel {
        return Err(Error::bad_input(NOT_PARALLEL));
    }
    let strips = Strips::new(k).bad_input()?;
    if !(error > 0.0 && error.is_finite()) {
        return Err(Error::bad_input(ising_hamiltonian::Error::TargetError(
            error,
        )));
    }
    work.announce(seconds(k, error), |work| locate(work, strips, k, error))
}

fn locate(work: &Work, strips: Strips, k: f64, error: f64) -> Result<CriticalPoint> {
    let found = strips.critical_coupling_from(error, |width| {
        let root = work
            .run_unit(&StripRoot { k: k.abs(), width })?
            .first()
            .copied();
        root.ok_or_else(|| Error::failed("a stored root of a strip is empty"))
    })?;
    let warning = (found.error > error).then(|| {
        format!(
            "at K = {k} the widest strip reaches an error of {:.1e}, not {error:e}",
            found.error
        )
    });
    Ok(row(k, Some(&found), warning))
}

fn row(k: f64, found: Option<&Extrapolation>, warning: Option<String>) -> CriticalPoint {
    let widths = found.into_iter().flat_map(|found| found.widths.clone());
    CriticalPoint {
        dynamics: Dynamics::Parallel,
        k: k + 0.0,
        j_c: found.map(|found| found.j_c),
        j_c_error: found.map(|found| found.error),
        finite_size_shift: found.and(Some(0.0)),
        finite_size_shift_error: found.and(Some(0.0)),
        j_c_infinite: found.map(|found| found.j_c),
        j_c_infinite_error: found.map(|found| found.error),
        method: "transfer-matrix".to_owned(),
        sampler: "exact".to_owned(),
        cumulant: None,
        sizes: widths
            .map(|width| width.to_string())
            .collect::<Vec<_>>()
            .join(","),
        binder: None,
        binder_error: None,
        warning,
    }
}

/// A rough cost of one point, from the widths that it usually needs.
fn seconds(k: f64, error: f64) -> f64 {
    let Ok(strips) = Strips::new(k) else {
        return 0.0;
    };
    let first_error = if k != 0.0 && k.abs() < 0.2 {
        2e-5
    } else {
        3e-6
    };
    let further = (first_error / error).log(1.8).ceil().max(0.0) as usize;
    let widest = strips
        .least_width()
        .saturating_add(further)
        .min(Strips::MAX_WIDTH);
    (Strips::MIN_WIDTH..=widest)
        .map(|width| StripRoot { k, width }.seconds())
        .sum()
}

/// The J at which one strip is critical.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct StripRoot {
    k: f64,
    width: usize,
}

impl StripRoot {
    /// Raise this when the roots change in a way that a narrow strip does not show.
    const VERSION: u32 = 1;

    fn root(&self) -> Result<f64> {
        Ok(Strips::new(self.k)?.root(self.width)?)
    }

    /// About the length of one vector: 4^w states, less the symmetries.
    fn entries(&self) -> f64 {
        4.0_f64.powf(self.width as f64) / (3.5 * self.width as f64)
    }
}

impl Unit for StripRoot {
    const KIND: &'static str = "strip-root";
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        let probe = Self { k: 0.3, width: 5 }.root().ok();
        format!("{} {probe:?}", Self::VERSION).into_bytes()
    }

    fn seconds(&self) -> f64 {
        1.2e-6 * self.entries()
    }

    fn memory(&self) -> u64 {
        (4.0 * 8.0 * self.entries()) as u64
    }

    fn run(&self, _: &mut Checkpoint) -> Result<Vec<f64>> {
        Ok(vec![self.root()?])
    }
}
