//! What a study returns: claims with verdicts, figures, and notes.

use std::ops::RangeInclusive;

use tdie_io::plot::Figure;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    /// The measurement is not what the paper prints, and a note says why. Either it passes its test
    /// all the same, or a control run bears out the cause.
    Differs,
    Failed,
    /// A figure without a verdict: neither theory nor the paper bounds it.
    Reported,
}

impl Verdict {
    pub fn word(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Differs => "differs",
            Self::Failed => "FAILED",
            Self::Reported => "figure",
        }
    }
}

#[derive(Debug)]
pub struct Claim {
    pub what: String,
    /// What the paper, or the theory, says.
    pub expected: String,
    pub ours: String,
    pub test: String,
    pub verdict: Verdict,
    is_defined: bool,
}

/// A second test, which can pass only if a claim fails for the reason given.
pub struct Control {
    pub test: &'static str,
    pub holds: bool,
}

#[derive(Default)]
pub struct Findings {
    pub claims: Vec<Claim>,
    /// Each with the stem of its files' names.
    pub figures: Vec<(String, Figure)>,
    pub notes: Vec<String>,
}

fn figure_of(value: f64) -> String {
    match value.abs() {
        size if size == size.round() && size < 1e6 => format!("{value}"),
        0.01..1.0 => format!("{value:.4}").trim_end_matches('0').to_owned(),
        1.0..1e4 => format!("{value:.2}"),
        _ => format!("{value:.2e}"),
    }
}

impl Findings {
    /// Records a claim that holds if `value` is in `allowed`. An undefined value fails.
    pub fn claim(
        &mut self,
        what: impl Into<String>,
        expected: impl Into<String>,
        value: f64,
        allowed: RangeInclusive<f64>,
    ) {
        let (low, high) = (figure_of(*allowed.start()), figure_of(*allowed.end()));
        let test = match (*allowed.start(), *allowed.end()) {
            (_, f64::INFINITY) => format!("at least {low}"),
            (0.0 | f64::NEG_INFINITY, _) => format!("at most {high}"),
            _ if low == high => format!("exactly {low}"),
            _ => format!("{low} to {high}"),
        };
        let verdict = if allowed.contains(&value) { Verdict::Holds } else { Verdict::Failed };
        let (what, expected) = (what.into(), expected.into());
        let (ours, is_defined) = (figure_of(value), !value.is_nan());
        self.claims.push(Claim { what, expected, ours, test, verdict, is_defined });
    }

    /// Records a figure without a verdict. An undefined value still fails.
    pub fn report(&mut self, what: impl Into<String>, expected: impl Into<String>, value: f64) {
        let is_defined = !value.is_nan();
        self.claims.push(Claim {
            what: what.into(),
            expected: expected.into(),
            ours: figure_of(value),
            test: "no bound".to_owned(),
            verdict: if is_defined { Verdict::Reported } else { Verdict::Failed },
            is_defined,
        });
    }

    /// A [claim](Self::claim) if a bound applies at this size, and else a [figure](Self::report).
    pub fn claim_or_report(
        &mut self,
        what: impl Into<String>,
        expected: impl Into<String>,
        value: f64,
        allowed: Option<RangeInclusive<f64>>,
    ) {
        match allowed {
            Some(allowed) => self.claim(what, expected, value, allowed),
            None => self.report(what, expected, value),
        }
    }

    /// Marks the last claim as one where we depart from the paper.
    pub fn differs(&mut self, why: impl Into<String>) {
        if let Some(claim) = self.claims.last_mut().filter(|claim| claim.verdict == Verdict::Holds)
        {
            claim.verdict = Verdict::Differs;
        }
        self.note(why);
    }

    /// Accounts for the last claim if it failed, provided that the `control` for its cause holds.
    pub fn explain_miss(&mut self, control: Control, why: impl Into<String>) {
        let failed = self.claims.last_mut().filter(|claim| claim.verdict == Verdict::Failed);
        let Some(claim) = failed.filter(|claim| claim.is_defined) else { return };
        let outcome = if control.holds { "holds" } else { "fails too" };
        claim.test = format!("{}: missed. Control: {}, which {outcome}", claim.test, control.test);
        if control.holds {
            claim.verdict = Verdict::Differs;
            self.note(why);
        }
    }

    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub fn figure(&mut self, stem: impl Into<String>, figure: Figure) {
        self.figures.push((stem.into(), figure));
    }
}

#[test]
fn a_value_out_of_range_or_undefined_fails_even_if_explained() {
    let mut findings = Findings::default();
    for value in [1.5, 2.5, f64::NAN] {
        findings.claim("", "", value, 1.0..=2.0);
        findings.differs("");
    }
    let verdicts: Vec<Verdict> = findings.claims.iter().map(|claim| claim.verdict).collect();
    assert_eq!(verdicts, [Verdict::Differs, Verdict::Failed, Verdict::Failed]);
}

#[test]
fn a_figure_has_no_verdict_unless_it_is_undefined() {
    let mut findings = Findings::default();
    for value in [1e9, f64::NAN] {
        findings.report("", "", value);
        findings.differs("");
    }
    let verdicts: Vec<Verdict> = findings.claims.iter().map(|claim| claim.verdict).collect();
    assert_eq!(verdicts, [Verdict::Reported, Verdict::Failed]);
}

#[test]
fn only_a_control_that_holds_explains_a_miss() {
    let mut findings = Findings::default();
    for (value, holds) in [(1.5, false), (2.5, true), (2.5, false), (f64::NAN, true)] {
        findings.claim("", "", value, 1.0..=2.0);
        findings.explain_miss(Control { test: "", holds }, "");
    }
    let verdicts: Vec<Verdict> = findings.claims.iter().map(|claim| claim.verdict).collect();
    assert_eq!(verdicts, [Verdict::Holds, Verdict::Differs, Verdict::Failed, Verdict::Failed]);
}
