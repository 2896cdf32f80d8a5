//! The table `fit-variants`.

use ising_fit::FittedParameter;

ising_pipeline::row! {
    /// One parameter from one of several ways to fit the same data.
    pub struct FitVariant in "fit-variants" {
        /// The parameter's name.
        pub parameter: String,
        /// The form that was fitted.
        pub form: String,
        /// The least K or L that was fitted.
        pub x_min: f64,
        /// The greatest.
        pub x_max: f64,
        /// Whether this is the row to quote. The others measure its systematic error.
        pub main: bool,
        /// The parameter's value.
        pub value: f64,
        /// One standard deviation of `value`, statistical only.
        pub error: f64,
        /// Of the main row: the systematic error, which is the largest change of `value` among the others.
        pub spread: Option<f64>,
        /// Of the main row: `error` and `spread` in quadrature.
        pub total_error: Option<f64>,
        /// The fit's χ².
        pub chi2: f64,
        /// The fit's degrees of freedom.
        pub dof: i64,
    }
}

impl FitVariant {
    /// A parameter of `fit`. Where the data scatter by more than their errors, its error is scaled
    /// up by √(χ²/dof).
    pub(crate) fn new(
        parameter: &FittedParameter,
        fit: &ising_fit::Fit,
        form: &str,
        [x_min, x_max]: [f64; 2],
    ) -> Self {
        let scatter = fit.chi2 / fit.dof.max(1) as f64;
        Self {
            parameter: parameter.name.clone(),
            form: form.to_owned(),
            x_min,
            x_max,
            main: false,
            value: parameter.value,
            error: parameter.error * scatter.max(1.0).sqrt(),
            spread: None,
            total_error: None,
            chi2: fit.chi2,
            dof: fit.dof as i64,
        }
    }

    /// Makes the first of one parameter's `variants` the main row, and the largest change of its
    /// value its spread.
    pub(crate) fn led_by_first(mut variants: Vec<Self>) -> Vec<Self> {
        if let [main, others @ ..] = variants.as_mut_slice() {
            let changes = others.iter().map(|other| (other.value - main.value).abs());
            let spread = changes.fold(0.0, f64::max);
            main.main = true;
            main.spread = Some(spread);
            main.total_error = Some(libm::hypot(main.error, spread));
        }
        variants
    }
}
