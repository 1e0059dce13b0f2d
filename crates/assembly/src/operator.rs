//! The boundary and field operators, with the stored and matrix-free forms behind one interface.

use marching::{Entry, History, System};

use crate::fast::Summation;
use crate::images::Images;
use crate::limits::LONGEST_BLOCK;
use crate::matrix_free::{BlockSums, MatrixFree, Turn};
use crate::potential::{Causality, CheckedTarget};
use crate::simd::Precision;
use crate::stored::Stored;
use crate::{Error, Form, Layers, SumTimings, Target};

#[derive(Debug)]
enum Weights {
    Double(Box<MatrixFree<f64>>),
    Single(Box<MatrixFree<f32>>),
    Stored(Stored),
}

#[derive(Debug)]
enum Sums<'a> {
    Double(Box<BlockSums<'a, f64>>),
    Single(Box<BlockSums<'a, f32>>),
    Stored(&'a Stored),
}

impl Weights {
    fn new(layers: &Layers, targets: &[Target], causality: Causality) -> Result<Self, Error> {
        let targets = CheckedTarget::all(layers, targets, causality)?;
        let summation = Summation::of(layers, &targets, targets.len(), causality);
        Ok(match (layers.form, summation.precision) {
            (Form::Stored, _) => Self::Stored(Stored::new(layers, &targets, causality)),
            (_, Precision::Double) => {
                Self::Double(Box::new(MatrixFree::new(layers, &targets, causality, summation)))
            }
            (_, Precision::Single) => {
                Self::Single(Box::new(MatrixFree::new(layers, &targets, causality, summation)))
            }
        })
    }

    fn depth(&self) -> usize {
        match self {
            Self::Double(weights) => weights.depth(),
            Self::Single(weights) => weights.depth(),
            Self::Stored(weights) => weights.depth(),
        }
    }

    fn window(&self) -> usize {
        match self {
            Self::Double(weights) => weights.window(),
            Self::Single(weights) => weights.window(),
            Self::Stored(weights) => weights.depth(),
        }
    }

    fn start(&self) -> Sums<'_> {
        match self {
            Self::Double(weights) => Sums::Double(Box::new(BlockSums::new(weights))),
            Self::Single(weights) => Sums::Single(Box::new(BlockSums::new(weights))),
            Self::Stored(weights) => Sums::Stored(weights),
        }
    }
}

impl Layers<'_> {
    /// The operator of a boundary integral equation, with one of `equations` for each node.
    pub fn boundary(&self, equations: &[Target]) -> Result<BoundaryOperator, Error> {
        BoundaryOperator::new(self, equations)
    }

    /// The operator that gives the potential of a known density at `targets`.
    pub fn field(&self, targets: &[Target]) -> Result<FieldOperator, Error> {
        FieldOperator::new(self, targets)
    }
}

/// The matrices Aʳ of a boundary integral equation. One operator serves any number of runs.
#[derive(Debug)]
pub struct BoundaryOperator {
    images: Images,
    weights: Weights,
}

impl BoundaryOperator {
    fn new(layers: &Layers, equations: &[Target]) -> Result<Self, Error> {
        let size = layers.grid.nodes().len();
        if equations.len() != size {
            return Err(Error::Equations { targets: equations.len(), nodes: size });
        }
        Ok(Self {
            images: Images::new(layers, size),
            weights: Weights::new(layers, equations, Causality::Causal)?,
        })
    }

    /// The system to step, for one run.
    pub fn start(&self) -> BoundarySystem<'_> {
        BoundarySystem { operator: self, sums: self.weights.start() }
    }

    /// Computes what the next [`System::past`] of several runs needs, each with its history. That is faster
    /// than one by one, since each pair's delay and taps are computed once.
    ///
    /// # Panics
    /// If a system is another operator's.
    pub fn prepare<'s, 'a: 's>(
        &self,
        runs: impl IntoIterator<Item = (&'s mut BoundarySystem<'a>, &'s History)>,
    ) {
        let (mut doubles, mut singles) = (Vec::new(), Vec::new());
        for (system, history) in runs {
            assert!(std::ptr::eq(system.operator, self), "the system is another operator's");
            match &mut system.sums {
                Sums::Double(sums) => doubles.push(Turn { sums, history, step: history.steps() }),
                Sums::Single(sums) => singles.push(Turn { sums, history, step: history.steps() }),
                Sums::Stored(_) => {}
            }
        }
        BlockSums::renew(&mut doubles);
        BlockSums::renew(&mut singles);
    }

    /// Visits the nonzeros of Aʳ. Returns `None` unless the form is [`Form::Stored`].
    pub fn stored_entries(&self, lag: usize, mut visit: impl FnMut(Entry)) -> Option<()> {
        let Weights::Stored(weights) = &self.weights else { return None };
        weights.entries(lag, &mut |entry| visit(self.images.entry(entry)));
        Some(())
    }
}

