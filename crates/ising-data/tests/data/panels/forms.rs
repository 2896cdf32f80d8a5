use ising_data::{Cells, DataFrame};

use super::*;

/// Three sites at the times 0, 1 and 3.
const WITH_GAP: &str = "0:+-- 1:++- 3:-?+";
const WITHOUT_GAP: &str = "0:+-- 1:++- 2:-?+";

#[track_caller]
fn assert_frames(text: &str, selection: &Selection, expected: &str) {
    let found = read(text, selection).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(found.frames, expected, "{text}");
    assert_eq!(found.warnings(), "", "{text}");
}

#[test]
fn long_tables_with_any_labels() {
    let table = |header: &str, row: &str, times: [&str; 3], sites: &str, [up, down]: [&str; 2]| {
        let sites = Vec::from_iter(sites.split(' '));
        let cells = [
            (2, 2, up),
            (0, 1, down),
            (0, 0, up),
            (1, 0, up),
            (1, 1, up),
            (0, 2, down),
            (1, 2, down),
            (2, 0, down),
        ];
        let rows = (0..).zip(cells).map(|(number, (time, site, value))| {
            let row = row.replace('T', times[time]).replace('S', sites[site]);
            row.replace('V', value).replace('N', &number.to_string())
        });
        format!("{header}|{}", Vec::from_iter(rows).join("|"))
    };
    let dates = ["24.12.2017", "31.12.2017", "14.01.2018"];
    for sites in [
        "a b c",
        "01 1 2",
        "@ann #7 %x",
        "9007199254740993 9007199254740992 5",
        "x t s",
    ] {
        for times in [
            ["1", "2", "4"],
            dates,
            ["Dec 2017", "Jan 2018", "Mar 2018"],
            ["2007Q3", "2007Q4", "2008Q2"],
        ] {
            for codes in [["1", "-1"], ["1", "0"], ["y", "n"], ["TRUE", "FALSE"]] {
                for (header, row) in [
                    ("date,site,state", "T,S,V"),
                    ("site;week;sick", "S;T;V"),
                    (",date,site,sick", "N,T,S,V"),
                    ("Unnamed: 0,id,date,node,sick", "N,N,T,S,V"),
                    ("A survey|# date\tsite\tstate", "T\tS\tV"),
                ] {
                    assert_frames(
                        &table(header, row, times, sites, codes),
                        &on(sites),
                        WITH_GAP,
                    );
                }
            }
        }
    }
    // The sites are found by their labels, in either spelling of Unicode.
    let text = table("date,pond,fish", "T,S,V", dates, "e\u{301} b c", ["1", "0"]);
    assert_frames(&text, &on("\u{e9} b c"), WITH_GAP);
}

#[test]
fn wide_tables_with_the_times_down() {
    for (text, sites) in [
        ("year,c,a,b|2001,-1,1,-1|2004,1,-1,NA|2002,-1,1,1", "a b c"),
        (
            "year,c,a,b,remarks|2001,0,1,0,dry|2002,0,1,1,|2004,1,0,,late",
            "a b c",
        ),
        ("when,c,a,b|2001,0,1,0|2002,0,1,1|2004,1,0,", "a b c"),
        (",c,a,b|0,0,1,0|1,0,1,1|3,1,0,", "a b c"),
        (",year,c,a,b|7,2001,0,1,0|8,2002,0,1,1|5,2004,1,0,", "a b c"),
        (
            "id,c,a,b,year|1,0,1,0,2001|2,0,1,1,2002|3,1,0,,2004",
            "a b c",
        ),
        ("year,30,10,20|2001,0,1,0|2002,0,1,1|2004,1,0,", "10 20 30"),
        (",3,1,2|2001,0,1,0|2002,0,1,1|2004,1,0,", "1 2 3"),
        (",0,1,2|2001,1,0,0|2002,1,1,0|2004,0,,1", "a b c"),
        (
            "date,y,t,x|Jan 1 2001,n,y,n|Jan 2 2001,n,y,y|Jan 4 2001,y,n,",
            "t x y",
        ),
        (
            "\"c\" \"a\" \"b\"|\"2001\" 0 1 0|\"2002\" 0 1 1|\"2004\" 1 0 NA",
            "a b c",
        ),
        (
            "A survey;;;|year;c;a;b|2001;-0,5;1,5;-2|2002;-1;2,5;1|2004;1,5;-1,5;",
            "a b c",
        ),
    ] {
        assert_frames(text, &on(sites), WITH_GAP);
    }
    for (text, sites) in [
        ("c,a,b|0,1,0|0,1,1|1,0,", "a b c"),
        ("3,1,2|0,1,0|0,1,1|1,0,", "1 2 3"),
        ("0,1,2|1,0,0|1,1,0|0,,1", "1 2 3"),
        ("V1,V2,V3|1,0,0|1,1,0|0,NA,1", "a b c"),
        ("1 -1 -1|1 1 -1|-1 nan 1", "a b c"),
    ] {
        assert_frames(text, &on(sites), WITHOUT_GAP);
    }
    let chain = with(on(""), |selection| selection.shape = "1x3".parse().ok());
    assert_frames(
        "year,p,q,r|2001,1,0,0|2002,1,1,0|2004,0,,1",
        &chain,
        WITH_GAP,
    );
}

