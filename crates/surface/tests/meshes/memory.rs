//! The limits on a mesh's size.

use std::f64::consts::TAU;

use surface::Surface;
use surface::mesh::{Error, Format, Mesh};

use crate::bodies::{binary_stl, obj, placed, text_stl};

#[test]
fn a_mesh_is_refused_just_below_its_footprint() {
    let boxes: Vec<_> =
        (0..50).flat_map(|k| placed([1.0; 3], [2.0 * f64::from(k), 0.0, 0.0])).collect();
    for bytes in [binary_stl("boxes", &boxes), text_stl("boxes", &boxes).into_bytes()] {
        let footprint = Mesh::parse(&bytes, Format::Stl).unwrap().footprint();
        let within = |memory| Mesh::parse_within(&bytes, Format::Stl, memory);
        assert_eq!(within(footprint).unwrap().charts().len(), 600);
        assert!(matches!(within(footprint - 1), Err(Error::Memory { facets: 599, .. })));
    }
}

#[test]
fn vertices_and_names_count_towards_the_memory() {
    let names: String = (0..10_000).map(|k| format!("g {k}\n")).collect();
    for extra in ["v 0 0 0\n".repeat(10_000), names] {
        let text = obj([""; 6]) + &extra;
        let within = |memory| Mesh::parse_within(text.as_bytes(), Format::Obj, memory);
        assert!(matches!(within(500_000), Err(Error::Memory { .. })));
        assert_eq!(within(20_000_000).unwrap().charts().len(), 6);
    }
}

#[test]
fn a_polygon_may_have_2000_corners() {
    let cone = |corners: usize| {
        let rim = (0..corners).map(|k| (TAU * k as f64 / corners as f64).sin_cos());
        let vertices: Vec<_> = rim.map(|(y, x)| [x, y, 0.0]).chain([[0.0, 0.0, 1.0]]).collect();
        let sides = (0..corners).map(|k| vec![k, (k + 1) % corners, corners]);
        Mesh::from_polygons(&vertices, &sides.chain([(0..corners).collect()]).collect::<Vec<_>>())
    };
    assert_eq!(cone(2000).unwrap().charts().len(), 3998);
    assert!(matches!(cone(2001), Err(Error::Limit { limit: 2000, .. })));
}
