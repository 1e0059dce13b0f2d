//! The order in space (p).

use surface::Order;

use super::freedom::Freedom;
use crate::discrete::ErrorModel;
use crate::faults::{Refusal, Subject};
use crate::model::Model;
use crate::recipe::GridRule;

/// The order if there is no tolerance to choose one by.
///
/// Free choice: it is the middle one of the paper's orders 4, 6 and 8.
const USUAL_ORDER: usize = 6;

/// A fine mesh lowers the usual order if that gives this many times the nodes asked for.
///
/// Free choice: twice the nodes are four times the work of a step.
const MOST_EXCESS_NODES: f64 = 2.0;

/// So few nodes never lower the usual order. Free choice: they take milliseconds a step.
const FEW_NODES: f64 = 1000.0;

/// The solid angle through which the normal of a convex body turns, which is about 4π.
const TOTAL_TURN: f64 = 12.0;

/// The near sum of a node costs as much as this many far pairs, for each node of a patch.
///
/// Free choice: it stands for some ten near patches, each with about ten lags.
const NEAR_PAIRS: f64 = 100.0;

/// Orders below this take the spline that this one does, so their far pairs cost no less.
const LEAST_COSTED_ORDER: usize = 4;

/// The lowest order on given panels. Free choice: it is the lowest of the paper.
const LOWEST_ON_PANELS: usize = 4;

/// The lowest order of a grid that the tolerance sets.
///
/// Free choice: orders 1 and 2 are left to its small patches, since they need a longer step.
const LOWEST_SMOOTH: usize = 3;

/// The lowest order of a grid that the tolerance sets, if the waves set its nodes.
///
/// Derived: the next run has ((p + 1)/p)⁵ times the work, which is 4.2 at order 3 and 3.1 here.
const LOWEST_FOR_WAVES: usize = 4;

/// The lowest order of a grid that the tolerance sets, if a body has edges or is a sheet.
///
/// Free choice: a graded strip spends half of its order on the edge, and this leaves it two.
const LOWEST_WITH_EDGES: usize = 4;

/// The digits that the quadrature of a patch has beyond one for each order.
///
/// Free choice: it gives order 1 up to an error of 3e-4, and order 4 at 1e-6.
const FREE_DIGITS: f64 = 2.5;

/// The highest order that the quadrature alone may ask of a small patch.
///
/// Free choice: it stays below the order that a grid for so many digits has anyway.
const HIGHEST_LEAST_ORDER: f64 = 6.0;

/// The user's order, or else the one with the least work for an `error` or for a given spacing.
pub(super) fn choose_order(model: &Model, error: Option<f64>) -> Result<Order, Refusal> {
    if let Some(given) = model.problem.settings.order {
        return Order::new(given).map_err(|error| Subject::Order.refuse(error));
    }

    Ok(match (error, model.recipe.grid) {
        (Some(error), GridRule::Adapted) => cheapest_order(model, error),
        (None, _) | (_, GridRule::EvenPanels) => usual_order(model),
    })
}

/// The lowest order that a patch may take, however small it is.
///
/// The error of its quadrature does not fall with its size, and is about a digit for each order.
pub(super) fn least_order(error: f64) -> Order {
    let order = (-error.log10() - FREE_DIGITS).ceil().clamp(1.0, HIGHEST_LEAST_ORDER);
    Order::new(order as usize).unwrap_or(Order::LOWEST)
}

/// [`USUAL_ORDER`], unless a mesh is so fine that it would give far more nodes than are asked for.
fn usual_order(model: &Model) -> Order {
    let wanted_nodes = match model.problem.settings.spacing {
        Some(spacing) => model.geometry.area() / (spacing * spacing),
        None => f64::INFINITY,
    };
    let most_nodes = (MOST_EXCESS_NODES * wanted_nodes).max(FEW_NODES);

    let orders = (1..=USUAL_ORDER).flat_map(Order::new);
    orders.filter(|&order| fewest_nodes(model, order) <= most_nodes).max().unwrap_or(Order::LOWEST)
}

fn cheapest_order(model: &Model, error: f64) -> Order {
    let lowest = if model.problem.has_given_panels() {
        LOWEST_ON_PANELS
    } else if !Freedom::of(model).sets_patches {
        1
    } else if model.geometry.has_edges() || model.has_sheets() {
        LOWEST_WITH_EDGES
    } else if follows_waves(model, error) {
        LOWEST_FOR_WAVES
    } else {
        LOWEST_SMOOTH
    };

    // The highest order is left to the run that follows.
    let orders = (lowest..Order::MAX).flat_map(Order::new);
    let works = orders.map(|order| (relative_work(model, order, error), order));
    let least = works.min_by(|(first, _), (second, _)| first.total_cmp(second));

    least.map_or(Order::LOWEST, |(_, order)| order)
}

/// The work of a run at this `order` and `error`, up to a factor that no order changes.
fn relative_work(model: &Model, order: Order, error: f64) -> f64 {
    // If the tolerance sets the patches, small charts merge or take lower orders.
    let for_charts = if Freedom::of(model).sets_patches { 0.0 } else { fewest_nodes(model, order) };
    let nodes = nodes_for_waves(model, order, error)
        .max(for_charts)
        .max(nodes_for_shape(model, order, error));

    // The steps grow as √N. Each costs N² far pairs, and near ones that grow as N p².
    let pairs_of_node = nodes + NEAR_PAIRS * order.get().pow(2) as f64;
    nodes.powf(1.5) * pairs_of_node * order.get().max(LEAST_COSTED_ORDER) as f64
}

/// Whether the waves ask for more nodes than the shape does, at the lowest order.
fn follows_waves(model: &Model, error: f64) -> bool {
    Order::new(LOWEST_SMOOTH).is_ok_and(|order| {
        nodes_for_waves(model, order, error) > nodes_for_shape(model, order, error)
    })
}

fn nodes_for_waves(model: &Model, order: Order, error: f64) -> f64 {
    model.geometry.area() / ErrorModel::in_space(order, model).spacing(model, error).powi(2)
}

/// However slow the signal, the shape itself must be resolved.
fn nodes_for_shape(model: &Model, order: Order, error: f64) -> f64 {
    let turn = ErrorModel::for_features(order).phase(error);
    model.geometry.bodies.len() as f64 * TOTAL_TURN / turn.powi(2)
}

/// The nodes of a grid with one patch on each chart.
fn fewest_nodes(model: &Model, order: Order) -> f64 {
    let charts = model.geometry.bodies.iter().flat_map(|body| body.charts());
    charts.map(|chart| order.nodes(chart.cell().shape())).sum::<usize>() as f64
}
