//! Grading a tiling towards edges and tips, and giving each patch the lowest order that it needs.

use quadrature::Order;
use rayon::prelude::*;

use super::singularities::Singularities;
use super::strips::{StripCutter, Survey};
use crate::{Ball, Patch, Sizing, Tiling};

/// Kinks between charts stand for a curvature up to this angle, in radians. Larger ones are edges.
///
/// A free choice: more would keep patches beside true edges from taking a lower order.
const LARGEST_KINK: f64 = 0.6;

/// The lowest order at which patches are graded.
///
/// Derived: p Gauss nodes integrate degree 2p − 1 in a strip's coordinate, and so degree p − 1 in
/// the distance. Below this order, that leaves a strip too poor for the smooth part of the field.
const LEAST_GRADED_ORDER: usize = 3;

/// What a [graded](Tiling::graded) tiling aims for.
#[derive(Clone, Copy)]
pub struct Grading<'a> {
    error: f64,
    /// The error that a blunt singularity may cause without being graded at all.
    spared_error: f64,
    scale: &'a (dyn Fn(&Ball) -> f64 + Sync),
    sizing: Sizing<'a>,
    lower_sizings: &'a [Sizing<'a>],
    /// The parts of the surface whose rims are graded.
    rimmed_parts: &'a [usize],
}

impl<'a> Grading<'a> {
    /// The grading of a tiling that meets `sizing`. Edges may cause this relative `error` in a
    /// field that varies over the length `scale` about a patch.
    pub fn new(sizing: Sizing<'a>, error: f64, scale: &'a (dyn Fn(&Ball) -> f64 + Sync)) -> Self {
        Self { error, spared_error: error, scale, sizing, lower_sizings: &[], rimmed_parts: &[] }
    }

    /// Lets a patch take the order of any of these sizings that it meets.
    pub fn lower_orders(self, sizings: &'a [Sizing<'a>]) -> Self {
        Self { lower_sizings: sizings, ..self }
    }

    /// Leaves an edge plain while it causes at most this `error`, unless it is sharper than a right
    /// angle. Higher orders gain too slowly on a sharper ridge, and a plain groove may be unstable.
    pub fn sparing_blunt_edges(self, error: f64) -> Self {
        Self { spared_error: error.max(self.error), ..self }
    }

    /// Grades towards the rims of these [parts](crate::Surface::parts) too.
    pub fn rims_of(self, parts: &'a [usize]) -> Self {
        Self { rimmed_parts: parts, ..self }
    }

    /// The patches that replace `patch`, at the order that gives them the fewest nodes.
    fn cheapest(&self, patch: &Patch, singularities: &Singularities) -> Vec<Patch> {
        let survey = Survey::new(patch, singularities);
        let scale = (self.scale)(&survey.ball);

        // A flat facet stands for a curved wall, whose normal turns by a kink at each of its ends.
        let kink = singularities.sharpest_kink(patch).min(LARGEST_KINK);
        let mut curved = survey.extent;
        curved.turn = curved.turn.map(|turn| turn.max(2.0 * kink));

        let Self { error, spared_error, .. } = *self;
        let admitted = self
            .lower_sizings
            .iter()
            .filter(|sizing| sizing.admits(patch.shape(), &curved, &survey.ball));
        let candidates = admitted.chain([&self.sizing]).filter_map(|sizing| {
            let cutter = StripCutter { singularities, sizing, error, spared_error, scale };
            self.candidate(&cutter, &survey)
        });
        let best = candidates.min_by_key(Candidate::nodes).expect("the tiling's own order is one");

        let order_drop = self.sizing.order.get().saturating_sub(best.order.get());
        best.patches.into_iter().map(|patch| patch.lowered(order_drop)).collect()
    }

    /// What `cutter` makes of a patch, unless that needs strips at an order too low for them.
    ///
    /// The tiling's own order is always a candidate. If it is too low, the patch stays as it is.
    fn candidate(&self, cutter: &StripCutter, survey: &Survey) -> Option<Candidate> {
        let order = cutter.sizing.order;
        let patches = cutter.cut(survey);

        if order.get() >= LEAST_GRADED_ORDER || !patches.iter().any(Patch::is_graded) {
            Some(Candidate { patches, order })
        } else if order == self.sizing.order {
            Some(Candidate { patches: vec![survey.patch.clone()], order })
        } else {
            None
        }
    }
}

/// One way to cover a patch.
struct Candidate {
    patches: Vec<Patch>,
    order: Order,
}

impl Candidate {
    fn nodes(&self) -> usize {
        self.patches.iter().map(|patch| self.order.nodes(patch.shape())).sum()
    }
}

impl Tiling {
    /// Cuts strips from the patches at edges, corners and tips, as far as `grading` needs. Panels
    /// stay as they are.
    pub fn graded(self, grading: &Grading) -> Self {
        if self.panels.is_some() || self.patches.is_empty() {
            return self;
        }

        let singularities = Singularities::new(self.patches[0].body(), grading.rimmed_parts);
        let patches = self
            .patches
            .par_iter()
            .flat_map_iter(|patch| grading.cheapest(patch, &singularities))
            .collect();
        Self { patches, panels: None }
    }
}
