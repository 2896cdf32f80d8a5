//! The update of a site whose edges differ in weight, where each replica needs its own h.

use crate::Parameters;
use crate::backend::Lanes;
use crate::graph::List;
use crate::replicas::draws::HeatBath;

/// The new spins of the replicas in one lane, from a draw for each.
pub(super) fn updated(
    list: &List,
    parameters: Parameters,
    spins: &[Lanes],
    (site, lane): (usize, usize),
    draws: &[u64],
) -> u32 {
    let sign = |site: usize, bit: usize| 1.0 - 2.0 * f64::from(spins[site].0[lane] >> bit & 1);
    let mut sums = [0.0; 32];
    for (&other, weight) in list.sources(site).iter().zip(list.weights(site)) {
        for (bit, h) in sums.iter_mut().enumerate() {
            *h += weight * sign(other as usize, bit);
        }
    }
    let bath = HeatBath::get();
    let replicas = sums.iter().zip(draws).enumerate();
    replicas.fold(0, |bits, (bit, (&h, &draw))| {
        bits | u32::from(bath.is_down(parameters.pull(h, sign(site, bit)), draw)) << bit
    })
}
