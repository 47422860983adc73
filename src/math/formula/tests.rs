use std::f64::consts::PI;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::parser::{MAX_BYTES, MAX_DEPTH};
use super::*;

const NAMES: [&str; 7] = ["x", "y", "z", "sigma_x", "sigma_y", "sigma_z", "t"];

fn formula(text: &str) -> Formula {
    Formula::parse(text, &NAMES).unwrap()
}

fn at(x: f64) -> [f64; 7] {
    [x, 2.0, 4.0, 5.0, 6.0, 7.0, 0.0]
}

fn near(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * (1.0 + b.abs())
}

fn refusal(text: &str) -> String {
    Formula::parse(text, &NAMES).unwrap_err().to_string()
}

#[test]
fn formulas_read_as_on_paper() {
    for (text, expected) in [
        ("-x^2", -9.0),
        ("-sin(pi/2)^2", -1.0),
        ("y^x^y", 512.0),
        ("y**x**y", 512.0),
        ("y^-y * x", 0.75),
        ("x/y*z", 6.0),
        ("z/y/y", 1.0),
        ("x/2*4", 6.0),
        ("x-y+z", 5.0),
        ("x-2+4", 5.0),
        ("x - -y", 5.0),
        ("1e-3 + 2.5E+2 + .5 + 1.", 251.501),
        ("min(x, max(y, 1), z) + max(min(x, y), min(z, 9))", 6.0),
        ("log(e) + ln(1) + 4*arctan(1)", 1.0 + PI),
        ("2·x\n\t− y", 4.0),
    ] {
        let value = formula(text).value(&at(3.0));
        assert!(near(value, expected, 1e-15), "{text} gave {value}");
    }
}

#[test]
fn a_name_may_begin_like_a_function_or_a_constant() {
    let names = ["cost1", "energy", "east_gate_y", "max_speed", "minimum", "pivot", "sink", "e", "unused"];
    let formula = Formula::parse(&names[..8].join("+"), &names).unwrap();
    assert_eq!(formula.value(&[1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0, 256.0]), 255.0);
    assert!(formula.uses(7) && !formula.uses(8));
}

#[test]
fn many_variables_keep_their_places() {
    let names: Vec<_> = (0..150).map(|i| format!("p{i}")).collect();
    let text: Vec<_> = (0..150).rev().map(|i| format!("{i}*p{i}")).collect();
    let formula =
        Formula::parse(&text.join("+"), &names.iter().map(String::as_str).collect::<Vec<_>>()).unwrap();
    let values: Vec<_> = (0..150).map(f64::from).collect();
    assert_eq!(formula.value(&values), 149.0 * 150.0 * 299.0 / 6.0);
    assert_eq!(formula.gradient(&values), [0.0, 1.0, 2.0, 3.0, 4.0, 5.0]);
}

#[test]
fn derivatives_hold_at_the_awkward_places() {
    for (text, x, value, derivative) in [
        ("x^2", 0.0, 0.0, 0.0),
        ("x^2", -3.0, 9.0, -6.0),
        ("x^3", -2.0, -8.0, 12.0),
        ("x^0", 0.0, 1.0, 0.0),
        ("x * (1 + sqrt(t))", 3.0, 3.0, 1.0),
        ("x + t^0.5", 3.0, 3.0, 1.0),
        ("x^(4/3)", 8.0, 16.0, 8.0 / 3.0),
        ("x^(4/3)", -8.0, 16.0, -8.0 / 3.0),
        ("x^(4/3)", 0.0, 0.0, 0.0),
        ("x^(1/3)", -8.0, -2.0, 1.0 / 12.0),
        ("2^x", 3.0, 8.0, 8.0 * 2.0_f64.ln()),
        ("ln(x)", 4.0, 4.0_f64.ln(), 0.25),
        ("tan(x)", PI / 4.0, 1.0, 2.0),
        ("sqrt(x^2)", 0.0, 0.0, 0.0),
        ("abs(x)", 0.0, 0.0, 0.0),
        ("abs(x)", -2.0, 2.0, -1.0),
        ("max(0, x)^2", -1.0, 0.0, 0.0),
        ("min(3*x, 9)", 1.0, 3.0, 3.0),
    ] {
        let (found, gradient) = (formula(text).value(&at(x)), formula(text).gradient(&at(x)));
        assert!(
            near(found, value, 1e-14) && near(gradient[0], derivative, 1e-14),
            "{text}: {found}, {gradient:?}"
        );
        assert_eq!(gradient[1..], [0.0; 5], "{text}");
    }
}

#[test]
fn leaving_the_domain_is_not_hidden() {
    for text in ["x^0.5", "ln(x)", "min(sqrt(x), 1)", "max(1, sqrt(x))"] {
        assert!(formula(text).value(&at(-1.0)).is_nan(), "{text}");
        assert!(formula(text).gradient(&at(-1.0))[0].is_nan(), "{text}");
    }
}

