//! The analysis of one series in memory.

use ising_stats::{SeriesAnalysis, Undefined, Warning, analyze, autocorrelation_function};

use crate::synthetic::{Modes, Noise, SEEDS, assert_agrees, assert_calibrated, exact_tau, series};

fn skip(analysis: &SeriesAnalysis) -> Option<usize> {
    analysis.warnings.iter().find_map(|warning| match warning {
        Warning::Drift { skip, .. } => *skip,
        _ => None,
    })
}

/// At the promised rate of 10⁻³, more than 4 alarms of drift in 400 runs have a chance of 10⁻⁴.
fn calibrate(modes: Modes, length: usize) {
    let run = |seed| {
        let shifted: Vec<_> = series(modes, length, &mut Noise::new(seed))
            .iter()
            .map(|x| x + 2.0)
            .collect();
        analyze(&shifted).unwrap()
    };
    let runs: Vec<_> = (0..SEEDS).map(run).collect();
    let check = |name: &str, part: fn(SeriesAnalysis) -> Result<_, Undefined>, exact| {
        let estimates: Vec<_> = runs.iter().map(|run| part(run.clone()).unwrap()).collect();
        assert_calibrated(
            &format!("{name} of {length} of {modes:?}"),
            &estimates,
            exact,
        );
    };
    check("mean", |run| run.mean, 2.0);
    check("U", |run| run.binder, 1.0 - 43.0 / 75.0);
    check("τ", |run| Ok(run.autocorrelation?.tau), exact_tau(modes));
    assert!(runs.iter().filter_map(skip).count() <= 4);
}

#[test]
fn errors_are_calibrated() {
    calibrate(&[(1.0, 0.7)], 4000);
}

#[test]
#[ignore = "long"]
fn errors_are_calibrated_for_hard_cases() {
    calibrate(&[(1.0, 0.0)], 1000);
    calibrate(&[(1.0, -0.8)], 10_000);
    calibrate(&[(1.0, 0.95)], 4000);
    calibrate(&[(0.9, 0.5), (0.1, 0.97)], 50_000);
}

#[test]
fn gamma_follows_the_process() {
    let values = series(&[(1.0, -0.9)], 50_000, &mut Noise::new(1));
    let lags = [0, 1, 2, 7, 20];
    let gamma = autocorrelation_function(&values, &lags).unwrap();
    assert_eq!(gamma[0].value, 1.0);
    for (&lag, &gamma) in lags.iter().zip(&gamma).skip(1) {
        assert_agrees(gamma, (-0.9_f64).powi(lag as i32));
    }
    let time = analyze(&values).unwrap().autocorrelation.unwrap();
    assert!(autocorrelation_function(&values, &time.plot_lags()).is_ok());
    assert!(autocorrelation_function(&values, &[usize::MAX]).is_err());
}

#[test]
fn the_suggested_skip_removes_a_transient() {
    for (height, decay) in [(5.0, 500.0), (100.0, 20.0), (1.0, 2000.0)] {
        let mut values = series(&[(1.0, 0.8)], 40_000, &mut Noise::new(2));
        for (t, x) in values.iter_mut().enumerate() {
            *x += height * (-(t as f64) / decay).exp();
        }
        let skipped = skip(&analyze(&values).unwrap()).unwrap();
        assert!((2.0..20.0).contains(&(skipped as f64 / decay)), "{skipped}");
        let rest = analyze(&values[skipped..]).unwrap();
        assert!(rest.warnings.is_empty());
        assert_agrees(rest.mean.unwrap(), 0.0);
    }
}

#[test]
fn a_series_of_20_tau_or_a_trend_never_passes_in_silence() {
    for seed in 0..100 {
        let short = series(&[(1.0, 0.98)], 1000, &mut Noise::new(seed));
        let mut trend = series(&[(1.0, 0.0)], 1000, &mut Noise::new(seed));
        for (t, x) in trend.iter_mut().enumerate() {
            *x += 1e-3 * t as f64;
        }
        for analysis in [short, trend].map(|values| analyze(&values).unwrap()) {
            assert!(
                analysis.mean.is_err() || !analysis.warnings.is_empty(),
                "{analysis:?}"
            );
        }
    }
}

#[test]
fn units_and_offsets_do_not_matter() {
    let values = series(&[(1.0, 0.8)], 5000, &mut Noise::new(3));
    let plain = analyze(&values).unwrap();
    for (offset, unit) in [(1e9, 1.0), (0.0, 1e200), (0.0, 1e-200)] {
        let moved: Vec<_> = values.iter().map(|x| offset + unit * x).collect();
        let moved = analyze(&moved).unwrap();
        let ratio = moved.mean.unwrap().error / plain.mean.as_ref().unwrap().error;
        assert!((ratio / unit - 1.0).abs() < 1e-6 && moved.warnings.is_empty());
    }
}

#[test]
fn degenerate_series_give_reasons() {
    assert!(analyze(&[]).is_err() && analyze(&[1.0, f64::NAN]).is_err());
    assert_eq!(analyze(&[0.1; 100]).unwrap().mean, Err(Undefined::Constant));
    let mut noise = Noise::new(4);
    let spins: Vec<_> = (0..1000).map(|_| noise.draw().signum()).collect();
    let analysis = analyze(&spins).unwrap();
    assert!(analysis.mean.is_ok() && analysis.binder == Err(Undefined::Constant));
    let mut defined = 0;
    for length in 1..200 {
        let analysis = analyze(&series(&[(1.0, 0.3)], length, &mut noise)).unwrap();
        for estimate in [analysis.mean, analysis.binder, analysis.effective_samples]
            .iter()
            .flatten()
        {
            assert!(estimate.value.is_finite() && estimate.error > 0.0);
            defined += 1;
        }
    }
    assert!(defined > 300, "only {defined} are defined");
}

#[test]
fn a_series_of_a_few_spikes_is_doubted() {
    for (spacing, is_doubted) in [(3001, true), (53, false)] {
        let spikes: Vec<_> = (1..10_000).map(|i| f64::from(i % spacing == 0)).collect();
        let warnings = analyze(&spikes).unwrap().warnings;
        let is_few = |warning: &Warning| matches!(warning, Warning::FewEvents { .. });
        assert_eq!(warnings.iter().any(is_few), is_doubted, "{warnings:?}");
    }
}
