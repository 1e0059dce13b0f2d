//! The histories of the channels that no step solves for: the sources' data, and the walls' memory.

use assembly::FieldOperator;
use marching::History;
use num_complex::Complex64;
use rayon::prelude::*;

use super::excitation::Excitation;
use crate::faults::Refusal;
use crate::formulation::Channel;
use crate::materials::Recurrence;

/// The steps by which the data run ahead of the unknowns, so that they are summed in whole blocks.
const DATA_LEAD: usize = FieldOperator::BLOCK;

/// The fewest nodes for one thread.
///
/// Free choice: the recurrences of fewer nodes take less time than waking a thread does.
const LEAST_TASK: usize = 256;

/// The histories of one run's known channels, with one value for each node.
pub(crate) struct KnownHistories<'a> {
    excitation: &'a Excitation<'a>,
    /// The data up to [`DATA_LEAD`] steps ahead of the unknowns, if any of them radiate.
    data: Option<History>,
    /// The memory of each unknown, as far as walls with a recurrence have unknowns.
    memories: Vec<Memory<'a>>,
}

/// What the recurrences of the walls have made of the steps so far.
struct Memory<'a> {
    /// The memory at each step that has been solved.
    history: History,
    /// The memory at the next step.
    next: Vec<f64>,
    filters: Vec<NodeFilter<'a>>,
}

/// The state of the recurrence at one node.
struct NodeFilter<'a> {
    node: usize,
    /// The place of its input in a state.
    column: usize,
    recurrence: &'a Recurrence,
    state: Vec<Complex64>,
    /// The latest inputs, from the newest.
    pressures: Vec<f64>,
}

impl<'a> KnownHistories<'a> {
    /// The histories of a run that is at rest, which remember at least `depth` steps.
    pub fn new(excitation: &'a Excitation<'a>, depth: usize) -> Self {
        let discrete = excitation.discrete;
        let at_rest = || History::after_silence(discrete.resolution.nodes, depth + DATA_LEAD, 1);

        let has_data = !excitation.terms().is_empty();
        let formulations =
            (0..discrete.resolution.patches).map(|patch| discrete.formulation(patch));
        let filtered =
            formulations.filter(|own| own.recurrence.is_some()).map(|own| own.rows.len());
        let memory = |unknown| Memory::new(excitation, unknown, at_rest());

        Self {
            excitation,
            data: has_data.then(at_rest),
            memories: (0..filtered.max().unwrap_or(0)).map(memory).collect(),
        }
    }

    /// The history of a `channel`. That of an unknown is among the `unknowns`.
    ///
    /// # Panics
    /// If no term of the run has that channel.
    pub fn of<'h>(&'h self, channel: Channel, unknowns: &'h History) -> &'h History {
        let history = match channel {
            Channel::Unknown(_) => Some(unknowns),
            Channel::Data => self.data.as_ref(),
            Channel::Memory(unknown) => self.memories.get(unknown).map(|memory| &memory.history),
        };

        history.expect("each term's channel has a history")
    }

    /// The values of a `channel` at the step that is to be solved next, if it is a memory.
    pub(super) fn next_memory(&self, channel: Channel) -> &[f64] {
        match channel {
            Channel::Memory(unknown) => &self.memories[unknown].next,
            Channel::Unknown(_) | Channel::Data => &[],
        }
    }

    /// Brings the histories up to the steps that the `unknowns` have.
    pub fn follow(&mut self, unknowns: &History) -> Result<(), Refusal> {
        for memory in &mut self.memories {
            memory.follow(unknowns, self.excitation);
        }

        if let Some(data) = &mut self.data {
            let end = (unknowns.steps() + DATA_LEAD).min(self.excitation.schedule.enough + 1);
            for step in data.steps()..end {
                data.push(&self.excitation.data(step)?);
            }
        }
        Ok(())
    }

    /// Remembers only as much from now on as an operator with this `window` reads.
    pub fn limit(&mut self, window: usize) {
        let memories = self.memories.iter_mut().map(|memory| &mut memory.history);

        for history in self.data.iter_mut().chain(memories) {
            history.limit(window + DATA_LEAD);
        }
    }
}

impl<'a> Memory<'a> {
    fn new(excitation: &'a Excitation, unknown: usize, history: History) -> Self {
        let discrete = excitation.discrete;

        let mut filters = Vec::new();
        for patch in 0..discrete.resolution.patches {
            let Some(recurrence) = &discrete.formulation(patch).recurrence else { continue };
            let Some(first) = discrete.unknowns.start(unknown, patch) else { continue };

            filters.extend(discrete.grid.nodes_of(patch).zip(first..).map(|(node, column)| {
                NodeFilter {
                    node,
                    column,
                    recurrence,
                    state: recurrence.at_rest(),
                    pressures: vec![0.0; recurrence.depth()],
                }
            }));
        }

        Self { next: vec![0.0; history.size()], history, filters }
    }

    /// Takes in the steps that the `unknowns` have gained.
    fn follow(&mut self, unknowns: &History, excitation: &Excitation) {
        for step in self.history.steps()..unknowns.steps() {
            self.history.push(&self.next);

            let state = unknowns.get(step as isize);
            let time = excitation.schedule.time(step);
            let advance = |filter: &mut NodeFilter| {
                // The data of an interior source hold only the instantaneous part of the wall's
                // law. So its own field is kept from the rest.
                let position = excitation.discrete.node(filter.node).position;
                let pressure = state.map_or(0.0, |state| state[filter.column]);
                filter.advance(pressure - excitation.sources.interior_at(position, time))
            };

            let filters = self.filters.par_iter_mut().with_min_len(LEAST_TASK);
            let values: Vec<f64> = filters.map(advance).collect();
            for (filter, value) in self.filters.iter().zip(values) {
                self.next[filter.node] = value;
            }
        }
    }
}

impl NodeFilter<'_> {
    /// Takes the `pressure` of one more step, and returns the memory at the step after it.
    fn advance(&mut self, pressure: f64) -> f64 {
        self.pressures.rotate_right(1);
        self.pressures[0] = pressure;

        self.recurrence.advance(&mut self.state, &self.pressures)
    }
}
