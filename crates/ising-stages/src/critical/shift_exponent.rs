//! The stage that fits the singularity of the parallel line at small K, in several ways.

use ising_fit::{FitData, Parameter, fit};
use ising_pipeline::{BadInput, Context, Error, Gives, Input, Result, Source, Stage, Table};
use libm::{log, pow};
use serde::{Deserialize, Serialize};

use super::line_shifts::{ISING_SHIFT_EXPONENT, LineShift};
use crate::tables::FitVariant;

/// A relative correction: its name, and its terms as (s, n) for K^s·(ln K)^n.
type ShiftCorrection = (&'static str, &'static [(f64, f64)]);

/// K^(4/7) is expected, since K's scaling field is K·(1 + const·(J − J_c(0))). K^(8/7) is next in
/// that series, and comes from the lattice's leading irrelevant field too. K^(3/7) would be a term
/// linear in |K|, and the logarithm a resonance.
const CORRECTIONS: [ShiftCorrection; 5] = [
    ("K^(4/7)", &[(4.0 / 7.0, 0.0)]),
    ("K^(8/7)", &[(8.0 / 7.0, 0.0)]),
    ("K^(4/7), K^(8/7)", &[(4.0 / 7.0, 0.0), (8.0 / 7.0, 0.0)]),
    ("K^(3/7)", &[(3.0 / 7.0, 0.0)]),
    ("K^(4/7) ln K", &[(4.0 / 7.0, 1.0)]),
];

/// How many of the least and of the greatest K each shorter range leaves out.
const TRIMS: [(usize, usize); 4] = [(1, 0), (0, 1), (1, 1), (0, 2)];

/// The shortest range must leave a degree of freedom to three parameters.
const LEAST_POINTS: usize = 6;

/// Fits J_c(0) − J_c = d·K^c·|ln K|^p·(1 + e·K^(4/7)). It gives `c` with p = 0, `p` with c = 4/7,
/// and `d` with both held so. The systematic error of each is its largest change under another
/// correction, a shorter range, or no extrapolation in L.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ShiftExponent {
    /// The shifts, at six or more K below 1.
    shifts: Input<LineShift>,
}

impl Stage for ShiftExponent {
    const KIND: &'static str = "ShiftExponent";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<FitVariant>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        Ok(Table::from_rows(&variants(cx.rows(&self.shifts)?)?))
    }
}

fn variants(mut shifts: Vec<LineShift>) -> Result<Vec<FitVariant>> {
    shifts.sort_by(|a, b| a.k.total_cmp(&b.k));
    if shifts.len() < LEAST_POINTS || !shifts.iter().all(|row| 0.0 < row.k && row.k < 1.0) {
        return Err(Error::bad_input(format!(
            "`shifts` must have {LEAST_POINTS} or more rows, all with 0 < K < 1"
        )));
    }
    let finite = Vec::from_iter(shifts.iter().map(|row| LineShift {
        shift: row.finite_shift,
        shift_error: row.finite_shift_error,
        ..row.clone()
    }));
    let expected = CORRECTIONS[0];
    let mut ways = Vec::from(CORRECTIONS.map(|correction| (correction, &shifts[..])));
    ways.extend(TRIMS.map(|(low, high)| (expected, &shifts[low..shifts.len() - high])));
    ways.push((("K^(4/7), largest L", expected.1), &finite));
    let mut rows = Vec::new();
    for wanted in ["c", "p", "d"] {
        let fits = ways
            .iter()
            .map(|&(correction, shifts)| variant(wanted, correction, shifts));
        rows.extend(FitVariant::led_by_first(fits.collect::<Result<_>>()?));
    }
    Ok(rows)
}

