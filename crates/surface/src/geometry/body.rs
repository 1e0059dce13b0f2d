//! A surface placed in space, checked to close up and oriented outward.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::Seams;
use super::closure::{check_periods, volume_sign};
use super::junctions::{Oriented, mark_junctions};
use crate::{Chart, Error, Frame, Parameter, Placement, Plane, Point, Role, Side, Surface};

/// The least angle of a ridge, in radians. A free choice, above the rounding of flat facets.
const LEAST_RIDGE: f64 = 1e-4;

/// A [`Surface`] in its place, with the normal pointing outward. It is cheap to clone.
#[derive(Clone)]
pub struct Body(Arc<Placed>);

#[derive(Clone)]
struct Placed {
    surface: Arc<dyn Surface>,
    placement: Placement,
    charts: Vec<Chart>,
    /// ±1, so that this times along_u × along_v points into the fluid.
    outward: f64,
    is_enclosure: bool,
    /// The role of all charts, if it is not what the surface says.
    role: Option<Role>,
    /// There is none without planes.
    setting: Option<Setting>,
    seams: OnceLock<Seams>,
    has_edges: OnceLock<bool>,
}

/// How a body stands among the planes that bound the fluid.
#[derive(Clone)]
pub(crate) struct Setting {
    /// The body before any plane cut it, if one did.
    pub whole: Option<Body>,
    pub planes: Vec<Plane>,
    /// The planes along which the body's wall is open.
    pub met: Vec<Plane>,
    /// The index of the plane that the body lies in.
    pub flush: Option<usize>,
}

impl Body {
    /// Places `surface`, and finds which side is outside from the sign of its volume.
    pub fn new(surface: Arc<dyn Surface>, placement: Placement) -> Result<Self, Error> {
        Self::unchecked(surface, placement).facing_outward()
    }

    /// The body with its normals out of its volume. It must face as its charts do so far.
    pub(crate) fn facing_outward(self) -> Result<Self, Error> {
        if let Some(near) = self.surface().opening() {
            return Err(Error::Open(self.0.placement.point(near)));
        }

        self.check_periods()?;
        let outward = volume_sign(self.charts(), |at| self.frame(at))?;
        Ok(self.changed(|placed| placed.outward = outward))
    }

    /// Places `surface` with the orientation of its charts, whether or not it is closed.
    pub(crate) fn unchecked(mut surface: Arc<dyn Surface>, placement: Placement) -> Self {
        // An `Arc<dyn Surface>` is itself a surface, and would hide its contents from `surface_as`.
        while let Some(inner) = (&*surface as &dyn Any).downcast_ref::<Arc<dyn Surface>>() {
            surface = Arc::clone(inner);
        }

        Self(Arc::new(Placed {
            charts: surface.charts(),
            surface,
            placement,
            outward: 1.0,
            is_enclosure: false,
            role: None,
            setting: None,
            seams: OnceLock::new(),
            has_edges: OnceLock::new(),
        }))
    }

    fn changed(mut self, change: impl FnOnce(&mut Placed)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }

    /// The body with the fluid on this side. It must face outward so far, and its seams must not be
    /// known yet.
    pub(crate) fn facing(self, side: Side) -> Self {
        match side {
            Side::Outward => self,
            Side::Inward => self.changed(|placed| {
                placed.is_enclosure = true;
                placed.outward = -placed.outward;
            }),
        }
    }

    /// The body with one `role` for all charts. Its seams must not be known yet.
    pub(crate) fn with_role(self, role: Role) -> Self {
        self.changed(|placed| placed.role = Some(role))
    }

    /// The body with its normals reversed. Its seams must not be known yet.
    pub(crate) fn reversed(self) -> Self {
        self.changed(|placed| placed.outward = -placed.outward)
    }

    /// Refuses a periodic chart that does not close up.
    pub(crate) fn check_periods(&self) -> Result<(), Error> {
        check_periods(self.charts(), |at| self.frame(at))
    }

    /// The body, which must be whole, moved by `offset`.
    pub(crate) fn moved(&self, offset: Point) -> Result<Self, Error> {
        let moved = Self::unchecked(self.0.surface.clone(), self.0.placement.moved(offset)?);
        Ok(moved.changed(|placed| {
            placed.outward = self.0.outward;
            placed.role = self.0.role;
        }))
    }

    /// A part of the body, whose `surface` is already in its place.
    pub(crate) fn part(&self, seams: Seams, surface: Arc<dyn Surface>) -> Self {
        Self::unchecked(surface, Placement::default()).changed(|placed| {
            placed.outward = self.0.outward;
            placed.is_enclosure = self.0.is_enclosure;
            placed.has_edges = seams.has_edges().into();
            placed.seams = seams.into();
        })
    }

