//! Gluing the faces of sheets to each other, where they neither end nor branch.

use std::collections::HashSet;

use surface::mesh::triangle::sides;

use super::glued::Glued;
use super::labels::Cover;
use crate::edges::{Edge, Edges, Side, edges_of};
use crate::soup::Soup;

/// Two faces that have an edge to themselves.
struct Hinge {
    edge: Edge,
    faces: [usize; 2],
}

/// Adds `sheets` to the `walls`, whose vertices they share. Each takes the origin of its `cover`.
pub fn add(walls: &mut Glued, mut sheets: Soup, cover: &Cover) {
    for index in 0..sheets.faces.len() {
        let face = sheets.faces[index];
        let chosen = cover.foremost(sheets.points(&face), face.slack);
        if let Some(chosen) = chosen.filter(|chosen| chosen.role == face.role) {
            sheets.faces[index].origin = chosen.origin;
        }
    }

    let hinges = hinges(&sheets, &walls.soup);
    orient(&mut sheets, &hinges);

    // On a one-sided sheet some faces must disagree, and those stay apart.
    let first = walls.add_unglued(&sheets.faces);
    for Hinge { edge: [from, to], faces } in hinges {
        for [left, right] in [faces, [faces[1], faces[0]]] {
            let side_of = |face: usize, ends: [usize; 2]| {
                let k = sides(sheets.faces[face].corners).iter().position(|&own| own == ends)?;
                Some(3 * (first + face) + k)
            };
            if let (Some(own), Some(other)) =
                (side_of(left, [from, to]), side_of(right, [to, from]))
            {
                walls.glue(Some(own), Some(other));
            }
        }
    }
}

fn hinges(sheets: &Soup, walls: &Soup) -> Vec<Hinge> {
    if sheets.faces.is_empty() {
        return Vec::new();
    }

    let of_walls: HashSet<Edge> =
        walls.faces.iter().flat_map(|own| edges_of(own.corners)).collect();
    let edges = Edges::of(sheets);
    let hinge = |sides: &[Side]| match sides {
        [a, b] if !of_walls.contains(&a.edge) => {
            Some(Hinge { edge: a.edge, faces: [a.face, b.face] })
        }
        _ => None,
    };
    edges.iter().filter_map(hinge).collect()
}

/// Turns the faces that hang together by `hinges` the way that most of their area faces.
fn orient(sheets: &mut Soup, hinges: &[Hinge]) {
    let mut neighbours = vec![Vec::new(); sheets.faces.len()];
    for &Hinge { edge, faces: [a, b] } in hinges {
        let runs_along = |face: usize| sides(sheets.faces[face].corners).contains(&edge);
        let agree = runs_along(a) != runs_along(b);
        neighbours[a].push((b, agree));
        neighbours[b].push((a, agree));
    }

    let mut is_like_seed = vec![None; sheets.faces.len()];
    for seed in 0..sheets.faces.len() {
        let mut members = Vec::new();
        let mut waiting = vec![(seed, true)];
        while let Some((face, is_like)) = waiting.pop() {
            if is_like_seed[face].is_none() {
                is_like_seed[face] = Some(is_like);
                members.push((face, is_like));
                waiting
                    .extend(neighbours[face].iter().map(|&(next, agree)| (next, is_like == agree)));
            }
        }

        let vote = |&(face, is_like): &(usize, bool)| {
            let area = sheets.area(&sheets.faces[face]);
            if is_like { area } else { -area }
        };
        let seed_wins = members.iter().map(vote).sum::<f64>() >= 0.0;
        for (face, _) in members.into_iter().filter(|&(_, is_like)| is_like != seed_wins) {
            sheets.faces[face].corners.reverse();
        }
    }
}
