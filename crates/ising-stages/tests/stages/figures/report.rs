//! The report's page, as text and in a browser.

use std::process::Command;

use super::{Run, SPEC};

#[test]
fn the_page_holds_the_claims_the_figures_and_their_source() {
    let run = Run::of(SPEC, &["report"], &[]);
    let page = run.text("index.html");
    let place = |text: &str| page.find(text).unwrap_or_else(|| panic!("no {text}"));
    let order = [
        "not its images",
        "id=\"figure-fig01",
        "<code>claim-0<",
        "id=\"scorecard\"",
        "<code>claim-4<",
        "Where we differ",
        "<code>claim-1<",
        "<code>claim-2<",
        "<dt>Seed</dt><dd>7<",
    ];
    assert!(order.map(place).is_sorted(), "what holds comes first");
    assert_eq!(page.matches("<code>claim-").count(), 70, "each claim once");
    assert!(!page.contains("The rule"), "another kind judged these");
    assert!(page.contains(">2.15</td><td data-heading=\"Ours\">2.161(4)</td>"));

    let closing = &run.outcome.closing;
    assert_eq!(
        closing[0],
        "70 claims: 49 reproduced, 14 inconclusive, 7 differ"
    );
    assert!(
        closing[1].ends_with("figures/test/index.html"),
        "{closing:?}"
    );

    let targets = ["href=\"", "src=\""].map(|start| page.split(start).skip(1));
    let targets = targets
        .into_iter()
        .flatten()
        .filter_map(|rest| rest.split('"').next());
    let files: Vec<_> = targets
        .filter(|target| !target.contains([':', '#']))
        .collect();
    assert!(
        files.contains(&"fig01-phase-diagram.pdf")
            && files.contains(&"../../data/test/plot.parquet")
    );
    assert!(
        files.iter().all(|file| run.path(file).is_file()),
        "{files:?}"
    );

    assert!(
        ["<script", "<b>", "<em>"]
            .iter()
            .all(|tag| !page.contains(tag)),
        "text stays text"
    );
    assert!(page.contains(
        "Our &quot;own&quot; &lt;em&gt;caption&lt;/em&gt; on <i>L</i><sup><i>z</i></sup>."
    ));
}

#[test]
fn claims_are_optional() {
    let run = Run::of(
        SPEC,
        &["report"],
        &[
            "report.claims=None",
            r#"report.figures=["fig05-couplings"]"#,
        ],
    );
    let page = run.text("index.html");
    assert!(page.contains("Figure 5: couplings") && !page.contains("Scorecard"));
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_every_image_and_link_loads_and_nothing_overflows() {
    let run = Run::of(SPEC, &["report"], &[]);
    std::fs::write(run.path("probe.html"), include_str!("probe.html")).unwrap();
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--allow-file-access-from-files",
        "--dump-dom",
    ]);
    // Chromium will not start as root with its sandbox on.
    if Command::new("id")
        .arg("-u")
        .output()
        .is_ok_and(|id| id.stdout == b"0\n")
    {
        chromium.arg("--no-sandbox");
    }
    let output = chromium
        .arg(format!(
            "--user-data-dir={}",
            run.folder.path().join("profile").display()
        ))
        .arg(run.path("probe.html"))
        .output()
        .expect("chromium should be on PATH");
    let page = String::from_utf8_lossy(&output.stdout);
    for width in [1280, 360] {
        let verdict = format!("{width} px: 4 images, faults: []");
        assert!(
            page.contains(&verdict),
            "{page}\n{}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}
