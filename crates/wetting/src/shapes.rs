//! Which shapes need mending, which of them meet, and so what each body is made of.

mod assembled;
mod draft;
mod grazing;
mod shape;
mod union;

use std::collections::BTreeMap;

use rayon::prelude::*;
use surface::mesh::Mend;
use surface::{Body, Conflict, DisjointSets, Error, Plane, Point, Role, Solids};

use crate::boxes::Boxes;
use crate::fineness::Fineness;
use crate::mending::Surroundings;
use crate::wetted::{Making, Wetted};
use draft::Draft;
pub use shape::Shape;

/// The walls of the fluid that lies outside all `shapes` and in front of the `planes`, which must
/// be at right angles. At most one shape may be a room. An error comes with the index of a shape at
/// fault.
///
/// If a room has several chambers, the `witnesses` tell which of them are meant: they are points
/// that should lie in the fluid. Without any it is the largest.
pub fn wet(
    shapes: &[Shape],
    planes: &[Plane],
    fineness: Fineness,
    witnesses: &[Point],
) -> Result<Wetted, (usize, Error)> {
    let surroundings = Surroundings { planes, fineness, witnesses };
    let draft =
        |(index, shape)| Draft::new(index, shape, surroundings).map_err(|error| (index, error));
    let mut drafts: Vec<Draft> = shapes.iter().enumerate().map(draft).collect::<Result<_, _>>()?;

    let mut survey = Survey::of(&drafts, fineness)?;
    if survey.mend_flawed(&mut drafts, surroundings)? {
        survey = Survey::of(&drafts, fineness)?;
    }

    if survey.ease_grazing(&mut drafts, surroundings) {
        survey = Survey::of(&drafts, fineness)?;
    }

    let mut links = survey.links(&drafts, fineness)?;
    loop {
        let (bodies, mut makings, mends) = make_all(&drafts, &links, surroundings)?;
        let shape_of = |body: usize| makings[body].members[0].shape;
        let of_shapes = |(body, error)| (shape_of(body), renumbered(error, shape_of));

        let (solids, conflicts) = if links.is_empty() {
            (survey.solids.clone(), Vec::new())
        } else {
            Solids::survey(&bodies, &|_, _| 0.0).map_err(of_shapes)?
        };

        // The triangles of a curved wall may reach a body that the wall itself only grazed.
        match conflicts.first() {
            Some(&Conflict::Contact { bodies: [first, second], near }) if first != second => {
                links.push(joinable([first, second].map(shape_of), near, &drafts)?);
            }
            Some(conflict) => return Err(of_shapes(conflict.refusal())),
            None => {
                count_mends(&mut makings, &mends, &solids, fineness);
                return Ok(Wetted { bodies, makings, solids, mends });
            }
        }
    }
}

/// The bodies, how each was made, and what was mended in each shape.
type AllMade = (Vec<Body>, Vec<Making>, Vec<(usize, Mend)>);

/// One body for each set of `drafts` that the `links` connect, in the order of their first members.
fn make_all(
    drafts: &[Draft],
    links: &[[usize; 2]],
    surroundings: Surroundings,
) -> Result<AllMade, (usize, Error)> {
    let mut sets = DisjointSets::new(drafts.len());
    let mut is_linked = vec![false; drafts.len()];
    for &[first, second] in links {
        sets.join(first, second);
        is_linked[first] = true;
        is_linked[second] = true;
    }

    let mut clusters: BTreeMap<usize, Vec<&Draft>> = BTreeMap::new();
    for draft in drafts {
        clusters.entry(sets.root(draft.index)).or_default().push(draft);
    }

    let (mut bodies, mut makings, mut mends) = AllMade::default();
    for members in clusters.into_values() {
        let made = union::make(&members, is_linked[members[0].index], surroundings)?;
        bodies.push(made.body);
        makings.push(made.making);
        mends.extend(made.mends);
    }
    Ok((bodies, makings, mends))
}

/// Adds the error that the `mends` cause to that of each body.
fn count_mends(
    makings: &mut [Making],
    mends: &[(usize, Mend)],
    solids: &Solids,
    fineness: Fineness,
) {
    let mut of_shape: BTreeMap<usize, Vec<Mend>> = BTreeMap::new();
    for &(shape, mend) in mends {
        of_shape.entry(shape).or_default().push(mend);
    }

    for (body, making) in makings.iter_mut().enumerate() {
        let own = making.members.iter().filter_map(|member| of_shape.remove(&member.shape));
        making.error += fineness.error_of(&own.flatten().collect::<Vec<_>>(), solids.area(body));
    }
}

/// An `error` among bodies, with each body's index replaced by that of its shape.
fn renumbered(error: Error, shape_of: impl Fn(usize) -> usize) -> Error {
    match error {
        Error::Overlap { bodies, near } => Error::Overlap { bodies: bodies.map(shape_of), near },
        Error::OutsideEnclosure(body) => Error::OutsideEnclosure(shape_of(body)),
        other => other,
    }
}

/// The conflicts among the drafts that have a body.
struct Survey {
    /// For each body, the index of its shape.
    shapes: Vec<usize>,
    solids: Solids,
    conflicts: Vec<Conflict>,
}

