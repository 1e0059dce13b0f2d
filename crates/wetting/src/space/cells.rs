//! The pieces of a soup, and the cell on either side of each.
//!
//! Around an edge, each two pieces in turn bound one wedge, and so face the same cell. Sets of
//! pieces that share no edge are then placed within each other's cells by rays.

use std::collections::{BTreeSet, HashMap, VecDeque};

use surface::mesh::triangle::sides;
use surface::vector::{cross, dot, sub};
use surface::{DisjointSets, Point};

use super::exact::Arrangement;
use super::nesting::crossed_cells;
use crate::edges::Edges;
use crate::soup::{Face, Role, Soup, area, centroid};

/// One side of a piece. Its corners run anticlockwise as seen from its cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Aspect(usize);

impl Aspect {
    /// The front of a piece, and its back.
    pub fn both(piece: usize) -> [Self; 2] {
        [Self(2 * piece), Self(2 * piece + 1)]
    }

    pub fn piece(self) -> usize {
        self.0 / 2
    }

    /// The index of the aspect among all: twice that of its piece, and one more for the back.
    pub fn index(self) -> usize {
        self.0
    }

    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    fn is_back(self) -> bool {
        self.0 % 2 == 1
    }
}

/// The side of an aspect that starts at one of its corners.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct HalfEdge {
    pub aspect: Aspect,
    pub corner: usize,
}

/// The faces of a soup that have the same three corners.
struct Stack {
    /// The first of them. It is one of the frame if there is any, and a sheet only if all are.
    face: Face,
    /// The number of solids that begin behind it, less the number that begin in front.
    step: i32,
}

pub struct Space {
    arrangement: Arrangement,
    stacks: Vec<Stack>,
    /// For each aspect and each of its sides, the other side of the same wedge.
    across: Vec<[HalfEdge; 3]>,
    /// The cells in front of each piece and behind it, before sets of pieces were nested.
    own_cells: Vec<[usize; 2]>,
    /// The volume of each of those cells. It is negative for the outside of a set.
    own_volumes: Vec<f64>,
    /// For each of those, whether it is the outside of its set.
    is_outer: Vec<bool>,
    /// For each of those, the cell of the whole space that it is part of.
    whole_cells: Vec<usize>,
    /// The volume of each cell of the whole space, by its number.
    pub volumes: Vec<f64>,
}

impl Space {
    /// The cells of a `soup` that has its frame.
    pub fn new(soup: &Soup) -> Self {
        let stacks = stacks(soup);
        let triangles: Vec<[usize; 3]> = stacks.iter().map(|stack| stack.face.corners).collect();
        let mut space = Self {
            arrangement: Arrangement::new(&soup.vertices, &triangles),
            stacks,
            across: Vec::new(),
            own_cells: Vec::new(),
            own_volumes: Vec::new(),
            is_outer: Vec::new(),
            whole_cells: Vec::new(),
            volumes: Vec::new(),
        };

        let edges = Edges::new(space.arrangement.pieces.iter().map(|piece| piece.corners));
        space.join_wedges(&edges);
        space.nest(&edges.groups(|_, _, _| true));
        space
    }

    pub fn piece_count(&self) -> usize {
        self.arrangement.pieces.len()
    }

    /// The front and the back of each piece.
    pub fn pieces(&self) -> impl Iterator<Item = [Aspect; 2]> + use<> {
        (0..self.piece_count()).map(Aspect::both)
    }

    /// The corners of an aspect.
    pub fn points(&self, aspect: Aspect) -> [Point; 3] {
        self.face(aspect).corners.map(|corner| self.vertices()[corner])
    }

    pub fn vertices(&self) -> &[Point] {
        &self.arrangement.vertices
    }

    /// Whether a vertex is one of the soup's, and not the crossing of its faces.
    pub fn is_given(&self, vertex: usize) -> bool {
        self.arrangement.is_given[vertex]
    }

