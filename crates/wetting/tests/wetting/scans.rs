//! A ball of many facets, with each of the flaws that scans have.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use surface::mesh::{Flaw, Import};
use surface::vector::{add_scaled, distance, scale};
use surface::{Error, Placement, Plane, Point};
use wetting::{Fineness, Shape, Wetted, wet};

use crate::common::Measures;

const RINGS: usize = 40;
const SECTORS: usize = 80;

/// A unit ball. Welding joins the vertices at its poles.
#[derive(Clone)]
struct Scan {
    vertices: Vec<Point>,
    faces: Vec<[usize; 3]>,
}

fn vertex(ring: usize, sector: usize) -> usize {
    ring * SECTORS + sector % SECTORS
}

impl Scan {
    fn new() -> Self {
        let mut scan = Self { vertices: Vec::new(), faces: Vec::new() };
        for (ring, sector) in (0..=RINGS).flat_map(|ring| (0..SECTORS).map(move |own| (ring, own)))
        {
            let (sin, cos) = (PI * ring as f64 / RINGS as f64).sin_cos();
            let radius = if ring == RINGS { 0.0 } else { sin };
            let angle = TAU * sector as f64 / SECTORS as f64;
            scan.vertices.push([radius * angle.cos(), radius * angle.sin(), cos]);

            if ring < RINGS {
                let [a, b] = [sector, sector + 1].map(|own| vertex(ring, own));
                let [d, c] = [sector, sector + 1].map(|own| vertex(ring + 1, own));
                scan.faces.extend([[a, d, c], [a, c, b]]);
            }
        }
        scan
    }

    /// The scan without the faces that have a corner which passes the `test`.
    fn without(mut self, test: impl Fn(Point) -> bool) -> Self {
        self.faces.retain(|face| !face.iter().any(|&corner| test(self.vertices[corner])));
        self
    }

    fn shape(&self) -> Shape {
        let mesh = Import::default().polygons(&self.vertices, &self.faces).unwrap();
        Shape::new(Arc::new(mesh), Placement::default())
    }
}

fn mended(shape: Shape, planes: &[Plane]) -> Result<Wetted, Error> {
    wet(&[shape], planes, Fineness::new(0.03, 1.0), &[]).map_err(|(_, error)| error)
}

/// Checks that a `scan` has one `flaw` at about this `place`, and is whole once that is mended.
fn check(scan: &Scan, flaw: Flaw, place: Point) {
    let whole = Measures::of(&mended(Scan::new().shape(), &[]).unwrap());
    let wetted = mended(scan.shape(), &[]).unwrap();

    let [(0, mend)] = wetted.mends[..] else { panic!("{:?}", wetted.mends) };
    assert_eq!(mend.flaw, flaw);
    assert!(distance(mend.place, place) < 0.2, "{mend:?}");
    assert!(Measures::of(&wetted).error(whole) < 1e-4, "{flaw}");
    assert!(wetted.makings[0].error < 1e-3, "{flaw}");
}

#[test]
fn a_missing_facet_is_capped() {
    let mut scan = Scan::new();
    let [corner, ..] = scan.faces.remove(2345);
    check(&scan, Flaw::Pinhole, scan.vertices[corner]);
}

#[test]
fn a_hairline_crack_is_closed() {
    let mut scan = Scan::new();
    let torn = vertex(15, 7);
    let copy = scan.vertices.len();
    scan.vertices.push(add_scaled(scan.vertices[torn], 5e-4, [0.0, 0.0, -1.0]));

    for face in scan.faces.iter_mut().filter(|face| face.iter().all(|&own| own / SECTORS >= 15)) {
        *face = face.map(|corner| if corner == torn { copy } else { corner });
    }
    check(&scan, Flaw::Crack, scan.vertices[torn]);
}

#[test]
fn a_vertex_that_slipped_is_put_back() {
    let mut scan = Scan::new();
    let slipped = vertex(18, 30);
    let place =
        scale(add_scaled(scan.vertices[vertex(18, 31)], 1.0, scan.vertices[vertex(19, 32)]), 0.5);
    scan.vertices[slipped] = scale(place, 1.02);
    scan.vertices[vertex(18, 31)] = scale(scan.vertices[vertex(18, 31)], 1.03);

    let wetted = mended(scan.shape(), &[]).unwrap();
    assert!(wetted.mends.iter().any(|(_, mend)| mend.flaw == Flaw::Fold), "{:?}", wetted.mends);
    let whole = Measures::of(&mended(Scan::new().shape(), &[]).unwrap());
    assert!(Measures::of(&wetted).error(whole) < 1e-3);
}

#[test]
fn specks_are_dropped_whether_open_or_closed() {
    for faces in [&[[0, 1, 2]][..], &[[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]]] {
        let mut scan = Scan::new();
        let first = scan.vertices.len();
        scan.vertices.extend([
            [1.1, 0.0, 0.0],
            [1.11, 0.0, 0.0],
            [1.1, 0.01, 0.0],
            [1.1, 0.0, 0.01],
        ]);
        scan.faces.extend(faces.iter().map(|face| face.map(|corner| first + corner)));
        check(&scan, Flaw::Crumb, [1.1, 0.0, 0.0]);
    }
}

#[test]
fn a_large_opening_is_refused_at_its_rim_unless_it_is_to_be_filled() {
    let open = Scan::new().without(|[_, _, z]| z < -0.71);
    let Err(Error::Open(near)) = mended(open.shape(), &[]) else { panic!("it is open") };
    assert!((near[2] + 0.5_f64.sqrt()).abs() < 1e-9, "{near:?}");

    let height = 1.0 - 0.5_f64.sqrt();
    let volume = PI * (4.0 - height * height * (3.0 - height)) / 3.0;
    let filled = mended(open.shape().fill_holes(), &[]).unwrap();
    assert!(
        Measures::of(&filled).error(Measures { area: 2.0 * PI * (2.25 - height), volume }) < 4e-3
    );

    // The rim of a half is partly in its mirror.
    let half = open.without(|[x, _, _]| x < -1e-9).shape().fill_holes();
    let mirror = Plane::new([0.0; 3], [1.0, 0.0, 0.0]).unwrap();
    let found = Measures::of(&mended(half, &[mirror]).unwrap());
    assert!((2.0 * found.volume / Measures::of(&filled).volume - 1.0).abs() < 1e-9);
}