    pub(crate) fn with_setting(self, setting: Setting) -> Self {
        self.changed(|placed| placed.setting = Some(setting))
    }

    pub(crate) fn setting(&self) -> Option<&Setting> {
        self.0.setting.as_ref()
    }

    /// Whether the fluid is [inside](Body::wetted) the body. Its normals then point inward.
    pub fn is_enclosure(&self) -> bool {
        self.0.is_enclosure
    }

    /// What a chart separates.
    pub fn role(&self, chart: usize) -> Role {
        self.0.role.unwrap_or_else(|| self.0.surface.role(chart))
    }

    /// The role of each chart.
    pub fn roles(&self) -> impl Iterator<Item = Role> {
        (0..self.0.charts.len()).map(|chart| self.role(chart))
    }

    /// The surface, before its placement.
    pub fn surface(&self) -> &dyn Surface {
        &*self.0.surface
    }

    pub(crate) fn placement(&self) -> &Placement {
        &self.0.placement
    }

    /// The surface, if it is of type `S`.
    pub fn surface_as<S: Surface>(&self) -> Option<&S> {
        (&*self.0.surface as &dyn Any).downcast_ref()
    }

    /// The charts of the surface.
    pub fn charts(&self) -> &[Chart] {
        &self.0.charts
    }

    /// Whether the surface is a single doubly periodic chart.
    pub fn is_periodic(&self) -> bool {
        self.0.charts == [Chart::Periodic]
    }

    /// Whether the surface says that it has edges, or its charts meet at more than a few degrees.
    pub fn has_edges(&self) -> bool {
        *get_or_find(&self.0.has_edges, || {
            // A mesh is not asked, since it would only find the same seams again.
            let surface = self.surface();
            self.seams().has_edges() || (!surface.is_faceted() && surface.has_edges())
        })
    }

    /// Whether any edge juts into the fluid, where the field's slope is infinite. The edges of an
    /// empty box-shaped room do not.
    pub fn has_ridges(&self) -> bool {
        self.has_edges() && self.seams().sides.iter().flatten().any(|seam| seam.angle > LEAST_RIDGE)
    }

    /// How the charts meet. An angle is positive where the solid, seen from the fluid, is convex.
    pub(crate) fn seams(&self) -> &Seams {
        get_or_find(&self.0.seams, || {
            let mut seams = self.seams_of_shells();
            if !self.roles().all(Role::has_inside) {
                let oriented = Oriented { surface: self.surface(), outward: self.outward() };
                mark_junctions(&mut seams, oriented, &|chart| self.role(chart));
            }
            seams
        })
    }

    /// How the charts of each shell meet, whatever other shells end on them.
    fn seams_of_shells(&self) -> Seams {
        let role = |chart| self.role(chart);
        if !self.0.is_enclosure {
            return Seams::new(self.surface(), &role, self.0.outward, Side::Outward);
        }

        // A surface declares its edges as seen from outside, where a room's corners are convex.
        let mut seams = Seams::new(self.surface(), &role, -self.0.outward, Side::Inward);
        for seam in seams.sides.as_flattened_mut() {
            seam.angle = -seam.angle;
        }
        seams
    }

    #[inline]
    pub(crate) fn point(&self, at: Parameter) -> Point {
        self.0.placement.point(self.0.surface.point(at))
    }

    #[inline]
    pub(crate) fn frame(&self, at: Parameter) -> Frame {
        let frame = self.0.surface.frame(at);
        let placement = &self.0.placement;
        Frame {
            position: placement.point(frame.position),
            along_u: placement.vector(frame.along_u),
            along_v: placement.vector(frame.along_v),
        }
    }

    /// ±1, so that this times a frame's [area vector](Frame::area_vector) points into the fluid.
    pub(crate) fn outward(&self) -> f64 {
        self.0.outward
    }

    /// The connected piece of the surface that a chart belongs to.
    pub(crate) fn shell(&self, chart: usize) -> usize {
        self.0.surface.shell(chart)
    }
}

impl fmt::Debug for Body {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Body")
            .field("charts", &self.0.charts.len())
            .field("placement", &self.0.placement)
            .finish_non_exhaustive()
    }
}

/// The value of `cell`, found first if need be.
///
/// Unlike [`OnceLock::get_or_init`], this holds no lock while `find` runs. A thread that waits for
/// parallel work may take up a task that needs the same cell, and would wait for itself.
fn get_or_find<T>(cell: &OnceLock<T>, find: impl FnOnce() -> T) -> &T {
    if let Some(value) = cell.get() {
        return value;
    }
    let value = find();
    cell.get_or_init(|| value)
}
