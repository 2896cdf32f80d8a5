//! NIST's 27 nonlinear regression problems, read from the folder that `ISING_NIST_DIR` names.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use ising_fit::{FitData, Parameter, fit};

/// What the manual claims.
const DIGITS: f64 = 7.0;

type Model = fn(&[f64], &[f64]) -> f64;

/// Each model, with the files that use it. `x` holds the predictors and `b` the parameters.
const MODELS: &[(&[&str], Model)] = &[
    (&["Bennett5"], |x, b| b[0] * (b[1] + x[0]).powf(-1.0 / b[2])),
    (&["BoxBOD", "Misra1a"], |x, b| {
        b[0] * (1.0 - (-b[1] * x[0]).exp())
    }),
    (&["Chwirut1", "Chwirut2"], |x, b| {
        (-b[0] * x[0]).exp() / (b[1] + b[2] * x[0])
    }),
    (&["DanWood"], |x, b| b[0] * x[0].powf(b[1])),
    (&["ENSO"], |x, b| {
        let wave = |period: f64, c: f64, s: f64| {
            let (sin, cos) = (TAU * x[0] / period).sin_cos();
            c * cos + s * sin
        };
        b[0] + wave(12.0, b[1], b[2]) + wave(b[3], b[4], b[5]) + wave(b[6], b[7], b[8])
    }),
    (&["Eckerle4"], |x, b| {
        b[0] / b[1] * (-0.5 * ((x[0] - b[2]) / b[1]).powi(2)).exp()
    }),
    (&["Gauss1", "Gauss2", "Gauss3"], |x, b| {
        let peak = |p: &[f64]| p[0] * (-((x[0] - p[1]) / p[2]).powi(2)).exp();
        b[0] * (-b[1] * x[0]).exp() + peak(&b[2..]) + peak(&b[5..])
    }),
    (&["Hahn1", "Kirby2", "Thurber"], |x, b| {
        let polynomial = |c: &[f64]| c.iter().rev().fold(0.0, |sum, c| sum * x[0] + c);
        let (above, below) = b.split_at(b.len().div_ceil(2));
        polynomial(above) / (1.0 + x[0] * polynomial(below))
    }),
    (&["Lanczos1", "Lanczos2", "Lanczos3"], |x, b| {
        b.chunks(2).map(|p| p[0] * (-p[1] * x[0]).exp()).sum()
    }),
    (&["MGH09"], |x, b| {
        b[0] * x[0] * (x[0] + b[1]) / (x[0] * (x[0] + b[2]) + b[3])
    }),
    (&["MGH10"], |x, b| b[0] * (b[1] / (x[0] + b[2])).exp()),
    (&["MGH17"], |x, b| {
        b[0] + b[1] * (-x[0] * b[3]).exp() + b[2] * (-x[0] * b[4]).exp()
    }),
    (&["Misra1b"], |x, b| {
        b[0] * (1.0 - (1.0 + 0.5 * b[1] * x[0]).powi(-2))
    }),
    (&["Misra1c"], |x, b| {
        b[0] * (1.0 - (1.0 + 2.0 * b[1] * x[0]).powf(-0.5))
    }),
    (&["Misra1d"], |x, b| {
        b[0] * b[1] * x[0] / (1.0 + b[1] * x[0])
    }),
    (&["Nelson"], |x, b| {
        b[0] - b[1] * x[0] * (-b[2] * x[1]).exp()
    }),
    (&["Rat42"], |x, b| b[0] / (1.0 + (b[1] - b[2] * x[0]).exp())),
    (&["Rat43"], |x, b| {
        b[0] / (1.0 + (b[1] - b[2] * x[0]).exp()).powf(1.0 / b[3])
    }),
    (&["Roszman1"], |x, b| {
        b[0] - b[1] * x[0] - (b[2] / (x[0] - b[3])).atan() / PI
    }),
];

#[test]
#[ignore = "needs NIST's files, which are not ours to distribute, in the folder ISING_NIST_DIR"]
fn certified_values_are_reached_from_both_starts() {
    let folder = std::env::var_os("ISING_NIST_DIR")
        .expect("ISING_NIST_DIR must name the folder of NIST's .dat files");
    let mut failures = Vec::new();
    let mut fits = 0;
    for &(names, model) in MODELS {
        for &name in names {
            let (data, table) = read(Path::new(&folder), name);
            // Lanczos1's residuals are 10⁻¹³ of its data, so double precision holds only three of their digits.
            let needed_in_errors = if name == "Lanczos1" { 2.5 } else { DIGITS };
            for start in 0..2 {
                fits += 1;
                let parameters: Vec<_> = (table.iter().enumerate())
                    .map(|(i, row)| Parameter::free(format!("b{}", i + 1), row[start]))
                    .collect();
                let label = format!("{name} from start {}", start + 1);
                match fit(|x: &Vec<f64>, b| model(x, b), &data, &parameters) {
                    Err(error) => failures.push(format!("{label}: {error}")),
                    Ok(fit) => {
                        let pairs = || fit.parameters.iter().zip(&table);
                        let values = digits(pairs().map(|(p, row)| (p.value, row[2])));
                        let errors = digits(pairs().map(|(p, row)| (p.error, row[3])));
                        let line =
                            format!("{label}: {values:.1} digits, {errors:.1} in the errors");
                        println!("{line}");
                        if !(values >= DIGITS && errors >= needed_in_errors) {
                            failures.push(line);
                        }
                    }
                }
            }
        }
    }
    assert_eq!(fits, 54);
    assert!(failures.is_empty(), "{failures:#?}");
}

/// The number of digits to which the worst (found, certified) pair agrees.
fn digits(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let relative = pairs.map(|(found, certified)| (found / certified - 1.0).abs());
    -relative.max_by(f64::total_cmp).unwrap().log10()
}

/// The data, and for each parameter its two starts, its certified value and its certified deviation.
fn read(folder: &Path, name: &str) -> (FitData<Vec<f64>>, Vec<Vec<f64>>) {
    let text = std::fs::read_to_string(folder.join(format!("{name}.dat"))).expect(name);
    let numbers = |line: &str| -> Option<Vec<f64>> {
        line.split_whitespace()
            .map(|word| word.parse().ok())
            .collect()
    };
    let (head, body) = text.rsplit_once("Data:").unwrap();
    let table = (head.lines())
        .filter_map(|line| numbers(line.split_once('=')?.1))
        .filter(|row| row.len() == 4)
        .collect();
    let rows = body
        .lines()
        .filter_map(numbers)
        .filter(|row| !row.is_empty());
    let response = |y: f64| if name == "Nelson" { y.ln() } else { y };
    let (x, y) = rows
        .map(|row| (row[1..].to_vec(), response(row[0])))
        .unzip();
    (FitData::new(x, y).unwrap(), table)
}
