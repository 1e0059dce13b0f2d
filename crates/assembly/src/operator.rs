//! The two forms behind one interface.

use marching::{Entry, History, System};

use crate::ahead::Ahead;
use crate::matrix_free::MatrixFree;
use crate::stored::Stored;
use crate::target::Aim;
use crate::{Error, Form, Layers, Tally, Target};

/// Whether the steps being summed are known yet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Timing {
    /// Only earlier steps are known, and lag 0 is applied apart from the rest.
    Causal,
    Known,
}

#[derive(Debug)]
enum Weights {
    MatrixFree(Box<MatrixFree>),
    Stored(Stored),
}

#[derive(Debug)]
enum Sums<'a> {
    MatrixFree(Box<Ahead<'a>>),
    Stored(&'a Stored),
}

impl Weights {
    fn new(layers: &Layers, targets: &[Target], timing: Timing) -> Result<Self, Error> {
        let aims = Aim::all(layers, targets)?;
        Ok(match layers.form {
            Form::MatrixFree(_) => {
                Self::MatrixFree(Box::new(MatrixFree::new(layers, &aims, timing)))
            }
            Form::Stored => Self::Stored(Stored::new(layers, &aims)),
        })
    }

    fn depth(&self) -> usize {
        match self {
            Self::MatrixFree(weights) => weights.depth(),
            Self::Stored(weights) => weights.depth(),
        }
    }

    fn start(&self) -> Sums<'_> {
        match self {
            Self::MatrixFree(weights) => Sums::MatrixFree(Box::new(Ahead::new(weights))),
            Self::Stored(weights) => Sums::Stored(weights),
        }
    }
}

/// The matrices Aʳ of a boundary integral equation. One operator serves any number of runs.
#[derive(Debug)]
pub struct BoundaryOperator {
    size: usize,
    weights: Weights,
}

impl BoundaryOperator {
    pub(crate) fn new(layers: &Layers, equations: &[Target]) -> Result<Self, Error> {
        let size = layers.grid.nodes().len();
        if equations.len() != size {
            return Err(Error::Equations { targets: equations.len(), nodes: size });
        }
        Ok(Self { size, weights: Weights::new(layers, equations, Timing::Causal)? })
    }

    /// The system to step, for one run.
    pub fn start(&self) -> BoundarySystem<'_> {
        BoundarySystem { operator: self, sums: self.weights.start() }
    }

    /// Visits the nonzeros of Aʳ. Returns `None` unless the form is [`Form::Stored`].
    pub fn stored_entries(&self, lag: usize, mut visit: impl FnMut(Entry)) -> Option<()> {
        let Weights::Stored(weights) = &self.weights else { return None };
        weights.entries(lag, &mut visit);
        Some(())
    }
}

/// A [`BoundaryOperator`] with the sums that one run has computed ahead.
#[derive(Debug)]
pub struct BoundarySystem<'a> {
    operator: &'a BoundaryOperator,
    sums: Sums<'a>,
}

impl BoundarySystem<'_> {
    /// Where the time of its sums has gone so far.
    pub fn tally(&self) -> Tally {
        match &self.sums {
            Sums::MatrixFree(ahead) => ahead.tally,
            Sums::Stored(_) => Tally::default(),
        }
    }
}

impl System for BoundarySystem<'_> {
    fn size(&self) -> usize {
        self.operator.size
    }

    fn depth(&self) -> usize {
        self.operator.weights.depth()
    }

    fn past(&mut self, history: &History, sum: &mut [f64]) {
        match &mut self.sums {
            Sums::MatrixFree(ahead) => ahead.sum(history, history.steps(), sum),
            Sums::Stored(weights) => weights.sum(history, history.steps(), 1, sum),
        }
    }

    fn present(&self, state: &[f64], product: &mut [f64]) {
        match &self.operator.weights {
            Weights::MatrixFree(weights) => weights.present(state, product),
            Weights::Stored(weights) => weights.present(state, product),
        }
    }

    fn present_entries(&self, visit: &mut dyn FnMut(Entry)) {
        match &self.operator.weights {
            Weights::MatrixFree(weights) => weights.present_entries(visit),
            Weights::Stored(weights) => weights.entries(0, visit),
        }
    }

    fn present_diagonal(&self) -> Vec<f64> {
        let mut diagonal = vec![0.0; self.size()];
        match &self.operator.weights {
            // A team then exchanges the diagonal alone.
            Weights::MatrixFree(weights) => weights.present_diagonal(&mut diagonal),
            Weights::Stored(weights) => weights.present_diagonal(&mut diagonal),
        }
        diagonal
    }
}

/// The potential of a known density at fixed targets. One operator serves any number of runs.
#[derive(Debug)]
pub struct FieldOperator {
    targets: usize,
    weights: Weights,
}

impl FieldOperator {
    /// Evaluation is fastest when the history is this many steps ahead of the step asked for.
    pub const BLOCK: usize = 32;

    pub(crate) fn new(layers: &Layers, targets: &[Target]) -> Result<Self, Error> {
        Ok(Self { targets: targets.len(), weights: Weights::new(layers, targets, Timing::Known)? })
    }

    /// The number of targets.
    pub fn targets(&self) -> usize {
        self.targets
    }

    /// Steps that a history must hold, if it runs up to [`FieldOperator::BLOCK`] steps ahead.
    pub fn depth(&self) -> usize {
        self.weights.depth() + Self::BLOCK
    }

    /// Starts evaluating one density.
    pub fn start(&self) -> FieldSums<'_> {
        FieldSums(self.weights.start())
    }
}

/// A [`FieldOperator`] with the sums that it has computed ahead for one density.
#[derive(Debug)]
pub struct FieldSums<'a>(Sums<'a>);

impl FieldSums<'_> {
    /// Writes the potential at `step`, one value for each target.
    ///
    /// # Panics
    /// If `history` has not reached `step`.
    pub fn at(&mut self, step: usize, history: &History, values: &mut [f64]) {
        assert!(step < history.steps(), "the density at step {step} is not known yet");
        match &mut self.0 {
            Sums::MatrixFree(ahead) => ahead.sum(history, step, values),
            Sums::Stored(weights) => weights.sum(history, step, 0, values),
        }
    }
}
