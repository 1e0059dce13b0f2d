use std::any::Any;
use std::f64::consts::TAU;
use std::fmt;
use std::sync::Arc;

use quadrature::{GaussRule, Order, Shape};

use crate::error::positive;
use crate::vector::{distance, dot, is_finite, norm, sub};
use crate::{Chart, Error, Frame, Parameter, Patch, Placement, Point, Surface, Tiling};

/// A [`Surface`] in its place, with the normal pointing outward. It is cheap to clone.
#[derive(Clone)]
pub struct Body(Arc<Placed>);

struct Placed {
    surface: Arc<dyn Surface>,
    placement: Placement,
    charts: Vec<Chart>,
    /// ±1, so that this times along_u × along_v points outward.
    outward: f64,
}

impl Body {
    /// Places `surface`, and finds which side is outside from the sign of its volume.
    pub fn new(surface: Arc<dyn Surface>, placement: Placement) -> Result<Self, Error> {
        let charts = surface.charts();
        let as_given =
            Placed { surface: surface.clone(), placement, charts: charts.clone(), outward: 1.0 };
        let as_given = Self(Arc::new(as_given));
        as_given.check_seams()?;
        let outward = as_given.orientation()?;
        Ok(Self(Arc::new(Placed { surface, placement, charts, outward })))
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

    /// One patch for each chart.
    pub(crate) fn whole_charts(&self) -> impl Iterator<Item = Patch> {
        self.0.charts.iter().enumerate().map(|(index, chart)| Patch::new(self, index, chart.cell()))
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

    /// The charts of the surface.
    pub fn charts(&self) -> &[Chart] {
        &self.0.charts
    }

    pub(crate) fn shell(&self, chart: usize) -> usize {
        self.0.surface.shell(chart)
    }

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

    fn orientation(&self) -> Result<f64, Error> {
        let rule = GaussRule::new(if self.0.charts.len() > 100 { 3 } else { 40 });
        let (square, triangle) = (rule.product(Shape::Square), rule.product(Shape::Triangle));
        let (mut volume, mut area, mut origin) = (0.0, 0.0, None);
        for patch in self.whole_charts() {
            for sample in if patch.shape() == Shape::Square { &square } else { &triangle } {
                let frame = patch.frame(sample.at);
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
