//! `ising infer` and the stage `Infer`, on every form of input.

use std::fs;

use ising_core::{Dynamics, Model, Plain, Stream};
use ising_tables::npy::Writer;
use serde_json::Value;

use crate::site::{ISING, Site};

const SIDE: usize = 10;
const ORCHARD: &str = include_str!("../../../../pipelines/examples/orchard.csv");

/// Twelve frames of the model, which are also in the site's `all.npy`.
fn frames(site: &Site) -> Vec<Vec<i8>> {
    let mut system = Plain::new(
        Model::new(Dynamics::Parallel, SIDE, 0.15, 0.4).unwrap(),
        Stream::new(1),
    );
    let mut writer = Writer::create(&site.path("all.npy"), &[SIDE, SIDE]).unwrap();
    system.sweep(20);
    let frame = |_| {
        system.sweep(1);
        writer.push(system.spins()).unwrap();
        system.spins().to_vec()
    };
    (0..12).map(frame).collect()
}

fn write(site: &Site, name: &str, lines: impl IntoIterator<Item = String>) {
    fs::write(
        site.path(name),
        String::from_iter(lines.into_iter().map(|line| line + "\n")),
    )
    .unwrap();
}

#[track_caller]
fn infer(site: &Site, arguments: &str) -> Value {
    let arguments = Vec::from_iter(["infer", "--json"].into_iter().chain(arguments.split(' ')));
    serde_json::from_str(&site.call(&arguments, 0).0).unwrap()
}

/// The names of twelve files, as a shell would sort them.
fn glob(name: &str) -> String {
    let mut names = Vec::from_iter((1..=12).map(|time| format!("{name}_{time}.txt")));
    names.sort();
    names.join(" ")
}

#[test]
fn every_form_of_input_gives_the_same_fit() {
    let site = Site::new(ISING, "");
    let frames = frames(&site);
    for (frame, time) in frames.iter().zip(1..) {
        let row =
            |row: &[i8]| Vec::from_iter(row.iter().map(|&spin| (spin > 0).to_string())).join(",");
        write(
            &site,
            &format!("matrix_{time}.txt"),
            frame.chunks(SIDE).map(row),
        );
        write(
            &site,
            &format!("state_{time}.txt"),
            frame.iter().map(i8::to_string),
        );
    }
    // In no order, since 7 is prime to their number.
    let cells = || {
        (0..1200)
            .map(|n| n * 7 % 1200)
            .map(|n| (n / 100, n % 100, frames[n / 100][n % 100]))
    };
    let rows = cells()
        .map(|(t, i, spin)| format!("Y{};{};{};{spin},0", t + 1, 5 * (i % SIDE), i / SIDE + 1));
    write(
        &site,
        "long.csv",
        ["year;col;row;spin".to_owned()].into_iter().chain(rows),
    );
    let rows = cells().flat_map(|(t, i, spin)| {
        [("a", 1), ("b", spin)]
            .map(|(plot, spin)| format!("{plot},{t},{},{},{spin}", i % SIDE, i / SIDE))
    });
    write(
        &site,
        "plots.csv",
        ["plot,t,x,y,phase".to_owned()].into_iter().chain(rows),
    );
    let rows = cells().map(|(t, i, spin)| format!("{} p{i} {}", t + 2001, spin > 0));
    write(
        &site,
        "ponds.txt",
        ["when pond high".to_owned()].into_iter().chain(rows),
    );
    let links = (0..100).flat_map(|i| {
        [(i + SIDE) % 100, i - i % SIDE + (i + 1) % SIDE].map(|to| format!("p{i} p{to}"))
    });
    write(&site, "links.txt", links);

    // What is said of the reading differs.
    let fit = |input: &str| {
        let mut found = infer(&site, &format!("{input} --edges periodic"));
        for said in ["inputs", "diagnostics", "notes"] {
            found[said].take();
        }
        found
    };
    let expected = fit("all.npy");
    assert_eq!(
        (&expected["updates"], &expected["warnings"]),
        (&1100.into(), &Value::Array(Vec::new()))
    );
    for input in [
        glob("matrix"),
        glob("state") + " --shape 10x10",
        "long.csv".to_owned(),
        "plots.csv --where plot=b".to_owned(),
    ] {
        assert_eq!(fit(&input), expected, "{input}");
    }
    let on_graph = infer(&site, "ponds.txt --graph links.txt --time when --x pond");
    assert!(
        (on_graph["j"]["value"].as_f64().unwrap() - expected["j"]["value"].as_f64().unwrap()).abs()
            < 1e-12
    );
    assert!(on_graph["j_c"].is_null() && !expected["j_c"].is_null());

    let with_gap = glob("matrix").replace(" matrix_5.txt", "");
    assert_eq!(
        infer(&site, &format!("{with_gap} --edges periodic"))["updates"],
        900
    );
}

