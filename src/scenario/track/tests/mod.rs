mod kinds;
mod times;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const CLEAN: &str = "t,x,y\n0,1.5,-2\n0.5,1250.25,4\n";

fn spec(keys: &str) -> TrackSpec {
    serde_json::from_value(crate::scenario::yaml::parse(&format!("{{file: track.csv, {keys}}}")).unwrap())
        .unwrap()
}

fn load(content: impl AsRef<[u8]>, keys: &str) -> Result<Vec<[f64; 3]>, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("track.csv"), content).unwrap();
    let track = Tracks::default().load(&spec(keys), folder.path()).map_err(|error| error.to_string())?;
    Ok(track.rows.iter().map(|(time, point)| [*time, point.x, point.y]).collect())
}

#[test]
fn messy_files_give_the_clean_result() {
    for content in [
        CLEAN,
        "t;x;y\r\n0;1,5;-2\r\n0,5;1250,25;4",
        "sep=;\nt;x;y;\n0;1,5;−2;\n0,5;1.250,25;4;\n;;;\n",
        "t\tx\ty\n0\t1,5\t-2\n0,5\t1 250,25\t4\n",
        "t|x|y\n0|1.5|-2\n0.5|1,250.25|4\n",
        "t,x,y\n0,\"1,5\",-2\n\"0,5\",\"1250,25\",4\n",
        "   t      x   y\n 0.0    1.5  -2 \n 0.5 \t1250.25   4\n",
        "x and y over t\n\nt x y\n0 1.5 -2\n0.5 1250.25 4\n",
        "# t x y\n0.0e+00 1.5e+00 -2.0e+00\n# resumed\n5.0e-01 1.25025e+03 4.0e+00\n",
        "t x y\n0 1.5 -2\n# second half\n0.5 1250.25 4\n",
        "id,t,x,y\na,0,1.5,-2\n#a,0.2,500,500\n#N/A,0.5,1250.25,4\n",
        "\"Run 3, north field\nExported,today\n\n T , \"X\" , Y \n\n0, 1.5, -2\n,,\n0.5, 1250.25, +4\n\n",
        ",y,note,x,t\n0,-2,\"a, b\",1.5,0\n1,4,,1250.25,0.5\n",
        "t,x,y,note\n0,1.5,-2,\"two\nlines\"\n0.5,1250.25,4,\n",
        "t,x,y\n0.5,1250.25,4\n0,1.5,-2\n",
        "t,x,y\n0,1.5,-2\n0,1.5,-2\n0.2,,\n0.3,NaN,NaN\nt,x,y\n0.5,1250.25,4\n",
        "t,x,y\n1700000000.25,1.5,-2\n1700000000.75,1250.25,4\n",
    ] {
        assert_eq!(load(content, "time: t"), Ok(vec![[0.0, 1.5, -2.0], [0.5, 1250.25, 4.0]]), "{content}");
    }
    let utf16: Vec<_> = CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(load(utf16, "time: t"), load(CLEAN, "time: t"));
    assert_eq!(load("t;Ho\u{308}he\n0;1,5\n", "time: t, columns: [höhe]"), Ok(vec![[0.0, 1.5, 0.0]]));
    assert_eq!(load(b"t;H\xf6he\n0;1,5\n", "time: t, columns: [höhe]"), Ok(vec![[0.0, 1.5, 0.0]]));
}

#[test]
fn a_hash_and_a_number_is_a_label_among_words_and_a_comment_among_numbers() {
    let players = "id,t,x,y\n#7,0,1,2\nball,5,3,4\n";
    assert_eq!(load(players, "time: t, where: {id: '#7'}"), Ok(vec![[0.0, 1.0, 2.0]]));
    assert_eq!(load(players, "time: t, where: {id: ball}"), Ok(vec![[5.0, 3.0, 4.0]]));
    assert_eq!(load("t,x,y\n0,1,2\n#1,50,50\n", "time: t"), Ok(vec![[0.0, 1.0, 2.0]]));
}

