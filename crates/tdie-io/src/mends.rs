//! What was mended in a scene's obstacles, as `check` and the report tell it.

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};
use tdie_solver::MendSummary;
use tdie_solver::surface::mesh::{Flaw, Mend};

use crate::units;

/// The most lines. A free choice: they fill half a screen, and the JSON and the page list each
/// mend.
const MOST_LINES: usize = 20;

/// A line for each kind of flaw in each obstacle, which names the largest of that kind.
pub fn lines(mends: &[MendSummary]) -> Vec<String> {
    let mut kinds: BTreeMap<(usize, Flaw), Vec<Mend>> = BTreeMap::new();
    for summary in mends {
        kinds.entry((summary.obstacle, summary.mend.flaw)).or_default().push(summary.mend);
    }

    let line = |(&(obstacle, flaw), own): (&(usize, Flaw), &Vec<Mend>)| {
        let largest = own.iter().max_by(|a, b| a.size.total_cmp(&b.size)).unwrap_or(&own[0]);
        let size_and_place = size_and_place(largest);
        let done = action(flaw);

        match own.len() {
            1 => format!("obstacle {obstacle}: {flaw} {done}, {size_and_place}"),
            count => {
                format!("obstacle {obstacle}: {count} {flaw}s {done}, the largest {size_and_place}")
            }
        }
    };

    let mut lines: Vec<String> = kinds.iter().take(MOST_LINES).map(line).collect();
    if kinds.len() > MOST_LINES {
        let further: usize = kinds.values().skip(MOST_LINES).map(Vec::len).sum();
        lines.push(format!("{further} more, which `tdie check --json` lists"));
    }
    lines
}

/// The size and the place of a mend, in its obstacle's own unit and coordinates.
pub fn size_and_place(mend: &Mend) -> String {
    let measure = match mend.flaw {
        Flaw::Crack | Flaw::Gap => "wide",
        Flaw::Fold => "out of place",
        Flaw::Graze => "deep",
        _ => "across",
    };
    format!("{:.2e} {measure} at ({})", mend.size, mend.place.map(units::number).join(", "))
}

/// What is done to a flaw.
pub fn action(flaw: Flaw) -> &'static str {
    match flaw {
        Flaw::Crack | Flaw::Gap => "closed",
        Flaw::Pinhole | Flaw::Opening => "capped",
        Flaw::Crumb => "dropped",
        Flaw::Graze => "eased",
        _ => "smoothed",
    }
}

pub fn to_json(summary: &MendSummary) -> Json {
    let Mend { flaw, size, place, .. } = summary.mend;
    json!({ "obstacle": summary.obstacle, "flaw": flaw.to_string(), "size": size, "place": place })
}
