//! Scenarios that are wrong, and what their authors are told.

use super::*;

const GOOD: &str = "version: 1
rate: 20
problem: {kind: surveillance, centre_weight: 10}
algorithm: {kind: projected_tracking}
graph: ring
target: {at: [10, 10]}
robots:
  - name: ash
    start: [9, 9]
    intruder: {circle: {centre: [4, 5], radius: 1, period: 30}}
  - name: elm
    start: [11, 9]
    intruder: [18, 2]
  - {name: oak, start: [10, 8], intruder: [3, 3]}
constraints:
  - box: {min: [0, 0], max: [20, 20]}
faults: [{at: 1, kill: elm}]
";

fn changed(changes: &[(&str, &str)]) -> Result<Scenario, ScenarioError> {
    let change = |text: String, (from, to): &(&str, &str)| {
        assert!(text.contains(from), "{from}");
        text.replacen(from, to, 1)
    };
    Scenario::parse(&changes.iter().fold(GOOD.into(), change))
}

fn assert_refused(changes: &[(&str, &str)], words: &[&str]) {
    let message = changed(changes).err().unwrap_or_else(|| panic!("{changes:?} was accepted")).to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{changes:?} gave: {message}");
}

#[test]
fn a_mistake_is_named_with_its_line() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("centre_weight", "center_weight", &["line 3", "`center_weight`", "did you mean `centre_weight`"]),
        ("radius: 1", "raduis: 1", &["line 10", "ash", "did you mean `radius`"]),
        ("constraints:", "constraint:", &["line 15", "did you mean `constraints`"]),
        ("- box:", "- bx:", &["line 16", "did you mean `box`"]),
        ("rate: 20", "timeouts: [1, 2]", &["line 2", "timeouts", "found list, expected a map"]),
        ("{centre: [4, 5], radius: 1, period: 30}", "[[4, 5], 1, 30]", &["line 10", "expected a map"]),
        ("{min: [0, 0], max: [20, 20]}", "[[0, 0], [20, 20]]", &["line 16", "expected a map"]),
        (
            "{min: [0, 0], max: [20, 20]}",
            "\n    min: [0, 0]\n    max: [20, 20]",
            &["line 16", "box, ball", "indented"],
        ),
        ("box: {min: [0, 0], max: [20, 20]}", "box", &["line 16", "needs a colon"]),
        ("graph: ring", "graph: rnig", &["line 5", "did you mean `ring`"]),
        ("name: elm", "name: ash", &["line 11", "duplicate name", "`ash`"]),
        ("rate: 20", "rate: 20\nrate: 30", &["line 3", "`rate` is given twice"]),
        ("[11, 9]", "[11, .nan]", &["line 12", "robots[1].start", "NaN"]),
        ("[11, 9]", "[11, NaN]", &["line 12", "elm", "NaN", "a number"]),
        ("[11, 9]", "[11, 1e300]", &["line 12", "elm", "1e9"]),
        ("[11, 9]", "[11, 9, 1]", &["line 12", "elm", "mixed dimensions"]),
        ("max: [20, 20]", "max: [20, -1]", &["line 16", "box is empty", "in y"]),
        ("kill: elm", "kill: elk", &["line 17", "unknown robot `elk`", "did you mean `elm`"]),
        ("graph: ring", "graph: {edges: [[ash, elm], [elm, fir]]}", &["line 5", "unknown robot `fir`"]),
        ("graph: ring", "graph: {edges: [[ash, elm]]}", &["line 5", "leaves out `oak`"]),
        ("version: 1", "version: 2\nwings: 2", &["line 1", "version", "not 2"]),
        ("rate: 20", "rate: 0", &["line 2", "rate"]),
        ("period: 30", "period: 0", &["line 10", "period"]),
        ("[18, 2]", "{path: [[5, 0, 0], [5, 1, 1]]}", &["line 13", "times must rise"]),
        ("[18, 2]", "{at: [1, 1], path: [[5, 0, 0]]}", &["line 13", "only one"]),
        ("[18, 2]", "{topic: /}", &["line 13", "a topic needs a name"]),
        ("    intruder: [18, 2]\n", "", &["line 11", "elm", "`intruder`"]),
        ("target: {at: [10, 10]}\n", "", &["`target`"]),
        ("projected_tracking}", "projected_tracking, step: -1}", &["line 4", "`step`"]),
        ("centre_weight: 10", "intruder_weight: 0, target_weight: 0", &["line 3", "cannot both be 0"]),
        ("  - name: elm", "\t- name: elm", &["line 11", "tabs"]),
    ];
    cases.iter().for_each(|(from, to, words)| assert_refused(&[(from, to)], words));
}

