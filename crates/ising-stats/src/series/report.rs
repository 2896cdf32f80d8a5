//! What `ising analyze` does with its series, and what it says.

use ising_diagnostics::{Diagnosed, Diagnostic, Diagnostics, Setting, Text, text};
use serde::Serialize;

use super::pool::{self, SeriesAnalysis};
use super::runs::{RunSet, error_of_mean, mean_of};
use crate::{Autocorrelation, Estimate, Undefined, Warning, codes};

const MAX_RUNS: usize = 10_000;

/// One series, which is independent of any other.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    name: Option<String>,
    values: Vec<f64>,
}

impl Run {
    /// Measurements in the order of time. Those that are skipped may be NaN.
    pub fn new(values: Vec<f64>) -> Self {
        Self { name: None, values }
    }

    /// Gives it a name for messages, in place of "run 1", "run 2" and so on.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        let name = Some(name.into());
        Self { name, ..self }
    }

    fn name(&self, index: usize) -> String {
        (self.name.clone()).unwrap_or_else(|| format!("run {}", index + 1))
    }
}

/// The options of `ising analyze`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AnalyzeOptions {
    /// The number of values to leave out at the start of each run.
    pub skip: usize,
    /// Whether to analyse the absolute value.
    pub abs: bool,
}

/// The result of [`analyze_runs`], which serializes as the JSON of `ising analyze`.
/// An estimate that is `None` has its reason in `warnings`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SeriesReport {
    /// The mean of all values.
    pub mean: Option<Estimate>,
    /// τ = 1/2 + ΣΓ(t), in rows.
    pub tau: Option<Estimate>,
    /// The number n/(2τ) of independent values that would give the same error.
    pub effective_samples: Option<Estimate>,
    /// U = 1 − ⟨x⁴⟩/(3⟨x²⟩²).
    pub binder: Option<Estimate>,
    /// The number n of values that were used.
    pub rows: usize,
    /// The `skip` that cures a drift, counted from the first value of a run.
    pub suggested_skip: Option<usize>,
    /// Each run by itself.
    pub runs: Vec<RunSummary>,
    /// What the reader should act on; empty when all is well.
    pub warnings: Vec<String>,
    /// The same, with their codes.
    pub diagnostics: Diagnostics,
    /// τ with its window, for a plot.
    #[serde(skip)]
    pub autocorrelation: Option<Autocorrelation>,
}

/// One of the runs of a [`SeriesReport`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RunSummary {
    /// Its name.
    pub name: String,
    /// The number of its values that were used.
    pub rows: usize,
    /// Their mean, with the error that the τ and the variance of all runs give it.
    pub mean: Option<Estimate>,
    /// The values that were used, for a plot.
    #[serde(skip)]
    pub values: Vec<f64>,
}

