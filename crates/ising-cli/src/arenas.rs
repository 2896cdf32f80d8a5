//! Keeping the C library from using up a limit on the address space.

/// Under `ulimit -v`, starts this program again with one heap for all its threads.
///
/// glibc sets aside 64 MB of addresses for the heap of each thread. They count against the limit,
/// so a lattice that fitted when the run began would no longer fit when it is allocated. The
/// setting is read only when a program starts.
pub fn share_one_heap_if_limited() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::os::unix::process::CommandExt;

        const SETTING: &str = "MALLOC_ARENA_MAX";
        let mut arguments = std::env::args_os();
        if ising_core::memory::limits_address_space()
            && std::env::var_os(SETTING).is_none()
            && let (Ok(program), Some(name)) = (std::env::current_exe(), arguments.next())
        {
            let mut again = std::process::Command::new(program);
            // This returns only if it failed, and the program then goes on as it is.
            let _ = again.arg0(name).args(arguments).env(SETTING, "1").exec();
        }
    }
}