/// One fit of the `wanted` parameter. An exponent that is not wanted keeps its Ising value.
fn variant(
    wanted: &str,
    (form, terms): ShiftCorrection,
    shifts: &[LineShift],
) -> Result<FitVariant> {
    let column = |cell: fn(&LineShift) -> f64| shifts.iter().map(cell).collect();
    let data = FitData::new(column(|row| row.k), column(|row| row.shift))
        .and_then(|data| data.with_errors(column(|row| row.shift_error)))
        .bad_input()?;
    let exponent = |name, value| {
        if name == wanted {
            Parameter::free(name, value)
        } else {
            Parameter::fixed(name, value)
        }
    };
    let leading = [
        Parameter::free("d", shifts[0].reduced),
        exponent("c", ISING_SHIFT_EXPONENT),
        exponent("p", 0.0),
    ];
    let amplitudes = (0..terms.len()).map(|index| Parameter::free(format!("e{index}"), 0.0));
    let start: Vec<_> = leading.into_iter().chain(amplitudes).collect();
    let model = |&k: &f64, p: &[f64]| {
        let terms = terms.iter().zip(&p[3..]);
        let correction: f64 = terms
            .map(|(&(s, n), e)| e * pow(k, s) * pow(log(k), n))
            .sum();
        p[0] * pow(k, p[1]) * pow(-log(k), p[2]) * (1.0 + correction)
    };
    let fit = fit(model, &data, &start)?;
    let parameter = fit.parameter(wanted).expect("it is one of the start's");
    let range = [shifts[0].k, shifts[shifts.len() - 1].k];
    Ok(FitVariant::new(parameter, &fit, form, range))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shifts(shift: impl Fn(f64) -> f64) -> Vec<LineShift> {
        let row = |k| LineShift {
            k,
            shift: shift(k),
            shift_error: 1e-9,
            reduced: shift(k) / pow(k, ISING_SHIFT_EXPONENT),
            reduced_error: 0.0,
            finite_shift: shift(k),
            finite_shift_error: 1e-9,
        };
        [0.05, 0.001, 0.002, 0.005, 0.01, 0.02].map(row).into()
    }

    fn main_fit(parameter: &str, shift: impl Fn(f64) -> f64) -> FitVariant {
        let mut rows = variants(shifts(shift)).unwrap().into_iter();
        rows.find(|row| row.main && row.parameter == parameter)
            .unwrap()
    }

    #[test]
    fn an_exponent_and_a_logarithm_are_found_under_the_expected_correction() {
        let correction = |k| 1.0 - 0.2 * pow(k, 4.0 / 7.0);
        let c = main_fit("c", |k| 0.26 * pow(k, 0.555) * correction(k));
        assert!((c.value - 0.555).abs() < 1e-7, "{c:?}");
        let p = main_fit("p", |k| {
            0.2 * pow(k, 4.0 / 7.0) * pow(-log(k), 0.25) * correction(k)
        });
        assert!((p.value - 0.25).abs() < 1e-7, "{p:?}");
    }

    #[test]
    fn the_error_covers_the_bias_of_an_unexpected_correction() {
        for power in [3.0 / 7.0, 1.0, 8.0 / 7.0, 10.0 / 7.0] {
            let c = main_fit("c", |k| 0.27 * pow(k, 0.57) * (1.0 - 0.3 * pow(k, power)));
            let bias = (c.value - 0.57).abs();
            assert!(1e-3 < bias && bias < c.total_error.unwrap(), "{c:?}");
        }
    }

    #[test]
    fn an_extrapolation_that_tilts_the_line_counts_as_error() {
        let mut rows = shifts(f64::sqrt);
        for row in &mut rows {
            row.finite_shift = pow(row.k, 0.52);
        }
        let c = variants(rows).unwrap().swap_remove(0);
        assert!((c.spread.unwrap() - 0.02).abs() < 1e-6, "{c:?}");
    }

    #[test]
    fn too_few_points_are_refused() {
        let error = variants(shifts(f64::sqrt)[1..].to_vec()).unwrap_err();
        assert!(error.to_string().contains("6 or more rows"));
    }
}
