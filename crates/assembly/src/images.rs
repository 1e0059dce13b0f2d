//! From the sums at the mirror images of targets to those at the targets.

use marching::Entry;

use crate::Layers;

/// The weights of an operator have all its targets in turn for each image.
#[derive(Debug)]
pub(crate) struct Images {
    signs: Vec<f64>,
    pub targets: usize,
}

impl Images {
    pub fn new(layers: &Layers, targets: usize) -> Self {
        Self { signs: layers.images.iter().map(|image| image.sign()).collect(), targets }
    }

    /// Writes the signed sum over the images of what `fill` writes for each.
    pub fn sum(&self, out: &mut [f64], fill: impl FnOnce(&mut [f64])) {
        if self.signs.len() == 1 {
            return fill(out);
        }
        let mut all = vec![0.0; self.signs.len() * self.targets];
        fill(&mut all);
        for (row, out) in out.iter_mut().enumerate() {
            *out = all[row..]
                .iter()
                .step_by(self.targets)
                .zip(&self.signs)
                .map(|(value, sign)| value * sign)
                .sum();
        }
    }

    /// The entry of a target that an `entry` of its image adds to.
    pub fn entry(&self, entry: Entry) -> Entry {
        Entry {
            row: entry.row % self.targets,
            value: self.signs[entry.row / self.targets] * entry.value,
            ..entry
        }
    }
}
