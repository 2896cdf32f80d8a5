//! The specs and commands that the manual shows.

use std::path::Path;
use std::process::Command;

/// Whether the examples of the checkout at `root` work, and what was said of them.
fn examples(root: &Path) -> (bool, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_xtask"))
        .args(["reference", "--examples"])
        .env("CARGO_MANIFEST_DIR", root.join("xtask"))
        .output()
        .unwrap();
    (
        output.status.success(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn every_example_of_the_manual_works() {
    let (works, said) = examples(&Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    assert!(works, "{said}");
    assert!(said.contains("planned ") && !said.contains(" 0 "), "{said}");
}

#[test]
fn each_faulty_example_is_named_by_its_line() {
    let page = r#"A sentence may name `ising simulate`, or `ising help VERB`.
It may not name `ising simulat`.
```sh
cargo xtask simulate --dynamics parallel \
    -L 8 -J 0.3 -K -1e-3 | cat    # sound
ising simulate --dynamics parallel -L 8 -J 0.3
sudo ising run --set fig02-autocorrelation.k=[1]
ising simulate --dynamics parallel -L 8 -J 0.3 -K 0 --sampler exact
scripts/none
```
```ron
"mine": Concat(tables: ["critical_points"]),
```
```ron
Concat(tables: ["mine"])
```
```ron
"figure": AutocorrelationFigure(times: "times", k: [1]),
```
"#;
    let root = tempfile::tempdir().unwrap();
    std::fs::create_dir(root.path().join("docs")).unwrap();
    std::fs::write(root.path().join("README.md"), "").unwrap();
    std::fs::write(root.path().join("docs/page.md"), page).unwrap();
    let (works, said) = examples(root.path());
    let lines = said.split("docs/page.md:").skip(1);
    let lines = Vec::from_iter(lines.filter_map(|rest| rest.split(':').next()));
    assert!(!works && lines == ["2", "6", "7", "8", "9", "17"], "{said}");
}
