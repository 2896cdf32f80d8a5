//! Finds the rows that a run wrote twice because it was restarted from a checkpoint.

/// Where the counter of a series, such as its sweep number, goes back. Rows are counted from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Restarts {
    /// The rows to use, in order. Of the rows with one count, the last is kept, since the run went on from it.
    pub kept: Vec<usize>,
    /// The rows at which the run takes up an earlier count.
    pub resumed: Vec<usize>,
    /// The rows at which the count starts afresh with other values, as if another run were appended.
    pub begun: Vec<usize>,
}

impl Restarts {
    /// The restarts of `values`. None if `counter` never goes back, or does not rise in even steps.
    pub fn find(counter: &[f64], values: &[f64]) -> Option<Self> {
        let goes_back = counter.array_windows().any(|[count, next]| next <= count);
        if !goes_back || counter.len() != values.len() || !Self::is_counter(counter) {
            return None;
        }
        let mut found = Self::default();
        // Where in `kept` the present run begins.
        let mut start = 0;
        for (row, &count) in counter.iter().enumerate() {
            let run = &found.kept[start..];
            if run.last().is_some_and(|&last| count <= counter[last]) {
                let earlier = run.iter().rev().take_while(|&&old| count <= counter[old]);
                let from = run.len() - earlier.count();
                let is_copy = || {
                    let mut pairs = run.iter().zip(&values[row..]);
                    pairs.all(|(&old, new)| values[old].total_cmp(new).is_eq())
                };
                if from > 0 || is_copy() {
                    found.kept.truncate(start + from);
                    found.resumed.push(row);
                } else {
                    start = found.kept.len();
                    found.begun.push(row);
                }
            }
            found.kept.push(row);
        }
        Some(found)
    }

    /// Whether four in five steps of `column` are the same rise, but for rounding.
    pub fn is_counter(column: &[f64]) -> bool {
        let steps = || column.array_windows().map(|[count, next]| next - count);
        let mut first: Vec<f64> = steps().take(1001).collect();
        first.sort_by(f64::total_cmp);
        first.get(first.len() / 2).is_some_and(|&usual| {
            let even = steps().filter(|step| (step - usual).abs() < 0.05 * usual);
            5 * even.count() >= 4 * (column.len() - 1)
        })
    }
}
