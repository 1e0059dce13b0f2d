//! The wetted wall of a body: if planes bound the fluid, or if there is fluid inside or behind it.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::geometry::{Setting, Trimmed, cap_depth};
use crate::mesh::{Mesh, Repair};
use crate::vector::{bounds, distance, dot, sub};
use crate::{Body, Error, Parameter, Patch, Placement, Plane, Point, Role, Side, Surface};

/// A point is in a plane if it is this close, over the size of its body.
///
/// Derived: coordinates that are printed with six digits err by up to half of this.
const IN_PLANE: f64 = 1e-5;

/// The tolerance of a cut by a plane that is almost a tangent, over the usual one.
///
/// The usual tolerance would keep a wide strip of wall behind such a plane, where it crosses its
/// own image. A free choice: this keeps that strip narrower than the distance of any node from the
/// cut.
const GRAZING_TOLERANCE: f64 = 1e-3;

/// A plane grazes a body that reaches behind it by less than this many tolerances.
///
/// Derived: the strip that the usual tolerance keeps is then over a two-hundredth of the cut's
/// radius.
const GRAZING_DEPTH: f64 = 100.0;

/// The points inside each chart that stand for it, with its corners.
///
/// A free choice: they lie in both reference shapes, and on no line of symmetry.
const INNER_POINTS: [quadrature::Point; 3] = [[-0.5, -0.4], [0.1, -0.6], [-0.6, 0.2]];

/// Whether a surface has holes before any plane cuts it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Closure {
    Closed,
    Open,
}

impl Body {
    /// Places `surface` with the fluid on one `side` of it, and in front of `planes`, which must be
    /// at right angles.
    ///
    /// What lies in a plane or behind one is dropped, and a [mesh](Mesh::parse_open) may be open
    /// there. A mesh that lies wholly in a plane is kept, and faces the fluid.
    pub fn wetted(
        surface: Arc<dyn Surface>,
        placement: Placement,
        side: Side,
        planes: &[Plane],
    ) -> Result<Self, Error> {
        if surface.is_sheet() && side == Side::Outward {
            return Self::sheet(surface, placement, planes);
        }

        let as_given = Self::unchecked(surface, placement);
        as_given.check_not_loose()?;
        if side == Side::Inward && as_given.has_several_shells() {
            return Err(Error::SeveralShells);
        }

        // Whatever gave a mesh its roles has oriented it too.
        if as_given.surface_as::<Mesh>().is_some() && as_given.roles().any(|own| own != Role::Wall)
        {
            let closure = as_given.closure();
            return as_given.facing(side).trimmed(planes, closure, &[]);
        }

        let closure = as_given.closure();
        as_given.oriented(planes)?.facing(side).trimmed(planes, closure, &[])
    }

    /// Like [`Body::wetted`], for a `surface` that has another fluid inside it.
    pub fn penetrable(
        surface: Arc<dyn Surface>,
        placement: Placement,
        planes: &[Plane],
    ) -> Result<Self, Error> {
        let as_given = Self::unchecked(surface, placement);
        as_given.check_not_loose()?;

        let closure = as_given.closure();
        let body = as_given.oriented(planes)?.with_role(Role::Envelope);
        let body = body.trimmed(planes, closure, &[])?;
        if body.flush_plane().is_some() { Err(Error::NoVolume) } else { Ok(body) }
    }

    /// Like [`Body::wetted`], for a `surface` with no thickness. It may be open or closed.
    ///
    /// Its front is where the normals of its charts point. One that lies wholly in a plane has
    /// fluid on one side only, and so is a flush wall.
    pub fn sheet(
        surface: Arc<dyn Surface>,
        placement: Placement,
        planes: &[Plane],
    ) -> Result<Self, Error> {
        let as_given = Self::unchecked(surface, placement);
        as_given.check_not_loose()?;
        as_given.check_periods()?;

        let sheet = as_given.clone().with_role(Role::Sheet).trimmed(planes, Closure::Open, &[])?;
        if sheet.flush_plane().is_none() {
            return Ok(sheet);
        }

        let wall = match as_given.surface_as::<Mesh>() {
            Some(_) => as_given.oriented(planes)?,
            None if sheet.inverted_shells().is_empty() => as_given,
            None => as_given.reversed(),
        };
        wall.with_role(Role::Wall).trimmed(planes, Closure::Open, &[])
    }

