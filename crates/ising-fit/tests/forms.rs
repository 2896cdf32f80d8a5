//! The named forms, and the covariance in cases that are hard for finite differences.

use ising_fit::{Curve, Error, Fit, FitData, FitWarning, Form, Parameter, fit};
use rand::{RngExt, SeedableRng};

const SIZES: &[f64] = &[10.0, 14.0, 20.0, 30.0, 40.0, 60.0, 80.0, 100.0];
const KS: &[f64] = &[
    0.0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0,
];

/// Forms with their x and their true parameters.
const CASES: &[(Form, &[f64], &[f64])] = &[
    (Form::PowerLaw, SIZES, &[0.16, 2.15]),
    (Form::PowerLaw, SIZES, &[-3e-30, -1.75]),
    (
        Form::PowerLaw,
        &[4e-4, 1e-3, 4e-3, 0.02, 0.08],
        &[0.26, 0.555],
    ),
    (Form::FixedPower, SIZES, &[0.15, 2.16, 0.8]),
    (Form::CorrectedPowerLaw, SIZES, &[0.15, 2.17, 2.0, -1.0]),
    (Form::Activated, KS, &[0.09, 0.64]),
    (Form::TwoTanh, KS, &[1.17, 1.46, 0.45, 0.15]),
    (Form::Line, KS, &[1e9, -2e8]),
    (Form::Polynomial(3), SIZES, &[1.0, -2.0, 0.3, 1e-3]),
];

fn curve(form: Form, values: &[f64]) -> Curve {
    let names = form.parameter_names();
    let named: Vec<_> = names
        .iter()
        .map(String::as_str)
        .zip(values.iter().copied())
        .collect();
    Curve::new(form.name(), &named).unwrap()
}

fn exact(x: &[f64], y: impl Fn(f64) -> f64) -> FitData {
    FitData::new(x.to_vec(), x.iter().map(|&x| y(x)).collect()).unwrap()
}

#[track_caller]
fn assert_close(found: f64, exact: f64, tolerance: f64) {
    assert!(
        (found / exact - 1.0).abs() < tolerance,
        "{found} against {exact}"
    );
}

#[test]
fn the_forms_have_their_stated_formulas() {
    let two_tanh = curve(Form::TwoTanh, &[1.17, 1.46, 0.45, 0.15]);
    assert_close(two_tanh.at(0.0), 0.440_686_793_509_771_5, 1e-15);
    assert_close(two_tanh.at(50.0), 0.220_343_396_754_885_8, 1e-15);
    let at_half = two_tanh.at(0.0) * (1.0 - 0.585_f64.tanh() / 2.0)
        - 0.15 * 0.5_f64.powf(0.45) * (1.0 - 0.73_f64.tanh());
    assert_close(two_tanh.at(-0.5), at_half, 1e-14);
    assert_close(
        curve(Form::Activated, &[2.0, 3.0]).at(0.5),
        2.0 + 6.0 * 1_f64.exp(),
        1e-14,
    );
    assert_eq!(curve(Form::FixedPower, &[3.0, 2.0, 1.0]).at(4.0), 49.0);
    assert_eq!(
        curve(Form::CorrectedPowerLaw, &[3.0, 2.0, 8.0, -1.0]).at(4.0),
        144.0
    );
    assert_eq!(curve(Form::Polynomial(2), &[1.0, 2.0, 3.0]).at(10.0), 321.0);
}

#[test]
fn exact_data_give_their_parameters_and_vanishing_errors() {
    for &(form, x, values) in CASES {
        let truth = curve(form, values);
        let fit = form
            .fit(&exact(x, |x| truth.at(x)), &[])
            .unwrap_or_else(|error| panic!("{form}: {error}"));
        for (parameter, &value) in fit.parameters.iter().zip(values) {
            assert_close(parameter.value, value, 1e-8);
            assert!(parameter.error < 1e-8 * value.abs());
        }
        assert_close(
            Curve::from_fit(form, &fit).unwrap().at(x[1]),
            truth.at(x[1]),
            1e-8,
        );
    }
}