    /// An aspect as a face, with the role and the origin of the face that it was cut from.
    pub fn face(&self, aspect: Aspect) -> Face {
        let piece = &self.arrangement.pieces[aspect.piece()];
        let [a, b, c] = piece.corners;
        let corners = if aspect.is_back() { [a, c, b] } else { [a, b, c] };

        Face { corners, ..self.stacks[piece.parent].face }
    }

    /// The cell that an aspect faces.
    pub fn cell(&self, aspect: Aspect) -> usize {
        self.whole_cells[self.own_cells.as_flattened()[aspect.index()]]
    }

    /// The side that bounds the same wedge as this one.
    pub fn across(&self, side: HalfEdge) -> HalfEdge {
        self.across[side.aspect.index()][side.corner]
    }

    /// The side of a piece that runs from one vertex to another. Its two aspects have one each way.
    pub fn half_edge(&self, piece: usize, ends: [usize; 2]) -> HalfEdge {
        let side_of = |aspect| {
            let corner = sides(self.face(aspect).corners).iter().position(|&own| own == ends)?;
            Some(HalfEdge { aspect, corner })
        };
        Aspect::both(piece).into_iter().find_map(side_of).expect("the piece has that edge")
    }

    /// The cell that lies within the frame and reaches its far sides.
    pub fn open_cell(&self) -> usize {
        let fronts = (0..self.piece_count()).map(|piece| Aspect::both(piece)[0]);
        let far = fronts.filter(|&front| self.face(front).role == Role::Far);
        let size = |front: &Aspect| area(self.jittered_corners(front.piece()));

        let largest = far.max_by(|a, b| size(a).total_cmp(&size(b)));
        self.cell(largest.expect("a frame has far sides"))
    }

    /// For each cell within the frame, how many more solids it lies in than the open cell does.
    pub fn depths(&self) -> Vec<Option<i32>> {
        let mut steps: Vec<Vec<(usize, i32)>> = vec![Vec::new(); self.volumes.len()];
        for (index, piece) in self.arrangement.pieces.iter().enumerate() {
            let stack = &self.stacks[piece.parent];
            if !stack.face.role.is_frame() {
                let [front, back] = Aspect::both(index).map(|aspect| self.cell(aspect));
                steps[front].push((back, stack.step));
                steps[back].push((front, -stack.step));
            }
        }

        let mut depths = vec![None; self.volumes.len()];
        let mut waiting = VecDeque::from([(self.open_cell(), 0)]);
        while let Some((cell, depth)) = waiting.pop_front() {
            if depths[cell].is_none() {
                depths[cell] = Some(depth);
                waiting.extend(steps[cell].iter().map(|&(next, step)| (next, depth + step)));
            }
        }
        depths
    }

    /// The cell that holds each of some `points`, unless it lies outside the frame.
    pub fn cells_at(&self, points: &[Point]) -> Vec<Option<usize>> {
        let points: Vec<Point> = points.iter().map(|&own| self.arrangement.centred(own)).collect();
        let crossed = crossed_cells(&self.arrangement, &self.own_cells, &points);

        crossed.iter().map(|odd| self.innermost(odd).map(|cell| self.whole_cells[cell])).collect()
    }

    fn jittered_corners(&self, piece: usize) -> [Point; 3] {
        self.arrangement.pieces[piece].corners.map(|corner| self.arrangement.jittered(corner))
    }

    /// Finds what lies across each side, and so the cells that each set of pieces makes by itself.
    fn join_wedges(&mut self, edges: &Edges) {
        let aspects = 2 * self.piece_count();
        let mut cells = DisjointSets::new(aspects);
        let mut across = vec![[HalfEdge { aspect: Aspect(0), corner: 0 }; 3]; aspects];

        for sides in edges.iter() {
            let [from, to] = sides[0].edge;
            let mut fan: Vec<usize> = sides.iter().map(|side| side.face).collect();
            self.arrangement.sort_around([from, to], &mut fan);

            // The aspect that runs along the edge faces anticlockwise around it.
            for (k, &piece) in fan.iter().enumerate() {
                let first = self.half_edge(piece, [from, to]);
                let second = self.half_edge(fan[(k + 1) % fan.len()], [to, from]);
                across[first.aspect.index()][first.corner] = second;
                across[second.aspect.index()][second.corner] = first;
                cells.join(first.aspect.index(), second.aspect.index());
            }
        }

        self.across = across;
        let of_piece = |piece| Aspect::both(piece).map(|aspect| cells.root(aspect.index()));
        self.own_cells = (0..aspects / 2).map(of_piece).collect();
    }

