//! From a goal to a discretisation: the order, the step, the spline and the couplings.

use std::sync::Arc;

use surface::vector::are_opposite;
use surface::{Order, Side};

use crate::accuracy::{COURANT, ErrorModel};
use crate::discretisation::{Cover, Discretisation};
use crate::layout::Layout;
use crate::schedule::Schedule;
use crate::settings::CouplingChoice;
use crate::setup::Setup;
use crate::tiling::Tiler;
use crate::{Coupling, Error, Scheme, Subject};

/// The damping of a sawtooth in time on soft walls. Over close spheres, parallel plates and the
/// cruller, it leaves no growth, and three times as much begins to excite lower frequencies.
const DAMPING: f64 = 0.15;
/// Extra samples at the start of the spline, for 2q = 2, 4, 6 and 8: the fewest with which two
/// parallel soft walls are stable at every gap below a step.
const WIDE_START: [usize; 4] = [0, 1, 3, 5];
/// The error aimed for at each order when no tolerance is given.
const NOMINAL_ERROR: [f64; Order::MAX] = [3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 1e-6, 1e-6];
/// The share of the tolerance that a grid aims for, since the model of the error is rough.
pub(crate) const MARGIN: f64 = 0.3;

/// What a discretisation is asked to achieve.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Goal {
    pub order: Order,
    /// The relative error to aim for.
    pub error: f64,
    /// Bounds on the mean and on the longest spacing, from a coarser run.
    pub mean: f64,
    pub longest: f64,
    /// A factor on the counts of given panels, and a divisor of a given step.
    pub finer: f64,
    pub caution: Caution,
}

/// How much accuracy is given up for stability, after a run has grown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Caution {
    None,
    Some,
    More,
    Most,
}

impl Caution {
    pub fn raised(self) -> Option<Self> {
        match self {
            Self::None => Some(Self::Some),
            Self::Some => Some(Self::More),
            Self::More => Some(Self::Most),
            Self::Most => None,
        }
    }

    fn step_factor(self) -> f64 {
        [1.0, 1.5, 2.3, 3.4][self as usize]
    }

    fn greatest_degree(self) -> usize {
        [usize::MAX, 4, 2, 2][self as usize]
    }
}

impl Goal {
    /// The goal of a problem's first run.
    pub fn first(setup: &Setup) -> Result<Self, Error> {
        Self::aiming(setup, setup.problem.tolerance().map(|tolerance| MARGIN * tolerance))
    }

    /// The goal for an error of `aim`, or for whatever the given resolution yields.
    pub fn aiming(setup: &Setup, aim: Option<f64>) -> Result<Self, Error> {
        let settings = &setup.problem.settings;
        let order = match settings.order {
            Some(order) => Order::new(order).map_err(|error| Subject::Order.refuse(error))?,
            None => cheapest_order(setup, aim),
        };
        let (error, free) = (aim.unwrap_or(NOMINAL_ERROR[order.get() - 1]), f64::INFINITY);
        Ok(Self { order, error, mean: free, longest: free, finer: 1.0, caution: Caution::None })
    }

    pub fn layout(self, setup: &Arc<Setup>) -> Result<Layout, Error> {
        let settings = &setup.problem.settings;
        let tiled = Tiler { setup, goal: self }.tile()?;
        let natural = match (settings.scheme, settings.spacing) {
            (Scheme::Published, _) => tiled.mean,
            (_, Some(_)) => COURANT * tiled.longest,
            // A mesh that is finer than the signal needs can take longer steps.
            (_, None) => COURANT * (0.5 * tiled.allowed).clamp(tiled.longest, 2.0 * tiled.longest),
        };
        // At orders 1 and 2 the nodes of a flat wall form a grating, through which a sawtooth in time
        // passes for a grazing wave unless the step is longer than their spacing.
        let least = if self.order.get() <= 2 && settings.scheme == Scheme::Auto {
            1.5 * COURANT * tiled.longest
        } else {
            0.0
        };
        let chosen = self.caution.step_factor() * natural.max(least) / setup.problem.sound_speed;
        let step = settings.step.map_or(chosen, |step| step / self.finer);
        self.finish(setup, tiled.tilings.iter().map(Cover::of).collect(), step)
    }