/// The root mean square of 200 pulls leaves 0.8 to 1.2 with a chance of 10⁻⁴ for each parameter, and
/// the mean χ²/dof leaves 0.75 to 1.25 with less.
#[test]
fn errors_match_the_scatter_over_seeds() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for &(form, x, values) in CASES {
        let truth = curve(form, values);
        let error = |x: f64| 1e-4 * truth.at(x).abs();
        let run = |_| {
            let noisy = x
                .iter()
                .map(|&x| truth.at(x) + error(x) * 3_f64.sqrt() * rng.random_range(-1.0..1.0));
            let data = FitData::new(x.to_vec(), noisy.collect()).unwrap();
            let data = data
                .with_errors(x.iter().map(|&x| error(x)).collect())
                .unwrap();
            match form {
                Form::CorrectedPowerLaw => form.fit(&data, &[("correction_exponent", values[3])]),
                _ => form.fit(&data, &[]),
            }
            .unwrap_or_else(|error| panic!("{form}: {error}"))
        };
        let fits: Vec<Fit> = (0..200).map(run).collect();
        let mean = |of: &dyn Fn(&Fit) -> f64| fits.iter().map(of).sum::<f64>() / 200.0;
        assert_close(mean(&|fit| fit.chi2 / fit.dof as f64), 1.0, 0.25);
        for (i, value) in values
            .iter()
            .enumerate()
            .filter(|(i, _)| !fits[0].parameters[*i].fixed)
        {
            let pull = |fit: &Fit| (fit.parameters[i].value - value) / fit.parameters[i].error;
            assert_close(mean(&|fit| pull(fit).powi(2)).sqrt(), 1.0, 0.2);
        }
    }
}

#[test]
fn a_line_has_its_textbook_covariance_also_with_parameters_at_zero() {
    for (intercept, slope) in [(0.0, 2.0), (3.0, 0.0), (0.0, 0.0), (1e12, 1e-3)] {
        let data = exact(&[1.0, 2.0, 3.0], |x| intercept + slope * x);
        let fit = Form::Line
            .fit(&data.with_errors(vec![2.0; 3]).unwrap(), &[])
            .unwrap();
        for (&found, exact) in fit
            .covariance
            .concat()
            .iter()
            .zip([28.0 / 3.0, -4.0, -4.0, 2.0])
        {
            assert_close(found, exact, 1e-7);
        }
    }
}

#[test]
fn a_nonlinear_parameter_at_zero_has_its_error() {
    let data = exact(&[-1.0, 0.0, 1.0], |_| 5.0)
        .with_errors(vec![0.1; 3])
        .unwrap();
    let start = [Parameter::free("a", 1.0), Parameter::free("rate", 0.3)];
    let fit = fit(|x, p| p[0] * (p[1] * x).exp(), &data, &start).unwrap();
    assert!(fit.parameters[1].value.abs() < 1e-12);
    assert_close(fit.parameters[1].error, 0.02 / 2_f64.sqrt(), 1e-7);
}

#[test]
fn a_narrow_peak_and_a_narrow_range_far_from_zero_are_fitted() {
    let x: Vec<f64> = (-20..=20).map(|i| 1e6 + 0.1 * f64::from(i)).collect();
    let peak = |x: &f64, p: &[f64]| p[0] / (1.0 + (x - p[1]).powi(2));
    let start = [
        Parameter::free("height", 1e-9),
        Parameter::free("centre", 1e6),
    ];
    let found = fit(peak, &exact(&x, |x| peak(&x, &[3e-9, 1e6 + 0.25])), &start).unwrap();
    assert_close(found.values()[1] - 1e6, 0.25, 1e-6);

    let x: Vec<f64> = (-20..=20).map(|i| 0.44 + 1e-4 * f64::from(i)).collect();
    let cubic = Form::Polynomial(3).fit(&exact(&x, |x| 0.6 + (100.0 * (x - 0.44)).powi(3)), &[]);
    assert_close(cubic.unwrap().values()[3], 1e6, 1e-6);
}

#[test]
fn a_long_table_is_fitted_whole() {
    let x: Vec<f64> = (1..=2000).map(f64::from).collect();
    let fit = Form::PowerLaw
        .fit(&exact(&x, |x| 0.2 * x.powf(2.1)), &[])
        .unwrap();
    assert_close(fit.values()[1], 2.1, 1e-10);
    assert_eq!(fit.dof, 1998);
}

#[test]
fn fixed_parameters_keep_their_values() {
    let data = exact(SIZES, |x| 0.5 * x * x + 3.0);
    let fit = Form::FixedPower.fit(&data, &[("exponent", 2.0)]).unwrap();
    assert_close(fit.parameter("offset").unwrap().value, 3.0, 1e-9);
    assert_eq!(
        (fit.parameters[1].value, fit.parameters[1].error, fit.dof),
        (2.0, 0.0, 6)
    );
    let all_fixed = Form::Line.fit(
        &exact(&[1.0, 2.0], |x| x),
        &[("slope", 1.0), ("intercept", 3.0)],
    );
    assert_eq!(all_fixed.map(|fit| (fit.chi2, fit.dof)), Ok((18.0, 2)));
}

