//! The polar rule over 3 × 3 panels, sorted by panel.

use quadrature::{Element, PolarRule, Sample};

use super::sources::Samples;

/// The index among the [`offsets`] of the target's own panel.
pub(crate) const OWN_PANEL: usize = 4;

/// The offsets of the nine panels about a target's own, along u and v.
pub(crate) fn offsets() -> impl Iterator<Item = [isize; 2]> {
    (0..9).map(|k| [k % 3 - 1, k / 3 - 1])
}

/// For each node of a panel, the samples that fall in each of the nine [`offsets`], in that
/// panel's own coordinates.
#[derive(Debug, Default)]
pub(crate) struct PolarSamples(Vec<[Samples; 9]>);

impl PolarSamples {
    pub fn new(element: &Element, radial: usize) -> Self {
        let rule = PolarRule::new(radial);
        let about = |node: &Sample| {
            let mut panels: [Vec<Sample>; 9] = Default::default();
            for sample in rule.samples(node.at, 3.0) {
                let offset = sample.at.map(|x| (0.5 * x).round().clamp(-1.0, 1.0));
                let at = [0, 1].map(|axis| sample.at[axis] - 2.0 * offset[axis]);
                let panel = OWN_PANEL.strict_add_signed((offset[0] + 3.0 * offset[1]) as isize);
                panels[panel].push(Sample { at, ..sample });
            }
            panels.map(|samples| Samples::new(&samples))
        };
        Self(element.nodes().iter().map(about).collect())
    }

    /// `node` counts within its panel, and `panel` within the [`offsets`].
    pub fn get(&self, node: usize, panel: usize) -> &Samples {
        &self.0[node][panel]
    }
}
