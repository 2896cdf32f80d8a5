//! Parses the commands in a line of shell, and runs those that are cheap.

use clap::Subcommand;
use clap::error::ErrorKind;
use ising_pipeline::{Error, Result};

use super::extract::{Example, ExampleKind};
use super::sandbox::{Sandbox, stays_inside};
use crate::XtaskVerb;

/// The highest order of the series that takes well under a second.
const CHEAP_ORDER: usize = 8;

/// How many commands of a line were checked in each way.
#[derive(Default)]
pub struct Tried {
    pub parsed: usize,
    pub ran: usize,
}

pub fn check(sandbox: &Sandbox, example: &Example) -> Result<Tried> {
    let mut tried = Tried::default();
    let words = shlex::split(&example.text).unwrap_or_default();
    if words.is_empty() && example.text.trim_start().starts_with("ising ") {
        return Err(Error::failed("a quotation mark is not closed"));
    }
    let is_operator = |word: &String| {
        let bare = word.trim_start_matches(|c: char| c.is_ascii_digit());
        bare.starts_with(['|', '>', '<', '&', ';'])
    };
    for command in words.split(is_operator) {
        let script = command.iter().find(|word| word.starts_with("scripts/"));
        if let Some(script) = script.filter(|script| !sandbox.root.join(script).exists()) {
            return Err(Error::failed(format!("there is no {script}")));
        }
        let Some(command) = ours(command) else {
            continue;
        };
        tried.parsed += 1;
        if parse(command, example.kind)?
            && let Some(cheap) = cheap_form(sandbox, &command[1..])?
        {
            sandbox.call(&cheap)?;
            tried.ran += 1;
        }
    }
    Ok(tried)
}

/// The words from `ising` or `xtask` on, after any wrapper such as `sudo` or `cargo`.
fn ours(words: &[String]) -> Option<&[String]> {
    let start = (words.iter()).position(|word| word == "ising" || word == "xtask")?;
    let is_argument = start > 0 && words[start - 1].starts_with('-');
    Some(&words[start..]).filter(|words| words.len() > 1 && !is_argument)
}

/// Whether the command is whole. A sentence may name a verb alone, or put `FILE` for a value.
fn parse(words: &[String], kind: ExampleKind) -> Result<bool> {
    if words[0] == "ising" && XtaskVerb::has_subcommand(&words[1]) {
        return Err(Error::failed(format!(
            "only `cargo xtask` has `{}`",
            words[1]
        )));
    }
    let is_placeholder = |word: &&String| {
        let capitals = word.chars().all(|c| c.is_ascii_uppercase());
        capitals || word.contains('…') || word.starts_with('$') || word.starts_with('[')
    };
    let placeholders = Vec::from_iter(words.iter().filter(is_placeholder));
    let Err(error) = ising_cli::checkout::parse::<XtaskVerb>(words) else {
        return Ok(placeholders.is_empty());
    };
    let message = error.to_string();
    let cause = message.split("\n\n").next().unwrap_or_default();
    let blames = |word: &&String| cause.contains(&format!("'{word}'"));
    match error.kind() {
        ErrorKind::DisplayHelp | ErrorKind::DisplayVersion => Ok(false),
        ErrorKind::MissingRequiredArgument if kind == ExampleKind::Mention => Ok(false),
        _ if placeholders.iter().any(blames) => Ok(false),
        _ => Err(Error::failed(cause)),
    }
}

/// What to run for a command, if anything is cheap. A run of a pipeline becomes its plan.
fn cheap_form(sandbox: &Sandbox, words: &[String]) -> Result<Option<Vec<String>>> {
    let value = |option: &str| words.iter().skip_while(|word| *word != option).nth(1);
    let is = |option, wanted: &str| value(option).is_some_and(|value| value == wanted);
    let operand = words.get(1).filter(|word| !word.starts_with('-'));
    if !words.iter().all(|word| stays_inside(word)) {
        return Ok(None);
    }
    let is_cheap = match words[0].as_str() {
        "run" | "plan" => {
            // A spec of the reader's own cannot be tried.
            if operand.is_some_and(|name| name.ends_with(".ron")) && !sandbox.has(&words[1])? {
                return Ok(None);
            }
            let sets = words.windows(2).filter(|pair| pair[0] == "--set").flatten();
            let plan = operand.into_iter().chain(sets).cloned();
            return Ok(Some(["plan".to_owned()].into_iter().chain(plan).collect()));
        }
        "hamiltonian" => {
            value("--order").is_none_or(|n| n.parse().is_ok_and(|n: usize| n <= CHEAP_ORDER))
        }
        "simulate" => is("--sampler", "exact"),
        "critical" => is("--method", "transfer-matrix"),
        "init" => !sandbox.has(operand.map_or("mine.ron", String::as_str))?,
        "show" | "analyze" | "fit" | "crossing" => operand.is_some() && sandbox.has(&words[1])?,
        "completions" => true,
        _ => false,
    };
    Ok(is_cheap.then(|| words.to_vec()))
}
