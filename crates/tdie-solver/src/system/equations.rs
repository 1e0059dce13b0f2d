//! The rows of the formulations, collocated at the nodes.

use std::collections::BTreeMap;

use assembly::Target;
use rayon::prelude::*;
use surface::Node;
use surface::vector::add_scaled;

use super::paired_point::{PairedPoint, reach, thickness};
use super::terms::Targets;
use crate::discrete::DiscreteProblem;
use crate::faults::Refusal;
use crate::formulation::{Row, Trace};
use crate::model::DomainId;

/// The damping (γ) over the usual one, at a node that needs more.
///
/// Measured: with the usual one, a sawtooth grows in the rigid pipe of
/// `cargo xtask convergence stability`.
const STRONG_DAMPING_RATIO: f64 = 2.0;

/// The offset of the difference that gives the slope of an incident wave, over the node's reach.
///
/// Derived: truncation then errs by about 1e-9, and rounding by 1e-12.
const SLOPE_OFFSET: f64 = 1e-4;

/// One row of a formulation at one node.
#[derive(Debug, Clone, Copy)]
pub(super) struct Equation {
    pub node: usize,
    pub patch: usize,
    /// The index of the row in its formulation, which is that of the unknown that it solves for.
    pub unknown: usize,
    /// The domain that the equation is about.
    pub domain: DomainId,
    reading: Reading,
    is_confined: bool,
    is_pinched: bool,
    is_first_kind: bool,
}

/// A [`Trace`] at one node.
#[derive(Debug, Clone, Copy)]
enum Reading {
    Nothing,
    Value,
    NegatedValue,
    Paired(PairedPoint),
    /// The slope of a known field is its difference between the points at this `offset`.
    NegatedSlope {
        offset: f64,
    },
}

/// What a search of the walls around a node finds.
#[derive(Debug, Clone, Copy)]
struct Surroundings {
    thickness: f64,
    is_confined: bool,
    is_pinched: bool,
}

/// All equations of a problem, in the order of its unknowns.
#[derive(Debug)]
pub(super) struct Equations(pub Vec<Equation>);

impl Equations {
    pub fn new(discrete: &DiscreteProblem) -> Result<Self, Refusal> {
        Self::with_surroundings(discrete, &survey(discrete))
    }

    /// The equations as if every body were thick. They cost the same, and need no search.
    pub fn for_cost(discrete: &DiscreteProblem) -> Result<Self, Refusal> {
        let thick = |(&is_confined, &is_pinched): (&bool, &bool)| Surroundings {
            thickness: f64::INFINITY,
            is_confined,
            is_pinched,
        };
        let nodes = discrete.confined_nodes().iter().zip(discrete.pinched_nodes());
        let surroundings: Vec<_> = nodes.map(thick).collect();

        Self::with_surroundings(discrete, &surroundings)
    }

    fn with_surroundings(
        discrete: &DiscreteProblem,
        surroundings: &[Surroundings],
    ) -> Result<Self, Refusal> {
        let mut equations = Vec::with_capacity(discrete.unknowns.count());

        for unknown in 0..discrete.unknowns.most_per_node() {
            for patch in 0..discrete.resolution.patches {
                let formulation = discrete.formulation(patch);
                let Some(row) = formulation.rows.get(unknown) else { continue };
                let domain = discrete.interface(patch).domain(row.face());
                let is_first_kind = formulation.is_first_kind();

                for node in discrete.grid.nodes_of(patch) {
                    let Surroundings { thickness, is_confined, is_pinched } = surroundings[node];
                    let reading = match row.trace {
                        None => Reading::Nothing,
                        Some(Trace::Value(_)) => Reading::Value,
                        Some(Trace::NegatedValue(_)) => Reading::NegatedValue,
                        Some(Trace::Paired) => {
                            Reading::Paired(PairedPoint::new(discrete, node, thickness)?)
                        }
                        Some(Trace::NegatedSlope) => {
                            Reading::NegatedSlope { offset: SLOPE_OFFSET * reach(discrete, node) }
                        }
                    };
                    equations.push(Equation {
                        node,
                        patch,
                        unknown,
                        domain,
                        reading,
                        is_confined,
                        is_pinched,
                        is_first_kind,
                    });
                }
            }
        }

        Ok(Self(equations))
    }

    /// The equations of each patch that has any of the first kind.
    pub fn clusters(&self) -> Vec<Vec<usize>> {
        let mut of_patch: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (row, equation) in self.0.iter().enumerate().filter(|(_, own)| own.is_first_kind) {
            of_patch.entry(equation.patch).or_default().push(row);
        }
        of_patch.into_values().collect()
    }

    /// The indices of the equations that read the field of a `domain`.
    pub fn rows_in(&self, domain: DomainId) -> Vec<usize> {
        let reads = |own: &Equation| own.domain == domain && own.target().is_some();
        (0..self.0.len()).filter(|&row| reads(&self.0[row])).collect()
    }

