//! From the tables of a scene to a [`Problem`].

use tdie::{Coupling, Problem, Scheme, Settings};

use super::obstacles::obstacle;
use super::sources::source;
use super::{Complaint, Files, Item};

pub fn problem(root: &Item, files: &mut Files) -> Result<Problem, Complaint> {
    let version = root.need("version")?;
    if version.whole()? != 1 {
        return Err(version.complain("this program reads scenes of version 1: use a newer tdie"));
    }
    let (time, output) = (root.need("time")?, root.need("output")?);
    let mut problem = Problem::until(time.need("end")?.positive()?)
        .sound_speed(root.need("medium")?.need("sound_speed")?.positive()?)
        .density(root.need("medium")?.need("density")?.positive()?)
        .settings(settings(root.need("solver")?, time)?)
        .probes(output.need("probes")?.points()?)
        .far_field(output.need("far_field")?.points()?);
    if let Some(step) = output.optional("sample_step", Item::positive)? {
        problem = problem.sample_step(step);
    }
    for table in root.need("obstacle")?.list()? {
        problem = problem.obstacle(obstacle(table, files)?);
    }
    let sources = root.need("source")?;
    if sources.list()?.is_empty() {
        return Err(sources.complain("there is no sound: add a [[source]]"));
    }
    for table in sources.list()? {
        problem = problem.source(source(table)?);
    }
    Ok(problem)
}

fn settings(solver: &Item, time: &Item) -> Result<Settings, Complaint> {
    let published = solver.need("scheme")?.text()? == "published";
    let mut settings =
        Settings::default().scheme(if published { Scheme::Published } else { Scheme::Auto });
    if let Some(step) = time.optional("step", Item::positive)? {
        settings = settings.step(step);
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