#[test]
fn wide_tables_with_the_times_across() {
    for (text, sites) in [
        ("site,2004,2001,2002|c,1,0,0|a,0,1,1|b,,0,1", "a b c"),
        (",2001,2002,2004|c,0,0,1|a,1,1,0|b,0,1,", "a b c"),
        (
            "pond,kind,Y1,Y2,Y4|c,deep,n,n,y|a,deep,y,y,n|b,flat,n,y,",
            "a b c",
        ),
        (
            ",2001-01-01,2001-01-08,2001-01-22|c,0,0,1|a,1,1,0|b,0,1,",
            "a b c",
        ),
        (
            "site,21.09.2018,28.09.2018,12.10.2018|c,n,n,y|a,y,y,n|b,n,y,",
            "a b c",
        ),
        ("site,0,1,3|2,0,0,1|0,1,1,0|1,0,1,", "0 1 2"),
        ("tree,2001,2002,2004|30,0,0,1|10,1,1,0|20,0,1,", "10 20 30"),
        (
            "id,row,col,yield_2001,yield_2002,yield_2004|1,1,3,0,0,1|2,1,1,1,1,0|3,1,2,0,1,",
            "",
        ),
        ("x,y,Nov,Dec,Feb|3,1,0,0,1|1,1,1,1,0|2,1,0,1,", ""),
    ] {
        assert_frames(text, &on(sites), WITH_GAP);
    }
}

#[test]
fn events_are_up_and_all_else_is_down() {
    let events = |sites| with(on(sites), |selection| selection.events = true);
    let expected = "0:+-- 1:--- 2:++- 3:-+-";
    assert_frames("time,site|5,a|7,b|7,a|7,a|8,b", &events("a b c"), expected);
    assert_frames(
        "id,date,site|1,2001-01-01,a|2,2001-01-03,b|3,2001-01-03,a|4,2001-01-04,b",
        &events("a b c"),
        expected,
    );
    assert_frames(
        "t,site,count|0,a,2|1,c,0|2,a,1|2,b,1|3,b,4",
        &events("a b c"),
        expected,
    );
    assert_frames(
        "t,x,y|0,1,1|2,2,1",
        &with(events(""), |s| s.bin = Some(1.0)),
        "0:+- 1:-- 2:-+",
    );

    let spikes = "time,site|0.105,a|0.3,b|0.399,a|0.4,b";
    assert!(
        read(spikes, &events("a b c"))
            .err()
            .unwrap()
            .contains("`bin`")
    );
    let binned = with(events("a b c"), |selection| selection.bin = Some(0.1));
    assert_frames(spikes, &binned, expected);
    assert_eq!(read(spikes, &binned).unwrap().panel.time_label(2), "0.3");
}