    /// The [rows in a `domain`](Self::rows_in), in groups by the spline through which they read the
    /// walls' own histories. No group is empty.
    pub fn groups_in(&self, domain: DomainId) -> Vec<(Targets, Vec<usize>)> {
        let (pinched, others): (Vec<_>, Vec<_>) =
            self.rows_in(domain).into_iter().partition(|&row| self.0[row].is_pinched);

        let mut groups = vec![(Targets::Nodes, others), (Targets::PinchedNodes, pinched)];
        groups.retain(|(_, rows)| !rows.is_empty());
        groups
    }

    /// Where the equations with the indices `rows` take a potential.
    pub fn targets(&self, rows: &[usize]) -> Vec<Target> {
        rows.iter().filter_map(|&row| self.0[row].target()).collect()
    }
}

impl Equation {
    /// The row of its formulation that the equation collocates.
    pub fn row<'a>(&self, discrete: &'a DiscreteProblem) -> &'a Row {
        &discrete.formulation(self.patch).rows[self.unknown]
    }

    /// The equation's trace as a target of the potentials, if it has one.
    fn target(&self) -> Option<Target> {
        let target = match self.reading {
            Reading::Nothing => return None,
            Reading::Value => Target::node(self.node),
            Reading::NegatedValue => Target::node(self.node).negated(),
            Reading::Paired(PairedPoint { depth, weight }) => {
                Target::dual(self.node, depth, weight)
            }
            Reading::NegatedSlope { .. } => Target::slope(self.node).negated(),
        };
        Some(if self.is_confined { target.confined() } else { target })
    }

    /// The equation's trace of a known `field` of position and time.
    pub fn trace_of(
        &self,
        field: impl Fn(surface::Point, f64) -> f64,
        time: f64,
        discrete: &DiscreteProblem,
    ) -> f64 {
        let Node { position, normal, .. } = discrete.node(self.node);
        let behind = |depth: f64| add_scaled(position, -depth, normal);

        match self.reading {
            Reading::Nothing => 0.0,
            Reading::Value => field(position, time),
            Reading::NegatedValue => -field(position, time),
            Reading::Paired(PairedPoint { depth, weight }) => {
                let delay = depth / discrete.domain(self.domain).fluid.sound_speed;
                weight * field(behind(depth), time - delay) - field(position, time)
            }
            Reading::NegatedSlope { offset } => {
                let fall = field(behind(offset), time) - field(behind(-offset), time);
                fall * discrete.step_length_in(self.domain) / (2.0 * offset)
            }
        }
    }

    /// The size of the field that a `right_hand_side` of this equation stands for.
    ///
    /// The two terms of a paired equation nearly cancel on a slow wave.
    pub fn field_size(&self, right_hand_side: f64) -> f64 {
        match self.reading {
            Reading::Paired(paired) => right_hand_side / (1.0 - paired.weight),
            _ => right_hand_side,
        }
    }

    /// The damping (γ) of the equation's unknown at the Nyquist frequency.
    pub fn damping(&self, discrete: &DiscreteProblem) -> f64 {
        let usual = discrete.discretisation.damping;
        let has_wide_start = self.is_confined && !discrete.discretisation.has_narrow_confined_start;

        // The damping of trapped modes has a negative weight, which takes some of this one away.
        let needs_more = has_wide_start || self.trapped_damping(discrete) > 0.0;
        if needs_more { STRONG_DAMPING_RATIO * usual } else { usual }
    }

    /// The damping (η) of a mode that is trapped at the equation's node.
    ///
    /// Only a rigid wall needs it, since a wall that absorbs damps such a mode by itself. A room
    /// has few confined nodes, and its modes would lose more accuracy than they gain in stability.
    pub fn trapped_damping(&self, discrete: &DiscreteProblem) -> f64 {
        let interface = discrete.interface(self.patch);
        let is_room = discrete.model.geometry.bodies[interface.body].is_enclosure();
        let traps = self.is_confined && interface.law.admittance().is_rigid() && !is_room;

        if traps { discrete.discretisation.trapped_damping } else { 0.0 }
    }
}

/// The surroundings of every node.
///
/// The members of a team divide the searches. One of them decides for each node, since machines
/// may round differently.
fn survey(discrete: &DiscreteProblem) -> Vec<Surroundings> {
    let team = &discrete.problem().team;
    let is_confined = discrete.confined_nodes();
    let is_pinched = discrete.pinched_nodes();

    // A team exchanges only numbers.
    let as_numbers = |node: usize| {
        let rows = &discrete.formulation(discrete.grid.patch_of(node)).rows;
        let is_paired = rows.iter().any(|row| row.trace == Some(Trace::Paired));
        let thickness = if is_paired { thickness(discrete, node) } else { f64::INFINITY };
        [thickness, f64::from(is_confined[node]), f64::from(is_pinched[node])]
    };
    let own_nodes = team.share_of(discrete.resolution.nodes);
    let own: Vec<[f64; 3]> = own_nodes.into_par_iter().map(as_numbers).collect();

    let gathered = team.gather(own.as_flattened());
    let (all, _) = gathered.as_chunks();
    let surroundings = |&[thickness, confined, pinched]: &[f64; 3]| Surroundings {
        thickness,
        is_confined: confined != 0.0,
        is_pinched: pinched != 0.0,
    };
    all.iter().map(surroundings).collect()
}
