//! τ at a critical point, by each estimator, against the exact 4×4 torus.

use ising_core::Dynamics::{Parallel, Sequential};
use ising_sampling::{Estimator, Signal, Times, exact};

use super::*;

#[test]
fn the_window_and_the_tail_give_the_exact_tau() {
    for (dynamics, j, k) in [
        (Sequential, 0.4407, 0.0),
        (Sequential, 0.26, 1.0),
        (Parallel, 0.2822, 0.5),
        // m alternates here, so its Γ has no positive tail.
        (Parallel, 0.35, -0.4),
    ] {
        let model = Model::new(dynamics, 4, j, k).unwrap();
        let exact = exact::averages(model).unwrap();
        for (observable, name) in [(Signal::AbsM, "tau_abs_m"), (Signal::M, "tau_m")] {
            for estimator in [Estimator::Windowed, Estimator::Tail] {
                let times = with(Times::new(4e-3), |t| {
                    (t.observable, t.estimator) = (observable, estimator)
                });
                let time = times.measure(&local(2), model).unwrap();
                assert_agree(time.tau.unwrap(), exact.get(name).unwrap(), (model, times));
            }
        }
    }
}
