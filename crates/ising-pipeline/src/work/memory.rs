//! How much memory this process may use.

use std::fs::read_to_string;

use crate::{Error, Result};

/// Refuses, as bad input, work that needs more `bytes` of memory than this process may use.
pub fn check_memory(bytes: u64) -> Result<()> {
    check(bytes, total())
}

pub(super) fn check(needed: u64, total: u64) -> Result<()> {
    if needed <= total {
        return Ok(());
    }
    let [needed, total] = [needed, total].map(|bytes| bytes as f64 / 1e9);
    Err(Error::bad_input(format!(
        "this needs {needed:.1} GB of memory, and the most that can be had here is {total:.1} GB"
    )))
}

/// The machine's memory in bytes, or the limit of its control group or of `ulimit -v` if that is less.
///
/// Where the system does not say, there is taken to be no limit.
pub(super) fn total() -> u64 {
    let machine = number_after("MemTotal:", "/proc/meminfo").map(|kib| kib * 1024);
    let process = number_after("Max address space", "/proc/self/limits");
    let limits = [
        "/sys/fs/cgroup/memory.max",
        "/sys/fs/cgroup/memory/memory.limit_in_bytes",
    ];
    let limits = limits
        .iter()
        .filter_map(|path| read_to_string(path).ok()?.trim().parse().ok());
    limits
        .chain(machine)
        .chain(process)
        .min()
        .unwrap_or(u64::MAX)
}

fn number_after(label: &str, path: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}
