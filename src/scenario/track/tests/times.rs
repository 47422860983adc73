//! Dates, units of time and repeated stamps.

use super::kinds::{assert_refused, assert_walks, rows};
use super::load;

fn dated(stamps: &str) -> String {
    let stamps: Vec<_> = stamps.split('|').collect();
    rows("t;x;y\n", |t, x, y| format!("{};{x};{y}", stamps[t as usize]))
}

#[test]
fn dates_are_read_in_the_usual_spellings() {
    for stamps in [
        "2024-02-29T23:59:59.250Z|2024-03-01T00:00:00.25Z|2024-03-01 00:00:01,250 UTC",
        "2024-03-31T01:59:59+01:00|2024-03-31T03:00:00+0200|2024-03-30T20:30:01-04:30",
        "2024/03/05/14:10:00.5|2024_03_05_14_10_01.5|2024-03-05-14-10-02-500",
        "20231231T235959Z|20240101_000000|20240101000001",
        "20231231235959.5|20240101000000.5|20240101000001.5",
        "31/01/2024 23:59:59|01/02/2024 00:00:00|1/2/2024 0:00:01",
        "1/31/24 11:59:59 PM|2/1/24 12:00:00 AM|2/1/24 12:00:01 am",
        "01.02.2024 11:59:59|01.02.2024 12:00|01.02.2024 12:00:01",
        "31-Jan-24 23:59:59|Thu, 01 Feb 2024 00:00:00 GMT|1st February 2024 00:00:01",
        "Wed Jan 31 23:59:59 2024|Feb 1, 2024|Feb 1, 2024 12:00:01 AM",
        "09:59:59.5|10:00:00.5|10:00:01:500",
    ] {
        assert_walks(&dated(stamps), "time: t");
    }
    assert_walks(
        &rows("", |t, x, y| format!("2024-03-05 14:10:0{t} {x} {y}")),
        "time: [1, 2], columns: [3, 4]",
    );
    let iso = dated("2023-11-14T22:13:20Z|2023-11-14T22:13:21Z|2023-11-14T22:13:22Z");
    assert_walks(&iso, "time: t, start: 1700000000");
    assert_eq!(load(&iso, "time: t, start: '2023-11-14T23:13:00+01:00'").unwrap()[0][0], 20.0);

    let unsure = dated("01/02/2024 23:59:59|02/02/2024 00:00:00|02/02/2024 00:00:01");
    assert_refused(&unsure, "time: t", "line 2: the order of day and month in `01/02/2024 23:59:59`");
    assert_refused(&unsure, "time: t", "say `date_order: dmy` or `date_order: mdy`");
    assert_walks(&unsure, "time: t, date_order: dmy");
    for wrong in ["2023-02-29 10:00:00", "2023-02-28 10:61:00", "2023-02-28 10:00:00 CET", "soon"] {
        assert_refused(
            &dated(&format!("2023-02-27|{wrong}|2023-03-02")),
            "time: t",
            "line 3: column `t` has",
        );
    }
}

#[test]
fn a_unit_of_time_is_found_or_asked_for() {
    for units in [1, 1000, 1_000_000, 1_000_000_000] {
        assert_walks(
            &rows("t,x,y\n", |t, x, y| format!("{},{x},{y}", (1_400_000_000 + t) * units)),
            "time: t",
        );
    }
    let since_boot = rows("t,x,y\n", |t, x, y| format!("{},{x},{y}", t * 1_000_000_000));
    assert_refused(&since_boot, "time: t", "`time_scale`");
    assert_walks(&since_boot, "time: t, time_scale: 1e-9");

    assert_walks(
        &rows("t [min],x_mm,y_mm\n", |t, x, y| format!("{},{x}000,{y}000", t as f64 / 60.0)),
        "time: t, columns: [x_mm, y_mm]",
    );
    let unset = rows("t,x,y\n0,9,9\n", |t, x, y| format!("{},{x},{y}", 1_700_000_000 + t));
    assert_refused(&unset, "time: t", "a stamp of 0 comes before Unix times");
    assert_eq!(load(&unset, "time: t, start: 1700000000").unwrap()[1], [0.0, 1.0, 2.0]);

    let days = rows("t,x,y\n", |t, x, y| format!("{},{x},{y}", 45_376.5 + t as f64 / 86_400.0));
    assert_refused(&days, "time: t", "`time_scale: 86400`");
    assert_walks(&days, "time: t, time_scale: 86400");

    let echo = "1700000000,750000000,odom,base,1,2\n1700000001,0,odom,base,3,4\n";
    assert_eq!(load(echo, "time: [1, 2], columns: [5, 6]"), Ok(vec![[0.0, 1.0, 2.0], [0.25, 3.0, 4.0]]));
    assert_eq!(load("sec,usec,x,y\n5,0,1,2\n5,500000,3,4\n", "time: [sec, usec]").unwrap()[1][0], 0.5);
    assert_refused(echo, "time: [2, 1], columns: [5, 6]", "nanoseconds");
}

#[test]
fn a_repeated_stamp_is_dropped_unless_it_is_another_track() {
    assert_walks("t,x,y\n0,1,2\n1,2,4\n1,2.0001,4\n2,3,6\n", "time: t");
    let slipped: String = (0..20).map(|k| format!("{},{k},0\n", if k == 9 { 8 } else { k })).collect();
    assert_eq!(load(slipped, "time: 1, columns: [2, 3]").unwrap().len(), 19);
    let couple: String = (0..20).map(|k| format!("{k},{k},0\n{k},{k},0.5\n")).collect();
    assert_refused(&couple, "time: 1, columns: [2, 3]", "pick one with `where`");
}
