//! Whether random ordinary scenes are solved, within their tolerance and within their estimate.

use anyhow::Result;
use tdie_io::plot::{Axis, Figure, Ink, Stroke};

use crate::bounds::{at_most, exactly};
use crate::experiments::random::{
    Comparison, Ending, Family, Measured, RandomScene, RandomUnion, Trial,
};
use crate::findings::Findings;
use crate::fit::{greatest, quantile};
use crate::lab::Lab;

/// The share of the scenes in which the error may exceed the estimate. The estimate extrapolates
/// from two runs, so it is no proof, and this is what the manual promises.
const EXCEEDED_SHARE: f64 = 0.01;

/// The part of the tolerance that a change of shape may take: a quarter to merge, and a tenth for
/// gaps.
const SHAPE_SHARE: f64 = 0.35;

pub fn run(lab: &Lab) -> Result<Findings> {
    let of_family = |family: Family| {
        let count = match family {
            Family::Separate => lab.size.pick(8, 100, 500),
            Family::Joined => lab.size.pick(2, 30, 100),
            Family::Sheets | Family::Fluids | Family::Recesses => lab.size.pick(1, 10, 50),
            Family::Scattering => lab.size.pick(2, 100, 300),
        };
        (0..count).map(move |seed| RandomScene { family, seed })
    };
    let scenes: Vec<RandomScene> = Family::ALL.into_iter().flat_map(of_family).collect();
    let trials = lab.run_all(&scenes)?;
    let mut findings = Findings::default();

    let count = |is_counted: fn(&Ending) -> bool| {
        trials.iter().filter(|trial| is_counted(&trial.ending)).count() as f64
    };
    let all = scenes.len();
    let grew = count(|ending| matches!(ending, Ending::Grew));
    findings.claim(format!("Scenes that grew, of {all}"), "none", grew, exactly(0.0));
    let refused = count(|ending| matches!(ending, Ending::Refused(_)));
    findings.claim(
        "Scenes that were refused, or missed their tolerance",
        "none",
        refused,
        exactly(0.0),
    );

    let solved: Vec<Comparison> = trials.iter().filter_map(Trial::comparison).collect();
    let worst = greatest(solved.iter().map(|own| own.error / own.tolerance));
    findings.claim("Largest error over tolerance", "at most 1", worst, at_most(1.0));

    let exceeded = solved.iter().filter(|own| own.error > own.estimate).count() as f64;
    let what = "Share of the scenes whose error exceeds their estimate";
    findings.claim(what, "at most 1%", exceeded / all as f64, at_most(EXCEEDED_SHARE));

    report_spreads(&scenes, &trials, &mut findings);
    for (RandomScene { family, seed }, trial) in scenes.iter().zip(&trials) {
        if trial.comparison().is_none_or(|own| own.error > own.estimate.min(own.tolerance)) {
            let family = format!("{family:?}").to_lowercase();
            findings.note(format!("`cargo xtask scenes --family {family} {seed}`: {trial}"));
        }
    }
    Ok(findings)
}

/// Whether random bodies that meet are accepted, and keep their volume.
pub fn unions(lab: &Lab) -> Result<Findings> {
    let unions: Vec<RandomUnion> = (0..lab.size.pick(10, 200, 1000)).map(RandomUnion).collect();
    let mut findings = Findings::default();

    let mut offsets = Vec::new();
    for (union, measured) in unions.iter().zip(lab.run_all(&unions)?) {
        match measured {
            Measured::Offset(offset) => offsets.push(offset),
            Measured::Refused(why) => findings.note(format!("{union:?} is refused: {why}")),
        }
    }

    let refused = (unions.len() - offsets.len()) as f64;
    findings.claim(
        format!("Unions that were refused, of {}", unions.len()),
        "none",
        refused,
        exactly(0.0),
    );
    let what = "Largest error from a wrong volume, over the tolerance";
    findings.claim(what, "at most its share", greatest(offsets), at_most(SHAPE_SHARE));
    Ok(findings)
}

/// Reports how far the estimates are above the true errors, and the forecasts from the true times.
fn report_spreads(scenes: &[RandomScene], trials: &[Trial], findings: &mut Findings) {
    let exact_in = |is_scattering: bool| -> Vec<Comparison> {
        let pairs = scenes.iter().zip(trials);
        let own = pairs.filter(|(scene, _)| (scene.family == Family::Scattering) == is_scattering);
        own.filter_map(|(_, trial)| trial.comparison()).filter(|own| own.is_true_error).collect()
    };

    // The field of a source inside a body is smooth at its edges, and does not depend on its shape
    // or its material. So the errors that the estimate must allow for there are absent.
    let groups = [("scattering scenes", exact_in(true)), ("other scenes", exact_in(false))];
    for (group, exact) in &groups {
        for (name, share) in [("Least", 0.0), ("Median", 0.5), ("Ninetieth percentile of", 0.9)] {
            let ratios = exact.iter().map(|own| own.estimate / own.error);
            let what = format!("{name} estimate over true error, in {} {group}", exact.len());
            findings.report(what, "", quantile(ratios, share));
        }
    }

    let is_close = |trial: &&Trial| (0.5..=2.0).contains(&(trial.forecast_seconds / trial.seconds));
    let close = trials.iter().filter(is_close).count() as f64 / trials.len() as f64;
    findings.report("Share of the forecasts within a factor of 2 of the processor time", "", close);

    let title = "The estimate against the true error, in random scenes";
    let mut figure = Figure::new(title, Axis::log("true error"), Axis::log("estimate"));
    for (series, (group, exact)) in groups.iter().enumerate() {
        let points = exact.iter().map(|own| [own.error, own.estimate]);
        figure.curve(*group, Stroke::Dots, Ink::Series(series), points);
    }
    figure.curve("equal", Stroke::Guide, Ink::Black, [[1e-12; 2], [1.0; 2]]);
    findings.figure("estimates", figure);
}
