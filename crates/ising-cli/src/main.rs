//! The `ising` command.

fn main() -> std::process::ExitCode {
    ising_cli::main(ising_stages::registry())
}
