//! The wetted wall of a body, if planes bound the fluid or the fluid is inside it.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::geometry::{Setting, Trimmed};
use crate::mesh::{Mesh, Repair};
use crate::vector::{bounds, distance, dot, sub};
use crate::{Body, Error, Parameter, Patch, Placement, Plane, Point, Side, Surface};

/// A point is in a plane if it is this close, over the size of its body. That covers coordinates printed with six digits.
const IN_PLANE: f64 = 1e-5;

impl Body {
    /// Places `surface` with the fluid on one `side` of it, and in front of `planes`, which must be at right angles.
    ///
    /// What lies in a plane or behind one is dropped, and a [mesh](Mesh::parse_open) may be open there. One that lies
    /// wholly in a plane is kept, and faces the fluid.
    pub fn wetted(
        surface: Arc<dyn Surface>,
        placement: Placement,
        side: Side,
        planes: &[Plane],
    ) -> Result<Self, Error> {
        let given = Self::unchecked(surface.clone(), placement);
        if side == Side::Inward && given.has_several_shells() {
            return Err(Error::SeveralShells);
        }
        let Some(mesh) = given.surface_as::<Mesh>().filter(|mesh| mesh.is_open()) else {
            return Self::new(surface, placement)?.facing(side).trimmed(planes, false);
        };
        let tolerance = given.tolerance();
        let is_wetted = |point: &Point| planes.iter().all(|plane| plane.height(*point) > tolerance);
        let body = given.clone().trimmed(planes, true)?;
        let mut openings = mesh.openings().map(|point| placement.point(point));
        if let Some(near) = openings.find(is_wetted).filter(|_| body.flush_plane().is_none()) {
            return Err(Error::Open(near));
        }
        let inverted: Vec<usize> = body
            .shell_volumes()
            .into_iter()
            .filter(|&(_, volume)| volume < 0.0)
            .map(|(shell, _)| shell)
            .collect();
        Self::unchecked(Arc::new(mesh.with_flipped(&inverted)), placement)
            .facing(side)
            .trimmed(planes, true)
    }

    /// The index of the plane that a [wetted](Body::wetted) body lies in. It then has no inside.
    pub fn flush_plane(&self) -> Option<usize> {
        self.setting()?.flush
    }

    /// The planes along which its wall is open. Its mirror images in them close it.
    pub fn planes_met(&self) -> &[Plane] {
        self.setting().map_or(&[], |setting| &setting.met)
    }

    /// The point nearest to `point` that lies in all those planes. The cones from it to the wall make up the body.
    pub(crate) fn apex(&self, point: Point) -> Point {
        self.planes_met().iter().fold(point, |point, plane| plane.foot(point))
    }

    /// The body before any plane cut it.
    pub(crate) fn whole(&self) -> &Self {
        self.setting().and_then(|setting| setting.whole.as_ref()).unwrap_or(self)
    }

    /// Another `surface`, which is already in its place, in the same setting.
    pub(crate) fn with_surface(&self, surface: Arc<dyn Surface>) -> Result<Self, Error> {
        let side = if self.is_enclosure() { Side::Inward } else { Side::Outward };
        Self::wetted(
            surface,
            Placement::default(),
            side,
            self.setting().map_or(&[], |setting| &setting.planes),
        )
    }

    fn has_several_shells(&self) -> bool {
        let mut repairs = self.surface_as::<Mesh>().into_iter().flat_map(Mesh::repairs);
        repairs.any(|repair| matches!(repair, Repair::DroppedInnerShells(_)))
            || (1..self.charts().len()).any(|chart| self.shell(chart) != self.shell(0))
    }

    /// The corners and some inner points of each chart.
    fn outline_points(&self) -> impl Iterator<Item = Point> {
        self.charts().iter().enumerate().flat_map(move |(chart, kind)| {
            let (cell, inner) = (kind.cell(), [[-0.5, -0.4], [0.1, -0.6], [-0.6, 0.2]]);
            cell.shape().corners().iter().copied().chain(inner).map(move |at| {
                let [u, v] = cell.map(at).at;
                self.point(Parameter { chart, u, v })
            })
        })
    }

    fn tolerance(&self) -> f64 {
        let [low, high] = bounds(self.outline_points());
        IN_PLANE * distance(low, high)
    }

    /// An open wall takes its angles from every plane that it touches, even if nothing is cut off.
    fn trimmed(self, planes: &[Plane], is_open: bool) -> Result<Self, Error> {
        if planes.is_empty() {
            return Ok(self);
        }
        let (tolerance, mut body) = (self.tolerance(), self.clone());
        let mut setting =
            Setting { whole: None, planes: planes.to_vec(), met: Vec::new(), flush: None };
        for (index, plane) in planes.iter().enumerate() {
            let is_in_plane = |point| plane.height(point).abs() <= tolerance;
            if is_open && self.outline_points().all(is_in_plane) {
                setting.flush = Some(index);
                setting.met.push(*plane);
                continue;
            }
            let (trimmed, is_cut) = Trimmed::new(&body, *plane, tolerance);
            if trimmed.charts().is_empty() {
                return Err(Error::BehindPlane(index));
            }
            if is_cut || is_open && body.outline_points().any(is_in_plane) {
                body = body.part(trimmed.seams(), Arc::new(trimmed));
                setting.whole = Some(self.clone());
                setting.met.push(*plane);
            }
        }
        Ok(body.with_setting(setting))
    }

    /// For each shell, a number with the sign of its volume. That of a flush one is positive if it faces the fluid.
    fn shell_volumes(&self) -> BTreeMap<usize, f64> {
        let flush =
            self.setting().and_then(|setting| Some(setting.planes[setting.flush?].normal()));
        let mut shells = BTreeMap::new();
        for patch in Patch::whole_charts(self) {
            let (apex, volume) = shells
                .entry(self.shell(patch.chart()))
                .or_insert_with(|| (self.apex(patch.ball().centre), 0.0));
            for node in patch.rough_nodes() {
                *volume +=
                    node.weight * dot(node.normal, flush.unwrap_or(sub(node.position, *apex)));
            }
        }
        shells.into_iter().map(|(shell, (_, volume))| (shell, volume)).collect()
    }
}
