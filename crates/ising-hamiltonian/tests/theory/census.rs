//! The summaries of the series against its closed forms at low order.

use ising_hamiltonian::Series;

use crate::{assert_close, at};

#[test]
fn order_three_has_the_papers_two_couplings() {
    let (j, k) = (0.2, 0.5_f64);
    let t = k.tanh();
    let [bond, tee] = [10.0 / 3.0, 0.5].map(|factor| factor * t * (1.0 - t * t));
    let series = Series::sequential(3).unwrap();

    assert!(series.order_sizes(f64::NAN).is_err());
    let sizes = series.order_sizes(k).unwrap();
    assert_eq!((sizes.len(), sizes[2].largest), (4, 0.0));
    assert_close(sizes[3].largest, bond, 1e-14);
    assert_close(sizes[3].per_spin, 4.0 * bond + 16.0 * tee, 1e-14);

    let [pairs, fours] = series.classes(at(j, k)).try_into().unwrap();
    let cube = j * j * j;
    assert_eq!((pairs.spins, pairs.span, pairs.leading_order), (2, 1, 1));
    assert_close(pairs.largest, (1.0 + t) * j - bond * cube, 1e-14);
    assert_close(pairs.last_change, bond * cube, 1e-14);
    assert_eq!((fours.spins, fours.span, fours.shapes), (4, 2, 1));
    assert_close(fours.per_spin, 16.0 * tee * cube, 1e-14);
}
