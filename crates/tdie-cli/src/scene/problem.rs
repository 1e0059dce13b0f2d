//! From the tables of a scene to a [`Problem`].

use tdie::{Coupling, Problem, Scheme, Settings, Signal};

use super::obstacles::obstacle;
use super::sources::source;
use super::{Complaint, Files, Item};

const MAX_TABLES: usize = 10_000;

/// A problem without its outputs.
pub struct Described {
    pub problem: Problem,
    pub end: f64,
    /// The signal that all sources share, if they do.
    pub signal: Option<Signal>,
}

fn tables<'a>(root: &'a Item, key: &str) -> Result<&'a [Item], Complaint> {
    let list = root.need(key)?;
    match list.list()? {
        [] => Err(list.complain(format_args!("the scene needs at least one [[{key}]]"))),
        tables if tables.len() > MAX_TABLES => Err(list.complain(format_args!(
            "the scene is past the limit of {MAX_TABLES} [[{key}]] tables"
        ))),
        tables => Ok(tables),
    }
}

pub fn describe(
    root: &Item,
    memory: Option<u64>,
    files: &mut Files,
) -> Result<Described, Complaint> {
    let (time, medium) = (root.need("time")?, root.need("medium")?);
    let (end, settings) = (time.need("end")?.positive()?, settings(root.need("solver")?, time)?);
    let mut problem = Problem::until(end)
        .sound_speed(medium.need("sound_speed")?.positive()?)
        .density(medium.need("density")?.positive()?)
        .settings(memory.into_iter().fold(settings, Settings::memory));
    for table in tables(root, "obstacle")? {
        problem = problem.obstacle(obstacle(table, files)?);
    }
    let sources = tables(root, "source")?;
    let signal_of = |table: &Item| table.get("signal").map(Item::to_json);
    let is_shared = sources.iter().all(|table| signal_of(table) == signal_of(&sources[0]));
    let mut signal = None;
    for table in sources {
        let source = source(table, files)?;
        signal = source.signal().filter(|_| is_shared).cloned();
        problem = problem.source(source);
    }
    Ok(Described { problem, end, signal })
}

fn settings(solver: &Item, time: &Item) -> Result<Settings, Complaint> {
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
    if let Some(coupling) = solver.get("coupling") {
        let (a, b) = (coupling.need("a")?.number()?, coupling.need("b")?.number()?);
        settings = settings.coupling(Coupling { a, b });
    }
    Ok(settings)
}