#[test]
fn a_row_of_empty_cells_is_a_frame_and_an_empty_line_is_not() {
    let track = load("x,y\n0,0\n,\n\n,\n3,3\n,\n", "frame_rate: 1");
    assert_eq!(track, Ok(vec![[0.0, 0.0, 0.0], [3.0, 3.0, 3.0]]));
}

#[test]
fn what_cannot_be_read_for_sure_is_refused_with_its_line() {
    for (content, cause) in [
        ("", "empty"),
        ("t,x,y\n", "no rows"),
        ("0,1,2\n1,2,3\n", "line 1: there is no column `x`, only `0`, `1`, `2`"),
        ("t,x,x,y\n0,1,2,3\n", "line 1: more than one column"),
        ("t,x,y\n0,1,5,2,5\n", "line 2 has 5 cells, but the header on line 1 has 3; with decimal commas"),
        ("title\nt,x,y\n\n0,1,2\n\n\n1,2", "line 7 has 2 cells"),
        ("t x y z\n0 1 2\n", "line 2 has 3 cells"),
        ("t,x,y\n0,1,\n", "line 2: column `y` has nothing"),
        ("x,y,t\n#DIV/0!,1,0\n1,1,1\n", "line 2: column `x` has `#DIV/0!`"),
        ("t,x,y\n0,1,inf\n", "line 2: column `y` has `inf`"),
        ("t,x,y\n0,1 2,3\n", "line 2: column `x` has `1 2`"),
        ("t,x,y\n12:00,1,2\n", "line 2: column `t` has `12:00`"),
        ("t,x,y\n0,,\n", "no row of this track has a position"),
        ("t,x,y,note\n0,1,2,\"oops\n1,2,3,\n", "line 2: a quotation mark"),
        ("t,x,y,note\n0,1,2,\"oops\n1,2,3,\"\n2,3,4,\n", "line 2: a quotation mark"),
        ("t;x;y\n0;1.5;2\n1;2,5;3\n", "line 2 has a decimal point, in `1.5`, but line 3"),
        ("t\tx\ty\n0\t1,250\t2\n", "line 2: `1,250` may hold decimals or thousands"),
        ("t;x;y\n0;999;2\n1;1.001;2\n", "line 3: `1.001` may hold decimals or thousands"),
        ("t,x,y\n0,1,2\n0,3,4\n", "line 3: the time repeats that of line 2"),
        ("t,x,y\n0,1,2\n2,3,4\n1,5,6\n", "line 4: the time is before that of line 3"),
    ] {
        let message = load(content, "time: t").unwrap_err();
        assert!(message.contains("track.csv") && message.contains(cause), "{content}: {message}");
    }
}

#[test]
fn a_wrong_spec_is_refused_by_its_key() {
    for (keys, cause) in [
        ("columns: [x]", "needs `time`"),
        ("time: t, frame_rate: 20", "cannot go with"),
        ("frame_rate: 0", "`frame_rate` must be above 0"),
        ("time: t, columns: []", "1 to 3"),
        ("time: t, scale: [1]", "`scale` must have"),
        ("time: t, scale: [1e308, 1]", "line 3: a number is too large"),
        ("time: t, where: {y: 7}", "no row has `7` in column `y`, only `-2`, `4`"),
    ] {
        let message = load(CLEAN, keys).unwrap_err();
        assert!(message.contains(cause), "{keys}: {message}");
    }
    assert!(load("stamp,x,y\n0,1,2\n", "time: stmap").unwrap_err().contains("did you mean `stamp`?"));
}

#[test]
fn the_decimal_key_settles_a_doubt() {
    let content = "t\tx\ty\n0\t1,250\t2\n";
    assert_eq!(load(content, "time: t, decimal: comma"), Ok(vec![[0.0, 1.25, 2.0]]));
    assert_eq!(load(content, "time: t, decimal: point"), Ok(vec![[0.0, 1250.0, 2.0]]));
}

