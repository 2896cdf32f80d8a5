//! Rebuilds the command when a bundled spec is added, which `include_dir!` alone would not notice.

fn main() {
    println!("cargo::rerun-if-changed=pipelines");
}