    /// Joins the outside of each set of pieces to the cell that holds the set. `sets` has the first
    /// piece of each piece's set.
    fn nest(&mut self, sets: &[usize]) {
        self.measure_own_cells(sets);

        // The middle of a set's largest piece is clear of the other sets, which it touches at most.
        let mut largest: HashMap<usize, usize> = HashMap::new();
        let mut outsides: HashMap<usize, usize> = HashMap::new();
        for (piece, &set) in sets.iter().enumerate() {
            let best = largest.entry(set).or_insert(piece);
            if area(self.jittered_corners(piece)) > area(self.jittered_corners(*best)) {
                *best = piece;
            }
            for cell in self.own_cells[piece] {
                let outside = outsides.entry(set).or_insert(cell);
                if self.own_volumes[cell] < self.own_volumes[*outside] {
                    *outside = cell;
                }
            }
        }

        self.is_outer = vec![false; self.own_volumes.len()];
        for &outside in outsides.values() {
            self.is_outer[outside] = true;
        }

        let firsts: Vec<usize> = (0..sets.len()).filter(|&piece| sets[piece] == piece).collect();
        let middles = firsts.iter().map(|set| centroid(self.jittered_corners(largest[set])));
        let crossed =
            crossed_cells(&self.arrangement, &self.own_cells, &middles.collect::<Vec<_>>());

        self.whole_cells = (0..self.own_volumes.len()).collect();
        self.volumes = self.own_volumes.clone();
        for (&set, mut odd) in firsts.iter().zip(crossed) {
            odd.retain(|&cell| sets[Aspect(cell).piece()] != set);
            if let Some(holder) = self.innermost(&odd) {
                let outside = outsides[&set];
                self.whole_cells[outside] = holder;
                self.volumes[holder] += self.own_volumes[outside];
            }
        }
    }

    /// Sums the cones from one corner of each set to its pieces.
    fn measure_own_cells(&mut self, sets: &[usize]) {
        self.own_volumes = vec![0.0; 2 * sets.len()];
        for (piece, &set) in sets.iter().enumerate() {
            let apex = self.jittered_corners(set)[0];
            let [a, b, c] = self.jittered_corners(piece).map(|corner| sub(corner, apex));
            let cone = dot(a, cross(b, c)) / 6.0;

            let [front, back] = self.own_cells[piece];
            self.own_volumes[front] -= cone;
            self.own_volumes[back] += cone;
        }
    }

    /// The smallest of some cells that is not the outside of its set.
    fn innermost(&self, cells: &BTreeSet<usize>) -> Option<usize> {
        let bounded = cells.iter().copied().filter(|&cell| !self.is_outer[cell]);
        bounded.min_by(|&a, &b| self.own_volumes[a].total_cmp(&self.own_volumes[b]))
    }
}

/// The faces of a soup, gathered by their corners.
fn stacks(soup: &Soup) -> Vec<Stack> {
    let mut stacks: Vec<Stack> = Vec::new();
    let mut index_of = HashMap::new();

    // The frame comes first, so that it stands for any face that lies in it.
    let mut faces: Vec<&Face> = soup.faces.iter().collect();
    faces.sort_by_key(|face| (!face.role.is_frame(), face.role == Role::Sheet));
    for &face in faces {
        let mut key = face.corners;
        key.sort_unstable();
        let index = *index_of.entry(key).or_insert(stacks.len());
        if index == stacks.len() {
            stacks.push(Stack { face, step: 0 });
        }

        let stack = &mut stacks[index];
        if face.role == Role::Wall {
            let faces_alike = sides(stack.face.corners).contains(&sides(face.corners)[0]);
            stack.step += if faces_alike { 1 } else { -1 };
        }
    }
    stacks
}
