//! The paper's tiling of a doubly periodic body: a regular grid of panels in (φ, θ).

use quadrature::Order;

use crate::error::positive;
use crate::vector::norm;
use crate::{Body, Chart, Error, Frame, Patch, Tiling};

impl Body {
    /// Cuts a doubly periodic body into a grid of panels, (n_φ, n_θ), starting at φ = θ = 0.
    pub fn panels(&self, counts: [usize; 2]) -> Result<Tiling, Error> {
        if !self.is_periodic() {
            return Err(Error::NotPeriodic);
        }
        positive("number of panels", counts[0].min(counts[1]) as f64)?;
        let cells = Chart::Periodic.cell().grid(counts);
        Ok(Tiling {
            patches: cells.map(|cell| Patch::new(self, 0, cell)).collect(),
            panels: Some(counts),
        })
    }

    /// The fewest panels, at least 3 each way and about square, whose mean node spacing is at most
    /// `spacing`.
    pub fn panels_for(&self, order: Order, spacing: f64) -> Result<[usize; 2], Error> {
        let coarse = self.panels([12, 12])?;
        let area: f64 = coarse.patches.iter().map(Patch::area).sum();
        let frames: Vec<Frame> = coarse.patches.iter().map(|patch| patch.frame([0.0; 2])).collect();
        let aspect = frames.iter().map(|f| norm(f.along_u)).sum::<f64>()
            / frames.iter().map(|f| norm(f.along_v)).sum::<f64>();
        let count = area / (order.get() as f64 * spacing).powi(2);
        Ok([count * aspect, count / aspect].map(|square| (square.sqrt().ceil() as usize).max(3)))
    }
}
