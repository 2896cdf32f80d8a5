//! What the user has asked of `sbatch`, in its arguments or in its variables.

use super::Slurm;
use crate::{Error, Result};

/// The user's wishes that bear on what we ask for, and where.
pub(super) struct Wishes {
    /// The time limit of a task, in seconds.
    pub time_limit: f64,
    /// The clusters to submit to, as `--clusters` takes them, if not this one.
    pub clusters: Option<String>,
    /// Whether the user has said how much memory to ask for.
    pub sets_memory: bool,
}

impl Wishes {
    /// As in `sbatch`, the last argument wins, and any argument wins over a variable.
    pub fn of(slurm: &Slurm, variable: impl Fn(&str) -> Option<String>) -> Result<Self> {
        let variable = |name: &str| variable(name).filter(|value| !value.is_empty());
        let argument = |short, long: &[&str]| last_value(&slurm.arguments, short, long);
        if let Some(time) = slurm.time.as_deref().filter(|time| seconds(time).is_none()) {
            let forms = "MINUTES, HOURS:MINUTES:SECONDS or DAYS-HOURS";
            return Err(Error::bad_input(format!(
                "`{time}` is not a time limit such as {forms}"
            )));
        }
        let time = argument("-t", &["--time"])
            .or(slurm.time.clone())
            .or(variable("SBATCH_TIMELIMIT"));
        // `--mem-bind` is something else, and `sbatch` takes `--mem-per-c` for `--mem-per-cpu`.
        let is_memory = |argument: &String| {
            argument.split('=').next() == Some("--mem") || argument.starts_with("--mem-per-")
        };
        let has_variable = |per| variable(&format!("SBATCH_MEM_PER_{per}")).is_some();
        Ok(Self {
            time_limit: time.as_deref().and_then(seconds).unwrap_or(f64::INFINITY),
            clusters: argument("-M", &["--clusters", "--cluster"])
                .or(variable("SLURM_CLUSTERS"))
                .or(variable("SBATCH_CLUSTERS")),
            sets_memory: slurm.arguments.iter().any(is_memory)
                || ["NODE", "CPU", "GPU"].into_iter().any(has_variable),
        })
    }
}

/// The last value of an option, written as `-t5`, `-t 5`, `--time=5` or `--time 5`.
fn last_value(arguments: &[String], short: &str, long: &[&str]) -> Option<String> {
    let value = |(index, argument): (usize, &String)| {
        if argument == short || long.contains(&argument.as_str()) {
            return arguments.get(index + 1).cloned();
        }
        let joined = argument
            .split_once('=')
            .filter(|(name, _)| long.contains(name));
        let value = joined
            .map(|(_, value)| value)
            .or(argument.strip_prefix(short));
        value.map(str::to_owned)
    };
    arguments.iter().enumerate().rev().find_map(value)
}

/// The seconds in a time limit as `sbatch --time` takes it.
fn seconds(time: &str) -> Option<f64> {
    if ["unlimited", "infinite"].contains(&time.to_lowercase().as_str()) {
        return Some(f64::INFINITY);
    }
    let (days, clock) = time
        .split_once('-')
        .map_or((None, time), |(days, clock)| (Some(days), clock));
    let number = |text: &str| text.parse::<u32>().ok().map(f64::from);
    let parts = clock
        .split(':')
        .map(number)
        .collect::<Option<Vec<_>>>()
        .filter(|parts| parts.len() <= 3)?;
    let units = if days.is_some() || parts.len() == 3 {
        &[3600.0, 60.0, 1.0][..]
    } else {
        &[60.0, 1.0]
    };
    let total = days.map_or(Some(0.0), number)? * 86_400.0
        + parts
            .iter()
            .zip(units)
            .map(|(n, unit)| n * unit)
            .sum::<f64>();
    Some(if total == 0.0 { f64::INFINITY } else { total })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wishes(arguments: &str, variables: &[(&str, &str)]) -> Wishes {
        let mut slurm = Slurm::new("ising".into());
        slurm.arguments = arguments.split_whitespace().map(String::from).collect();
        let variable = |name: &str| variables.iter().find(|pair| pair.0 == name);
        Wishes::of(&slurm, |name| variable(name).map(|pair| pair.1.to_owned())).unwrap()
    }

    #[test]
    fn only_an_amount_of_memory_counts_as_one() {
        for arguments in [
            "--mem=1G",
            "--mem 0",
            "--mem-per-cpu=1G",
            "--mem-per-gpu 1G",
        ] {
            assert!(wishes(arguments, &[]).sets_memory, "{arguments}");
        }
        assert!(wishes("", &[("SBATCH_MEM_PER_CPU", "1G")]).sets_memory);
        let others = [("SBATCH_MEM_BIND", "local"), ("SBATCH_MEM_PER_NODE", "")];
        assert!(!wishes("--mem-bind=local", &others).sets_memory);
    }

    #[test]
    fn an_option_is_found_however_it_is_written() {
        let variables = [("SBATCH_CLUSTERS", "west"), ("SBATCH_TIMELIMIT", "2")];
        for (arguments, clusters, time_limit) in [
            ("--cluster-constraint=fast --time-min=1", "west", 120.0),
            ("-Meast -t5", "east", 300.0),
            ("-M east -t 5", "east", 300.0),
            ("--clusters=a --cluster b,c --time 1 --time=5", "b,c", 300.0),
        ] {
            let found = wishes(arguments, &variables);
            assert_eq!(found.clusters.as_deref(), Some(clusters));
            assert_eq!(found.time_limit, time_limit);
        }
    }

    #[test]
    fn time_limits_are_read_as_sbatch_reads_them() {
        let forms = [
            ("5", 300),
            ("5:30", 330),
            ("2:00:01", 7201),
            ("1-2", 93_600),
            ("1-0:30", 88_200),
            ("1-0:0:5", 86_405),
        ];
        for (text, expected) in forms {
            assert_eq!(seconds(text), Some(f64::from(expected)), "{text}");
        }
        assert_eq!(seconds("0"), Some(f64::INFINITY));
        for text in ["", "soon", "1:2:3:4", "-5", "1.5"] {
            assert_eq!(seconds(text), None, "{text}");
        }
    }
}