#[test]
fn failures_are_reported() {
    let data = exact(KS, |x| 2.0 * x + x.sin());
    let start = ["a", "b", "c"].map(|name| Parameter::free(name, 1.0));
    let singular = |names: &[&str]| {
        let parameters = names.iter().map(|&name| name.to_owned()).collect();
        Err(Error::Singular { parameters })
    };
    assert_eq!(
        fit(|x, p| p[0] * p[1] * x + p[2], &data, &start),
        singular(&["a", "b"])
    );
    assert_eq!(fit(|x, p| p[0] * x + p[1], &data, &start), singular(&["c"]));
    let one_x = FitData::new(vec![2.0; 4], vec![1.0, 1.1, 0.9, 1.0]).unwrap();
    assert_eq!(
        Form::PowerLaw.fit(&one_x, &[]),
        singular(&["amplitude", "exponent"])
    );

    // The minimum lies beyond a wall.
    let walled = |x: &f64, p: &[f64]| if p[0] < 1.5 { p[0] * x } else { f64::NAN };
    assert!(fit(walled, &data, &start[..1]).is_err());
    let kinked = fit(
        |x, p| (p[0] - 3.0).max(0.1 * (3.0 - p[0])) * x + 5.0 * x,
        &data,
        &start[..1],
    );
    assert!(
        matches!(kinked, Err(Error::NotConverged { .. })),
        "{kinked:?}"
    );

    let poor = Form::Line
        .fit(&data.with_errors(vec![0.01; KS.len()]).unwrap(), &[])
        .unwrap();
    assert!(matches!(
        poor.warnings[..],
        [FitWarning::PoorFit { dof: 10, .. }]
    ));
}

#[test]
fn bad_input_is_named() {
    let two = exact(&[-1.0, 2.0], |x| x);
    let huge = exact(KS, |x| 1e200 * x * x);
    let problems = [
        (Form::Line.fit(&huge, &[]).err(), "overflows"),
        (
            FitData::new(vec![1.0], vec![f64::NAN]).err(),
            "y of point 1 is NaN",
        ),
        (
            two.clone().with_errors(vec![1.0, 0.0]).err(),
            "error of point 2 is 0",
        ),
        (Form::PowerLaw.fit(&two, &[]).err(), "x of point 1 is -1"),
        (Form::Line.fit(&two, &[]).err(), "at least 3"),
        (
            Form::Line.fit(&two, &[("z", 1.0)]).err(),
            "no parameter `z`",
        ),
        (
            Form::from_name("powerlaw", None).err(),
            "power-law, fixed-power",
        ),
        (
            Curve::new("line", &[("slope", 1.0)]).err(),
            "needs the parameter `intercept`",
        ),
    ];
    for (error, cause) in problems {
        assert!(error.unwrap().to_string().contains(cause), "{cause}");
    }
}

#[test]
fn any_numbers_give_a_finite_fit_or_an_error() {
    const EXTREMES: [f64; 7] = [0.0, 1.0, 5e-324, 1e-160, 1e160, f64::MAX, f64::NAN];
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut fitted = 0;
    for case in 0..270 {
        let (form, count) = (CASES[case % CASES.len()].0, rng.random_range(0..8));
        let [x, y, errors] = [(); 3].map(|()| {
            let scale = [1.0, 1.0, 1.0, -1.0, 1e-300, 1e300][rng.random_range(0..6)];
            let number = |_| match rng.random_bool(0.05) {
                true => EXTREMES[rng.random_range(0..EXTREMES.len())],
                false => scale * rng.random_range(0.0..3.0),
            };
            (0..count).map(number).collect::<Vec<f64>>()
        });
        let data = FitData::new(x, y).and_then(|data| match rng.random() {
            true => data.with_errors(errors),
            false => Ok(data),
        });
        if let Ok(fit) = data.and_then(|data| form.fit(&data, &[])) {
            let numbers = [fit.values(), fit.covariance.concat(), vec![fit.chi2]].concat();
            assert!(numbers.iter().all(|x| x.is_finite()), "{case}: {fit:?}");
            fitted += 1;
        }
    }
    assert!(fitted > 10, "only {fitted} were fitted");
}
