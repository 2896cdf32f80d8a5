//! Factored polynomials as plain text and as LaTeX.

use std::fmt;

use super::Term;
use super::polynomial::{Factored, Polynomial};

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.write(|n, d| format!("{n}/{d}"), superscript))
    }
}

impl Polynomial {
    /// Its factored form for LaTeX's math mode.
    pub fn latex(&self) -> String {
        self.write(
            |n, d| format!(r"\frac{{{n}}}{{{d}}}"),
            |n| format!("^{{{n}}}"),
        )
    }

    fn write(&self, fraction: fn(u128, i128) -> String, exponent: fn(usize) -> String) -> String {
        let Factored {
            scale,
            powers,
            rest,
        } = self.factored();
        let power = |base: &str, n: usize| match n {
            0 => String::new(),
            1 => base.to_owned(),
            _ => format!("{base}{}", exponent(n)),
        };
        let [zero, plus, minus] = powers;
        let both = plus.min(minus);
        let mut factors = vec![
            match (scale.numer().unsigned_abs(), *scale.denom()) {
                (1, 1) if powers != [0; 3] || rest.len() > 1 => String::new(),
                (n, 1) => n.to_string(),
                (n, d) => fraction(n, d),
            },
            power("t", zero),
            power("(1 + t)", plus - both),
            power("(1 - t)", minus - both),
            power(&format!("(1 - {})", power("t", 2)), both),
        ];
        if rest.len() > 1 {
            let higher = rest
                .iter()
                .enumerate()
                .skip(1)
                .filter(|&(_, &c)| c != 0)
                .map(|(n, &c)| {
                    let size = if c.abs() == 1 {
                        String::new()
                    } else {
                        c.abs().to_string()
                    };
                    format!(" {} {size}{}", if c < 0 { '-' } else { '+' }, power("t", n))
                });
            factors.push(format!("({}{})", rest[0], higher.collect::<String>()));
        }
        factors.retain(|factor| !factor.is_empty());
        format!(
            "{}{}",
            if *scale.numer() < 0 { "-" } else { "" },
            factors.join(" ")
        )
    }
}

/// `n` in superscript digits.
fn superscript(n: usize) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    n.to_string()
        .bytes()
        .map(|digit| DIGITS[usize::from(digit - b'0')])
        .collect()
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let exponent = if self.order == 1 {
            String::new()
        } else {
            superscript(self.order)
        };
        f.pad(&format!("{} J{exponent}", self.coefficient))
    }
}
