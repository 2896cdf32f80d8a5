//! Numbers on the command line, where `-0.5` and `7e7` are valid wherever a number is.

use std::ffi::OsString;

use ising_pipeline::{Error, Result};
use ising_sampling::Local;

/// Parses a finite number: `#[arg(value_parser = args::number)]`.
pub fn number(text: &str) -> Result<f64, String> {
    let number = text.trim().replace('−', "-").parse::<f64>().ok();
    number
        .filter(|x| x.is_finite())
        .ok_or_else(|| "expected a finite number".to_owned())
}

/// Parses a whole number from 0 up, such as `7e7`: `#[arg(value_parser = args::count::<u64>)]`.
pub fn count<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    let too_large = || "the number is too large".to_owned();
    let count = match (text.trim().parse::<u64>(), number(text)) {
        (Ok(count), _) => count,
        (_, Ok(x)) if x >= u64::MAX as f64 => return Err(too_large()),
        (_, Ok(x)) if x >= 0.0 && x.fract() == 0.0 => x as u64,
        _ => return Err("expected a whole number that is not negative".to_owned()),
    };
    T::try_from(count).map_err(|_| too_large())
}

/// A method's error as a verb's. One about a field blames the option that stands for it.
pub fn blame_option(error: impl Into<ising_sampling::Error>) -> Error {
    match error.into() {
        ising_sampling::Error::Invalid(invalid) if invalid.field == "size" => {
            Error::refused(invalid.renamed(|_| "l".to_owned()))
        }
        other => ising_stages::stage_error(other),
    }
}

/// The option `--threads`: `#[command(flatten)]`.
#[derive(clap::Args, Clone, Copy, Debug)]
pub struct Threads {
    /// How many cores to use; the results do not depend on it [default: all]
    #[arg(long, value_name = "N", value_parser = threads)]
    threads: Option<usize>,
}

impl Threads {
    /// The number of threads.
    pub fn count(self) -> usize {
        self.threads.unwrap_or_else(Local::default_threads)
    }

    /// The number of threads. It also sizes rayon's global pool, so call it before any work.
    pub fn install(self) -> Result<usize> {
        let threads = self.count();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global();
        pool.map_err(|e| Error::failed(format!("cannot start {threads} threads: {e}")))?;
        Ok(threads)
    }
}

fn threads(text: &str) -> Result<usize, String> {
    const MAX: usize = Local::MAX_THREADS;
    let threads = count(text)
        .ok()
        .filter(|threads| (1..=MAX).contains(threads));
    threads.ok_or_else(|| format!("expected a whole number from 1 to {MAX}"))
}

/// Turns `-K -1e-3` into `-K=-1e-3`, for every option that takes a value.
///
/// clap's own `allow_negative_numbers` does not know `-.5` or lists such as `-1,1`.
pub fn attach_negative_numbers(
    command: &clap::Command,
    arguments: impl IntoIterator<Item = OsString>,
) -> Vec<OsString> {
    let mut attached: Vec<OsString> = Vec::new();
    for argument in arguments {
        let first_item = argument.to_str().and_then(|text| text.split(',').next());
        let is_negative =
            first_item.is_some_and(|item| item.starts_with('-') && item.parse::<f64>().is_ok());
        let verb = attached
            .get(1)
            .and_then(|name| command.find_subcommand(name));
        match (verb, attached.last_mut()) {
            (Some(verb), Some(option)) if is_negative && takes_value(verb, option) => {
                option.push("=");
                option.push(argument);
            }
            _ => attached.push(argument),
        }
    }
    attached
}

fn takes_value(verb: &clap::Command, option: &OsString) -> bool {
    verb.get_arguments()
        .filter(|arg| arg.get_action().takes_values())
        .any(|arg| {
            let long = arg.get_long().map(|long| format!("--{long}"));
            let short = arg.get_short().map(|short| format!("-{short}"));
            long.into_iter().chain(short).any(|name| *option == *name)
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_may_be_written_as_floats() {
        assert_eq!(count::<u64>("7e7"), Ok(70_000_000));
        assert_eq!(count::<u64>("18446744073709551615"), Ok(u64::MAX));
        for wrong in ["1.5", "-1", "nan", "inf", "1e20", ""] {
            assert!(count::<u64>(wrong).is_err(), "{wrong}");
        }
        assert_eq!(number("-.5"), Ok(-0.5));
    }
}
