//! How much memory this process may still take, so that a lattice too large is refused and not killed.

use std::path::Path;

/// What is kept back for the code that is yet to be paged in, for stacks and for small buffers.
const RESERVE: u64 = 32 << 20;

/// The bytes that this process can take beyond those that it has.
///
/// The limits are the machine's memory, those of the process's control group and its ancestors
/// (which Slurm, systemd and containers set), and `ulimit -v` and `-d`. They are known on Linux
/// only; elsewhere this is close to `u64::MAX`.
pub fn available() -> u64 {
    available_by(|path| std::fs::read_to_string(path).unwrap_or_default())
}

/// Whether `ulimit -v` is set, under which memory counts even if it is only set aside.
pub fn limits_address_space() -> bool {
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    number_after(&limits, "Max address space").is_some()
}

/// `read` gives the text of one of the system's files, which is empty if there is none.
fn available_by(read: impl Fn(&Path) -> String) -> u64 {
    let [machine, limits, status] =
        ["meminfo", "self/limits", "self/status"].map(|name| read(&Path::new("/proc").join(name)));
    let kibibytes = |text: &str, label: &str| number_after(text, label).map(|count| count * 1024);
    // Each limit, and the count that it applies to.
    [
        (kibibytes(&machine, "MemTotal:"), "VmRSS:"),
        (control_group_limit(&read), "VmRSS:"),
        (number_after(&limits, "Max address space"), "VmSize:"),
        (number_after(&limits, "Max data size"), "VmData:"),
    ]
    .into_iter()
    .filter_map(|(limit, used)| Some(limit?.saturating_sub(kibibytes(&status, used).unwrap_or(0))))
    .fold(u64::MAX, u64::min)
    .saturating_sub(RESERVE)
}

/// The lowest limit on the process's control group or on an ancestor, in version 1 or 2.
fn control_group_limit(read: &impl Fn(&Path) -> String) -> Option<u64> {
    let groups = read(Path::new("/proc/self/cgroup"));
    let lists = |list: &str, name: &str| list.split(',').any(|entry| entry == name);
    let limit_under = |mount: &str| {
        let (place, system) = mount.split_once(" - ")?;
        let (controller, file) = match system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => ("", "memory.max"),
            ["cgroup", _, options] if lists(options, "memory") => {
                ("memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let group = groups.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            lists(controllers, controller).then_some(Path::new(group))
        })?;
        // A container mounts only its own part of the hierarchy, which starts at `root`.
        let mut paths = place.split(' ').skip(3).map(unescape);
        let (root, folder) = (paths.next()?, paths.next()?);
        let limit =
            |group: &Path| number_after(&read(&Path::new(&folder).join(group).join(file)), "");
        let below = group.strip_prefix(root).unwrap_or(Path::new(""));
        below.ancestors().filter_map(limit).min()
    };
    let mounts = read(Path::new("/proc/self/mountinfo"));
    mounts.lines().filter_map(limit_under).min()
}

/// A path of the table of mounts, which writes spaces and backslashes in octal.
fn unescape(path: &str) -> String {
    path.replace(r"\040", " ").replace(r"\134", r"\")
}

/// `None` for `max` and `unlimited` too.
fn number_after(text: &str, label: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The mebibytes available, the reserve included, on a machine of 8192 with these files too.
    fn mebibytes(files: &[(&str, &str)]) -> u64 {
        let usual = [
            ("/proc/meminfo", "MemTotal:  8388608 kB\n"),
            (
                "/proc/self/status",
                "VmSize:\t307200 kB\nVmRSS:\t10240 kB\nVmData:\t20480 kB\n",
            ),
        ];
        let read = |path: &Path| {
            let file = files.iter().chain(&usual).find(|file| path == file.0);
            file.map_or("", |file| file.1).to_owned()
        };
        (available_by(read) + RESERVE) >> 20
    }

    const GIBIBYTE: &str = "1073741824\n";

    #[test]
    fn without_limits_the_machine_counts_and_without_a_word_nothing_does() {
        assert_eq!(mebibytes(&[]), 8192 - 10);
        assert!(available_by(|_| String::new()) > 1 << 63);
    }

    #[test]
    fn a_ulimit_counts_less_what_is_taken_of_it() {
        let space = "Max data size  unlimited  unlimited\nMax address space  1073741824  unlimited";
        assert_eq!(mebibytes(&[("/proc/self/limits", space)]), 1024 - 300);
        let data = "Max data size  1073741824  unlimited\nMax address space  unlimited  unlimited";
        assert_eq!(mebibytes(&[("/proc/self/limits", data)]), 1024 - 20);
    }

    #[test]
    fn version_2_takes_the_lowest_limit_of_the_group_and_its_ancestors() {
        let files = [
            ("/proc/self/cgroup", "0::/slurm/job_7/step_batch/task_0\n"),
            (
                "/proc/self/mountinfo",
                "35 24 0:30 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw\n",
            ),
            ("/sys/fs/cgroup/slurm/memory.max", "4294967296\n"),
            ("/sys/fs/cgroup/slurm/job_7/memory.max", GIBIBYTE),
            (
                "/sys/fs/cgroup/slurm/job_7/step_batch/task_0/memory.max",
                "max\n",
            ),
            ("/sys/fs/cgroup/slurm/job_8/memory.max", "4096\n"),
        ];
        assert_eq!(mebibytes(&files), 1024 - 10);
    }

    #[test]
    fn version_1_is_found_among_other_controllers_wherever_it_is_mounted() {
        let mounts = "33 32 0:30 / /cg/cpu rw - cgroup cgroup rw,cpu\n\
            36 32 0:33 / /cg/m\\040c rw - cgroup cgroup rw,blkio,memory\n\
            42 32 0:39 / /cg/unified rw - cgroup2 cgroup2 rw\n";
        let files = [
            (
                "/proc/self/cgroup",
                "5:cpu:/other\n4:blkio,memory:/job:7/task\n0::/\n",
            ),
            ("/proc/self/mountinfo", mounts),
            ("/cg/m c/memory.limit_in_bytes", "9223372036854771712\n"),
            ("/cg/m c/job:7/memory.limit_in_bytes", GIBIBYTE),
            ("/cg/m c/other/memory.limit_in_bytes", "4096\n"),
        ];
        assert_eq!(mebibytes(&files), 1024 - 10);
    }

    #[test]
    fn a_container_sees_its_own_group_at_the_top_of_the_mount() {
        for (group, folder) in [("/docker/ab", ""), ("/docker/ab/job", "job/")] {
            let files = [
                ("/proc/self/cgroup", &*format!("4:memory:{group}\n")),
                (
                    "/proc/self/mountinfo",
                    "36 32 0:33 /docker/ab /cg ro - cgroup cgroup rw,memory\n",
                ),
                (&format!("/cg/{folder}memory.limit_in_bytes"), GIBIBYTE),
            ];
            assert_eq!(mebibytes(&files), 1024 - 10);
        }
    }
}
