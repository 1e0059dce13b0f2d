//! The rows of the formulations, collocated at the nodes.

use std::collections::BTreeMap;

use assembly::Target;
use rayon::prelude::*;
use surface::Node;
use surface::vector::add_scaled;

use super::paired_point::{PairedPoint, thickness};
use crate::discrete::DiscreteProblem;
use crate::faults::Refusal;
use crate::formulation::{Channel, Row, Trace};
use crate::model::DomainId;

/// The damping (γ) over the usual one, at a node that needs more.
///
/// Measured: with the usual one, a sawtooth grows in the rigid pipe of
/// `cargo xtask convergence stability`.
const STRONG_DAMPING_RATIO: f64 = 2.0;

/// One row of a formulation at one node.
#[derive(Debug, Clone, Copy)]
pub(super) struct Equation {
    pub node: usize,
    pub patch: usize,
    /// The index of the row in its formulation, which is that of the unknown that it solves for.
    pub unknown: usize,
    /// The domain whose field the equation reads.
    pub domain: DomainId,
    pub row: Row,
    /// The point behind the node, if the row is [paired](Trace::Paired).
    paired: Option<PairedPoint>,
    is_confined: bool,
}

/// What a search of the walls around a node finds.
#[derive(Debug, Clone, Copy)]
struct Surroundings {
    thickness: f64,
    is_confined: bool,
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
        let thick = |&is_confined: &bool| Surroundings { thickness: f64::INFINITY, is_confined };
        let surroundings: Vec<_> = discrete.confined_nodes().iter().map(thick).collect();

        Self::with_surroundings(discrete, &surroundings)
    }

    fn with_surroundings(
        discrete: &DiscreteProblem,
        surroundings: &[Surroundings],
    ) -> Result<Self, Refusal> {
        let mut equations = Vec::with_capacity(discrete.unknowns.count());

        for unknown in 0..discrete.unknowns.most_per_node() {
            for patch in 0..discrete.resolution.patches {
                let Some(&row) = discrete.formulation(patch).rows.get(unknown) else { continue };
                let domain = discrete.interface(patch).domain(row.trace.face());

                for node in discrete.grid.nodes_of(patch) {
                    let Surroundings { thickness, is_confined } = surroundings[node];
                    let paired = match row.trace {
                        Trace::Paired => Some(PairedPoint::new(discrete, node, thickness)?),
                        Trace::Value(_) | Trace::NegatedValue(_) => None,
                    };
                    equations.push(Equation {
                        node,
                        patch,
                        unknown,
                        domain,
                        row,
                        paired,
                        is_confined,
                    });
                }
            }
        }

        Ok(Self(equations))
    }

    /// The equations of each patch that has any of the first kind.
    pub fn clusters(&self) -> Vec<Vec<usize>> {
        let mut of_patch: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (row, equation) in self.0.iter().enumerate() {
            of_patch.entry(equation.patch).or_default().push(row);
        }

        let is_first_kind = |&row: &usize| self.0[row].row.is_first_kind();
        of_patch.into_values().filter(|rows| rows.iter().any(is_first_kind)).collect()
    }

    /// The indices of the equations that read the field of a `domain`.
    pub fn rows_in(&self, domain: DomainId) -> Vec<usize> {
        (0..self.0.len()).filter(|&row| self.0[row].domain == domain).collect()
    }

    /// Where the equations with the indices `rows` take the potential of a `channel`.
    pub fn targets(&self, rows: &[usize], channel: Channel) -> Vec<Target> {
        rows.iter().map(|&row| self.0[row].target(channel)).collect()
    }
}

impl Equation {
    /// The equation's trace as a target of a channel's potential, with the jump if it has one.
    fn target(&self, channel: Channel) -> Target {
        let mut target = match (self.paired, self.row.trace) {
            (Some(PairedPoint { depth, weight }), _) => Target::dual(self.node, depth, weight),
            (None, Trace::NegatedValue(_)) => Target::node(self.node).negated(),
            (None, _) => Target::node(self.node),
        };

        if self.is_confined {
            target = target.confined();
        }
        if channel == Channel::Unknown(0) {
            target = target.jump(self.row.jump);
        }
        target
    }

    /// The equation's trace of a known `field` of position and time, at its `node`.
    pub fn trace_of(
        &self,
        field: impl Fn(surface::Point, f64) -> f64,
        node: Node,
        time: f64,
        sound_speed: f64,
    ) -> f64 {
        let on_wall = field(node.position, time);

        match (self.paired, self.row.trace) {
            (Some(PairedPoint { depth, weight }), _) => {
                let behind = add_scaled(node.position, -depth, node.normal);
                weight * field(behind, time - depth / sound_speed) - on_wall
            }
            (None, Trace::NegatedValue(_)) => -on_wall,
            (None, _) => on_wall,
        }
    }

    /// The size of the field that a `right_hand_side` of this equation stands for.
    ///
    /// The two terms of a paired equation nearly cancel on a slow wave.
    pub fn field_size(&self, right_hand_side: f64) -> f64 {
        match self.paired {
            Some(paired) => right_hand_side / (1.0 - paired.weight),
            None => right_hand_side,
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

    // A team exchanges only numbers.
    let as_numbers = |node: usize| {
        let rows = &discrete.formulation(discrete.grid.patch_of(node)).rows;
        let is_paired = rows.iter().any(|row| row.trace == Trace::Paired);
        let thickness = if is_paired { thickness(discrete, node) } else { f64::INFINITY };
        [thickness, if is_confined[node] { 1.0 } else { 0.0 }]
    };
    let own_nodes = team.share_of(discrete.resolution.nodes);
    let own: Vec<[f64; 2]> = own_nodes.into_par_iter().map(as_numbers).collect();

    let gathered = team.gather(own.as_flattened());
    let (all, _) = gathered.as_chunks();
    let surroundings = |&[thickness, confined]: &[f64; 2]| Surroundings {
        thickness,
        is_confined: confined != 0.0,
    };
    all.iter().map(surroundings).collect()
}