/// The mean, τ and Binder cumulant of one run, or one pooled estimate from several.
///
/// It warns of a drift, and of runs that disagree. A few values, such as the means of bins, get the
/// plain standard error and no τ.
///
/// ```
/// use ising_stats::{AnalyzeOptions, Run, analyze_runs};
///
/// let bins = Run::new(vec![1.0, 3.0, 2.0, 2.0]);
/// let report = analyze_runs(vec![bins], &AnalyzeOptions::default())?;
/// assert_eq!(report.mean.unwrap().to_string(), "2.00 ± 0.41");
/// assert!(report.warnings[0].starts_with("τ is unknown"));
/// # Ok::<(), ising_stats::Undefined>(())
/// ```
///
/// # Errors
/// If there is no run or over 10,000, a run has no value left, or a value that is used is not finite.
pub fn analyze_runs(runs: Vec<Run>, options: &AnalyzeOptions) -> Result<SeriesReport, Undefined> {
    let count = runs.len();
    if count > MAX_RUNS {
        return Err(Undefined::Invalid(format!(
            "{count} runs are more than the limit of {MAX_RUNS}"
        )));
    }
    let checked = options.check(&runs);
    checked.map_err(|why| Undefined::Invalid(why.to_string()))?;
    let prepare = |(index, run): (usize, Run)| {
        let name = run.name(index);
        match options.apply(run.values) {
            Ok(values) => Ok(RunSummary {
                name,
                rows: values.len(),
                mean: None,
                values,
            }),
            Err(why) if count > 1 => Err(Undefined::Invalid(format!("{name}: {why}"))),
            Err(why) => Err(Undefined::Invalid(why)),
        }
    };
    let prepared = runs.into_iter().enumerate().map(prepare);
    let mut summaries = prepared.collect::<Result<Vec<_>, _>>()?;
    let copies = drop_copies(&mut summaries);
    let slices: Vec<&[f64]> = summaries.iter().map(|run| &run.values[..]).collect();
    let runs = RunSet::new(&slices)?;

    let (mut report, doubts) = match pool::of_few_values(runs) {
        Some((mean, doubts)) => (SeriesReport::of_mean(Some(mean), runs.count()), doubts),
        None => SeriesReport::of(pool::analyze(runs), runs.count()),
    };
    for run in &mut summaries {
        let from_time = (report.autocorrelation.as_ref()).map(|time| error_of_mean(time, run.rows));
        let share = run.rows as f64 / report.rows as f64;
        let error = from_time.or(report.mean.map(|mean| mean.error / share.sqrt()));
        run.mean = error.map(|error| Estimate::new(mean_of(&[&run.values], |x| x), error));
    }
    report.runs = summaries;
    report.diagnostics.extend(copies);
    for doubt in doubts {
        report.warn(doubt, options);
    }
    report.warnings = report.diagnostics.warnings();
    Ok(report)
}

/// Removes runs that repeat another, as those of one seed do, and warns of them.
fn drop_copies(runs: &mut Vec<RunSummary>) -> Vec<Diagnostic> {
    /// Shorter runs, and frozen ones, may be equal by chance.
    const TELLING_CHANGES: usize = 16;
    let mut order: Vec<usize> = (0..runs.len()).collect();
    let bits = |run: usize| runs[run].values.iter().map(|x| x.to_bits());
    order.sort_by(|&a, &b| bits(a).cmp(bits(b)));
    let (mut is_copy, mut warnings) = (vec![false; runs.len()], Vec::new());
    for &[first, next] in order.array_windows() {
        let changes = runs[first].values.array_windows().filter(|[a, b]| a != b);
        if runs[first].values == runs[next].values && changes.count() >= TELLING_CHANGES {
            is_copy[next] = true;
            warnings.push(codes::COPIES.says(format!(
                "{} has the same values as {}, and was left out; independent runs need different seeds",
                runs[next].name, runs[first].name
            )));
        }
    }
    let mut is_copy = is_copy.into_iter();
    runs.retain(|_| is_copy.next() == Some(false));
    warnings
}

impl AnalyzeOptions {
    /// Whether they suit these runs. [`analyze_runs`] gives the same refusal in plain words.
    ///
    /// # Errors
    /// If `skip` leaves nothing of a run.
    pub fn check(&self, runs: &[Run]) -> Result<(), Text> {
        let is_used_up = |run: &Run| self.skip > 0 && self.skip >= run.values.len();
        let Some(index) = runs.iter().position(is_used_up) else {
            return Ok(());
        };
        let name = (runs.len() > 1).then(|| format!("{}: ", runs[index].name(index)));
        Err(text![
            name.unwrap_or_default(),
            Setting::number("skip", self.skip),
            format!(" leaves none of its {} values", runs[index].values.len()),
        ])
    }

    fn apply(self, mut values: Vec<f64>) -> Result<Vec<f64>, String> {
        let (skip, rows) = (self.skip, values.len());
        if let Some(row) = (skip..rows).find(|&row| !values[row].is_finite()) {
            return Err(format!("value number {} is {}", row + 1, values[row]));
        }
        values.drain(..skip);
        if self.abs {
            values.iter_mut().for_each(|value| *value = value.abs());
        }
        Ok(values)
    }
}