#[test]
fn uneven_visits_follow_each_other_where_the_model_allows() {
    let selection = with(on("a b c"), |selection| selection.takes_uneven_times = true);
    for text in [
        "date,a,b,c|15.01.2019,1,0,0|22.01.2019,1,1,0|02.02.2019,0,,1",
        "site,02.02.2019,15.01.2019,22.01.2019|a,0,1,1|b,,0,1|c,1,0,0",
    ] {
        assert_frames(text, &selection, WITHOUT_GAP);
        assert!(read(text, &on("a b c")).is_err());
    }
}

#[test]
fn declared_codes() {
    let coded = |up: Option<&str>, missing: &str| {
        with(on("a b c"), |selection| {
            (selection.up, selection.missing) = (up.map(String::from), vec![missing.to_owned()]);
        })
    };
    for (up, down, missing) in [
        ("ill", "well", "?"),
        ("1", "2", "-9"),
        ("severe", "none", "."),
        ("FALSE", "TRUE", "NA"),
    ] {
        let text = "t,a,b,c|1,U,D,D|2,U,U,D|4,D,M,U"
            .replace('M', missing)
            .replace('D', down);
        let text = Vec::from_iter(text.split(",U")).join(&format!(",{up}"));
        assert_frames(&text, &coded(Some(up), missing), WITH_GAP);
    }
    assert_frames(
        "t,a,b,c|1,5,0,0|2,3,4,0|4,0,-9999.0,2",
        &coded(None, "-9999"),
        WITH_GAP,
    );
}

#[test]
fn a_file_for_each_frame() {
    let names = ["s_12-2016.csv", "s_01-2017.csv", "s_03-2017.csv"];
    for (texts, sites) in [
        (["1 -1 -1", "1 1 -1", "-1 NA 1"], ""),
        (
            [
                "x,y,s|1,1,1|2,1,0|3,1,0",
                "y,x,s|1,3,0|1,1,1|1,2,1",
                "x,y,s|1,1,0|3,1,1",
            ],
            "",
        ),
        (["c,a,b|0,1,0", "a,b,c|1,1,0", "b,c,a|NA,1,0"], "a b c"),
        (
            [
                "pond,high|c,0|a,1|b,0",
                "pond,high|a,1|b,1|c,0",
                "pond,high|c,1|a,0",
            ],
            "a b c",
        ),
    ] {
        let files = [1, 2, 0].map(|time| (names[time], texts[time]));
        let found = read_files(&files, &on(sites)).unwrap();
        assert_eq!(
            (&*found.frames, found.panel.time_label(1)),
            (WITH_GAP, names[1].into())
        );
    }
}

#[test]
fn data_frames_follow_the_rules_of_files() {
    let named = |name: &str, cells| (Some(name.to_owned()), cells);
    let floats = |cells: [f64; 3]| Cells::Float(cells.map(Some).to_vec());
    let index = vec![(None, Cells::Int([1850, 1851, 1853].map(Some).to_vec()))];
    let columns = vec![
        named("c", Cells::Bool([false, false, true].map(Some).to_vec())),
        named("a", floats([1.0, 1.0, -1.0])),
        named("b", floats([-1.0, 1.0, f64::NAN])),
    ];
    let input = Input::data_frame("frames", DataFrame::new(index, columns).unwrap());
    assert_eq!(
        read_inputs(&[input], &on("a b c")).unwrap().frames,
        WITH_GAP
    );
}

#[test]
fn labels_come_back_and_the_reading_is_said() {
    let text = "date,row,col,value|21.09.2018,5,10,1|28.09.2018,5,20,1|12.10.2018,5,10,-1|12.10.2018,5,20,1";
    let found = read(text, &on("")).unwrap();
    assert_eq!(
        found.account.inputs[0].text,
        "3 dates from 21.09.2018 to 12.10.2018, weekly, 1 missing; 1 × 2 sites, 33% unseen; \
        a long table with times \"date\", x \"col\", y \"row\", values \"value\""
    );
    assert_eq!(
        [found.panel.time_label(3), found.panel.site_label(1)],
        ["12.10.2018", "(20, 5)"]
    );
}