    /// The layout on given patches and with a given step.
    pub fn finish(
        self,
        setup: &Arc<Setup>,
        covers: Vec<Cover>,
        step: f64,
    ) -> Result<Layout, Error> {
        let settings = &setup.problem.settings;
        let published = settings.scheme == Scheme::Published;
        let bodies = 0..setup.geometry.bodies.len();
        let couplings = match settings.coupling {
            None => Some(
                bodies
                    .map(|body| Coupling { a: 1.0, b: 1.0 / setup.geometry.radius(body) })
                    .collect(),
            ),
            Some(CouplingChoice::Constant(coupling)) => Some(vec![coupling; bodies.len()]),
            Some(CouplingChoice::Varying(_)) => None,
        };
        let with_degree = |spline_degree: usize, covers| {
            let wide_start =
                WIDE_START.get((spline_degree / 2).wrapping_sub(1)).filter(|_| !published);
            let discretisation = Discretisation {
                scheme: settings.scheme,
                order: self.order.get(),
                spline_degree,
                wide_start: wide_start.copied().unwrap_or(0),
                step,
                lead: Schedule::lead(&setup.drive, settings.scheme, step)?,
                damping: if published { 0.0 } else { DAMPING },
                couplings: couplings.clone(),
                covers,
            };
            Layout::new(setup, discretisation)
        };
        let following =
            (self.order.get().max(4) - 2).next_multiple_of(2).min(self.caution.greatest_degree());
        let layout = with_degree(settings.spline_degree.unwrap_or(following), covers)?;
        if settings.spline_degree.is_none() && following > 4 && has_rigid_layer(&layout) {
            return with_degree(4, layout.discretisation.covers);
        }
        Ok(layout)
    }
}

/// Whether much of some wall that is not soft faces another wall within a few steps. Such a layer
/// guides waves of every frequency, and those at a third of the highest grow with 2q = 6.
fn has_rigid_layer(layout: &Layout) -> bool {
    let (grid, reach) = (&layout.grid, 3.0 * layout.step_length());
    let mut areas = vec![[0.0; 2]; layout.setup.geometry.bodies.len()];
    for (index, node) in grid.nodes().iter().enumerate().step_by(13) {
        let patch = grid.patch_of(index);
        let faces = |side| {
            grid.wall_ahead(index, side, reach)
                .is_some_and(|wall| are_opposite(wall.normal, node.normal))
        };
        let layered = layout.walls[patch].admittance().is_some()
            && (faces(Side::Inward) || faces(Side::Outward));
        areas[grid.body_of(patch)][usize::from(layered)] += node.weight;
    }
    areas.iter().any(|[open, layered]| *layered > 0.101 * open)
}

/// The order with the least work for an error of `aim`, or for a given spacing.
fn cheapest_order(setup: &Setup, aim: Option<f64>) -> Order {
    let (problem, area) = (&setup.problem, setup.geometry.area());
    let charts = setup.geometry.bodies.iter().flat_map(|body| body.charts());
    let fewest = |order: Order| {
        charts.clone().map(|chart| order.nodes(chart.cell().shape())).sum::<usize>() as f64
    };
    let orders = (1..=Order::MAX).filter_map(|order| Order::new(order).ok());
    let Some(aim) = aim.filter(|_| problem.settings.scheme == Scheme::Auto) else {
        // Order 6, unless a mesh is so fine that this would far outrun the spacing.
        let wanted =
            problem.settings.spacing.map_or(f64::INFINITY, |spacing| area / (spacing * spacing));
        let fits = |order: &Order| order.get() <= 6 && fewest(*order) <= (2.0 * wanted).max(1000.0);
        return orders.filter(fits).max().unwrap_or(Order::LOWEST);
    };
    let work = |order: Order| {
        let spacing =
            problem.sound_speed * ErrorModel::of(order, setup).interval(&setup.drive.spectra, aim);
        // However slow the signal, the shape itself must be resolved.
        let shape = setup.geometry.bodies.len() as f64 * 12.0
            / ErrorModel::for_features(order).phase(aim).powi(2);
        let nodes = (area / (spacing * spacing)).max(fewest(order)).max(shape);
        nodes.powf(1.5) * (nodes + 100.0 * order.get().pow(2) as f64) * (order.get().max(4) as f64)
    };
    let given_panels = problem.obstacles.iter().any(|obstacle| obstacle.panels.is_some());
    let works =
        orders.filter(|order| !given_panels || order.get() >= 4).map(|order| (work(order), order));
    works.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Order::LOWEST, |(_, order)| order)
}
