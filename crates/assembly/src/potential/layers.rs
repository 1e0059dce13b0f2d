//! A retarded layer potential on a grid: its couplings, time step, spline and quadrature rule.

use std::f64::consts::PI;
use std::sync::Arc;

use dspline::{Degree, DelayLine, UniformSpline};
use surface::vector::scale;
use surface::{Ball, Grid, Image, Node, Plane, Point};

use super::causality::Causality;
use super::fast_sum::FastSum;
use super::filters::FilterStage;
use super::source::SourcePoint;
use crate::limits::MAX_DEGREE;
use crate::{Alone, Error, InstructionSet, Team};

/// The mixture of layers at a point of the surface.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Coupling {
    pub(crate) double: f64,
    pub(crate) a: f64,
    pub(crate) b: f64,
}

impl Coupling {
    /// 𝒟μ + 𝒮(a ∂μ/∂t + b μ).
    pub const fn combined(a: f64, b: f64) -> Self {
        Self { double: 1.0, a, b }
    }

    /// 𝒮(a ∂μ/∂t + b μ), without the double layer.
    pub const fn single(a: f64, b: f64) -> Self {
        Self { double: 0.0, a, b }
    }
}

/// How the surface close to a target is integrated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NearRule {
    /// The paper's rule: four triangles over the 3 × 3 panels about a node. Targets that are not
    /// nodes take the plain rule, which is accurate only about a panel away from the surface.
    Polar {
        /// Gauss nodes in the radius (n_r).
        radial: usize,
    },
    /// For any patches and targets at any distance: a polar rule on a node's own patch, and close
    /// patches split until their pieces are well apart from the target.
    Adaptive,
}

/// How an operator is held.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Form {
    /// Only near weights are stored. The rest are computed as needed, for many steps at once.
    MatrixFree(InstructionSet),
    /// Every Aʳ is a sparse matrix: about 12 (2q + 2) bytes for each pair of node and target.
    Stored,
}

impl Default for Form {
    fn default() -> Self {
        Self::MatrixFree(InstructionSet::best())
    }
}

type CouplingMap<'a> = dyn Fn(usize, &Node) -> Coupling + Sync + 'a;

/// A retarded potential on a grid, discretised in time by a D-spline.
pub struct Layers<'a> {
    pub(crate) grid: &'a Grid,
    pub(crate) step: f64,
    pub(crate) degree: Degree,
    /// The spline, and the one of [confined](crate::Target::confined) targets.
    pub(crate) lines: [DelayLine; 2],
    stages: Vec<FilterStage>,
    pub(crate) rule: NearRule,
    pub(crate) form: Form,
    pub(crate) fast: Option<FastSum>,
    pub(crate) near_error: Option<f64>,
    pub(crate) team: Arc<dyn Team>,
    /// For each patch, whether it carries a density.
    pub(crate) is_source: Vec<bool>,
    pub(crate) wall_margin: f64,
    /// The identity comes first.
    pub(crate) images: Vec<Image>,
    coupling: Box<CouplingMap<'a>>,
}

impl<'a> Layers<'a> {
    /// The plain single layer 𝒮μ, in the default form.
    pub fn new(grid: &'a Grid, step: f64, degree: Degree, rule: NearRule) -> Result<Self, Error> {
        if !(step > 0.0 && step.is_finite()) {
            return Err(Error::Step(step));
        }
        if degree.get() > MAX_DEGREE {
            return Err(Error::Degree(degree.get()));
        }
        let surrounded = |patch| grid.panels(patch).is_some_and(|[u, v]| u.min(v) >= 3);
        if matches!(rule, NearRule::Polar { .. }) && !(0..grid.patches().len()).all(surrounded) {
            return Err(Error::NoNeighbourhood);
        }
        let coupling = Box::new(|_, _: &Node| Coupling::single(0.0, 1.0));
        Ok(Self {
            grid,
            step,
            degree,
            lines: [DelayLine::new(&UniformSpline::new(degree)), DelayLine::dissipative(degree)],
            stages: Vec::new(),
            rule,
            form: Form::default(),
            fast: None,
            near_error: None,
            team: Arc::new(Alone),
            is_source: vec![true; grid.patches().len()],
            wall_margin: 0.0,
            images: Image::all([]),
            coupling,
        })
    }

    /// Sets one coupling for the whole surface.
    pub fn coupling(self, coupling: Coupling) -> Self {
        self.coupling_by(move |_, _| coupling)
    }

    /// Sets the coupling as a function of a patch's index and a point on it. The function must be
    /// smooth on each patch.
    pub fn coupling_by(self, coupling: impl Fn(usize, &Node) -> Coupling + Sync + 'a) -> Self {
        Self { coupling: Box::new(coupling), ..self }
    }

    /// Leaves out the patches, by index, that `keep` rejects. Operators then cost that much less.
    pub fn restricted_to(self, keep: impl Fn(usize) -> bool) -> Self {
        Self { is_source: (0..self.is_source.len()).map(keep).collect(), ..self }
    }

