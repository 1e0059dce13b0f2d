use std::any::Any;
use std::fmt;
use std::sync::Arc;

use quadrature::{GaussRule, Shape};

use crate::error::positive;
use crate::vector::{dot, is_finite, norm, sub};
use crate::{Chart, Error, Frame, Parameter, Patch, Placement, Point, Surface};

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

/// The patches that cover one body.
#[derive(Debug, Clone)]
pub struct Tiling {
    pub(crate) patches: Vec<Patch>,
    /// The counts along u and v, if the patches are a periodic grid with u running fastest.
    pub(crate) panels: Option<[usize; 2]>,
}

impl Tiling {
    /// The patches.
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }
}

impl Body {
    /// Places `surface`, and finds which side is outside from the sign of its volume.
    pub fn new(surface: Arc<dyn Surface>, placement: Placement) -> Result<Self, Error> {
        let charts = surface.charts();
        let as_given =
            Placed { surface: surface.clone(), placement, charts: charts.clone(), outward: 1.0 };
        let outward = Self(Arc::new(as_given)).orientation()?;
        Ok(Self(Arc::new(Placed { surface, placement, charts, outward })))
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
