//! Means over replicas, with errors from the scatter between their independent groups.

use ising_core::Replicas;

/// The quantities of a row, in order: m, |m|, m², the bond and the overlap with the start.
pub(super) const QUANTITIES: usize = 5;

/// The numbers that one batch gives at one measurement: a [`Scatter`] for each quantity.
pub(super) const COLUMNS: usize = 3 * QUANTITIES;

/// What one batch knows of one quantity. A group of n replicas whose sum is S departs from the
/// batch's mean by d = S − n·mean.
#[derive(Clone, Copy)]
struct Scatter {
    mean: f64,
    /// Σ d².
    squares: f64,
    /// Σ n·d, which is 0 for groups of one size.
    lean: f64,
}

/// How the replicas of a batch fall into independent groups.
#[derive(Clone, Copy)]
pub(super) struct Groups {
    pub replicas: usize,
    pub groups: usize,
}

impl Groups {
    pub fn of(replicas: &Replicas) -> Self {
        let (replicas, groups) = (replicas.count(), replicas.groups());
        Self { replicas, groups }
    }

    /// Σ n² over the groups.
    fn squared_sizes(self) -> f64 {
        let (size, larger) = (self.replicas / self.groups, self.replicas % self.groups);
        (self.groups * size * size + larger * (2 * size + 1)) as f64
    }

    fn scatter(self, values: &[f64]) -> Scatter {
        let mean = mean_of(values.iter().map(|&value| (1.0, value)));
        let (mut squares, mut lean) = (0.0, 0.0);
        for group in 0..self.groups {
            let members = values[group..].iter().step_by(self.groups);
            let departure: f64 = members.clone().map(|value| value - mean).sum();
            squares += departure * departure;
            lean += members.len() as f64 * departure;
        }
        Scatter {
            mean,
            squares,
            lean,
        }
    }
}

/// The [`COLUMNS`] of the present state. Without edges, the bond's are 0.
pub(super) fn measure(replicas: &Replicas) -> impl Iterator<Item = f64> + use<> {
    let (m, groups) = (replicas.magnetizations(), Groups::of(replicas));
    let abs_m = m.iter().map(|m| m.abs()).collect();
    let m2 = m.iter().map(|m| m * m).collect();
    let bonds = replicas.bonds().unwrap_or_else(|| vec![0.0; m.len()]);
    let each = [m, abs_m, m2, bonds, replicas.overlaps()].map(|values| groups.scatter(&values));
    each.into_iter().flat_map(|s| [s.mean, s.squares, s.lean])
}

/// The mean of one quantity over all batches, and its error unless there is only one group.
pub(super) fn pool(batches: &[(Groups, &[f64])], quantity: usize) -> (f64, Option<f64>) {
    let scatters = || {
        batches.iter().map(|&(groups, columns)| {
            let [mean, squares, lean] = [0, 1, 2].map(|i| columns[3 * quantity + i]);
            (
                groups,
                Scatter {
                    mean,
                    squares,
                    lean,
                },
            )
        })
    };
    let mean = mean_of(scatters().map(|(groups, own)| (groups.replicas as f64, own.mean)));
    let (mut replicas, mut squared_sizes, mut squares) = (0.0, 0.0, 0.0);
    for (groups, own) in scatters() {
        let shift = own.mean - mean;
        squares += own.squares + shift * (2.0 * own.lean + shift * groups.squared_sizes());
        squared_sizes += groups.squared_sizes();
        replicas += groups.replicas as f64;
    }
    // For G groups of one size this is the usual variance of their means, over G − 1.
    let pairs = replicas * replicas - squared_sizes;
    (
        mean,
        (pairs > 0.0).then(|| (squares.max(0.0) / pairs).sqrt()),
    )
}

/// A weighted mean that is exact when all values are equal.
fn mean_of(mut values: impl Iterator<Item = (f64, f64)>) -> f64 {
    let Some((weight, first)) = values.next() else {
        return 0.0;
    };
    let add =
        |(all, sum), (weight, value): (f64, f64)| (all + weight, sum + weight * (value - first));
    let (all, sum) = values.fold((weight, 0.0), add);
    first + sum / all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_pool_as_their_groups_would() {
        let values = [0.5, -1.0, 2.0, 4.0, 0.25, 3.0, -2.0];
        let batches = [(&values[..5], 2), (&values[5..], 2)].map(|(values, groups)| {
            let replicas = values.len();
            let groups = Groups { replicas, groups };
            let Scatter {
                mean,
                squares,
                lean,
            } = groups.scatter(values);
            (groups, [mean, squares, lean])
        });
        let (mean, error) = pool(
            &batches.each_ref().map(|(g, columns)| (*g, &columns[..])),
            0,
        );
        let groups = [(3.0, 2.75), (2.0, 3.0), (1.0, 3.0), (1.0, -2.0)];
        let squares = groups.map(|(n, sum): (f64, f64)| (sum - n * 6.75 / 7.0).powi(2));
        assert!((mean - 6.75 / 7.0).abs() < 1e-15);
        assert!(
            (error.unwrap().powi(2) - squares.iter().sum::<f64>() / (49.0 - 15.0)).abs() < 1e-14
        );
    }
}
