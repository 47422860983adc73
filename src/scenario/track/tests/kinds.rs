//! The kinds of file that data sets and exporters give. Every track walks from (1, 2) to (3, 6) in two seconds.

use super::*;
use crate::math::geodesy::Geodetic;

const WALK: [[i64; 3]; 3] = [[0, 1, 2], [1, 2, 4], [2, 3, 6]];

fn rows(header: &str, row: impl Fn(i64, i64, i64) -> String) -> String {
    header.to_owned() + &WALK.map(|[t, x, y]| row(t, x, y) + "\n").concat()
}

#[track_caller]
fn assert_walks(content: &str, keys: &str) {
    let track = load(content, keys).unwrap_or_else(|error| panic!("{keys}\n{content}{error}"));
    let near = |(found, true_value): (&f64, &i64)| (found - *true_value as f64).abs() < 1e-6;
    let walks = track.len() == 3 && track.as_flattened().iter().zip(WALK.as_flattened()).all(near);
    assert!(walks, "{keys}\n{content}{track:?}");
}

#[track_caller]
fn assert_refused(content: &str, keys: &str, cause: &str) {
    let message = load(content, keys).unwrap_err();
    assert!(message.contains(cause), "{keys}\n{content}{message}");
}

#[test]
fn columns_can_be_given_by_number_with_or_without_a_header() {
    for header in ["", "Run 3 north field\n\n", "3\n", "# a comment\n# t x y\n", "t x y\n", "t x y\ns m m\n"]
    {
        for separator in [" ", "\t", ",", ";", ", "] {
            let content = rows(header, |t, x, y| format!("{t} {x}.0 {y}")).replace(' ', separator);
            assert_walks(&content, "time: 1, columns: [2, 3]");
        }
    }
    assert_walks(&rows("", |t, x, y| format!("{t},5 {x},0 {y},0")), "time: 1, columns: [2, 3]");
    assert_walks(
        &rows("", |_, x, y| format!("1 0 0 {x} 0 1 0 0 0 0 1 {y}")),
        "frame_rate: 1, columns: [4, 12]",
    );
    let people = rows("", |t, x, y| format!("  {0:e} 1e0 9 9\n  {0:e} 7.0e0 {x} {y}", 780 + 15 * t));
    assert_walks(&people, "frame: 1, frame_rate: 15, columns: [3, 4], where: {2: 7}");
    assert_walks(&rows("t,x,x\n", |t, x, y| format!("{t},{x},{y}")), "time: t, columns: [2, 3]");

    assert_refused("0,oops,2\n1,2,4\n", "time: 1, columns: [2, 3]", "line 1: column 2 has `oops`");
    assert_refused("#DIV/0!,1,2\n1,2,4\n", "time: 1, columns: [2, 3]", "line 1: column 1 has `#DIV/0!`");
    assert_refused("0,1,2\n1,2,4\n", "time: 1, columns: [2, 4]", "no column 4, only 1 to 3");
    assert_refused("0,1,2\n1,2,4\n", "time: 0, columns: [1, 2]", "no column 0");
    assert_refused("0,1,2\n1,2\n", "time: 1, columns: [2, 3]", "the first row on line 1 has 3");
    assert_refused("0,1,2\n1,2,4\n", "time: 1", "give the columns by number");
}

#[test]
fn names_may_hold_spaces_units_and_a_comment_mark() {
    let spaced = |header| rows(header, |t, x, y| format!("{t} {x} {y}"));
    assert_walks(&spaced("t (s) x (m) y (m)\n"), "time: t");
    assert_walks(&spaced("the time  pos x  pos y\n"), "time: the time, columns: [pos x, pos y]");
    assert_walks(&spaced("t pos x pos y\n"), "time: t, columns: [pos x, pos y]");
    assert_walks(&spaced("%time x y\n"), "time: '%time'");
    assert_refused(&spaced("t pos x pos y\n"), "time: t", "if its names hold spaces");
    assert_refused("time s,pos x,pos y\n0,1,2\n", "time: t", "only `time s`, `pos x`, `pos y`");

    let small = |header| rows(header, |t, x, y| format!("{},{},{}", 1000 * t, 1000 * x, 100 * y));
    assert_walks(&small("t [ms],x [mm],y (cm)\n"), "time: t");
    assert_walks(&small("t,x,y\nms,[mm],cm\n"), "time: t");
    assert_walks(&small("time_ms,x [km],y\n"), "time: time_ms, scale: [0.001, 0.01]");
}

