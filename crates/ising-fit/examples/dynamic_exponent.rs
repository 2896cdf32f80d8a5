//! Fits τ(L) with a free and with a fixed dynamic exponent.

use ising_fit::{Error, FitData, Form};

fn main() -> Result<(), Error> {
    // Made-up data with errors of 1%.
    let sizes = vec![10.0, 20.0, 40.0, 60.0, 80.0];
    let times = vec![22.4, 101.0, 443.0, 1071.0, 1980.0];
    let errors = times.iter().map(|tau| 0.01 * tau).collect();
    let data = FitData::new(sizes, times)?.with_errors(errors)?;

    for form in [Form::PowerLaw, Form::FixedPower] {
        let fit = form.fit(&data, &[])?;
        println!(
            "{form}: χ² = {:.2} for {} degrees of freedom",
            fit.chi2, fit.dof
        );
        for parameter in &fit.parameters {
            println!(
                "  {} = {:.4} ± {:.4}",
                parameter.name, parameter.value, parameter.error
            );
        }
    }
    Ok(())
}