#[test]
fn a_missing_year_is_a_gap() {
    let site = Site::new(ISING, "");
    let without = |year: &'static str| {
        ORCHARD
            .lines()
            .filter(move |line| !line.starts_with(year))
            .map(str::to_owned)
    };
    write(&site, "gap.csv", without("2014"));
    let unseen = |line: &str| match line.rsplit_once(',').filter(|_| line.starts_with("2014")) {
        Some((place, _)) => format!("{place},NA"),
        None => line.to_owned(),
    };
    write(&site, "unseen.csv", ORCHARD.lines().map(unseen));
    let [gap, unseen] = ["gap", "unseen"]
        .map(|name| infer(&site, &format!("{name}.csv --spins two-cycle --edges open")));
    assert_eq!(
        (&gap["steps"], &gap["flips"]),
        (&5.into(), &unseen["flips"])
    );
}

#[test]
fn bad_input_names_the_place_and_the_option() {
    let site = Site::new(ISING, "");
    for (name, text) in [
        ("orchard.csv", ORCHARD),
        ("a1", "1 1 1\n1 -1 1\n"),
        ("a2", "1 1\n1 -1\n"),
        ("b1", "1\n1\n-1\n1\n"),
        ("b2", "1\n1\n4\n1\n"),
        ("twice.csv", "t,x,y,s\n1,1,1,1\n2,1,1,1\n1,1,1,-1\n"),
        ("once.csv", "t,x,y,s\n1,1,1,1\n1,2,1,1\n"),
        ("words.csv", "t,x,y,s\nY1,1,1,1\nlate,1,1,1\n"),
        ("far.csv", "t,x,y,s\n1,1,1,1\n2,2,2,1\n1,1e9,1e9,1\n"),
        ("odd.csv", "t,x,y,a,b\n1,1,1,1,1\n2,1,1,1,1\n"),
    ] {
        fs::write(site.path(name), text).unwrap();
    }
    for (arguments, words) in [
        (
            "orchard.csv",
            ["orchard.csv, line 2: 50 is not a spin", "--spins two-cycle"],
        ),
        (
            "a1 a2",
            ["a2: this frame has the shape 2x2, but a1 has 2x3", "--time"],
        ),
        ("a1", ["a1: a matrix is a single frame", "--time"]),
        ("b1 b2", ["b1: a frame is one run of 4", "--shape"]),
        (
            "b1 b2 --shape 2x3",
            ["b1: a frame has 4 values", "--shape 2x3"],
        ),
        ("b1 b2 --shape 2x2", ["b2, line 3", "--spins"]),
        (
            "twice.csv",
            [
                "line 4: this cell is given twice, first at twice.csv, line 2",
                "--where",
            ],
        ),
        ("once.csv", ["once.csv: there is a single frame", "--time"]),
        ("words.csv", ["words.csv, line 3", "--time"]),
        ("far.csv", ["hardly fill", "--graph"]),
        ("odd.csv", ["the columns are", "--value"]),
        ("orchard.csv --gap 0", ["at least 1", "--gap"]),
        ("a1 a2 --plot a2", ["would overwrite", "--plot"]),
    ] {
        let (stdout, stderr) = site.call(
            &Vec::from_iter(["infer"].into_iter().chain(arguments.split(' '))),
            2,
        );
        assert!(
            stdout.is_empty() && words.iter().all(|words| stderr.contains(words)),
            "{stderr}"
        );
    }
}

