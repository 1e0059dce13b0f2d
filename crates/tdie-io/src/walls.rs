//! A scene's walls, as `check` and the report name them.

use serde_json::{Value as Json, json};
use tdie_solver::{Subject, Wall, WallSummary};

use crate::units::{self, Units};

/// What a wall is called.
pub fn name(summary: &WallSummary) -> String {
    match &summary.part {
        Some(part) => format!("part `{}` of {}", part.escape_debug(), summary.owner),
        None => summary.owner.to_string(),
    }
}

/// A wall's kind, and what planes drop of its obstacle.
pub fn description(summary: &WallSummary, units: Units) -> String {
    let mut text = wall(summary);
    if summary.is_sheet {
        text = format!("a sheet, {text}");
    }
    if summary.is_recess {
        text = format!("a recess, {text}");
    }

    if summary.dropped_area > 0.0 {
        let area = units.area(summary.dropped_area);
        text += &format!("; an area of {area} in or behind a plane is dropped");
    }
    text
}

fn wall(summary: &WallSummary) -> String {
    if let Some([speed, density]) = summary.fluid.map(|own| own.map(units::number)) {
        return format!("a fluid, with the sound speed {speed} and the density {density}");
    }
    if let Some([resistance, mass]) = summary.transfer_impedance.map(|own| own.map(units::number)) {
        return format!("permeable, with the resistance {resistance} and the mass {mass}");
    }

    match summary.wall {
        Some(Wall::Impedance { admittance }) => {
            format!("impedance, with the admittance {}", units::number(admittance))
        }
        None => "impedance, with a material".to_owned(),
        Some(_) => kind(summary).to_owned(),
    }
}

pub fn to_json(summary: &WallSummary) -> Json {
    let mut json = json!({ "part": summary.part, "boundary": kind(summary) });

    match summary.owner {
        Subject::Obstacle(index) => json["obstacle"] = index.into(),
        Subject::Plane(index) => json["plane"] = index.into(),
        _ => {}
    }
    if let Some(Wall::Impedance { admittance }) = summary.wall {
        json["admittance"] = admittance.into();
    }
    if let Some([sound_speed, density]) = summary.fluid {
        json["fluid"] = json!({ "sound_speed": sound_speed, "density": density });
    }
    if let Some([resistance, mass]) = summary.transfer_impedance {
        json["transfer_impedance"] = json!({ "resistance": resistance, "mass": mass });
    }
    for (key, holds) in [("sheet", summary.is_sheet), ("recess", summary.is_recess)] {
        if holds {
            json[key] = true.into();
        }
    }
    if summary.dropped_area > 0.0 {
        json["dropped_area"] = summary.dropped_area.into();
    }
    json
}

/// The value of `boundary` that gives this kind of wall, or `fluid` if there is none.
fn kind(summary: &WallSummary) -> &'static str {
    match summary.wall {
        Some(Wall::Soft) => "soft",
        Some(Wall::Hard) => "hard",
        _ if summary.fluid.is_some() => "fluid",
        _ if summary.transfer_impedance.is_some() => "hard",
        _ => "impedance",
    }
}
