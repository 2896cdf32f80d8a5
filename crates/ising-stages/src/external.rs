//! The stage that runs a user's own program.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};

use ising_pipeline::table::{Metadata, ParquetFile};
use ising_pipeline::{
    AnyTable, Context, Declared, Error, File, Gives, Input, Invalid, Result, Source, Stage, Table,
    did_you_mean,
};
use serde::{Deserialize, Serialize};

/// Runs a program that reads Parquet tables and writes one. No shell is involved.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct External {
    /// The program and its arguments, run in the spec's folder. `{output}` becomes the path to
    /// write, `{seed}` the pipeline's seed, and `{NAME}` the path of the input of that name.
    command: Vec<String>,
    /// The stages whose tables the program reads, such as `{"points": "critical_points"}`.
    #[serde(default)]
    inputs: BTreeMap<String, Input<AnyTable>>,
    /// The files on which the result depends, the script above all. A change to one reruns it.
    #[serde(default)]
    files: Vec<File>,
    /// The table that it must write: a name such as `"fits"`, or columns such as `{"k": float}`.
    #[serde(default)]
    gives: Declared,
}

const BUILT_IN: [&str; 2] = ["output", "seed"];

impl Stage for External {
    const KIND: &'static str = "External";
    const SOURCE: &'static [Source] = &[Source::Text(include_str!("external.rs"))];

    fn gives(&self) -> Gives {
        Gives::Declared(self.gives.clone())
    }

    fn validate(&self) -> Result<(), Invalid> {
        for name in self.inputs.keys() {
            let message =
                "an input's name is letters, digits, `_` and `-`, and is not `output` or `seed`";
            Invalid::unless(
                is_name(name) && !BUILT_IN.contains(&name.as_str()),
                &format!("inputs.{name}"),
                message,
            )?;
        }
        let known: Vec<&str> = self
            .inputs
            .keys()
            .map(String::as_str)
            .chain(BUILT_IN)
            .collect();
        for (index, argument) in self.command.iter().enumerate() {
            let name = argument
                .strip_prefix('{')
                .and_then(|rest| rest.strip_suffix('}'));
            if let Some(name) = name.filter(|name| is_name(name) && !known.contains(name)) {
                let message = format!("there is no input `{name}`{}", did_you_mean(name, &known));
                return Err(Invalid::new(format!("command.{index}"), message));
            }
        }
        let writes = self
            .command
            .iter()
            .skip(1)
            .any(|argument| argument.contains("{output}"));
        Invalid::unless(
            writes,
            "command",
            "give a program, then its arguments, one of them with `{output}` in it",
        )
    }

    fn has_side_effects(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let scratch = tempfile::tempdir()
            .map_err(|e| Error::failed(format!("cannot make a temporary folder: {e}")))?;
        let path = |name: &str| std::path::absolute(scratch.path().join(format!("{name}.parquet")));
        let mut values = BTreeMap::from([("output", path("output")?.display().to_string())]);
        for (name, input) in &self.inputs {
            cx.table(input)?.write(&path(name)?, &Metadata::new())?;
            values.insert(name, path(name)?.display().to_string());
        }
        if self
            .command
            .iter()
            .any(|argument| argument.contains("{seed}"))
        {
            values.insert("seed", cx.seed().to_string());
        }
        self.warn_of_undeclared_files(cx);
        let said = self.execute(cx.spec_folder(), &values)?;
        let program = &self.command[0];
        let bytes = std::fs::read(path("output")?);
        let bytes = bytes.map_err(|_| {
            Error::failed(format!("`{program}` did not write its {{output}}{said}"))
        })?;
        let table = ParquetFile::from_bytes(bytes, "the file").and_then(|file| file.table());
        let table = table.and_then(|table| cx.schema().into_iter().try_fold(table, Table::conform));
        table.map_err(|e| Error::failed(format!("the output of `{program}` is wrong: {e}{said}")))
    }
}

impl External {
    /// Runs the program to its end, and gives what it said on standard error.
    fn execute(&self, folder: &Path, values: &BTreeMap<&str, String>) -> Result<String> {
        let program = &self.command[0];
        let is_path = program.contains(std::path::is_separator);
        let output = Command::new(if is_path {
            std::path::absolute(folder.join(program))?
        } else {
            program.into()
        })
        .args(
            self.command[1..]
                .iter()
                .map(|argument| substitute(argument, values)),
        )
        .current_dir(folder)
        .stdout(Stdio::null())
        .output()
        .map_err(|e| Error::failed(format!("cannot run `{program}`: {e}")))?;
        let said = quote(&String::from_utf8_lossy(&output.stderr));
        if !output.status.success() {
            return Err(Error::failed(format!(
                "`{program}` failed ({}){said}",
                output.status
            )));
        }
        Ok(said)
    }

    fn warn_of_undeclared_files(&self, cx: &Context) {
        let declared: Vec<_> = self
            .files
            .iter()
            .filter_map(|file| file.path().canonicalize().ok())
            .collect();
        // An absolute path in first place is most likely an interpreter.
        let interpreter = usize::from(Path::new(&self.command[0]).is_absolute());
        for argument in &self.command[interpreter..] {
            if cx
                .spec_folder()
                .join(argument)
                .canonicalize()
                .is_ok_and(|path| path.is_file() && !declared.contains(&path))
            {
                cx.warn(format!(
                    "`{argument}` is not in `files`, so a change to it would go unnoticed"
                ));
            }
        }
    }
}

fn is_name(text: &str) -> bool {
    !text.is_empty()
        && text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-')
}

/// Replaces each `{name}` in one pass, so that braces in a value stay as they are.
fn substitute(argument: &str, values: &BTreeMap<&str, String>) -> String {
    let mut pieces = argument.split('{');
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |text, piece| {
        match piece
            .split_once('}')
            .and_then(|(name, rest)| Some((values.get(name)?, rest)))
        {
            Some((value, rest)) => text + value + rest,
            None => text + "{" + piece,
        }
    })
}

/// The last lines of a program's standard error, to follow a message.
fn quote(stderr: &str) -> String {
    const LINES: usize = 40;
    let lines: Vec<_> = stderr.lines().collect();
    match &lines[lines.len().saturating_sub(LINES)..] {
        [] => String::new(),
        last => format!("; it said:\n  | {}", last.join("\n  | ")),
    }
}
