//! The patches of one obstacle, as plain data that can be stored.
//!
//! The names of the variants and of the fields are part of the stored format.

use quadrature::{Cell, Shape};
use serde::{Deserialize, Serialize};
use surface::mesh::{Merged, MergedFacet};
use surface::vector::norm;
use surface::{Body, Patch, PatchPlace, Point, Role, Tiling};

/// The patches of one obstacle, in the simplest form that describes them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PatchLayout {
    /// The numbers of even panels around and across a doubly periodic shape.
    Panels([usize; 2]),
    /// Each patch's chart, and its three or four corners there.
    Cells(Vec<(usize, Vec<[f64; 2]>)>),
    /// Patches that may be graded, or of lower orders.
    Graded(Vec<StoredPatch>),
    /// Such patches on merged facets, which stand for a mesh's own.
    Merged { facets: Vec<StoredFacet>, departure: Departure, patches: Vec<StoredPatch> },
    /// A layout on a body that a plane only grazes, which is [moved](Body::reseated) by `offset`.
    Reseated { offset: Point, departure: Departure, layout: Box<Self> },
}

/// How far the shape that is solved for is from the obstacle's own.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Departure {
    /// The largest distance between the two.
    pub deviation: f64,
    /// The relative error of the field that is expected of it.
    pub error: f64,
}

impl PatchLayout {
    /// The layout of `tiling`, on the `merged` facets if it has any. It is for a grid whose order
    /// is `common_drop` lower than the one that `tiling` was made for.
    pub fn of(tiling: &Tiling, common_drop: u8, merged: Option<&Merged>) -> Self {
        let patches = tiling.patches().iter().map(|patch| StoredPatch::of(patch, common_drop));

        if let Some(merged) = merged {
            return Self::Merged {
                facets: merged.facets.iter().map(StoredFacet::of).collect(),
                departure: Departure { deviation: merged.deviation, error: merged.error },
                patches: patches.collect(),
            };
        }
        if let Some(counts) = tiling.panels() {
            return Self::Panels(counts);
        }

        let is_plain = |own: &Patch| !own.is_graded() && own.place().order_drop == common_drop;
        if tiling.patches().iter().all(is_plain) {
            Self::Cells(patches.map(|patch| (patch.chart, patch.corners)).collect())
        } else {
            Self::Graded(patches.collect())
        }
    }

    /// The patches on `body`, or none if they were made for another body.
    pub fn tiling(&self, body: &Body) -> Option<Tiling> {
        match self {
            Self::Panels(counts) => body.panels(*counts).ok(),
            Self::Cells(cells) => {
                let places = cells.iter().map(|(chart, corners)| plain_place(*chart, corners));
                Tiling::from_places(body, places.collect::<Option<Vec<_>>>()?)
            }
            Self::Graded(patches) => tiling_of(body, patches),
            Self::Merged { facets, patches, .. } => {
                let facets: Vec<MergedFacet> = facets.iter().map(StoredFacet::facet).collect();
                tiling_of(&body.with_facets(&facets)?, patches)
            }
            Self::Reseated { offset, layout, .. } => layout.tiling(&body.reseated(*offset).ok()?),
        }
    }

    /// How far the obstacle was lifted to rest on a plane.
    pub fn lift(&self) -> f64 {
        if let Self::Reseated { offset, .. } = self { norm(*offset) } else { 0.0 }
    }

    /// How far the patches are from the obstacle.
    pub fn departure(&self) -> Departure {
        match self {
            Self::Merged { departure, .. } | Self::Reseated { departure, .. } => *departure,
            Self::Panels(_) | Self::Cells(_) | Self::Graded(_) => Departure::default(),
        }
    }
}

/// A [`MergedFacet`], in the solver's coordinates.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredFacet {
    original: usize,
    is_triangle: bool,
    nodes: Vec<Point>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    role: Option<StoredRole>,
}

/// A [`Role`] other than a wall's.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredRole {
    Sheet,
    Envelope,
    Flush(u8),
    Recess(u8),
    Lid(u8),
}

impl StoredRole {
    fn of(role: Role) -> Option<Self> {
        match role {
            Role::Sheet => Some(Self::Sheet),
            Role::Envelope => Some(Self::Envelope),
            Role::Flush(plane) => Some(Self::Flush(plane)),
            Role::Recess(plane) => Some(Self::Recess(plane)),
            Role::Lid(plane) => Some(Self::Lid(plane)),
            _ => None,
        }
    }

    fn role(self) -> Role {
        match self {
            Self::Sheet => Role::Sheet,
            Self::Envelope => Role::Envelope,
            Self::Flush(plane) => Role::Flush(plane),
            Self::Recess(plane) => Role::Recess(plane),
            Self::Lid(plane) => Role::Lid(plane),
        }
    }
}

impl StoredFacet {
    fn of(facet: &MergedFacet) -> Self {
        Self {
            original: facet.original,
            is_triangle: facet.shape == Shape::Triangle,
            nodes: facet.nodes.clone(),
            role: StoredRole::of(facet.role),
        }
    }

    fn facet(&self) -> MergedFacet {
        let shape = if self.is_triangle { Shape::Triangle } else { Shape::Square };
        let role = self.role.map_or(Role::Wall, StoredRole::role);
        MergedFacet::new(self.original, shape, self.nodes.clone()).with_role(role)
    }
}

/// A [`PatchPlace`], with its cell's three or four corners.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredPatch {
    chart: usize,
    corners: Vec<[f64; 2]>,
    is_graded: [bool; 2],
    order_drop: u8,
}

impl StoredPatch {
    fn of(patch: &Patch, common_drop: u8) -> Self {
        let PatchPlace { chart, cell, is_graded, order_drop, .. } = *patch.place();
        let corners = cell.shape().corners().iter().map(|&at| cell.map(at).at).collect();
        Self { chart, corners, is_graded, order_drop: order_drop - common_drop }
    }

    fn place(&self) -> Option<PatchPlace> {
        let mut place = plain_place(self.chart, &self.corners)?;
        place.is_graded = self.is_graded;
        place.order_drop = self.order_drop;
        Some(place)
    }
}

/// The tiling of `body` by stored `patches`, or none if they do not fit it.
fn tiling_of(body: &Body, patches: &[StoredPatch]) -> Option<Tiling> {
    let places: Vec<PatchPlace> = patches.iter().map(StoredPatch::place).collect::<Option<_>>()?;
    Tiling::from_places(body, places)
}

/// The place of a patch of full order that is not graded. A damaged file may give it neither three
/// nor four `corners`, and there is then none.
fn plain_place(chart: usize, corners: &[[f64; 2]]) -> Option<PatchPlace> {
    let cell = match *corners {
        [a, b, c] => Cell::triangle([a, b, c]),
        [a, b, c, d] => Cell::quadrilateral([a, b, c, d]),
        _ => return None,
    };
    Some(PatchPlace::new(chart, cell))
}
