use crate::{Entry, History, System};

/// Independent scalar equations, stepped together: each Aʳ is diagonal.
#[derive(Debug, Clone, PartialEq)]
pub struct DiagonalSystem {
    /// The diagonal of each Aʳ, from r = 0.
    lags: Vec<Vec<f64>>,
}

impl DiagonalSystem {
    /// One equation for each kernel, which lists its weights from r = 0.
    pub fn new(kernels: &[Vec<f64>]) -> Self {
        let count = kernels.iter().map(Vec::len).max().unwrap_or(0).max(1);
        let diagonal = |lag| kernels.iter().map(|k| k.get(lag).copied().unwrap_or(0.0)).collect();
        Self { lags: (0..count).map(diagonal).collect() }
    }
}

impl System for DiagonalSystem {
    fn size(&self) -> usize {
        self.lags[0].len()
    }

    fn depth(&self) -> usize {
        self.lags.len() - 1
    }

    fn past(&mut self, history: &History, sum: &mut [f64]) {
        sum.fill(0.0);
        for (lag, weights) in self.lags.iter().enumerate().skip(1) {
            let Some(state) = history.back(lag) else { break };
            for ((sum, weight), value) in sum.iter_mut().zip(weights).zip(state) {
                *sum += weight * value;
            }
        }
    }

    fn present(&self, state: &[f64], product: &mut [f64]) {
        for ((product, weight), value) in product.iter_mut().zip(&self.lags[0]).zip(state) {
            *product = weight * value;
        }
    }

    fn present_entries(&self, visit: &mut dyn FnMut(Entry)) {
        for (row, &value) in self.lags[0].iter().enumerate() {
            visit(Entry { row, column: row, value });
        }
    }
}
