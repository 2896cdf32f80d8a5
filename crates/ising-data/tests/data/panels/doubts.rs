use super::*;

#[test]
fn mismatches_and_bad_cells_are_refused_at_their_place() {
    for (text, sites, words) in [
        (
            "t,site,s|Y1,a,about -1|Y1,b,1|Y2,a,1|Y2,b,1",
            "a b",
            ["line 2", "about -1"],
        ),
        (
            "t site s|Y1 a about -1|Y1 b 1|Y2 a 1|Y2 b 1",
            "a b",
            ["line 2", "4 cells"],
        ),
        (
            "t,site,s|2001-01-01,a,oops|2001-01-02,a,1|2001-01-02,b,1",
            "a b",
            ["line 2", "oops"],
        ),
        (
            "t,site,s|Y1,a,1|Y1,b,1|Y2,a,1|Y2,b,about 1",
            "a b",
            ["line 5", "about 1"],
        ),
        ("t,site,s|1,a,1|2,z,1", "a b", ["line 3", "keep_isolated"]),
        ("t,site,s|1,a,1|,b,1", "a b", ["line 3", "needs a time"]),
        ("t,site,s|1,a,ill|2,b,well", "a b", ["line 2", "`up`"]),
        ("t,site,s|1,a,inf|2,b,1", "a b", ["line 2", "finite"]),
        ("id,t,site|1,1,a|2,2,b", "a b", ["`value`", "events"]),
        (
            "plot,t,x,y,s|A,1,1,1,1|B,1,1,1,0",
            "",
            ["given twice, first at", "`where`, by one of \"plot\""],
        ),
        (
            "t,a,b,z|1,1,1,1|2,1,0,1",
            "a b c",
            ["column 4 \"z\"", "no site"],
        ),
        ("t,a,b|1,1,1|2,1,0", "a b c", ["1 site", "\"c\""]),
        ("t,a,b|1,1,1|1,1,0", "a b", ["line 3", "given twice"]),
        (
            "date,a,b|2001-01-01,1,1|2001-01-08,1,0|2001-01-18,1,0|2001-01-25,1,0",
            "a b",
            ["line 4", "even steps"],
        ),
        (
            "site,2001,2002|a,1,1|a,1,0|b,1,1",
            "a b",
            ["line 3", "given twice"],
        ),
        ("site,2001,2002|a,1,1|b,1,0", "a b c", ["1 site", "\"c\""]),
        (
            "site,Y1,late,Y3|a,1,1,1|b,1,0,1",
            "a b",
            ["\"late\"", "among times"],
        ),
        (
            "site,h1,h2,w1,w2|a,1,1,1,1|b,1,0,1,1",
            "a b",
            ["\"h1\"", "\"w1\""],
        ),
        ("1 -1|1 1|-1 1", "a b c", ["2 values", "3 sites"]),
    ] {
        let error = read(text, &on(sites))
            .err()
            .unwrap_or_else(|| panic!("{text}"));
        assert!(
            words.iter().all(|words| error.contains(words)),
            "{text}: {error}"
        );
    }
    let coded = with(on("a b"), |selection| selection.up = Some("I".into()));
    let error = read("t,a,b|1,S,I|2,S,R", &coded).err().unwrap();
    assert!(
        error.contains("line 3") && error.contains("\"R\", a third code"),
        "{error}"
    );
}

#[test]
fn a_reading_in_doubt_is_kept_and_warned_of() {
    for (text, sites, frames, words) in [
        (
            "t,a,b|1,41,-9999|2,38,40",
            "a b",
            "0:+- 1:++",
            "missing = -9999",
        ),
        ("t,a,b|1,4,-1|2,7,0", "a b", "0:+- 1:+-", "missing = -1"),
        (
            "t,a,b|1,41,9.96921e36|2,38,40",
            "a b",
            "0:++ 1:++",
            "missing = 9.96921e36",
        ),
        ("t,site,s|1,a,1|2,b,1", "a b", "0:+? 1:?+", "events = true"),
        (
            "t,site,s|1,a,1|2,a,0",
            "a b",
            "0:+? 1:-?",
            "1 site of `graph`, such as \"b\"",
        ),
        (
            "t,site,s|1,7,1|1,8,0",
            "007 008",
            "0:+-",
            "taken for \"007\"",
        ),
        ("t,a,b|0,1,0|5,0,1", "a b", "0:+- 1:-+", "gap = 5"),
        (
            ",a,b|0,1,0|1,0,1|0,1,1",
            "a b",
            "0:+- 1:-+ 2:++",
            "starts again from 0",
        ),
        (
            "when,a,b|early,1,0|late,0,1",
            "a b",
            "0:+- 1:-+",
            "successive frames",
        ),
    ] {
        let found = read(text, &on(sites)).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(found.frames, frames, "{text}");
        assert!(
            found.warnings().contains(words),
            "{text}: {}",
            found.warnings()
        );
    }
    // A yield may be 99.
    let found = read("t,a,b|1,99,70|2,20,85", &on("a b")).unwrap();
    assert_eq!(found.warnings(), "");
}

#[test]
fn a_site_that_no_edge_names_is_added_on_request() {
    let selection = with(on("a b"), |selection| selection.keep_isolated = true);
    for text in ["t,site,s|1,z,0|1,a,1|1,b,1", "t,z,a,b|1,0,1,1"] {
        let found = read(text, &selection).unwrap();
        assert_eq!(
            (&*found.frames, found.panel.site_label(2)),
            ("0:++-", "z".into())
        );
    }
}

#[test]
fn no_gap_is_advised_for_one_way_data() {
    let advises_a_gap = |is_up: fn(usize, usize) -> bool| {
        let row = |i: usize| {
            format!(
                "{},{},{},{}\n",
                i / 64 * 7,
                i % 8,
                i % 64 / 8,
                u8::from(is_up(i / 64, i % 64))
            )
        };
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("panel.csv");
        fs::write(
            &path,
            "t,x,y,s\n".to_owned() + &String::from_iter((0..192).map(row)),
        )
        .unwrap();
        let (inputs, mut account) = (
            [Input::file(&path, &ReadOptions::default())],
            Account::default(),
        );
        let go_on = |_| std::ops::ControlFlow::Continue(());
        ising_data::frames::fit(
            &inputs,
            &on(""),
            None,
            &Default::default(),
            &mut account,
            go_on,
        )
        .unwrap();
        account.diagnostics.has(ising_data::codes::TIME_STEP)
    };
    assert!(advises_a_gap(|time, site| (site + time) % 5 < 2));
    assert!(!advises_a_gap(|time, site| site % 5 <= time));
}