#[test]
fn the_stage_gives_what_the_verb_does() {
    let site = Site::new(
        ISING,
        include_str!("../../../../pipelines/examples/orchard.ron"),
    );
    fs::write(site.path("orchard.csv"), ORCHARD).unwrap();
    let verb = infer(
        &site,
        "orchard.csv --spins two-cycle --edges open --plot fit.svg",
    );
    // The example was made with these couplings.
    for (name, truth) in [("j", 0.15), ("k", 0.8)] {
        let [value, error] = ["value", "error"].map(|part| verb[name][part].as_f64().unwrap());
        assert!((value - truth).abs() < 3.0 * error);
    }
    site.run(&[]);
    let published = site.files("figures/test");
    assert_eq!(
        serde_json::from_slice::<Value>(&published["couplings.json"]).unwrap(),
        verb
    );
    assert_eq!(
        published["couplings.svg"],
        fs::read(site.path("fit.svg")).unwrap()
    );
    let (table, _) = site.call(&["show", "data/test/couplings.parquet", "--csv"], 0);
    assert!(
        table.contains(&format!("parallel,1,{},", verb["j"]["value"])),
        "{table}"
    );
}

#[test]
fn one_way_data_are_told_and_fitted_by_the_verb_and_the_stage() {
    let spec = r#"(stages: {"couplings": Infer(files: ["ill.csv"], one_way: true), "plain": Infer(files: ["ill.csv"])})"#;
    let site = Site::new(ISING, spec);
    let rows = [(1981, 2), (1982, 5), (1983, 8), (1987, 11)]
        .into_iter()
        .flat_map(|(year, share)| {
            (0..400).map(move |i| {
                format!(
                    "{year},{},{},{}",
                    i % 20,
                    i / 20,
                    u8::from(i * i * i % 401 % 17 < share)
                )
            })
        });
    write(
        &site,
        "ill.csv",
        ["year,x,y,ill".to_owned()].into_iter().chain(rows),
    );
    let plain = infer(&site, "ill.csv");
    let advice = plain["warnings"][0].as_str().unwrap();
    assert!(advice.contains("only ever flip one way") && advice.ends_with("use --one-way"));
    assert!(plain["distance"].is_null());

    let verb = infer(&site, "ill.csv --one-way --plot fit.svg");
    assert!(verb["k"].is_null() && verb["steps"] == 3 && verb["fields"][2]["time"] == "1983");
    assert!(
        site.call(&["infer", "ill.csv", "--one-way"], 0)
            .0
            .contains("\n1983 ")
    );
    site.run(&[]);
    let published = site.files("figures/test");
    let json = |name: &str| serde_json::from_slice::<Value>(&published[name]).unwrap();
    assert_eq!(json("couplings.json")["j"], verb["j"]);
    assert!(
        json("plain.json")["warnings"][0]
            .as_str()
            .unwrap()
            .ends_with("use `one_way: true`")
    );
    let figure = fs::read_to_string(site.path("fit.svg")).unwrap();
    assert!(!figure.contains("estimate") && !figure.contains("warning"));
}

#[test]
fn the_frames_of_evolve_give_back_its_couplings() {
    let site = Site::new(ISING, "");
    write(
        &site,
        "mask.txt",
        (0..24).map(|y| {
            String::from_iter((0..20).map(|x| if (x + 3 * y) % 11 == 0 { "0 " } else { "1 " }))
        }),
    );
    write(
        &site,
        "ring.txt",
        (0..400).flat_map(|i| {
            [1, 7].map(|on| format!("{i} {} {}", (i + on) % 400, 0.5 * f64::from(on).sqrt()))
        }),
    );
    for dynamics in ["parallel", "sequential"] {
        for (geometry, reading) in [
            ("--shape 20x24", "--edges periodic"),
            (
                "--mask mask.txt --edges open --every 2",
                "--edges open --gap 2",
            ),
            ("--graph ring.txt --directed", "--graph ring.txt --directed"),
        ] {
            let model = format!("--dynamics {dynamics} -J 0.2 -K 0.7 {geometry}");
            let evolve =
                format!("evolve {model} --start random --sweeps 40 --replicas 1 --frames run.npy");
            site.call(&Vec::from_iter(evolve.split(' ')), 0);
            let found = infer(&site, &format!("run.npy --dynamics {dynamics} {reading}"));
            for (name, truth) in [("j", 0.2), ("k", 0.7)] {
                let [value, error] =
                    ["value", "error"].map(|part| found[name][part].as_f64().unwrap());
                assert!(
                    (value - truth).abs() < 3.5 * error && error < 0.05,
                    "{model}: {found}"
                );
            }
        }
    }
}
