use super::*;
use crate::codes::DATES_IN_DOUBT;
use crate::reader::ReadOptions;

fn read(labels: &str, order: Option<DateOrder>) -> (Result<Axis, Misfit>, Diagnostics) {
    let mut said = Diagnostics::new();
    let labels = Vec::from_iter(labels.split('|'));
    (of_names(&labels, order, &mut said), said)
}

#[test]
fn times_keep_their_order_and_their_gaps() {
    for labels in [
        "Y9|Y10|Y12",
        "2001|2002|2004",
        "-10|0|20",
        "0.1|0.2|0.4000000000000001",
        "1.1|1.2|1.4",
        "9007199254740993|9007199254740994|9007199254740996",
        "L60_t0.5|L60_t1.0|L60_t2.0",
        "1999/00|2000/01|2002/03",
        "2000-11|2000-12|2001-02",
        "2000M11|2000M12|2001M02",
        "200011|200012|200102",
        "11.2000|12.2000|02.2001",
        "11.2019|12.2019|2.202",
        "2000.1|2000.11|2001.01",
        "11/2000|12/2000|2/2001",
        "Nov 2000|December 2000|Feb. 2001",
        "Nov-99|Dec-99|Feb-00",
        "Nov|Dec|Feb",
        "2007Q3|2007Q4|2008Q2",
        "Q3 2007|Q4 2007|Q2 2008",
        "2020-W52|2020-W53|2021-W02",
        "2000-02-28|2000-02-29|2000-03-02",
        "2001-09-20|2002-10-05|2004-09-11",
        "2001-01-31|2001-02-28|2001-04-30",
        "20171224|20171231|20180114",
        "2017364|2017365|2018002",
        "24.12.2017|31.12.2017|14.01.2018",
        "12/24/2017|12/31/2017|1/14/2018",
        "24-Dec-99|31-Dec-99|14-Jan-00",
        "24. Dezember 2017|31. Dezember 2017|14. Januar 2018",
        "Sun, December 24th, 2017|Sun, December 31st, 2017|Sun, January 14th, 2018",
        "Dec 24|Dec 31|Jan 14",
        "2017年12月24日|2017年12月31日|2018年1月14日",
        "12/31/2017 11:00 PM|1/1/2018 12:00 AM|1/1/2018 2:00 AM",
        "2021-03-28T01:00:00+01:00|2021-03-28T03:00:00+02:00|2021-03-28T05:00:00+02:00",
        "2021-03-27 00:00+01:00|2021-03-28 00:00+01:00|2021-03-30 00:00+02:00",
        "9:30|10:00|11:00",
        "0 days 23:00:00|1 days 00:00:00|1 days 02:00:00",
        "plot7_20171231_2330.txt|plot7_20180101_0000.txt|plot7_20180101_0100.txt",
        "img1_24-12-2017.csv|img2_31-12-2017.csv|img3_14-01-2018.csv",
        "2020-01-05_frame_98|2020-01-05_frame_99|2020-01-05_frame_101",
    ] {
        let backwards = Vec::from_iter(labels.rsplit('|')).join("|");
        for (labels, indices) in [(labels, [0, 1, 3]), (&backwards, [3, 1, 0])] {
            let (axis, said) = read(labels, None);
            assert_eq!(axis.expect(labels).indices, indices, "{labels}");
            assert!(said.is_empty(), "{labels}: {said:?}");
        }
    }
}

#[test]
fn a_long_gap_between_monthly_visits_is_counted_in_months() {
    let (axis, _) = read("2001-01-15|2001-02-16|2001-03-14|2006-01-15", None);
    let axis = axis.unwrap();
    assert_eq!(axis.indices, [0, 1, 2, 60]);
    assert_eq!(axis.step.in_words().unwrap(), "about monthly");
}

#[test]
fn a_date_with_two_readings_is_warned_of_or_refused() {
    let monthly = "01/11/2018|01/12/2018|01/01/2019|01/02/2019";
    let (axis, said) = read(monthly, None);
    assert_eq!(axis.unwrap().indices, [0, 1, 2, 3]);
    assert!(said.has(DATES_IN_DOUBT) && said.warnings()[0].ends_with("dates = month-first"));
    let (axis, said) = read(monthly, Some(DateOrder::MonthFirst));
    assert_eq!(
        (axis.unwrap().indices, said.len()),
        (vec![0, 1, 355, 356], 0)
    );

    let either = "01/01/2019|01/02/2019|02/01/2019|02/02/2019";
    let (_, cause) = read(either, None).0.unwrap_err().blame();
    assert_eq!(cause.settings().count(), 2, "{cause}");
    let (axis, _) = read(either, Some(DateOrder::DayFirst));
    assert_eq!(axis.unwrap().indices, [0, 31, 1, 32]);

    let (axis, _) = read("200011|200012|200101", Some(DateOrder::None));
    assert_eq!(axis.unwrap().indices, [0, 1, 90]);
}

#[test]
fn what_is_no_time_or_lies_between_steps_is_blamed() {
    for (labels, odd) in [
        ("Y1|late", 1),
        ("Y1|Y2|Z3", 2),
        ("about 1|2|3", 0),
        ("2001-01-30|2001-02-06|2001-13-13|2001-02-20", 2),
        ("0.5|1.5|3.0", 2),
        ("2001-01-01|2001-01-08|2001-01-18|2001-01-25", 2),
    ] {
        assert_eq!(read(labels, None).0.unwrap_err().blame().0, odd, "{labels}");
    }
}

#[test]
fn files_go_by_their_names_or_else_as_listed() {
    let times = |names: &str| {
        let file = |name| Input::file(Path::new(name), &ReadOptions::default());
        let (files, mut said) = (
            Vec::from_iter(names.split(' ').map(file)),
            Diagnostics::new(),
        );
        let (axis, _) = of_files(&files, &Selection::default(), &mut said).ok()?;
        Some((axis.indices, said.has(ORDER_IN_DOUBT)))
    };
    assert_eq!(times("s_1 s_10 s_2"), Some((vec![0, 9, 1], false)));
    assert_eq!(times("10/s.csv 9/s.csv"), Some((vec![1, 0], false)));
    assert_eq!(times("s_01-2017 s_12-2016"), Some((vec![1, 0], false)));
    assert_eq!(times("before after"), Some((vec![0, 1], false)));
    assert_eq!(times("a1b10 a1b2 a2b1"), Some((vec![1, 0, 2], true)));
    assert_eq!(
        times("s_1_1 s_1_2 s_2_1 s_2_2"),
        Some((vec![0, 1, 2, 3], true))
    );
    let uneven = "01.02.2019 15.01.2019 22.01.2019";
    assert_eq!(times(uneven), Some((vec![2, 0, 1], true)));
    assert_eq!(times("s_1 s_01 s_2"), None);
}
