//! The solver's choices for a problem: its grid, its step and its couplings.

use assembly::NearRule;
use dspline::Degree;
use surface::vector::add;
use surface::{Grid, Node, Order, Torus};

use crate::error::not_negative;
use crate::settings::CouplingChoice;
use crate::{Coupling, Error, Fault, Point, Problem, Scheme, Subject};

const MAX_NODES: f64 = 1e7;
const MAX_STEPS: f64 = 1e7;

/// The discretisation of a plan.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Resolution {
    /// The scheme.
    pub scheme: Scheme,
    /// The order in space (p).
    pub order: usize,
    /// The degree of the spline in time (2q).
    pub spline_degree: usize,
    /// Nodes on all walls (N).
    pub nodes: usize,
    /// The mean spacing of the nodes (h).
    pub spacing: f64,
    /// The time step (Δt).
    pub step: f64,
    /// The coupling of each obstacle, unless it is a function of position.
    pub couplings: Option<Vec<Coupling>>,
    /// The area of the walls.
    pub area: f64,
    /// The volume of the obstacles.
    pub volume: f64,
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub problem: Problem,
    /// The grid's coordinates are about this point, which keeps their digits far from the origin.
    pub origin: Point,
    pub grid: Grid,
    pub degree: Degree,
    pub rule: NearRule,
    pub resolution: Resolution,
}

impl Layout {
    pub fn new(problem: &Problem) -> Result<Self, Error> {
        let settings = &problem.settings;
        let order =
            Order::new(settings.order.unwrap_or(6)).map_err(|e| Subject::Order.refuse(e))?;
        let degree = settings.spline_degree.unwrap_or((order.get().max(4) - 2).next_multiple_of(2));
        let degree = Degree::new(degree)
            .ok()
            .filter(|degree| degree.get() <= 8)
            .ok_or_else(|| Subject::SplineDegree.refuse(assembly::Error::Degree(degree)))?;
        let origin = problem.obstacles[0].center;
        let (mut tilings, mut couplings, mut plain_tori) = (Vec::new(), Vec::new(), true);
        for (index, obstacle) in problem.obstacles.iter().enumerate() {
            let refuse = |error| Subject::Obstacle(index).refuse(error);
            let body = obstacle.body(origin).map_err(refuse)?;
            let coarse =
                Grid::new(vec![body.panels([9, 6]).map_err(refuse)?], order).map_err(refuse)?;
            let finer = coarse.spacing() / settings.spacing.unwrap_or(coarse.spacing());
            let counts = [9.0, 6.0].map(|count| ((count * finer).ceil() as usize).max(3));
            let counts = obstacle.panels.unwrap_or(counts);
            let nodes = counts[0] as f64 * counts[1] as f64 * order.get().pow(2) as f64;
            within(Subject::Obstacle(index), "nodes", nodes, MAX_NODES, "take a coarser grid")?;
            tilings.push(body.panels(counts).map_err(refuse)?);
            couplings.push(Coupling { a: 1.0, b: 0.5 * coarse.area() / coarse.volume() });
            plain_tori &= body.surface_as::<Torus>().is_some();
        }
        let grid = Grid::new(tilings, order).map_err(|error| Subject::Obstacles.refuse(error))?;
        let step = settings.step.unwrap_or(grid.spacing() / problem.sound_speed);
        within(Subject::End, "steps", problem.end / step, MAX_STEPS, "end the run sooner")?;
        let rows = problem.end / problem.sample_step.unwrap_or(step);
        within(Subject::SampleStep, "rows", rows, MAX_STEPS, "take a larger sample step")?;
        let couplings = match settings.coupling {
            None => Some(couplings),
            Some(CouplingChoice::Constant(coupling)) => Some(vec![coupling; couplings.len()]),
            Some(CouplingChoice::Varying(_)) => None,
        };
        let resolution = Resolution {
            scheme: settings.scheme,
            order: order.get(),
            spline_degree: degree.get(),
            nodes: grid.nodes().len(),
            spacing: grid.spacing(),
            step,
            couplings,
            area: grid.area(),
            volume: grid.volume(),
        };
        let rule = NearRule::Polar { radial: 2 * order.get() + if plain_tori { 0 } else { 4 } };
        let layout = Self { problem: problem.clone(), origin, grid, degree, rule, resolution };
        layout.check_couplings().map_err(|fault| Subject::Coupling.refuse(fault))?;
        Ok(layout)
    }

    pub fn coupling(&self, patch: usize, node: &Node) -> Coupling {
        match (&self.problem.settings.coupling, &self.resolution.couplings) {
            (Some(CouplingChoice::Varying(coupling)), _) => {
                coupling(add(node.position, self.origin))
            }
            (_, couplings) => couplings.as_deref().unwrap_or_default()[self.grid.body_of(patch)],
        }
    }

    fn check_couplings(&self) -> Result<(), Fault> {
        for (index, node) in self.grid.nodes().iter().enumerate() {
            let Coupling { a, b } = self.coupling(self.grid.patch_of(index), node);
            not_negative("weight a", a)?;
            not_negative("weight b", b)?;
        }
        Ok(())
    }
}

fn within(
    subject: Subject,
    things: &'static str,
    count: f64,
    limit: f64,
    cure: &'static str,
) -> Result<(), Error> {
    if count <= limit {
        Ok(())
    } else {
        Err(subject.refuse(Fault::Limit { things, count, limit, cure }))
    }
}