    /// Gives the spline a [wide start](UniformSpline::with_wide_start), which amplifies a sawtooth less.
    pub fn wide_start(mut self, extra: usize) -> Result<Self, Error> {
        self.lines[0] = DelayLine::new(&UniformSpline::with_wide_start(self.degree, extra)?);
        Ok(self)
    }

    /// Makes a [boundary operator](Layers::boundary) read distant sources through the [`FilterStage`]s.
    /// A group of neighbouring sources takes the stage of its nearest. Field operators are not filtered.
    pub fn low_pass(self) -> Self {
        Self { stages: FilterStage::all(self.degree), ..self }
    }

    pub(crate) fn stages(&self, causality: Causality) -> &[FilterStage] {
        if causality == Causality::Causal { &self.stages } else { &[] }
    }

    /// Gives points that are up to this far inside a body the potential continued from outside. That serves a grid
    /// which only approximates a wall. It needs [`NearRule::Adaptive`].
    pub fn wall_margin(self, distance: f64) -> Self {
        Self { wall_margin: distance, ..self }
    }

    /// Adds the potentials of the grid's mirror images in `planes`, which must be at right angles. Each plane comes with its
    /// reflection factor, 1 or −1. They are those of any [wetted](surface::Body::wetted) bodies, in the same order. It needs [`NearRule::Adaptive`].
    pub fn mirrored(self, planes: impl IntoIterator<Item = (Plane, f64)>) -> Self {
        Self { images: Image::all(planes), ..self }
    }

    /// The steps that sound takes across the grid and its images.
    pub(crate) fn span(&self) -> f64 {
        let own = self.grid.extent();
        let images =
            self.images.iter().map(|image| Ball { centre: image.point(own.centre), ..own });
        2.0 * Ball::around(images).radius / self.step
    }

    /// The static double layer in the fluid of a unit density on the nodes that are `counted`: 1 for each enclosure.
    pub(crate) fn angle_in_fluid(&self, counted: impl Fn(usize) -> bool) -> f64 {
        let enclosures = self
            .grid
            .first_patches()
            .filter(|&patch| self.grid.patches()[patch].body().is_enclosure());
        enclosures.filter(|&patch| counted(self.grid.nodes_of(patch).start)).count() as f64
    }

    /// Sets the form of the operators.
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Lets matrix-free operators sum distant sources through skeletons, and work in single precision if `accuracy` allows.
    ///
    /// It needs [`NearRule::Adaptive`]. A field operator with few targets or sources stays direct. A boundary operator
    /// low-passes what its skeletons carry, and after [`Layers::low_pass`] may err by as much as that filter does.
    pub fn fast_sum(self, accuracy: FastSum) -> Self {
        Self { fast: Some(accuracy), ..self }
    }

    /// Lets the [adaptive](NearRule::Adaptive) rules of a boundary operator have this `error`, relative to the density,
    /// which takes fewer points. With a [fast sum](Layers::fast_sum) it also narrows the zone whose weights are stored.
    pub fn near_error(self, error: f64) -> Self {
        Self { near_error: Some(error).filter(|&error| error > 0.0), ..self }
    }

    /// Divides the targets of matrix-free operators, and their stored weights, among a team. Every
    /// member still gets every result. Stored operators are not divided.
    pub fn team(self, team: Arc<dyn Team>) -> Self {
        Self { team, ..self }
    }

    pub(crate) fn instructions(&self) -> InstructionSet {
        match self.form {
            Form::MatrixFree(instructions) => instructions,
            Form::Stored => InstructionSet::best(),
        }
    }

    /// `point` in units of the distance that sound travels in one step.
    pub(crate) fn in_steps(&self, point: Point) -> Point {
        scale(point, 1.0 / self.step)
    }

    #[inline]
    pub(crate) fn coupling_at(&self, patch: usize, node: &Node) -> Coupling {
        (self.coupling)(patch, node)
    }

    #[inline]
    pub(crate) fn source_point(&self, patch: usize, node: &Node) -> SourcePoint {
        let coupling = self.coupling_at(patch, node);
        let weight =
            node.weight * (f64::from(self.is_source[patch]) / (4.0 * PI * self.step * self.step));
        SourcePoint {
            position: self.in_steps(node.position),
            dipole: scale(node.normal, weight * coupling.double),
            a: weight * coupling.a,
            b: weight * coupling.b * self.step,
        }
    }

    /// The weight (a) of the density's rate, at a node of the patch.
    pub(crate) fn rate_weight(&self, patch: usize) -> f64 {
        (self.coupling)(patch, &self.grid.nodes()[self.grid.nodes_of(patch).start]).a
    }

    /// The nodes that carry a density.
    pub(crate) fn source_nodes(&self) -> Vec<usize> {
        let patches = (0..self.is_source.len()).filter(|&patch| self.is_source[patch]);
        patches.flat_map(|patch| self.grid.nodes_of(patch)).collect()
    }

    /// One source for each node of the grid.
    pub(crate) fn source_points(&self) -> Vec<SourcePoint> {
        let of_patch = |patch| {
            self.grid.nodes()[self.grid.nodes_of(patch)]
                .iter()
                .map(move |n| self.source_point(patch, n))
        };
        (0..self.grid.patches().len()).flat_map(of_patch).collect()
    }
}
