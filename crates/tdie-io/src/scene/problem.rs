//! From the tables of a scene to a [`Problem`].

use tdie_solver::{Coupling, Problem, Scheme, Settings, Wall};

use super::diagnostic::Diagnostic;
use super::files::Files;
use super::item::Item;
use super::obstacles::obstacle;
use super::sources::sources;

const MAX_TABLES: usize = 10_000;

fn tables<'a>(root: &'a Item, key: &str) -> Result<&'a [Item], Diagnostic> {
    let list = root.need(key)?;
    match list.list()? {
        [] => Err(list.refuse(format_args!("the scene needs at least one [[{key}]]"))),
        tables if tables.len() > MAX_TABLES => Err(list
            .refuse(format_args!("the scene is past the limit of {MAX_TABLES} [[{key}]] tables"))),
        tables => Ok(tables),
    }
}

/// The problem, without its receivers.
pub fn problem(root: &Item, files: &mut Files) -> Result<Problem, Diagnostic> {
    let (time, medium) = (root.need("time")?, root.need("medium")?);
    let (end, settings) =
        (time.optional("end", Item::positive)?, settings(root.need("solver")?, time)?);
    let mut problem = end
        .map_or_else(Problem::until_silent, Problem::until)
        .sound_speed(medium.need("sound_speed")?.positive()?)
        .density(medium.need("density")?.positive()?)
        .settings(settings);
    for table in root.tables("plane")? {
        let wall = if table.need("boundary")?.text()? == "soft" { Wall::Soft } else { Wall::Hard };
        problem =
            problem.plane(table.need("point")?.point()?, table.need("normal")?.point()?, wall);
        files.allows_open_meshes = true;
    }
    for table in tables(root, "obstacle")? {
        problem = problem.obstacle(obstacle(table, files)?);
    }
    let sources = sources(tables(root, "source")?, root.tables("plane")?, problem.end(), files)?;
    Ok(sources.into_iter().flatten().fold(problem, Problem::source))
}

fn settings(solver: &Item, time: &Item) -> Result<Settings, Diagnostic> {
    let published = solver.need("scheme")?.text()? == "published";
    let mut settings =
        Settings::default().scheme(if published { Scheme::Published } else { Scheme::Auto });
    if let Some(step) = time.optional("step", Item::positive)? {
        settings = settings.step(step);
    }
    if let Some(tolerance) = solver.optional("tolerance", Item::positive)? {
        settings = settings.tolerance(tolerance);
    }
    if let Some(seconds) = solver.optional("effort", Item::positive)? {
        settings = settings.effort(seconds);
    }
    if let Some(order) = solver.optional("order", Item::count)? {
        settings = settings.order(order);
    }
    if let Some(degree) = solver.optional("spline_degree", Item::count)? {
        settings = settings.spline_degree(degree);
    }
    if let Some(spacing) = solver.optional("spacing", Item::positive)? {
        settings = settings.spacing(spacing);
    }
    if let Some(convolves) = solver.optional("convolve", Item::flag)? {
        settings = settings.convolve(convolves);
    }
    if let Some(grades) = solver.optional("grade_edges", Item::flag)? {
        settings = settings.grade_edges(grades);
    }
    if let Some(is_fast) = solver.optional("fast_sum", Item::flag)? {
        settings = settings.fast_sum(is_fast);
    }
    if let Some(merges) = solver.optional("merge_facets", Item::flag)? {
        settings = settings.merge_facets(merges);
    }
    if let Some(coupling) = solver.get("coupling") {
        let (a, b) = (coupling.need("a")?.number()?, coupling.need("b")?.number()?);
        settings = settings.coupling(Coupling { a, b });
    }
    Ok(settings)
}
