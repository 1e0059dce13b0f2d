//! The right-hand side gᵏ of each step: the sources, and the potentials of all known channels.

use assembly::{BlockSums, FieldOperator, FieldSums};
use marching::{History, largest};

use super::block_system::add_to_rows;
use super::excitation::Excitation;
use super::known::KnownHistories;
use super::terms::Targets;
use super::walls::WallSystem;
use crate::faults::Refusal;
use crate::formulation::Channel;

/// The terms of one run's data, in the equations on the walls.
///
/// The data are known for all times and cannot feed back. So these are field operators, which sum
/// the longest blocks and take no filter.
pub(crate) struct DataOperators(Vec<DataOperator>);

struct DataOperator {
    /// For each target of the operator, the index of its equation.
    rows: Vec<usize>,
    operator: FieldOperator,
}

impl DataOperators {
    pub fn new(walls: &WallSystem, excitation: &Excitation) -> Result<Self, Refusal> {
        let mut operators = Vec::new();

        for term in excitation.terms() {
            let rows = walls.equations.rows_in(term.domain);
            let targets = walls.equations.targets(&rows);
            let layers = term.layers(Targets::Nodes)?;
            let operator = layers.field(&targets).map_err(Refusal::from_assembly)?;
            operators.push(DataOperator { rows, operator });
        }

        Ok(Self(operators))
    }
}

/// The right-hand side of one run, step after step.
pub(crate) struct RightHandSide<'a> {
    walls: &'a WallSystem,
    excitation: &'a Excitation<'a>,
    data_operators: &'a [DataOperator],
    /// The sums of each of the `data_operators`.
    data_sums: Vec<FieldSums<'a>>,
    /// The sums of each of the known blocks of the `walls`.
    memory_sums: Vec<BlockSums<'a>>,
    values: Vec<f64>,
    /// The largest magnitude that the sources alone give, in the units of the field.
    data_max: f64,
}

impl<'a> RightHandSide<'a> {
    pub fn new(
        walls: &'a WallSystem,
        excitation: &'a Excitation<'a>,
        DataOperators(data_operators): &'a DataOperators,
    ) -> Self {
        Self {
            walls,
            excitation,
            data_operators,
            data_sums: data_operators.iter().map(|data| data.operator.start()).collect(),
            memory_sums: walls.known.iter().map(|block| block.operator.start()).collect(),
            values: vec![0.0; walls.equations.0.len()],
            data_max: 0.0,
        }
    }

    /// The value in each equation, at the step that was last [computed](Self::advance).
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The largest magnitude that the sources gave at that step, in the units of the field.
    pub fn data_max(&self) -> f64 {
        self.data_max
    }

    /// The steps of the known histories that its sums read, once they have seen the first.
    pub fn window(&self) -> usize {
        let of_data = self.data_operators.iter().map(|data| data.operator.window());
        let of_memory = self.walls.known.iter().map(|block| block.operator.window());
        let of_locals = self.walls.known_locals.iter().map(|(_, terms)| terms.depth());

        of_data.chain(of_memory).chain(of_locals).max().unwrap_or(0)
    }

    /// Computes the step that follows the `unknowns`, which the `known` histories have followed.
    pub fn advance(&mut self, unknowns: &History, known: &KnownHistories) -> Result<(), Refusal> {
        let step = unknowns.steps();
        let equations = &self.walls.equations;
        self.excitation.write_direct(equations, step, &mut self.values)?;

        let mut potentials = vec![0.0; self.values.len()];
        for (data, sums) in self.data_operators.iter().zip(&mut self.data_sums) {
            let history = known.of(Channel::Data, unknowns);
            add_to_rows(&data.rows, &mut potentials, |values| sums.at(step, history, values));
        }
        subtract(&mut self.values, &potentials);

        // Growth is judged against the sources, so the walls' own memory must not count.
        let rows = equations.0.iter().zip(&self.values);
        let sizes: Vec<f64> = rows.map(|(equation, &value)| equation.field_size(value)).collect();
        self.data_max = largest(&sizes);

        potentials.fill(0.0);
        for (block, sums) in self.walls.known.iter().zip(&mut self.memory_sums) {
            let history = known.of(block.channel, unknowns);
            add_to_rows(&block.rows, &mut potentials, |values| sums.past(history, values));
            add_to_rows(&block.rows, &mut potentials, |values| {
                block.operator.present(known.next_memory(block.channel), values);
            });
        }
        for (channel, terms) in &self.walls.known_locals {
            terms.add_past(known.of(*channel, unknowns), &mut potentials);
            terms.add_present(known.next_memory(*channel), &mut potentials);
        }
        subtract(&mut self.values, &potentials);

        Ok(())
    }
}

fn subtract(values: &mut [f64], terms: &[f64]) {
    for (value, term) in values.iter_mut().zip(terms) {
        *value -= term;
    }
}