#[test]
fn a_method_is_refused_on_a_graph_that_breaks_its_assumptions() {
    let unbalanced = "{directed: true, edges: [[ash, elm], [elm, oak], [oak, ash], [ash, oak]]}";
    let cases = [
        ("projected_tracking", "directed_ring", "two-way links"),
        ("projected_tracking", "{edges: [[ash, elm, 0.6], [elm, oak, 0.6]]}", "leaves it none"),
        ("gradient_tracking", unbalanced, "balanced"),
        (
            "gradient_tracking",
            "{directed: true, edges: [[ash, elm, 0.5], [elm, oak, 0.5], [oak, ash, 0.4]]}",
            "doubly stochastic",
        ),
        ("gradient_tracking", "{sequence: [[[ash, elm]], [[elm, oak]]]}", "fixed graph"),
        ("quantized_tracking", "{mend: true}", "only `projected_tracking`"),
        (
            "pseudoconvex_consensus",
            "{directed: true, sequence: [[[ash, elm], [elm, ash]], [[elm, oak], [oak, ash]]]}",
            "graph 2",
        ),
        (
            "unbalanced_consensus",
            "{directed: true, edges: [[ash, elm], [elm, oak]]}",
            "not strongly connected",
        ),
        ("unbalanced_consensus", unbalanced, "no projection"),
    ];
    for (kind, graph, cause) in cases {
        assert_refused(
            &[("projected_tracking", kind), ("graph: ring", &format!("graph: {graph}"))],
            &[cause],
        );
    }
}

#[test]
fn a_wrong_formula_is_pointed_at() {
    let cases: [(&str, &[&str]); 5] = [
        ("cost: 'x^2 + sigmax'", &["line 3", "problem.cost", "sigma_x", "^"]),
        ("cost: 'x^2 + z^2'", &["no `z` in 2-D"]),
        ("cost: 'x^2', phi: [sigma_x]", &["problem.phi[0]", "cannot use `sigma_x`"]),
        ("cost: 'x^2', constants: {t: 1}", &["`t` a second time"]),
        ("phi: [x]", &["ash", "`cost`"]),
    ];
    for (keys, words) in cases {
        assert_refused(&[("surveillance, centre_weight: 10", &format!("formula, {keys}"))], words);
    }
}

#[test]
fn what_is_probably_not_meant_draws_a_warning() {
    let warnings = |from, to| changed(&[(from, to)]).unwrap().warnings().join("\n");
    assert_eq!(warnings("rate: 20", "rate: 20.0"), "");
    assert!(warnings("rate: 20", "safety: {separation: 1.5}").contains("`ash` and `oak` start nearer"));
    assert!(
        warnings("projected_tracking", "gradient_tracking, blend: 0.5").contains("line 4: algorithm.blend")
    );
    assert!(
        warnings("  - box:", "  - ball: {centre: [-9, -9], radius: 1}\n  - box:")
            .contains("no point in common")
    );
}

#[test]
fn input_past_a_limit_is_refused_with_that_limit() {
    let levels =
        (1..12).map(|level| format!("a{level}: &a{level} [{}]\n", format!("*a{}, ", level - 1).repeat(10)));
    let long_text = format!("a: &a {}\nb: [{}]", "x".repeat(1 << 20), "*a, ".repeat(100));
    let cases = [
        ("a0: &a0 [1]\n".to_owned() + &levels.collect::<String>(), "limit"),
        (long_text, "16 MiB"),
        ("[".repeat(1_000_000), "32 levels"),
        ("- ".repeat(100_000), "32 levels"),
        (format!("a: [{}]", "1,".repeat(3_000_000)), "2000000 values"),
        ("#".repeat(17 << 20), "16 MiB"),
        ("robots: {count: 1000000000, start: {min: [0], max: [1]}}".into(), "65535"),
    ];
    for (text, limit) in cases {
        let message = Scenario::parse(&text).err().unwrap().to_string();
        assert!(message.contains(limit), "{message}");
    }
}

