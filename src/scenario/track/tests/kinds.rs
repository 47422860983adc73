//! The kinds of file that data sets and exporters give. Every track walks from (1, 2) to (3, 6) in two seconds.

use super::*;
use crate::math::geodesy::Geodetic;

const WALK: [[i64; 3]; 3] = [[0, 1, 2], [1, 2, 4], [2, 3, 6]];

pub(super) fn rows(header: &str, row: impl Fn(i64, i64, i64) -> String) -> String {
    header.to_owned() + &WALK.map(|[t, x, y]| row(t, x, y) + "\n").concat()
}

#[track_caller]
pub(super) fn assert_walks(content: &str, keys: &str) {
    let track = load(content, keys).unwrap_or_else(|error| panic!("{keys}\n{content}{error}"));
    let near = |(found, true_value): (&f64, &i64)| (found - *true_value as f64).abs() < 1e-6;
    let walks = track.len() == 3 && track.as_flattened().iter().zip(WALK.as_flattened()).all(near);
    assert!(walks, "{keys}\n{content}{track:?}");
}

#[track_caller]
pub(super) fn assert_refused(content: &str, keys: &str, cause: &str) {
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
