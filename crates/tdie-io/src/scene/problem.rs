//! From the tables of a scene to a [`Problem`].

use std::ops::RangeInclusive;

use tdie_solver::{Coupling, Problem, Settings};

use super::diagnostic::Diagnostic;
use super::files::{Files, SiFluid};
use super::keys;
use super::obstacles::obstacle;
use super::sources::sources;

/// The sound speeds that are taken for air, in metres a second. Derived: they are those from about
/// −50 °C to 85 °C.
const AIR: RangeInclusive<f64> = 300.0..=380.0;

/// The problem, without what `[output]` adds to it.
pub fn problem(scene: &keys::Scene, files: &mut Files) -> Result<Problem, Diagnostic> {
    let span = match &scene.time.end {
        Some(end) => Problem::until(end.value),
        None => Problem::until_silent(),
    };
    let mut problem = span
        .sound_speed(scene.medium.sound_speed.value)
        .density(scene.medium.density)
        .settings(settings(&scene.solver, &scene.time));

    for plane in &scene.plane {
        let add = if plane.mirror { Problem::mirror } else { Problem::plane };
        problem = add(problem, plane.point, plane.normal, plane.boundary);
    }

    files.si_fluid = SiFluid::of(scene);
    files.has_planes = !scene.plane.is_empty();
    for table in &scene.obstacle {
        problem = problem.obstacle(obstacle(table, files)?);
    }
    files.warnings.extend(soft_by_default(scene));

    for source in sources(scene, problem.end(), files)? {
        problem = problem.source(source);
    }
    Ok(problem)
}

/// The warning about obstacles in air that are soft only because they name no `boundary`.
fn soft_by_default(scene: &keys::Scene) -> Option<String> {
    if !AIR.contains(&scene.medium.sound_speed.value) {
        return None;
    }

    let obstacles = scene.obstacle.iter().enumerate();
    let walled = obstacles.filter(|(_, table)| table.common.fluid.is_none());
    let unnamed = walled.filter(|(_, table)| table.common.boundary.item.span.is_none());
    let indices: Vec<String> = unnamed.map(|(index, _)| index.to_string()).collect();
    let subject = match &indices[..] {
        [] => return None,
        [only] => format!("obstacle {only} has"),
        _ => format!("obstacles {} have", indices.join(", ")),
    };

    Some(format!(
        "{subject} no `boundary`, and the default is soft, where the pressure vanishes. In air \
         nearly every solid is hard: set boundary = \"hard\", or \"soft\" if that is meant"
    ))
}

fn settings(solver: &keys::Solver, time: &keys::Time) -> Settings {
    let mut settings = Settings::default().scheme(solver.scheme.value);
    if let Some(step) = &time.step {
        settings = settings.step(step.value);
    }
    if let Some(tolerance) = &solver.tolerance {
        settings = settings.tolerance(tolerance.value);
    }
    if let Some(seconds) = solver.effort {
        settings = settings.effort(seconds);
    }
    if let Some(order) = &solver.order {
        settings = settings.order(order.value);
    }
    if let Some(degree) = &solver.spline_degree {
        settings = settings.spline_degree(degree.value);
    }
    if let Some(spacing) = &solver.spacing {
        settings = settings.spacing(spacing.value);
    }
    if let Some(coupling) = &solver.coupling {
        settings = settings.coupling(Coupling { a: coupling.a, b: coupling.b });
    }
    if let Some(convolves) = &solver.convolve {
        settings = settings.convolve(convolves.value);
    }
    if let Some(grades) = solver.grade_edges {
        settings = settings.grade_edges(grades);
    }
    if let Some(merges) = solver.merge_facets {
        settings = settings.merge_facets(merges);
    }
    if let Some(is_fast) = solver.fast_sum {
        settings = settings.fast_sum(is_fast);
    }
    settings
}
