//! Formulas as people write them.

use super::program::Formula;

#[test]
fn formulas_follow_school_precedence() {
    let cases = [
        ("-t^2", -9.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("1e-3 * 1E3", 1.0),
        ("8/2/2 - 1 - 1", 0.0),
        ("Cos(PI) + max(t, 2)", 2.0),
        ("2*-t**2", -18.0),
    ];
    for (text, exact) in cases {
        assert_eq!(Formula::parse(text, &["t"]).unwrap().value([3.0]), exact, "{text}");
    }
}

#[test]
fn a_fault_is_found_at_its_place() {
    for (text, at) in [("2t", 1), ("sin t", 4), ("1,5", 1), ("(t", 2), ("t + x", 4), ("", 0)] {
        assert_eq!(Formula::parse(text, &["t"]).unwrap_err().at, at, "{text}");
    }

    let too_deep = Formula::parse(&"(".repeat(10_000), &[]).unwrap_err();
    assert!(too_deep.message.contains("nested"));
}

#[test]
fn formulas_know_their_slopes() {
    let text = "sin(u)*cos(v)^2/tan(u) + asin(u)*acos(v) - atan(u)^v + sinh(u)*cosh(v)*tanh(u) \
                + exp(u)*ln(v) + log10(u)*sqrt(v) + abs(-u) + atan2(u, v) + min(u, v)";
    let formula = Formula::parse(text, &["u", "v"]).unwrap();
    let u = 0.3;
    let v = 0.7;
    let gradient = formula.with_gradient([u, v]).gradient;

    let shift = 1e-6;
    for (slope, [du, dv]) in gradient.into_iter().zip([[shift, 0.0], [0.0, shift]]) {
        let rise = formula.value([u + du, v + dv]) - formula.value([u - du, v - dv]);
        assert!((slope - rise / (2.0 * shift)).abs() < 1e-8);
    }
}
