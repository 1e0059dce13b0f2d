//! Which cells the fluid fills, and so which pieces are walls and which are sheets.
//!
//! Faces that lie on each other enclose films: cells of no thickness. A film on a solid is part of
//! that. One with fluid all around is a sheet that was given twice.

use std::collections::HashMap;

use surface::mesh::triangle::doubled_area_vector;
use surface::vector::{dot, norm};
use surface::{DisjointSets, Point};

use super::cells::{Aspect, Space};
use crate::soup::{Role, Soup, area};

#[derive(Clone, Copy, PartialEq)]
enum Filling {
    Fluid,
    Solid,
    /// A film between layers of one sheet. The layer that faces this way stands for them all.
    Void(Point),
}

/// What fills each cell of a space.
pub struct Flood<'a> {
    space: &'a Space,
    fillings: Vec<Filling>,
}

impl<'a> Flood<'a> {
    /// The fluid that fills some cells, the `seeds`, and passes through sheets.
    pub fn new(space: &'a Space, seeds: &[usize]) -> Self {
        Self::through(space, seeds, |front| space.face(front).role == Role::Sheet)
    }

    /// The fluid that fills the `seeds`, and passes through each piece whose front `is_open`.
    pub fn through(space: &'a Space, seeds: &[usize], is_open: impl Fn(Aspect) -> bool) -> Self {
        let mut connected = DisjointSets::new(space.volumes.len());
        for [front, back] in space.pieces().filter(|&[front, _]| is_open(front)) {
            connected.join(space.cell(front), space.cell(back));
        }

        let is_film = films(space);
        let roots: Vec<usize> = seeds.iter().map(|&seed| connected.root(seed)).collect();
        let filling = |cell: usize| {
            let is_reached = roots.contains(&connected.root(cell)) && !is_film[cell];
            if is_reached || seeds.contains(&cell) { Filling::Fluid } else { Filling::Solid }
        };

        let mut flood = Self { space, fillings: (0..is_film.len()).map(filling).collect() };
        flood.find_voids(&is_film);
        flood
    }

    /// Whether an aspect faces the fluid.
    pub fn is_wet(&self, aspect: Aspect) -> bool {
        self.filling(aspect) == Filling::Fluid
    }

    /// The aspects that have fluid in front, and a solid behind.
    pub fn walls(&self) -> Vec<Aspect> {
        let is_wall =
            |&own: &Aspect| self.is_wet(own) && self.filling(own.opposite()) == Filling::Solid;
        self.space.pieces().flatten().filter(is_wall).collect()
    }

    /// One face for each place that has fluid on both sides. Its role is a single face's.
    pub fn sheets(&self) -> Soup {
        let stands_for_sheet = |[own, other]: [Aspect; 2]| match self.filling(other) {
            Filling::Fluid => own.index() < other.index(),
            Filling::Solid => false,
            Filling::Void(upward) => dot(doubled_area_vector(self.space.points(own)), upward) > 0.0,
        };
        let is_sheet = |&[front, back]: &[Aspect; 2]| {
            [[front, back], [back, front]]
                .into_iter()
                .any(|aspects| self.is_wet(aspects[0]) && stands_for_sheet(aspects))
        };

        let mut faces: Vec<_> =
            self.space.pieces().filter(is_sheet).map(|[front, _]| self.space.face(front)).collect();
        for face in faces.iter_mut().filter(|face| !face.role.is_single()) {
            face.role = Role::Loose;
        }
        Soup { vertices: self.space.vertices().to_vec(), faces }
    }

    fn filling(&self, aspect: Aspect) -> Filling {
        self.fillings[self.space.cell(aspect)]
    }

    /// Marks each pile of films that only single faces bound, and only the fluid lies against.
    fn find_voids(&mut self, is_film: &[bool]) {
        let space = self.space;
        let is_in_film = |aspect| is_film[space.cell(aspect)] && !self.is_wet(aspect);

        let mut piles = DisjointSets::new(is_film.len());
        for [front, back] in space.pieces().filter(|own| own.iter().all(|&it| is_in_film(it))) {
            piles.join(space.cell(front), space.cell(back));
        }

        // Each pile gets the area vector of its largest piece, or none if it is no void.
        let mut upwards: HashMap<usize, Option<Point>> = HashMap::new();
        for aspect in space.pieces().flatten().filter(|&own| is_in_film(own)) {
            let beyond = aspect.opposite();
            let is_free =
                space.face(aspect).role.is_single() && (is_in_film(beyond) || self.is_wet(beyond));
            let own = doubled_area_vector(space.points(aspect));

            let upward = upwards.entry(piles.root(space.cell(aspect))).or_insert(Some(own));
            let larger = |known: Point| if norm(own) > norm(known) { own } else { known };
            *upward = upward.filter(|_| is_free).map(larger);
        }

        for (cell, filling) in self.fillings.iter_mut().enumerate() {
            if let Some(&Some(upward)) = upwards.get(&piles.root(cell)) {
                *filling = Filling::Void(upward);
            }
        }
    }
}

/// For each cell, whether its mean thickness is below the slack of its faces.
fn films(space: &Space) -> Vec<bool> {
    let mut volumes_of_slack = vec![0.0; space.volumes.len()];
    for aspect in space.pieces().flatten() {
        let slab = area(space.points(aspect)) * space.face(aspect).slack;
        volumes_of_slack[space.cell(aspect)] += 0.5 * slab;
    }

    let volumes = space.volumes.iter().zip(volumes_of_slack);
    volumes.map(|(volume, of_slack)| volume.abs() < of_slack).collect()
}
