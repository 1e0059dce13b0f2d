//! A retarded layer potential on a grid: its couplings, time step, spline and quadrature rule.

use std::f64::consts::PI;
use std::sync::Arc;

use dspline::{Degree, DelayLine, Tuning, UniformSpline};
use surface::vector::scale;
use surface::{Ball, Grid, Image, Node, Plane, Point, Role};

use super::causality::Causality;
use super::columns::{Columns, SourcePatch};
use super::fast_sum::FastSum;
use super::filters::FilterStage;
use super::options::{Coupling, Form, NearRule};
use super::source::SourcePoint;
use crate::limits::MAX_DEGREE;
use crate::{Alone, Error, InstructionSet, Team};

/// The coupling as a function of a patch's index and a point on it.
type CouplingMap<'a> = dyn Fn(usize, &Node) -> Coupling + Sync + 'a;

/// A retarded potential on a grid, discretised in time by a D-spline.
///
/// An option that the rule or the form cannot honour is an [`Error`] when an operator is built.
pub struct Layers<'a> {
    pub(crate) grid: &'a Grid,
    pub(crate) step: f64,
    pub(crate) degree: Degree,
    /// The spline, and the dissipative one of [confined](crate::Target::confined) targets.
    pub(crate) lines: [DelayLine; 2],
    /// The extra samples in the start of the spline.
    wide_start: usize,
    tuning: Option<Tuning>,
    stages: Vec<FilterStage>,
    pub(crate) rule: NearRule,
    pub(crate) form: Form,
    pub(crate) fast: Option<FastSum>,
    pub(crate) near_error: Option<f64>,
    pub(crate) team: Arc<dyn Team>,
    /// For each patch, whether [`Layers::restricted_to`] has kept it.
    is_kept: Vec<bool>,
    /// For each patch, whether [`Layers::singular_on`] has named it.
    is_singular: Vec<bool>,
    columns: Columns,
    pub(crate) wall_margin: f64,
    /// The mirror images of the grid. The identity comes first.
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
        if rule == (NearRule::Polar { radial: 0 }) {
            return Err(Error::NoRadialNodes);
        }

        let is_surrounded = |patch| grid.panels(patch).is_some_and(|[u, v]| u.min(v) >= 3);
        if matches!(rule, NearRule::Polar { .. }) && !(0..grid.patches().len()).all(is_surrounded) {
            return Err(Error::NoNeighbourhood);
        }

        Ok(Self {
            grid,
            step,
            degree,
            lines: [DelayLine::new(&UniformSpline::new(degree)), DelayLine::dissipative(degree)],
            wide_start: 0,
            tuning: None,
            stages: Vec::new(),
            rule,
            form: Form::default(),
            fast: None,
            near_error: None,
            team: Arc::new(Alone),
            is_kept: vec![true; grid.patches().len()],
            is_singular: vec![false; grid.patches().len()],
            columns: Columns::of_nodes(grid),
            wall_margin: 0.0,
            images: Image::all([]),
            coupling: Box::new(|_, _| Coupling::single(0.0, 1.0)),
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

    /// Leaves out the patches, by index, that `keep` rejects, as if their density were zero.
    /// Operators then cost that much less.
    pub fn restricted_to(self, keep: impl Fn(usize) -> bool) -> Self {
        Self { is_kept: (0..self.grid.patches().len()).map(keep).collect(), ..self }
    }

    /// Lets the density of a single layer be infinite at the edges of the patches, by index, that
    /// `is_singular` accepts.
    ///
    /// On a graded strip it is then a polynomial over the root of the distance from the edge, as
    /// the flux through a soft sheet is. Such a patch must have no double layer.
    pub fn singular_on(self, is_singular: impl Fn(usize) -> bool) -> Self {
        Self { is_singular: (0..self.grid.patches().len()).map(is_singular).collect(), ..self }
    }

    /// Makes the density part of a state with `count` values in each step. That serves a system
    /// with several unknowns at a node. Operators then read histories of that size.
    ///
    /// The nodes of patch p have consecutive columns from `first(p)`, and no two patches may
    /// overlap. `None` leaves the patch out, as [`Layers::restricted_to`] does, and a
    /// [jump](crate::Target::jump) at one of its nodes is then an error.
    pub fn columns(
        self,
        count: usize,
        first: impl Fn(usize) -> Option<usize>,
    ) -> Result<Self, Error> {
        let firsts = (0..self.grid.patches().len()).map(first).collect();
        Ok(Self { columns: Columns::new(self.grid, count, firsts)?, ..self })
    }

    /// Gives the spline a [wide start](UniformSpline::with_wide_start), which amplifies a sawtooth
    /// less.
    pub fn wide_start(mut self, extra: usize) -> Result<Self, Error> {
        self.wide_start = extra;
        self.lines[0] = match self.tuning {
            Some(tuning) => DelayLine::tuned(self.degree, extra, tuning)?,
            None => DelayLine::new(&UniformSpline::with_wide_start(self.degree, extra)?),
        };
        Ok(self)
    }

    /// Makes [confined](crate::Target::confined) targets read the
    /// [narrow](DelayLine::narrow_dissipative) dissipative spline, which has half the error.
    pub fn narrow_confined_start(mut self) -> Self {
        self.lines[1] = DelayLine::tuned_dissipative(self.degree, self.tuning);
        self
    }

    /// Gives both splines a `tuning`, which spreads their error evenly over a band. Confined
    /// targets then take the [narrow start](Layers::narrow_confined_start).
    pub fn tuned(self, tuning: Tuning) -> Result<Self, Error> {
        let extra = self.wide_start;
        Self { tuning: Some(tuning), ..self }.narrow_confined_start().wide_start(extra)
    }

    /// Makes a [boundary](Layers::boundary) or [block](Layers::block) operator read distant
    /// sources through the [`FilterStage`]s. A group of neighbouring sources takes the stage of its
    /// nearest. Field operators are not filtered.
    pub fn low_pass(self) -> Self {
        Self { stages: FilterStage::all(self.degree), ..self }
    }

    /// Gives points that are up to this far inside a body the potential continued from outside.
    /// That serves a grid which only approximates a wall. It needs [`NearRule::Adaptive`].
    pub fn wall_margin(self, distance: f64) -> Self {
        Self { wall_margin: distance, ..self }
    }

    /// Adds the potentials of the grid's mirror images in `planes`, which must be at right angles.
    /// It needs [`NearRule::Adaptive`].
    ///
    /// Each plane comes with its reflection factor, 1 or −1. The planes are those of any
    /// [wetted](surface::Body::wetted) bodies, in the same order.
    pub fn mirrored(self, planes: impl IntoIterator<Item = (Plane, f64)>) -> Self {
        Self { images: Image::all(planes), ..self }
    }

    /// Sets the form of the operators.
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Lets operators sum distant sources through skeletons, and work in single precision if
    /// `accuracy` allows. It needs [`NearRule::Adaptive`] and [`Form::MatrixFree`].
    ///
    /// A field operator with few targets or sources stays direct. A boundary or block operator
    /// low-passes what its skeletons carry, and after [`Layers::low_pass`] may err by as much as
    /// that filter does.
    pub fn fast_sum(self, accuracy: FastSum) -> Self {
        Self { fast: Some(accuracy), ..self }
    }

    /// Lets the near rules of a boundary or block operator have this `error`, relative to the
    /// density. They then take fewer points, in a narrower zone. An error above zero needs
    /// [`NearRule::Adaptive`].
    ///
    /// The matrix-free form then also takes single precision, if its rounding is within that error.
    /// After [`Layers::low_pass`] it reads the filtered sources by fewer taps, which may err by as
    /// much as the filter does.
    pub fn near_error(self, error: f64) -> Self {
        Self { near_error: (error > 0.0).then_some(error), ..self }
    }

    /// Divides the targets of matrix-free operators, and their stored weights, among a team. Every
    /// member still gets every result. Stored operators are not divided.
    pub fn team(self, team: Arc<dyn Team>) -> Self {
        Self { team, ..self }
    }
}

/// What the options amount to.
impl Layers<'_> {
    /// Refuses an option that the rule or the form cannot honour. Options may be set in any order,
    /// so this waits until an operator is built.
    pub(super) fn check_options(&self) -> Result<(), Error> {
        if self.rule != NearRule::Adaptive {
            if self.images.len() > 1 {
                return Err(Error::Mirrored);
            }
            if self.fast.is_some() {
                return Err(Error::NeedsAdaptiveRule { option: "fast_sum" });
            }
            if self.near_error.is_some() {
                return Err(Error::NeedsAdaptiveRule { option: "near_error" });
            }
            if self.wall_margin > 0.0 {
                return Err(Error::NeedsAdaptiveRule { option: "wall_margin" });
            }
        }
        if self.fast.is_some() && matches!(self.form, Form::Stored) {
            return Err(Error::StoredFastSum);
        }
        Ok(())
    }

    /// The filters through which an operator reads distant sources.
    pub(crate) fn stages(&self, causality: Causality) -> &[FilterStage] {
        match causality {
            Causality::Causal => &self.stages,
            Causality::Known => &[],
        }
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

    /// The steps that sound takes across the grid and its images.
    pub(crate) fn span(&self) -> f64 {
        let extent = self.grid.extent();
        let mirrored = |image: &Image| Ball { centre: image.point(extent.centre), ..extent };
        2.0 * Ball::around(self.images.iter().map(mirrored)).radius / self.step
    }

    /// The static double layer, in the fluid, of a unit density on the shells whose nodes are
    /// counted. By Gauss's law it is 1 if one of them holds the fluid, and else 0.
    pub(crate) fn angle_in_fluid(&self, is_counted: impl Fn(usize) -> bool) -> f64 {
        let grid = self.grid;
        let holds_fluid = |index: usize| {
            let patch = &grid.patches()[index];
            let node = grid.nodes_of(index).start;

            is_counted(node)
                && match patch.role() {
                    Role::Wall => patch.body().is_enclosure(),
                    Role::Envelope => self.coupling_at(index, &grid.nodes()[node]).double < 0.0,
                    role => matches!(role, Role::Recess(_)),
                }
        };

        if (0..grid.patches().len()).any(holds_fluid) { 1.0 } else { 0.0 }
    }

    /// Along which of its axes a patch is graded, if its density is
    /// [singular](Layers::singular_on).
    pub(crate) fn singular_axes(&self, patch: usize) -> Option<[bool; 2]> {
        let shape = &self.grid.patches()[patch];
        (self.is_singular[patch] && shape.is_graded()).then(|| shape.place().is_graded)
    }
}

/// The sources, and where their density lies in the state.
impl Layers<'_> {
    /// The number of values in one step of the histories that operators read.
    pub(crate) fn column_count(&self) -> usize {
        self.columns.count
    }

    /// Whether the density at `node` is part of the state.
    pub(super) fn has_column(&self, node: usize) -> bool {
        self.columns.firsts[self.grid.patch_of(node)].is_some()
    }

    /// Whether `patch` carries a density.
    #[inline]
    pub(crate) fn is_source(&self, patch: usize) -> bool {
        self.is_kept[patch] && self.columns.firsts[patch].is_some()
    }

    /// The nodes and the columns of `patch`, unless it is left out.
    fn source_patch(&self, patch: usize) -> Option<SourcePatch> {
        let first = self.columns.firsts[patch].filter(|_| self.is_kept[patch])?;
        let nodes = self.grid.nodes_of(patch);
        Some(SourcePatch { columns: first..first + nodes.len(), nodes })
    }

    /// The patches that carry a density, in the grid's order.
    pub(crate) fn source_patches(&self) -> Vec<SourcePatch> {
        (0..self.grid.patches().len()).filter_map(|patch| self.source_patch(patch)).collect()
    }

    /// The nodes that carry a density, in increasing order.
    pub(crate) fn source_nodes(&self) -> Vec<usize> {
        self.source_patches().into_iter().flat_map(|patch| patch.nodes).collect()
    }

    /// The column of the density at `node`, unless its patch is left out.
    pub(crate) fn source_column(&self, node: usize) -> Option<usize> {
        let SourcePatch { nodes, columns } = self.source_patch(self.grid.patch_of(node))?;
        Some(columns.start + (node - nodes.start))
    }

    /// The column of the density at one of the [source nodes](Layers::source_nodes).
    pub(crate) fn column(&self, node: usize) -> usize {
        self.source_column(node).expect("only the nodes that carry a density are read")
    }

    #[inline]
    pub(crate) fn coupling_at(&self, patch: usize, node: &Node) -> Coupling {
        (self.coupling)(patch, node)
    }

    /// The source at any quadrature point of a patch. It has no strength if the patch is left out.
    #[inline]
    pub(crate) fn source_point(&self, patch: usize, node: &Node) -> SourcePoint {
        let Coupling { double, a, b } = self.coupling_at(patch, node);
        let weight = if self.is_source(patch) {
            node.weight * (4.0 * PI * self.step * self.step).recip()
        } else {
            0.0
        };
        SourcePoint {
            position: self.in_steps(node.position),
            dipole: scale(node.normal, weight * double),
            a: weight * a,
            b: weight * b * self.step,
        }
    }

    /// One source for each node of the grid.
    pub(crate) fn source_points(&self) -> Vec<SourcePoint> {
        let mut sources = Vec::with_capacity(self.grid.nodes().len());
        for patch in 0..self.grid.patches().len() {
            let nodes = &self.grid.nodes()[self.grid.nodes_of(patch)];
            sources.extend(nodes.iter().map(|node| self.source_point(patch, node)));
        }
        sources
    }
}
