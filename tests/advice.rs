//! What `Scenario` refuses, or warns of, in files that look right at a glance.

use cordon::{Scenario, Simulation};

const ONE: &str = "target: [0, 0]\nrobots: [{name: a, start: [1, 0], intruder: [4, 0]}]\n";

fn refusal(text: &str) -> String {
    Scenario::parse(text).err().unwrap_or_else(|| panic!("accepted:\n{text}")).to_string()
}

fn warnings(rest: &str) -> String {
    Scenario::parse(&format!("{ONE}{rest}")).unwrap().warnings().join("\n")
}

#[test]
fn a_safety_limit_without_a_value_is_refused_and_other_empty_keys_draw_a_warning() {
    for limit in ["separation", "max_speed", "leash"] {
        let message = refusal(&format!("{ONE}safety:\n  {limit}:\n"));
        assert!(message.contains(&format!("line 4: safety.{limit}: this limit has no value")), "{message}");
    }
    assert!(warnings("safety:\n").contains("line 3: safety: this has no value"));
    assert!(warnings("timeouts:\n  input:\n").contains("line 4: timeouts.input: this has no value"));
    assert!(warnings("faults: [{at: 1, kill: a, cut: }]").contains("faults[0].cut"));
}

#[test]
fn a_decimal_comma_is_pointed_out_however_yaml_reads_it() {
    for (rest, advice) in [
        ("safety:\n  separation: 0,35", "0.35"),
        ("safety: {max_speed: 1,35}", "1.35"),
        ("safety: {max_speed: 1,5, separation: 0,5}", "1.5"),
        ("algorithm:\n  step: 0,01", "0.01"),
        ("points: {gate: [-1,25, 2]}", "-1.25"),
    ] {
        let message = refusal(&format!("{ONE}{rest}"));
        assert!(message.contains(&format!("write it with a point: {advice}")), "{message}");
    }
    assert!(!refusal(&format!("{ONE}points: {{gate: [1,2,3]}}")).contains("one number"));
    assert!(refusal("target:\n  csv:\n    time: %time").contains("needs quotes"));
}

#[test]
fn a_path_without_times_is_told_so() {
    for (from, to) in [("[0, 0]", "{path: [[0, 0], [5, 5]]}"), ("[4, 0]", "{path: [[4, 0], [3, 1]]}")] {
        assert!(refusal(&ONE.replace(from, to)).contains("begins with its time"));
    }
}

#[test]
fn what_comes_after_the_end_draws_a_warning() {
    let faults = "duration: 10\nfaults: [{at: 10, kill: a}, {at: 99, restart: a}, {at: 100, kill: a}]";
    assert_eq!(
        warnings(faults),
        "line 4: faults[1].at: this comes at 99 s, after the `duration` of 10 s, and so do 1 more"
    );
    assert!(
        warnings("points: {gate: {path: [[70, 0, 0], [80, 1, 1]]}}").contains("points.gate begins at 70 s")
    );
}

#[test]
fn each_id_in_a_file_is_an_intruder_from_its_first_row_to_its_last() {
    let folder = tempfile::tempdir().unwrap();
    let rows = "id,t,x,y\nann,100,8,0\n7,110,0,6\nANN,105,8,0\n7.0,120,0,6\nghost,110,,\n9,900,1,1\n";
    std::fs::write(folder.path().join("crowd.csv"), rows).unwrap();
    let load = |intruders: &str| {
        let team = "problem: {weighting: uniform, centre_weight: 0}\ntarget: [0, 0]\nrobots: [{name: a, start: [1, 1]}]";
        std::fs::write(folder.path().join("s.yaml"), format!("{team}\nintruders: {intruders}")).unwrap();
        Scenario::load(folder.path().join("s.yaml"))
    };
    for intruders in [
        "{csv: {file: crowd.csv, time: t, time_scale: 1, each: id}}",
        "[csv: {file: crowd.csv, time: 2, time_scale: 1, columns: [3, 4], each: 1}]",
    ] {
        let scenario = load(intruders).unwrap();
        assert!(scenario.warnings()[0].contains("intruders[2] begins at 800 s"), "{:?}", scenario.warnings());
        let mut simulation = Simulation::new(&scenario, 0).unwrap();
        let mut after = |seconds| {
            (0..20 * seconds).for_each(|_| simulation.step());
            simulation.waypoints().next().unwrap().1
        };
        let (first, second, none) = (after(5), after(14), after(20));
        assert!(
            (first.x - 4.0).hypot(first.y) < 0.01 && second.x.hypot(second.y - 3.0) < 0.01,
            "{first} {second}"
        );
        assert!((none - second).norm() > 1.0, "{none}");
    }
    let error = |intruders| load(intruders).err().unwrap().to_string();
    assert!(error("{csv: {file: crowd.csv, time: t}}").contains("a `csv` with `each`"));
    assert!(error("{csv: {file: crowd.csv, time: t, each: id}, topic: /a}").contains("leave out `topic`"));
    assert!(refusal(&ONE.replace("[4, 0]", "{csv: {file: a, each: id}}")).contains("only for `intruders`"));
}

#[test]
fn a_start_inside_a_keep_out_draws_a_warning() {
    let warning = |shape: &str| warnings(&format!("constraints: [keep_out: {{{shape}}}]"));
    assert!(warning("centre: [1.5, 0], radius: 2").contains("`a` starts 1.500 m inside a `keep_out`"));
    assert!(warning("polygon: [[0, -2], [3, -2], [3, 2], [0, 2]]").contains("starts 1.000 m inside"));
    assert_eq!(
        warning("polygon: [[0, -2], [3, -2], [3, 2], [2, -1]]") + &warning("centre: [3, 0], radius: 1"),
        ""
    );
}