/// A [`BoundaryOperator`] with the sums that one run has computed for its coming steps.
#[derive(Debug)]
pub struct BoundarySystem<'a> {
    operator: &'a BoundaryOperator,
    sums: Sums<'a>,
}

impl BoundarySystem<'_> {
    /// Where the time of its sums has gone so far.
    pub fn tally(&self) -> SumTimings {
        match &self.sums {
            Sums::Double(sums) => sums.timings,
            Sums::Single(sums) => sums.timings,
            Sums::Stored(_) => SumTimings::default(),
        }
    }
}

impl System for BoundarySystem<'_> {
    fn size(&self) -> usize {
        self.operator.images.targets
    }

    fn depth(&self) -> usize {
        self.operator.weights.depth()
    }

    fn window(&self) -> usize {
        self.operator.weights.window()
    }

    fn follow(&mut self, history: &History) {
        match &mut self.sums {
            Sums::Double(sums) => sums.follow(history),
            Sums::Single(sums) => sums.follow(history),
            Sums::Stored(_) => {}
        }
    }

    fn past(&mut self, history: &History, sum: &mut [f64]) {
        self.operator.images.sum(sum, |sum| match &mut self.sums {
            Sums::Double(sums) => sums.sum(history, history.steps(), sum),
            Sums::Single(sums) => sums.sum(history, history.steps(), sum),
            Sums::Stored(weights) => weights.sum(history, history.steps(), 1, sum),
        });
    }

    fn present(&self, state: &[f64], product: &mut [f64]) {
        self.operator.images.sum(product, |product| match &self.operator.weights {
            Weights::Double(weights) => weights.present(state, product),
            Weights::Single(weights) => weights.present(state, product),
            Weights::Stored(weights) => weights.present(state, product),
        });
    }

    fn present_entries(&self, visit: &mut dyn FnMut(Entry)) {
        let visit = &mut |entry| visit(self.operator.images.entry(entry));
        match &self.operator.weights {
            Weights::Double(weights) => weights.present_entries(visit),
            Weights::Single(weights) => weights.present_entries(visit),
            Weights::Stored(weights) => weights.entries(0, visit),
        }
    }

    fn present_diagonal(&self) -> Vec<f64> {
        let mut diagonal = vec![0.0; self.size()];
        self.operator.images.sum(&mut diagonal, |diagonal| match &self.operator.weights {
            // A team then exchanges the diagonal alone.
            Weights::Double(weights) => weights.present_diagonal(diagonal),
            Weights::Single(weights) => weights.present_diagonal(diagonal),
            Weights::Stored(weights) => weights.present_diagonal(diagonal),
        });
        diagonal
    }
}

/// The potential of a known density at fixed targets. One operator serves any number of runs.
#[derive(Debug)]
pub struct FieldOperator {
    images: Images,
    weights: Weights,
}

impl FieldOperator {
    /// Evaluation is fastest when the history is this many steps ahead of the step asked for.
    pub const BLOCK: usize = LONGEST_BLOCK;

    fn new(layers: &Layers, targets: &[Target]) -> Result<Self, Error> {
        Ok(Self {
            images: Images::new(layers, targets.len()),
            weights: Weights::new(layers, targets, Causality::Known)?,
        })
    }

    /// The number of targets.
    pub fn targets(&self) -> usize {
        self.images.targets
    }

    /// Steps that a history must hold, if it runs up to [`FieldOperator::BLOCK`] steps ahead.
    pub fn depth(&self) -> usize {
        self.weights.depth() + Self::BLOCK
    }

    /// The fewer steps that suffice once every step is asked for in turn, since the sums keep what they need of older ones.
    pub fn window(&self) -> usize {
        self.weights.window() + Self::BLOCK
    }

    /// Starts evaluating one density.
    pub fn start(&self) -> FieldSums<'_> {
        FieldSums { images: &self.images, sums: self.weights.start() }
    }
}

/// A [`FieldOperator`] with the sums that it has computed for the coming steps of one density.
#[derive(Debug)]
pub struct FieldSums<'a> {
    images: &'a Images,
    sums: Sums<'a>,
}

impl FieldSums<'_> {
    /// Writes the potential at `step`, one value for each target.
    ///
    /// # Panics
    /// If `history` has not reached `step`. It may also panic if `values` does not have one entry
    /// for each target, or the history one unknown for each node.
    pub fn at(&mut self, step: usize, history: &History, values: &mut [f64]) {
        assert!(step < history.steps(), "the density at step {step} is not known yet");
        self.images.sum(values, |values| match &mut self.sums {
            Sums::Double(sums) => sums.sum(history, step, values),
            Sums::Single(sums) => sums.sum(history, step, values),
            Sums::Stored(weights) => weights.sum(history, step, 0, values),
        });
    }
}