#[test]
fn tracks_of_one_file_stay_in_step() {
    let content = "id,team,frame,x,y\n7,Red,100,1,1\n7,Red,110,2,2\n12.0,Red,110,3,4\n12,Blue,120,5,6\n";
    let keys = "frame: frame, frame_rate: 20, scale: [2, 0.5], offset: [0, 10], where: {id: 12, team: red}";
    assert_eq!(load(content, keys), Ok(vec![[0.5, 6.0, 12.0]]));
    assert_eq!(load(content, &format!("{keys}, start: 90")), Ok(vec![[1.0, 6.0, 12.0]]));
}

#[test]
fn time_may_be_in_nanoseconds_or_counted_in_rows() {
    let content = "%time,x,y\n1700000000000000000,1,2\n1700000000250000000,,\n1700000000500000000,3,4\n";
    let stamped = load(content, "time: time, time_scale: 1e-9").unwrap();
    assert!(stamped[0][0] == 0.0 && (stamped[1][0] - 0.5).abs() < 1e-6);
    assert_eq!(load(content, "frame_rate: 4"), Ok(vec![[0.0, 1.0, 2.0], [0.5, 3.0, 4.0]]));
}

#[test]
fn a_file_is_read_once() {
    let (folder, mut tracks) = (tempfile::tempdir().unwrap(), Tracks::default());
    std::fs::write(folder.path().join("track.csv"), CLEAN).unwrap();
    assert_eq!(tracks.load(&spec("time: t"), folder.path()).unwrap().dimension, 2);
    std::fs::remove_file(folder.path().join("track.csv")).unwrap();
    assert_eq!(tracks.load(&spec("time: t, columns: [y]"), folder.path()).unwrap().rows[1].1.x, 4.0);
}

#[test]
fn an_endless_line_is_refused_before_it_is_split() {
    let text = format!("{CLEAN}{}", ",".repeat(2 << 20));
    assert!(load(text, "time: t").unwrap_err().contains("longer than the limit of 1 MiB"));
}

#[test]
fn the_limits_hold_for_all_tracks_together() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("track.csv"), CLEAN).unwrap();
    let rows = Tracks::default().load(&spec("time: t"), folder.path()).unwrap().rows.len();
    let mut tracks =
        Tracks { rows: MAX_TOTAL_ROWS - rows, bytes: MAX_TOTAL_BYTES - CLEAN.len(), ..Tracks::default() };
    let mut load = |folder: &Path| tracks.load(&spec("time: t"), folder).map_err(|error| error.to_string());
    assert!(load(folder.path()).is_ok());
    assert!(load(folder.path()).unwrap_err().contains("10000000 rows"));
    let again = folder.path().join("..").join(folder.path().file_name().unwrap());
    assert!(load(&again).unwrap_err().contains("256 MiB"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..ProptestConfig::default() })]

    #[test]
    fn pieces_of_dates_give_a_time_within_the_calendar_or_none(
        text in "((2024|20240331|235959|0200|[0-9]{1,2}|[0-9]{1,20}|Mar|PM|T|Z|é|٣)[-+:./, ]?){1,9}",
    ) {
        for order in [spec::DateOrder::Ymd, spec::DateOrder::Dmy, spec::DateOrder::Mdy] {
            let seconds = date::Written::parse(&text).and_then(|date| date.seconds(order));
            prop_assert!(seconds.is_none_or(|seconds| (-6.3e10..2.6e11).contains(&seconds)));
        }
    }

    #[test]
    fn a_mutated_file_gives_a_sound_track_or_an_error(
        separator in "[,; \t]",
        edits in prop::collection::vec((0..40_usize, 0..3_usize, "[-,;.\"#\n\r\t 0-9e−é\u{feff}]{0,3}"), 1..5),
    ) {
        let mut bytes = format!("{CLEAN}1,2,3\n2,3,4\n3,4,5\n").replace(',', &separator).into_bytes();
        for (at, removed, inserted) in edits {
            bytes.splice(at.min(bytes.len())..(at + removed).min(bytes.len()), inserted.bytes());
        }
        if let Ok(rows) = load(bytes, "time: t") {
            prop_assert!(!rows.is_empty() && rows.is_sorted_by(|a, b| a[0] < b[0]));
            prop_assert!(rows.as_flattened().iter().all(|value| value.is_finite()));
        }
    }
}
