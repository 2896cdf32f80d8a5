//! The `ising` command.

fn main() -> std::process::ExitCode {
    ising_cli::arenas::share_one_heap_if_limited();
    ising_cli::main(ising_stages::registry())
}
