//! Plans the specs of one page.

use ising_pipeline::Result;

use super::sandbox::Sandbox;

/// The files that a spec may name, and that the reader is to supply.
const READERS_FILES: [&str; 6] = [".csv", ".tsv", ".dat", ".txt", ".npy", ".py"];

/// A page's specs so far. A block that holds only stages adds them to `quick` and to the earlier
/// such blocks, so it may use the stages of both.
#[derive(Default)]
pub struct SpecChain {
    count: usize,
    last: Option<String>,
}

impl SpecChain {
    pub fn plan(&mut self, sandbox: &Sandbox, text: &str) -> Result<()> {
        for quoted in text.split('"').skip(1).step_by(2) {
            let is_file = READERS_FILES.iter().any(|end| quoted.ends_with(end));
            if is_file && !sandbox.has(quoted)? {
                sandbox.write(quoted, b"")?;
            }
        }
        self.count += 1;
        let file = format!("example-{}.ron", self.count);
        let base = self.last.as_deref().unwrap_or("quick");
        let extending = |stages| format!("(extends: \"{base}\", stages: {{\n{stages}\n}})");
        let mut code = text
            .lines()
            .map(str::trim)
            .filter(|line| !line.starts_with("//"));
        let first = code.find_map(|line| line.chars().next());
        let spec = match first {
            Some('(') => text.to_owned(),
            Some('"') => extending(text.to_owned()),
            _ => extending(format!("\"example-{}\": {text}", self.count)),
        };
        sandbox.write(&file, spec.as_bytes())?;
        sandbox.call(&["plan", &file])?;
        if first != Some('(') {
            self.last = Some(file);
        }
        Ok(())
    }
}