#[test]
fn motive_and_vicon_give_the_columns_time_and_unit_of_a_body() {
    let header = format!(
        "Format Version,1.23,Length Units,Centimeters\n\n,Type{}\n,Name{}{}{}\n,ID{}\n,{}{}\nFrame,Time (Seconds){}\n",
        ",Rigid Body".repeat(13),
        ",guard".repeat(3),
        ",thief".repeat(7),
        ",thief:Marker1".repeat(3),
        ",1".repeat(13),
        ",Position,Position,Position,Rotation,Rotation,Rotation,Rotation",
        ",Position".repeat(6),
        ",X,Y,Z,X,Y,Z,W,X,Y,Z,X,Y,Z",
    );
    let motive = |sign: i64| {
        rows(&header, |t, x, y| {
            format!("{},{t},9,9,9,0,0,0,1,{},30,{},8,8,8", 120 * t, 100 * x, 100 * y * sign)
        })
    };
    assert_walks(&motive(1), "body: thief, columns: [X, Z]");
    assert_walks(&motive(-1), "body: Thief");
    assert_walks(&motive(1).replace(',', ";"), "columns: [10, 12], frame_rate: 120");
    assert_refused(&motive(1), "body: cat", "only `guard`, `thief`, `thief:Marker1`");
    assert_refused(&motive(1), "frame_rate: 1", "say which `body`");

    let with_error = "Length Units,Meters\n,Name,a,a,a,a\n,,Position,Position,Position,Mean Marker Error\nFrame,Time,X,Y,Z,\n";
    assert_walks(&rows(with_error, |t, x, y| format!("{t},{t},{x},{y},0,0.0002")), "columns: [X, Y]");

    let tracker = "Objects\n50\n,,Global Angle thief:thief,,,,,\nFrame,Sub Frame,RX,RY,RZ,TX,TY,TZ\n,,rad,rad,rad,mm,mm,mm\n";
    assert_walks(&rows(tracker, |t, x, y| format!("{},0,0,0,0,{x}000,{y}000,80", 50 * t + 1)), "body: thief");
    let forces = "Devices\n1000\n,,Plate\nFrame,Sub Frame,Fx\n,,N\n1,0,5\n1,1,5\n\n";
    let markers =
        "Trajectories\n2\n,,Ann:head,,,Ann:foot,,,\nFrame,Sub Frame,X,Y,Z,X,Y,Z\n,,mm,mm,mm,mm,mm,mm\n";
    let nexus = forces.to_owned()
        + &rows(markers, |t, x, y| format!("{},0,,,,{x}000,{y}000,0", 2 * t))
        + "\n"
        + forces;
    assert_walks(&nexus, "body: foot");
    assert_refused(&nexus, "body: Ann", "could be any of `Ann:head`, `Ann:foot`");
    assert_refused("t,x,y\n0,1,2\n", "body: thief", "Motive and Vicon");
}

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

#[test]
fn degrees_become_metres_from_the_origin_and_are_never_taken_for_metres() {
    // At 45°, a degree is 111,131.8 m north and 78,846.8 m east.
    let degrees = |t, x, y| format!("{t},{},{}", 45.0 + y as f64 / 111_131.8, 11.0 + x as f64 / 78_846.8);
    let (named, bare) = (rows("t,Latitude,Longitude\n", degrees), rows("", degrees));
    let folder = tempfile::tempdir().unwrap();
    let origin = Some(TangentPlane::new(Geodetic { latitude: 45.0, longitude: 11.0, altitude: 300.0 }));
    let last = |content: &str, keys: &str| {
        std::fs::write(folder.path().join("track.csv"), content).unwrap();
        let mut tracks = Tracks { origin, ..Tracks::default() };
        let track = tracks.load(&spec(keys), folder.path()).map_err(|error| error.to_string());
        track.map(|track| (track.rows[2].1, tracks.warnings))
    };
    for (content, keys) in
        [(&named, "time: t"), (&named, "time: 1, columns: [2, 3]"), (&bare, "time: 1, columns: [3, 2]")]
    {
        let (point, _) = last(content, &format!("degrees: true, {keys}")).unwrap();
        assert!((point - crate::Point::new(3.0, 6.0, 0.0)).norm() < 1e-3, "{keys}: {point}");
    }
    assert!(last(&bare, "degrees: true, time: 1, columns: [2, 3]").unwrap_err().contains("longitude first"));
    assert!(last(&bare, "time: 1, columns: [3, 2]").unwrap().1[0].contains("look like degrees"));
    assert_refused(&named, "time: t, columns: [longitude, latitude]", "add `degrees: true`");
    assert_refused(&named, "time: t, degrees: true", "`origin`");
    assert_walks(
        &rows("t,long,lat\n", |t, x, y| format!("{t},{x},{y}")),
        "time: t, columns: [long, lat], degrees: false",
    );
}