    fn check_not_loose(&self) -> Result<(), Error> {
        match self.surface_as::<Mesh>().and_then(Mesh::fault) {
            Some(fault) => Err(Error::Open(self.placement().point(fault))),
            None => Ok(()),
        }
    }

    fn closure(&self) -> Closure {
        let is_open = self.surface_as::<Mesh>().is_some_and(Mesh::is_open);
        if is_open { Closure::Open } else { Closure::Closed }
    }

    /// The whole body, facing out of the volume that it encloses with the `planes`.
    fn oriented(self, planes: &[Plane]) -> Result<Self, Error> {
        let placement = *self.placement();
        let Some(open_mesh) = self.surface_as::<Mesh>().filter(|mesh| mesh.is_open()) else {
            return self.facing_outward();
        };

        // Only the planes can close an open mesh, so it must be trimmed once to find its outside.
        let unoriented = self.clone().trimmed(planes, Closure::Open, &[])?;
        if unoriented.flush_plane().is_none() {
            let openings = open_mesh.openings().map(|point| placement.point(point));
            check_openings(openings, planes, self.tolerance())?;
        }

        let oriented = open_mesh.with_flipped(&unoriented.inverted_shells());
        Ok(Self::unchecked(Arc::new(oriented), placement))
    }

    /// The index of the plane that a [wetted](Body::wetted) body lies in. It then has no inside.
    pub fn flush_plane(&self) -> Option<usize> {
        self.setting()?.flush
    }

    /// The planes along which the body's wall is open. Its mirror images in them close it.
    pub fn planes_met(&self) -> &[Plane] {
        self.setting().map_or(&[], |setting| &setting.met)
    }

    /// Each plane that cuts only a shallow cap from a closed and smooth body, with the depth of
    /// that cap. Rounded coordinates sink a ball so into the floor that it is meant to rest on.
    pub fn grazing_planes(&self) -> Vec<(Plane, f64)> {
        let whole = self.whole();
        let is_closed = !self.is_enclosure() && self.roles().all(Role::has_inside);
        if self.planes_met().is_empty() || !is_closed || whole.surface().is_faceted() {
            return Vec::new();
        }

        let deepest = GRAZING_DEPTH * whole.tolerance();
        let depths = self.planes_met().iter().map(|&plane| (plane, cap_depth(whole, plane)));
        depths
            .filter_map(|(plane, depth)| Some((plane, depth.filter(|&own| own < deepest)?)))
            .collect()
    }

    /// Whether a whole chart of the body, or any point of a sheet, lies within `clearance` of a
    /// plane, but not in it.
    pub fn hovers(&self, clearance: f64) -> bool {
        let hovers_over = |plane: &Plane| {
            let is_close = |point: Point| plane.height(point) <= clearance;
            (0..self.charts().len()).any(|chart| match self.role(chart) {
                Role::Sheet => self.samples_of(chart).any(is_close),
                _ => self.samples_of(chart).all(is_close),
            })
        };

        // What lay in a plane is gone. A chart that a cut has left is close only if it is tiny.
        self.planes().iter().filter(|plane| !self.planes_met().contains(plane)).any(hovers_over)
    }

    /// The body moved by `offset`, and cut exactly by any [grazing planes](Body::grazing_planes).
    pub fn reseated(&self, offset: Point) -> Result<Self, Error> {
        let grazed: Vec<Plane> =
            self.grazing_planes().into_iter().map(|(plane, _)| plane).collect();
        self.whole().moved(offset)?.trimmed(self.planes(), Closure::Closed, &grazed)
    }

    /// The point nearest to `point` that lies in all the [planes met](Body::planes_met).
    ///
    /// The cones from there to the wall make up the body, since those to the planes are flat.
    pub(crate) fn apex(&self, point: Point) -> Point {
        self.planes_met().iter().fold(point, |point, plane| plane.foot(point))
    }

    /// The body before any plane cut it.
    pub(crate) fn whole(&self) -> &Self {
        self.setting().and_then(|setting| setting.whole.as_ref()).unwrap_or(self)
    }

    /// Another `surface`, which is already in its place, with the same planes and the same side
    /// wetted.
    pub(crate) fn with_surface(&self, surface: Arc<dyn Surface>) -> Result<Self, Error> {
        let side = if self.is_enclosure() { Side::Inward } else { Side::Outward };
        Self::wetted(surface, Placement::default(), side, self.planes())
    }