impl SeriesReport {
    const LABELS: [&str; 4] = ["mean", "τ (rows)", "effective samples", "Binder cumulant"];

    /// The four estimates, each with what the messages call it.
    pub fn estimates(&self) -> impl Iterator<Item = (&'static str, Option<Estimate>)> {
        let estimates = [self.mean, self.tau, self.effective_samples, self.binder];
        Self::LABELS.into_iter().zip(estimates)
    }

    fn of_mean(mean: Option<Estimate>, rows: usize) -> Self {
        Self {
            mean,
            tau: None,
            effective_samples: None,
            binder: None,
            rows,
            suggested_skip: None,
            runs: Vec::new(),
            warnings: Vec::new(),
            diagnostics: Diagnostics::new(),
            autocorrelation: None,
        }
    }

    /// The estimates and the reason for each that is missing, and the doubts about the others.
    fn of(analysis: SeriesAnalysis, rows: usize) -> (Self, Vec<Warning>) {
        let reasons = [
            analysis.mean.as_ref().err(),
            analysis.autocorrelation.as_ref().err(),
            analysis.effective_samples.as_ref().err(),
            analysis.binder.as_ref().err(),
        ];
        let labelled = Self::LABELS.into_iter().zip(reasons);
        let undefined = Vec::from_iter(labelled.filter_map(|(label, why)| Some((label, why?))));
        let warnings = undefined.chunk_by(|a, b| a.1 == b.1).map(|alike| {
            let labels: Vec<_> = alike.iter().map(|(label, _)| *label).collect();
            let (labels, why) = (labels.join(", "), alike[0].1);
            why.code().says(format!("no estimate of {labels}: {why}"))
        });
        let report = Self {
            diagnostics: warnings.collect(),
            tau: analysis.autocorrelation.as_ref().ok().map(|time| time.tau),
            effective_samples: analysis.effective_samples.ok(),
            binder: analysis.binder.ok(),
            autocorrelation: analysis.autocorrelation.ok(),
            ..Self::of_mean(analysis.mean.ok(), rows)
        };
        (report, analysis.warnings)
    }

    /// Adds a warning, with its remedy in terms of the options.
    fn warn(&mut self, doubt: Warning, options: &AnalyzeOptions) {
        let text = match doubt {
            Warning::Drift { significance, skip } => {
                self.suggested_skip = skip.map(|more| options.skip + more);
                let remedy = self.suggested_skip.map_or_else(
                    || {
                        text![
                            "no ",
                            Setting::named("skip"),
                            " cures it, so run for longer"
                        ]
                    },
                    |skip| text!["try ", Setting::number("skip", skip)],
                );
                let skip = None;
                text![
                    format!("{}; ", Warning::Drift { significance, skip }),
                    remedy
                ]
            }
            Warning::RunsDisagree { .. } => {
                let means = (self.runs.iter()).filter_map(|run| Some((run.mean?.value, &run.name)));
                let lowest = means.clone().min_by(|a, b| a.0.total_cmp(&b.0));
                match lowest.zip(means.max_by(|a, b| a.0.total_cmp(&b.0))) {
                    Some(((_, lowest), (_, highest))) => {
                        format!(
                            "{doubt}; the lowest mean is that of {lowest}, and the highest that of {highest}"
                        ).into()
                    }
                    None => doubt.to_string().into(),
                }
            }
            _ => doubt.to_string().into(),
        };
        self.diagnostics.push(doubt.code().says(text));
    }
}

impl Diagnosed for SeriesReport {
    fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    fn set_diagnostics(&mut self, diagnostics: Diagnostics) {
        self.warnings = diagnostics.warnings();
        self.diagnostics = diagnostics;
    }
}
