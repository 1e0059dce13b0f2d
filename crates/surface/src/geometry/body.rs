//! A surface placed in space, checked to close up and oriented outward.

use std::any::Any;
use std::f64::consts::TAU;
use std::fmt;
use std::sync::{Arc, OnceLock};

use quadrature::{GaussRule, Shape};

use super::Seams;
use crate::vector::{distance, dot, is_finite, norm, sub};
use crate::{Chart, Error, Frame, Parameter, Placement, Plane, Point, Side, Surface};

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
    setting: Option<Setting>,
    seams: OnceLock<Seams>,
    has_edges: OnceLock<bool>,
}

/// How a body stands in the fluid.
#[derive(Clone)]
pub(crate) struct Setting {
    /// The body before any plane cut it, if one did.
    pub whole: Option<Body>,
    pub planes: Vec<Plane>,
    /// Those along which its wall is open.
    pub met: Vec<Plane>,
    /// The index of the plane that it lies in.
    pub flush: Option<usize>,
}

/// The value of `cell`, found first if need be. Parallel work must not run under the cell's lock, since a waiting
/// thread may take up a task that needs the cell too.
fn known<T>(cell: &OnceLock<T>, find: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = find();
        cell.get_or_init(|| value)
    })
}

impl Body {
    /// Places `surface`, and finds which side is outside from the sign of its volume.
    pub fn new(surface: Arc<dyn Surface>, placement: Placement) -> Result<Self, Error> {
        let as_given = Self::unchecked(surface, placement);
        if let Some(near) = as_given.surface().opening() {
            return Err(Error::Open(placement.point(near)));
        }
        as_given.check_seams()?;
        let outward = as_given.orientation()?;
        Ok(as_given.changed(|placed| placed.outward = outward))
    }

    /// The surface with the orientation of its charts.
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
            setting: None,
            seams: OnceLock::new(),
            has_edges: OnceLock::new(),
        }))
    }

    fn changed(mut self, change: impl FnOnce(&mut Placed)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }

    /// The body with the fluid on this side, before its seams are known.
    pub(crate) fn facing(self, side: Side) -> Self {
        self.changed(|placed| {
            placed.is_enclosure = side == Side::Inward;
            placed.outward *= if placed.is_enclosure { -1.0 } else { 1.0 };
        })
    }

    /// A part of the body, whose `surface` is already in its place.
    pub(crate) fn part(&self, seams: Seams, surface: Arc<dyn Surface>) -> Self {
        Self::unchecked(surface, Placement::default()).changed(|placed| {
            (placed.outward, placed.is_enclosure) = (self.0.outward, self.0.is_enclosure);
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

    /// Whether the fluid is [inside](Body::wetted) it. Its normals then point inward.
    pub fn is_enclosure(&self) -> bool {
        self.0.is_enclosure
    }

    /// The surface, before its placement.
    pub fn surface(&self) -> &dyn Surface {
        &*self.0.surface
    }

    /// The surface, if it is of type `S`.
    pub fn surface_as<S: Surface>(&self) -> Option<&S> {
        (&*self.0.surface as &dyn Any).downcast_ref()
    }

    /// Whether the surface is a single doubly periodic chart.
    pub fn is_periodic(&self) -> bool {
        self.0.charts == [Chart::Periodic]
    }

    #[inline]
    pub(crate) fn point(&self, at: Parameter) -> Point {
        self.0.placement.point(self.0.surface.point(at))
    }

    #[inline]
    pub(crate) fn frame(&self, at: Parameter) -> Frame {
        let (frame, placement) = (self.0.surface.frame(at), &self.0.placement);
        Frame {
            position: placement.point(frame.position),
            along_u: placement.vector(frame.along_u),
            along_v: placement.vector(frame.along_v),
        }
    }

    pub(crate) fn outward(&self) -> f64 {
        self.0.outward
    }

    pub(crate) fn seams(&self) -> &Seams {
        let side = if self.0.is_enclosure { -1.0 } else { 1.0 };
        known(&self.0.seams, || {
            let mut seams = Seams::new(self.surface(), side * self.0.outward);
            seams.sides.iter_mut().flatten().for_each(|seam| seam.angle *= side);
            seams
        })
    }

    /// Whether the surface says that it has edges, or its charts meet at more than a few degrees.
    pub fn has_edges(&self) -> bool {
        // A mesh would find its seams again to say so.
        let says_so = || !self.surface().is_faceted() && self.surface().has_edges();
        *known(&self.0.has_edges, || self.seams().has_edges() || says_so())
    }

    /// The charts of the surface.
    pub fn charts(&self) -> &[Chart] {
        &self.0.charts
    }

    pub(crate) fn shell(&self, chart: usize) -> usize {
        self.0.surface.shell(chart)
    }

    /// Compares the map and its derivatives on opposite sides of each periodic chart, at seven
    /// points that share no symmetry with it.
    fn check_seams(&self) -> Result<(), Error> {
        for chart in
            (0..self.0.charts.len()).filter(|&chart| self.0.charts[chart] == Chart::Periodic)
        {
            for along in (0..7).map(|k| 0.37 + 0.87 * f64::from(k)) {
                for ends in [[[0.0, along], [TAU, along]], [[along, 0.0], [along, TAU]]] {
                    let [a, b] = ends.map(|[u, v]| self.frame(Parameter { chart, u, v }));
                    let gap = distance(a.position, b.position)
                        + distance(a.along_u, b.along_u)
                        + distance(a.along_v, b.along_v);
                    if gap > 1e-6 * (norm(a.along_u) + norm(a.along_v)) {
                        return Err(Error::OpenSeam(a.position));
                    }
                }
            }
        }
        Ok(())
    }

    /// The sign of the enclosed volume, ∮ x·n / 3 by the divergence theorem.
    fn orientation(&self) -> Result<f64, Error> {
        let rule = GaussRule::new(if self.0.charts.len() > 100 { 3 } else { 40 });
        let (square, triangle) = (rule.product(Shape::Square), rule.product(Shape::Triangle));
        let (mut volume, mut area, mut origin) = (0.0, 0.0, None);
        for (chart, cell) in self.0.charts.iter().map(|chart| chart.cell()).enumerate() {
            let samples = if cell.shape() == Shape::Square { &square } else { &triangle };
            for sample in samples.iter().map(|&sample| cell.sample(sample)) {
                let [u, v] = sample.at;
                let frame = self.frame(Parameter { chart, u, v });
                let normal = frame.area_vector();
                if !is_finite(frame.position) || !is_finite(normal) {
                    return Err(Error::Degenerate(frame.position));
                }
                let arm = sub(frame.position, *origin.get_or_insert(frame.position));
                volume += sample.weight * dot(arm, normal) / 3.0;
                area += sample.weight * norm(normal);
            }
        }
        if volume.abs() > 1e-9 * area.powf(1.5) {
            Ok(volume.signum())
        } else {
            Err(Error::NoVolume)
        }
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
