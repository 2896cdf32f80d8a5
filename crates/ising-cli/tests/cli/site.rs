//! A temporary folder in which a program runs pipelines.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use serde_json::Value;

pub const ISING: &str = env!("CARGO_BIN_EXE_ising");

/// The program in `examples/own_stage.rs`. `cargo test` builds it, but `--test cli` does not.
pub static OWN_STAGE: LazyLock<PathBuf> = LazyLock::new(|| {
    let path = Path::new(ISING)
        .with_file_name("examples")
        .join("own_stage");
    if !path.exists() {
        let build = Command::new(env!("CARGO"))
            .args(["build", "--workspace", "--example", "own_stage"])
            .status();
        assert!(build.unwrap().success());
    }
    path
});

pub struct Site {
    root: tempfile::TempDir,
    pub program: PathBuf,
    /// What the program finds in its environment, beside the usual.
    pub variables: Vec<(&'static str, &'static str)>,
}

/// A run in the background, which is killed if a test fails first.
pub struct Running {
    child: Child,
    stderr: tempfile::NamedTempFile,
}

impl Site {
    /// A folder with an awkward name, and with `spec` in it as `test.ron`.
    pub fn new(program: impl Into<PathBuf>, spec: &str) -> Self {
        let root = tempfile::Builder::new()
            .prefix("it's a \"$(folder)\" 100%a ")
            .tempdir()
            .unwrap();
        fs::write(root.path().join("test.ron"), spec).unwrap();
        Self {
            root,
            program: program.into(),
            variables: Vec::new(),
        }
    }

    /// The same, with a copy of each file in this `folder` of the tests.
    pub fn with_files_of(self, folder: &str) -> Self {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests")
            .join(folder);
        for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), self.root.path().join(entry.file_name())).unwrap();
        }
        self
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.root.path().join(relative)
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.program);
        command
            .args(arguments)
            .current_dir(self.root.path())
            .envs(self.variables.iter().copied())
            .stdin(Stdio::null());
        if self.path("bin").exists() {
            let usual = std::env::var_os("PATH").unwrap();
            let folders = [self.path("bin")]
                .into_iter()
                .chain(std::env::split_paths(&usual));
            command.env("PATH", std::env::join_paths(folders).unwrap());
        }
        command
    }

    /// Puts a shell script first on the program's path. Its [calls](Self::calls) are noted.
    pub fn command_of_its_own(&self, name: &str, script: &str) {
        let script = format!("#!/bin/sh\necho {name} \"$@\" >>calls\n{script}\n");
        // Written by another process, since a file that this one has open may be too busy to run.
        let install = r#"mkdir -p bin && printf %s "$1" >"bin/$0" && chmod +x "bin/$0""#;
        let mut shell = Command::new("sh");
        shell
            .args(["-c", install, name, &script])
            .current_dir(self.root.path());
        assert!(shell.status().unwrap().success());
    }

    pub fn calls(&self) -> Vec<String> {
        let calls = fs::read_to_string(self.path("calls")).unwrap();
        calls.lines().map(String::from).collect()
    }

    /// Runs the program, checks its exit status, and gives its standard output and error.
    #[track_caller]
    pub fn call(&self, arguments: &[&str], status: i32) -> (String, String) {
        let Output {
            status: found,
            stdout,
            stderr,
        } = self.command(arguments).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(found.code(), Some(status), "{arguments:?}: {stderr}");
        (stdout, stderr)
    }

    /// Checks that the program's `arguments` are refused for memory, after the shell has set `limits`.
    #[track_caller]
    pub fn assert_too_large(&self, limits: &str, arguments: &str) {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!(r#"{limits}; exec "$0" {arguments}"#)]);
        let output = shell
            .arg(&self.program)
            .current_dir(self.root.path())
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let is_refused = output.status.code() == Some(2) && said.contains("GB of memory");
        assert!(is_refused, "{arguments}: {said}");
    }

    /// The JSON of a successful `run test.ron`.
    #[track_caller]
    pub fn run(&self, options: &[&str]) -> Value {
        serde_json::from_str(
            &self
                .call(&[&["run", "test.ron", "--json"], options].concat(), 0)
                .0,
        )
        .unwrap()
    }

    /// Starts `run test.ron`.
    pub fn start(&self, options: &[&str]) -> Running {
        Running::start(self.command(&[&["run", "test.ron"], options].concat()))
    }

    /// The files in a folder, by name.
    pub fn files(&self, relative: &str) -> BTreeMap<String, Vec<u8>> {
        let entries = fs::read_dir(self.path(relative))
            .into_iter()
            .flatten()
            .flatten();
        entries
            .filter_map(|entry| {
                Some((
                    entry.file_name().into_string().ok()?,
                    fs::read(entry.path()).ok()?,
                ))
            })
            .collect()
    }

    /// Checks that the published tables are those of a local run that nothing disturbed.
    #[track_caller]
    pub fn assert_as_undisturbed(&self) {
        let other = Self::new(
            &self.program,
            &fs::read_to_string(self.path("test.ron")).unwrap(),
        );
        other.run(&[]);
        assert!(
            self.files("data/test") == other.files("data/test"),
            "the tables differ"
        );
    }
}

impl Running {
    pub fn start(mut command: Command) -> Self {
        let stderr = tempfile::NamedTempFile::new().unwrap();
        command
            .stdout(Stdio::null())
            .stderr(stderr.reopen().unwrap());
        let child = command.spawn().unwrap();
        Self { child, stderr }
    }

    /// The most memory that the process has held, on Linux, until it has ended.
    pub fn peak_bytes(&self) -> Option<u64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
        Some(kibibytes.parse::<u64>().ok()? * 1024)
    }

    pub fn said(&self) -> String {
        fs::read_to_string(self.stderr.path()).unwrap()
    }

    #[track_caller]
    pub fn await_words(&self, words: &str, times: usize) {
        assert!(
            eventually(|| self.said().matches(words).count() >= times),
            "no `{words}` in: {}",
            self.said()
        );
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -s {name} {}", self.child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
    }

    /// Waits for the end, checks the exit status, and gives all that was said.
    #[track_caller]
    pub fn finish(mut self, status: i32) -> String {
        assert_eq!(
            self.child.wait().unwrap().code(),
            Some(status),
            "{}",
            self.said()
        );
        self.said()
    }
}

impl Drop for Running {
    /// `kill -9`.
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Whether a condition comes to hold, given far more time than it should need.
pub fn eventually(mut condition: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !condition() {
        if start.elapsed() > Duration::from_secs(150) {
            return false;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    true
}

/// A spec of random walks, for [`OWN_STAGE`].
pub fn walks(steps: &str, count: u32) -> String {
    format!(r#"(stages: {{"walks": RandomWalks(lengths: [{steps}], walks: {count})}})"#)
}

/// A spec of a small real simulation, for [`ISING`].
pub const SIMULATION: &str = r#"(stages: {"scan": Simulate(
    dynamics: parallel, sizes: [8, 12], js: [0.2, 0.3], ks: [0.5], sweeps: 500, replicas: 2048,
)})"#;
