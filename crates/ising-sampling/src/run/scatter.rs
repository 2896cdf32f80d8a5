//! Means over replicas, with errors from the scatter between their independent groups.

/// The numbers that one run gives for one quantity at one time: its mean, Σ d² and Σ n·d. A group of
/// n replicas whose sum is S departs from the run's mean by d = S − n·mean.
pub(crate) const SCATTER: usize = 3;

/// How the replicas of a run fall into independent groups. Replica r is in group r % `groups`.
#[derive(Clone, Copy)]
pub(crate) struct Groups {
    pub replicas: usize,
    pub groups: usize,
}

impl Groups {
    /// The same replicas in no more than so many groups.
    pub fn at_most(self, groups: usize) -> Self {
        let groups = groups.min(self.groups);
        Self { groups, ..self }
    }

    /// Σ n² over the groups.
    fn squared_sizes(self) -> f64 {
        let (size, larger) = (self.replicas / self.groups, self.replicas % self.groups);
        (self.groups * size * size + larger * (2 * size + 1)) as f64
    }

    /// From the sums of some slots, where replica r was added to the slot r % their number.
    pub(super) fn scatter(self, sums: &[f64]) -> [f64; SCATTER] {
        let (least, larger) = (self.replicas / sums.len(), self.replicas % sums.len());
        let size = |slot: usize| (least + usize::from(slot < larger)) as f64;
        let mean = mean_of((0..sums.len()).map(|slot| (size(slot), sums[slot] / size(slot))));
        let (mut squares, mut lean) = (0.0, 0.0);
        for group in 0..self.groups {
            let (mut members, mut departure) = (0.0, 0.0);
            for slot in (group..sums.len()).step_by(self.groups) {
                members += size(slot);
                departure += sums[slot] - size(slot) * mean;
            }
            squares += departure * departure;
            lean += members * departure;
        }
        [mean, squares, lean]
    }
}

/// The mean of one quantity over some runs, and its error unless there is only one group.
pub(crate) fn pool(
    runs: impl Iterator<Item = (Groups, [f64; SCATTER])> + Clone,
) -> (f64, Option<f64>) {
    let mean = mean_of((runs.clone()).map(|(groups, [own, ..])| (groups.replicas as f64, own)));
    let (mut replicas, mut squared_sizes, mut squares) = (0.0, 0.0, 0.0);
    for (groups, [own_mean, own_squares, lean]) in runs {
        let shift = own_mean - mean;
        squares += own_squares + shift * (2.0 * lean + shift * groups.squared_sizes());
        squared_sizes += groups.squared_sizes();
        replicas += groups.replicas as f64;
    }
    // For G groups of one size this is the usual variance of their means, over G − 1.
    let pairs = replicas * replicas - squared_sizes;
    let error = (pairs > 0.0).then(|| (squares.max(0.0) / pairs).sqrt());
    (mean, error)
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
    fn runs_pool_as_their_groups_would() {
        let [five, two] = [5, 2].map(|replicas| Groups {
            replicas,
            groups: 2,
        });
        let first = five.scatter(&[0.5, -1.0, 2.0, 4.0, 0.25]);
        let (mean, error) = pool([(five, first), (two, two.scatter(&[3.0, -2.0]))].into_iter());
        let by_group = five.scatter(&[2.75, 3.0]);
        assert!((0..SCATTER).all(|i| (first[i] - by_group[i]).abs() < 1e-14));
        let groups = [(3.0, 2.75), (2.0, 3.0), (1.0, 3.0), (1.0, -2.0)];
        let squares = groups.map(|(n, sum): (f64, f64)| (sum - n * 6.75 / 7.0).powi(2));
        assert!((mean - 6.75 / 7.0).abs() < 1e-15);
        assert!(
            (error.unwrap().powi(2) - squares.iter().sum::<f64>() / (49.0 - 15.0)).abs() < 1e-14
        );
    }
}