    /// All planes that bound the fluid.
    pub(crate) fn planes(&self) -> &[Plane] {
        self.setting().map_or(&[], |setting| &setting.planes)
    }

    /// Whether there are several shells, or were before a mesh's inner ones were dropped.
    fn has_several_shells(&self) -> bool {
        let is_drop = |repair: &Repair| matches!(repair, Repair::DroppedInnerShells(_));
        let had_inner_shells =
            self.surface_as::<Mesh>().is_some_and(|mesh| mesh.repairs().iter().any(is_drop));
        had_inner_shells || (1..self.charts().len()).any(|chart| self.shell(chart) != self.shell(0))
    }

    /// The corners and some inner points of each chart.
    fn sample_points(&self) -> impl Iterator<Item = Point> {
        (0..self.charts().len()).flat_map(|chart| self.samples_of(chart))
    }

    fn samples_of(&self, chart: usize) -> impl Iterator<Item = Point> {
        let cell = self.charts()[chart].cell();
        let places = cell.shape().corners().iter().copied().chain(INNER_POINTS);
        places.map(move |at| self.point(Parameter::in_chart(chart, cell.map(at).at)))
    }

    /// The distance within which a point of this body lies in a plane.
    fn tolerance(&self) -> f64 {
        let [low, high] = bounds(self.sample_points());
        IN_PLANE * distance(low, high)
    }

    /// What remains in front of all `planes`. Those that are `grazed` cut it with no tolerance to
    /// speak of.
    fn trimmed(self, planes: &[Plane], closure: Closure, grazed: &[Plane]) -> Result<Self, Error> {
        if planes.is_empty() {
            return Ok(self);
        }

        let is_open = closure == Closure::Open;
        let tolerance = self.tolerance();
        let mut remains = self.clone();
        let mut setting =
            Setting { whole: None, planes: planes.to_vec(), met: Vec::new(), flush: None };

        for (index, &plane) in planes.iter().enumerate() {
            let is_in_plane = |point: Point| plane.height(point).abs() <= tolerance;
            if is_open && self.sample_points().all(is_in_plane) {
                setting.flush = Some(index);
                setting.met.push(plane);
                continue;
            }

            let share = if grazed.contains(&plane) { GRAZING_TOLERANCE } else { 1.0 };
            let trimmed = Trimmed::new(&remains, plane, index, share * tolerance);
            if trimmed.charts().is_empty() {
                return Err(Error::BehindPlane(index));
            }

            // An open wall meets its image in each plane that it touches, even if it loses nothing.
            if trimmed.is_cut() || (is_open && remains.sample_points().any(is_in_plane)) {
                remains = remains.part(trimmed.seams(), Arc::new(trimmed));
                setting.whole = Some(self.clone());
                setting.met.push(plane);
            }
        }

        Ok(remains.with_setting(setting))
    }

    /// The shells whose volume is negative. On a flush body, those that face away from the fluid.
    fn inverted_shells(&self) -> Vec<usize> {
        let flush_normal = self.flush_plane().map(|plane| self.planes()[plane].normal());

        // Each sum is three times a volume, or for a flush shell its area with a sign.
        let mut apices = BTreeMap::new();
        let mut sums = BTreeMap::new();
        for patch in Patch::whole_charts(self) {
            let shell = self.shell(patch.chart());
            let apex = *apices.entry(shell).or_insert_with(|| self.apex(patch.ball().centre));
            let sum = sums.entry(shell).or_insert(0.0);
            for node in patch.rough_nodes() {
                let arm = flush_normal.unwrap_or(sub(node.position, apex));
                *sum += node.weight * dot(node.normal, arm);
            }
        }

        sums.into_iter().filter(|&(_, sum)| sum < 0.0).map(|(shell, _)| shell).collect()
    }
}

/// Refuses any of `openings` that lies in the fluid, by more than `tolerance` from every plane.
fn check_openings(
    mut openings: impl Iterator<Item = Point>,
    planes: &[Plane],
    tolerance: f64,
) -> Result<(), Error> {
    match openings.find(|&point| planes.iter().all(|plane| plane.height(point) > tolerance)) {
        Some(near) => Err(Error::Open(near)),
        None => Ok(()),
    }
}