#[test]
fn a_mistake_is_pointed_at() {
    assert_eq!(
        refusal("(x − sigam_x)^2"),
        "unknown name `sigam_x`; did you mean `sigma_x`?\n    (x − sigam_x)^2\n         ^^^^^^^"
    );
    for (text, column, cause) in [
        ("", 0, "ends too soon"),
        ("x +", 3, "ends too soon"),
        ("x + * y", 4, "expected a number"),
        ("2x", 1, "to multiply"),
        ("x(y)", 0, "to multiply"),
        ("2*(x + y", 2, "never closed"),
        ("x + y)", 5, "never opened"),
        ("1,5*x", 1, "decimals"),
        ("sqr(x)", 0, "did you mean `sqrt`"),
        ("sin x", 0, "is a function"),
        ("sin(x, y)", 0, "one argument"),
        ("min(x)", 0, "two or more"),
        ("x²", 1, "no meaning"),
        ("1.2.3", 0, "not a finite number"),
        ("x + 1e999", 4, "not a finite number"),
    ] {
        let message = refusal(text);
        assert!(message.contains(cause), "{message}");
        assert_eq!(message.lines().last().unwrap().find('^'), Some(4 + column), "{message}");
    }
}

#[test]
fn length_and_nesting_are_limited() {
    let nested = |depth| format!("{}x{}", "abs(".repeat(depth), ")".repeat(depth));
    assert_eq!(formula(&nested(MAX_DEPTH)).value(&at(-3.0)), 3.0);
    for text in [nested(MAX_DEPTH + 1), "(".repeat(MAX_BYTES), "-".repeat(MAX_BYTES), "x^".repeat(2000)] {
        assert!(refusal(&text).contains("nested deeper"));
    }
    let longest = vec!["x"; MAX_BYTES / 2].join("+");
    assert_eq!(formula(&longest).gradient(&at(1.0))[0], 2048.0);
    assert!(refusal(&format!("{longest}+x")).contains("longer than"));
}

const POINT: [f64; 7] = [0.3, -0.7, 1.1, -1.3, 0.9, 0.2, 1.7];

/// A smooth formula, with its value at [`POINT`] as Rust computes it.
fn smooth() -> impl Strategy<Value = (String, f64)> {
    let variable = (0..NAMES.len()).prop_map(|i| (NAMES[i].to_owned(), POINT[i]));
    let number = (0.1..2.0).prop_map(|number: f64| (format!("{number:e}"), number));
    prop_oneof![3 => variable, 1 => number].prop_recursive(4, 24, 2, |inner| {
        (0..10, inner.clone(), inner).prop_map(|(form, (p, a), (q, b))| match form {
            0 => (format!("({p} + {q})"), a + b),
            1 => (format!("({p} - {q} - 1)"), a - b - 1.0),
            2 => (format!("({p} * -{q})"), a * -b),
            3 => (format!("({p} / (2 + cos({q})) * 2)"), a / (2.0 + b.cos()) * 2.0),
            4 => (format!("(-sin({p})^2 + {q})"), -a.sin().powi(2) + b),
            5 => (format!("sqrt(1 + {p}^2)"), a.hypot(1.0)),
            6 => (format!("ln(1 + exp(atan({p})))"), a.atan().exp().ln_1p()),
            7 => (format!("((2 + sin({p}))^tanh({q}))"), (2.0 + a.sin()).powf(b.tanh())),
            8 => (format!("tan(tanh({p}))"), a.tanh().tan()),
            _ => (format!("max(-2, min(sin({p}), 2 + abs({q})))"), a.sin()),
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 1000, ..ProptestConfig::default() })]

    #[test]
    fn values_match_rust_and_gradients_match_differences((text, expected) in smooth()) {
        let formula = formula(&text);
        prop_assert!(near(formula.value(&POINT), expected, 1e-12));
        for (by, derivative) in formula.gradient(&POINT).into_iter().enumerate() {
            let shifted = |shift: f64| {
                let mut point = POINT;
                point[by] += shift;
                formula.value(&point)
            };
            prop_assert!(near(derivative, (shifted(1e-6) - shifted(-1e-6)) / 2e-6, 1e-6));
        }
    }

    #[test]
    fn any_text_is_a_formula_or_gets_a_caret(text in "(x|t|é|min|sin|pi|1|e|[-+*/^(),. {−]){0,12}") {
        match Formula::parse(&text, &NAMES) {
            Ok(formula) => drop(formula.gradient(&POINT)),
            Err(error) => prop_assert!(error.to_string().ends_with('^')),
        }
    }
}