#[test]
fn what_is_small_in_the_file_but_huge_in_the_team_is_refused() {
    let team = |count: usize, rest: String| {
        format!("robots: {{count: {count}, start: {{min: [0], max: [1]}}}}\n{rest}")
    };
    let named = |value: &str| (0..20).map(|k| format!("p{k}: {value}, ")).collect::<String>();
    let own_cost = |k| format!("- {{name: r{k}, start: [0], cost: {k} +{} x}}\n", " ".repeat(4000));
    let plain = "problem: {kind: formula, cost: x^2}\n";
    let cases = [
        (
            team(60_000, format!("constraints: [{}]", "ball: {centre: [0], radius: 1}, ".repeat(20))),
            "robots times",
        ),
        (team(60_000, format!("points: {{{}}}", named("[0]"))), "robots times"),
        (team(60_000, format!("problem: {{kind: formula, constants: {{{}}}}}", named("0"))), "robots times"),
        (team(10_002, format!("{plain}graph: star")), "`robot_1` is past the limit of 10000 neighbours"),
        (team(100, format!("{plain}graph: complete\nnetwork: {{delay: [0, 100]}}")), "messages in flight"),
        (format!("{plain}robots:\n{}", (0..70).map(own_cost).collect::<String>()), "256 KiB"),
    ];
    for (text, limit) in cases {
        let message = Scenario::parse(&text).err().unwrap().to_string();
        assert!(message.contains(limit), "{message}");
    }
}

#[test]
fn brackets_in_strings_and_comments_are_not_nesting() {
    let text = format!(
        "frame: '{0}' # {0}\ntarget: [0]\nrobots: [{{name: a, start: [0], intruder: [1]}}]",
        "[".repeat(999)
    );
    assert_eq!(Scenario::parse(&text).unwrap().team.world.frame.len(), 999);
}

#[test]
fn ten_thousand_listed_robots_are_well_within_the_limits() {
    let robot = |k| {
        format!(
            "  - name: robot_{k}\n    start: [{k}.5, 9.25]\n    intruder: {{circle: {{centre: [4.5, {k}], radius: 1, period: 30}}}}\n"
        )
    };
    let text = "target: [0, 0]\nrobots:\n".to_owned() + &(0..10_000).map(robot).collect::<String>();
    assert!(text.len() < yaml::MAX_BYTES / 10);
    assert_eq!(Scenario::parse(&text).unwrap().robots().len(), 10_000);
}

#[test]
fn anchors_and_merge_keys_work() {
    let text = "target: &here [1, 2]\nrobots: [&first {name: a, start: *here, intruder: [0, 0]}, {<<: *first, name: b}]";
    assert_eq!(Scenario::parse(text).unwrap().team.robots[1].start, Some(crate::Point::new(1.0, 2.0, 0.0)));
}

#[test]
fn a_seed_gives_the_team_that_it_gave_in_format_version_one() {
    let scenario = Scenario::parse(
        "{problem: {kind: formula, cost: x^2}, robots: {count: 2, seed: 7, start: {min: [0], max: [1]}}}",
    )
    .unwrap();
    let starts = |scenario: &Scenario| {
        scenario.team.robots.iter().map(|robot| robot.start.unwrap().x).collect::<Vec<_>>()
    };
    assert_eq!(starts(&scenario), [0.6898974102408354, 0.47623220624341733]);
    assert_ne!(starts(&scenario.redrawn(1).unwrap()), starts(&scenario));
}

#[test]
fn the_shipped_schema_is_the_one_that_the_types_give() {
    let shipped = include_str!("../../config/scenario.schema.json");
    assert!(
        shipped.trim_end() == Scenario::json_schema(),
        "run: cordon init --schema > config/scenario.schema.json"
    );
}

#[test]
fn points_on_one_topic_cannot_move_apart() {
    let elm = ("[18, 2]", "{at: [18, 2], topic: /thief}");
    assert_refused(
        &[elm, ("[3, 3]", "{at: [3, 3], topic: /thief}")],
        &["elm.intruder and oak.intruder", "/thief"],
    );
    assert!(changed(&[elm, ("[3, 3]", "{at: [18, 2], topic: /thief}")]).unwrap().warnings().is_empty());
    let beside = ("[3, 3]", "{at: [19, 2], topic: /thief, transform: {translation: [1, 0]}}");
    assert!(changed(&[elm, beside]).is_ok());

    let follower = changed(&[("[18, 2]", "{at: [18, 2], topic: /oak/odom}")]).unwrap();
    assert!(follower.warnings()[0].contains("oak.odom and elm.intruder are both on /oak/odom"));
    assert!(changed(&[("[18, 2]", "{topic: /oak/odom}")]).unwrap().warnings().is_empty());
    let shared = [
        ("name: elm", "name: elm\n    odom: {topic: /odom}"),
        ("name: oak", "name: oak, odom: {topic: /odom}"),
    ];
    assert!(changed(&shared).unwrap().warnings()[0].contains("elm.odom and oak.odom"));
}