impl Survey {
    fn of(drafts: &[Draft], fineness: Fineness) -> Result<Self, (usize, Error)> {
        let with_bodies =
            drafts.iter().filter_map(|draft| Some((draft.index, draft.body.clone()?)));
        let (shapes, bodies): (Vec<usize>, Vec<Body>) = with_bodies.unzip();

        let clearance = |pair: [usize; 2], radius| {
            let is_apart = pair.iter().any(|&body| drafts[shapes[body]].is_apart());
            if is_apart { 0.0 } else { fineness.contact(radius) }
        };
        let (solids, conflicts) = Solids::survey(&bodies, &clearance)
            .map_err(|(body, error)| (shapes[body], renumbered(error, |own| shapes[own])))?;
        Ok(Self { shapes, solids, conflicts })
    }

    /// Mends the meshes that cross themselves or have crumbs, and says whether there were any.
    fn mend_flawed(
        &self,
        drafts: &mut [Draft],
        surroundings: Surroundings,
    ) -> Result<bool, (usize, Error)> {
        let mut flawed = BTreeMap::new();
        for (body, &shape) in self.shapes.iter().enumerate() {
            if surroundings.fineness.simplifies()
                && drafts[shape].has_crumbs(self.solids.shell_areas(body))
            {
                flawed.insert(shape, None);
            }
        }
        for conflict in &self.conflicts {
            if let Conflict::Crossing { body, near } = *conflict {
                flawed.insert(self.shapes[body], Some(near));
            }
        }

        for (&shape, &crossing) in &flawed {
            let draft = &drafts[shape];
            if let Some(near) = crossing.filter(|_| draft.shape.mesh().is_none()) {
                return Err((shape, Error::SelfIntersection(near)));
            }
            drafts[shape] =
                Draft::mended(shape, draft.shape, surroundings).map_err(|own| (shape, own))?;
        }
        Ok(!flawed.is_empty())
    }

    /// Sets apart the curved bodies that only graze others, and says whether there were any.
    fn ease_grazing(&self, drafts: &mut [Draft], surroundings: Surroundings) -> bool {
        let mut contacts = BTreeMap::new();
        let mut on_sheets = Vec::new();
        for conflict in &self.conflicts {
            if let Conflict::Contact { bodies, near } = *conflict {
                contacts.extend(bodies.map(|body| (body, near)));
                let has_sheet =
                    |&body: &usize| drafts[self.shapes[body]].has_role(|own| own == Role::Sheet);
                on_sheets.extend(bodies.into_iter().filter(|_| bodies.iter().any(has_sheet)));
            }
        }

        // Even a hairline gap at the rim of a sheet would let much sound through.
        contacts.retain(|body, _| !on_sheets.contains(body));

        let eased = |(&body, &near): (&usize, &Point)| {
            grazing::eased(&drafts[self.shapes[body]], body, near, &self.solids, surroundings)
        };
        let eased: Vec<Draft> = contacts.par_iter().filter_map(eased).collect();

        let is_any = !eased.is_empty();
        for draft in eased {
            let index = draft.index;
            drafts[index] = draft;
        }
        is_any
    }

    /// The pairs of shapes that must be joined. A shape may have to be joined with itself.
    fn links(
        &self,
        drafts: &[Draft],
        fineness: Fineness,
    ) -> Result<Vec<[usize; 2]>, (usize, Error)> {
        let mut links = Vec::new();
        for conflict in &self.conflicts {
            let Conflict::Contact { bodies, near } = *conflict else { continue };
            links.push(joinable(bodies.map(|body| self.shapes[body]), near, drafts)?);
        }

        for (body, &shape) in self.shapes.iter().enumerate() {
            let draft = &drafts[shape];
            let is_halved = fineness.simplifies() && draft.is_halved();
            let hovers = || draft.hovers(fineness.gap(self.solids.radius(body)));
            if !draft.has_recess() && (is_halved || hovers()) {
                links.push([shape; 2]);
            }
        }
        links.extend(links_of_loose_faces(drafts));
        Ok(links)
    }
}

/// Two `shapes` that touch `near` a point, unless they cannot be joined.
fn joinable(
    shapes: [usize; 2],
    near: Point,
    drafts: &[Draft],
) -> Result<[usize; 2], (usize, Error)> {
    let [first, second] = shapes.map(|shape| &drafts[shape]);

    if shapes[0] != shapes[1] && !(first.is_joinable() && second.is_joinable()) {
        Err((shapes[1], Error::Unjoinable { bodies: shapes, near }))
    } else if first.is_flush() || second.is_flush() {
        // A wall that lies in a plane bounds no solid that could be joined.
        Err((shapes[1], Error::Overlap { bodies: shapes, near }))
    } else {
        Ok(shapes)
    }
}

/// Links each shape that has loose faces to all that those may lie on, itself among them.
fn links_of_loose_faces(drafts: &[Draft]) -> Vec<[usize; 2]> {
    let with_loose: Vec<_> =
        drafts.iter().filter_map(|own| Some((own.index, own.loose_bounds()?))).collect();
    if with_loose.is_empty() {
        return Vec::new();
    }

    let boxes = Boxes::new(drafts.iter().map(Draft::bounds));
    let near = |&(shape, bounds)| boxes.meeting(bounds).map(move |other| [shape, other]);
    let can_link = |&[shape, other]: &[usize; 2]| {
        let are_joinable = drafts[shape].is_joinable() && drafts[other].is_joinable();
        shape == other || (are_joinable && !drafts[other].is_flush())
    };
    with_loose.iter().flat_map(near).filter(can_link).collect()
}
