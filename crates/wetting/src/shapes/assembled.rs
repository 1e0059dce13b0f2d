//! A body from the walls that remain of some shapes, with the parts of them all.

use std::collections::HashMap;
use std::sync::Arc;

use surface::mesh::{FlatTriangle, Mesh};
use surface::{Body, Error, Placement, Plane, Side};

use super::shape::{Inside, Shape};
use crate::soup::{Face, Role, Soup};
use crate::wetted::Member;

/// The body with these `walls` and sheets, which come from these `shapes`. Each shape follows its
/// index.
///
/// Its charts of origin are those of each shape in turn, and then one for lids. Its parts are, for
/// each shape in turn, one for the whole shape and then the shape's own. Stored runs rely on both
/// orders.
pub fn assembled(
    walls: &Soup,
    shapes: &[(usize, &Shape)],
    planes: &[Plane],
) -> Result<(Body, Vec<Member>), Error> {
    if walls.faces.is_empty() {
        return Err(Error::NoVolume);
    }

    let mut names = Vec::new();
    let mut members = Vec::new();
    let mut parts_of_charts = Vec::new();
    let mut first_charts = HashMap::new();
    for &(index, shape) in shapes {
        let whole = names.len();
        names.push(String::new());
        names.extend(shape.surface.parts());
        members.push(Member { shape: index, whole: Some(whole), parts: whole + 1..names.len() });

        first_charts.insert(index, parts_of_charts.len());
        for chart in 0..shape.surface.charts().len() {
            let own = shape.surface.parts_of(chart).into_iter().map(|part| whole + 1 + part);
            parts_of_charts.push([whole].into_iter().chain(own).collect());
        }
    }

    let chart_of_lids = parts_of_charts.len();
    parts_of_charts.push(Vec::new());

    let is_penetrable = shapes.iter().any(|(_, shape)| shape.inside == Inside::OtherFluid);
    let role_of = |face: &Face| match face.role {
        Role::Baffled(role) => role,
        Role::Sheet => surface::Role::Sheet,
        _ if is_penetrable => surface::Role::Envelope,
        _ => surface::Role::Wall,
    };

    // A mesh faces out of the volume that it bounds, and in a room that is the fluid.
    let is_room = shapes.iter().any(|(_, shape)| shape.mending.fluid == Side::Inward);
    let triangle = |face @ &Face { corners: [a, b, c], origin, .. }: &Face| FlatTriangle {
        corners: if is_room { [a, c, b] } else { [a, b, c] },
        chart: match role_of(face) {
            surface::Role::Lid(_) => chart_of_lids,
            _ => first_charts[&origin.shape] + origin.chart,
        },
    };
    let triangles: Vec<FlatTriangle> = walls.faces.iter().map(triangle).collect();

    let mesh = Mesh::assembled(&walls.vertices, &triangles, names, parts_of_charts.into_iter());
    let mesh = mesh.with_roles(walls.faces.iter().map(role_of));
    let fluid = if is_room { Side::Inward } else { Side::Outward };
    Ok((Body::wetted(Arc::new(mesh), Placement::default(), fluid, planes)?, members))
}
