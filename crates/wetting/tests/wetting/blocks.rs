//! Random boxes on a lattice, whose union is known by counting its cubes.

use std::collections::HashSet;
use std::sync::Arc;

use surface::mesh::Import;
use surface::{Placement, Plane, Point, Side};
use wetting::{Fineness, Shape, wet};

use crate::common::{Dice, Measures, wetted};

/// The cubes along each side of the lattice.
const CUBES: i32 = 6;

const FACES: [[usize; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

type Cube = [i32; 3];

/// The least and the greatest corner of a box.
type Block = [Cube; 2];

/// How the coordinates of the boxes depart from the lattice.
#[derive(Debug, Clone, Copy)]
enum Flaw {
    None,
    /// The whole is turned, and each box is rounded to single precision in a place of its own.
    Single,
    /// The whole is turned, and printed with six digits.
    SixDigits,
    /// Each face is up to this far from its place.
    Gaps(f64),
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Setting {
    Free,
    OnFloor,
    InRoom,
}

#[derive(Debug)]
struct Pile {
    blocks: Vec<Block>,
    flaw: Flaw,
    setting: Setting,
    is_one_file: bool,
}

impl Pile {
    fn new(dice: &mut Dice) -> Self {
        let setting = [Setting::Free, Setting::OnFloor, Setting::InRoom][dice.below(3)];
        let count = 2 + dice.below(14);

        // Boxes may reach a cube beyond the floor and the walls.
        let mut block = || {
            let low = [0; 3].map(|_| dice.below(CUBES as usize) as i32 - 1);
            [low, low.map(|start| (start + 1 + dice.below(3) as i32).max(1))]
        };
        let blocks = (0..count).map(|_| block()).collect();

        let flaws = [Flaw::None, Flaw::Single, Flaw::SixDigits, Flaw::Gaps(1e-7), Flaw::Gaps(2e-4)];
        Self { blocks, flaw: flaws[dice.below(5)], setting, is_one_file: dice.below(2) == 0 }
    }

    fn placement(&self) -> Placement {
        match self.flaw {
            Flaw::Single | Flaw::SixDigits => {
                Placement::default().rotated([1.0, 2.0, 3.0], 0.7).unwrap()
            }
            Flaw::None | Flaw::Gaps(_) => Placement::default(),
        }
    }

    fn corners(&self, block: Block, dice: &mut Dice) -> Vec<Point> {
        let gap = if let Flaw::Gaps(gap) = self.flaw { gap } else { 0.0 };
        let ends = block.map(|end| end.map(|x| f64::from(x) + gap * (2.0 * dice.fraction() - 1.0)));
        let shift = dice.fraction();

        let rounded = |x: f64| match self.flaw {
            Flaw::Single => f64::from((x + shift) as f32) - shift,
            Flaw::SixDigits => format!("{x:.5e}").parse().unwrap(),
            Flaw::None | Flaw::Gaps(_) => x,
        };
        let corner =
            |bits: usize| self.placement().point([0, 1, 2].map(|k| ends[bits >> k & 1][k]));
        (0..8).map(|bits| corner(bits).map(rounded)).collect()
    }

    fn shapes(&self, dice: &mut Dice) -> Vec<Shape> {
        let is_in_room = self.setting == Setting::InRoom;
        let room = is_in_room.then_some([[0; 3], [CUBES; 3]]);
        let blocks: Vec<Block> = room.into_iter().chain(self.blocks.iter().copied()).collect();

        let mut shapes = Vec::new();
        for file in blocks.chunks(if self.is_one_file { blocks.len() } else { 1 }) {
            let vertices: Vec<Point> =
                file.iter().flat_map(|&own| self.corners(own, dice)).collect();
            let of_block = |index: usize| FACES.map(|face| face.map(|corner| 8 * index + corner));
            let faces: Vec<[usize; 4]> = (0..file.len()).flat_map(of_block).collect();

            let is_room = is_in_room && shapes.is_empty();
            let import = if is_room { Import::default().room() } else { Import::default() };
            let shape = Shape::new(
                Arc::new(import.polygons(&vertices, &faces).unwrap()),
                Placement::default(),
            );
            shapes.push(shape.fluid(if is_room { Side::Inward } else { Side::Outward }));
        }
        shapes
    }

    fn is_solid(&self, cube: Cube) -> bool {
        let holds = |[low, high]: &Block| (0..3).all(|k| low[k] <= cube[k] && cube[k] < high[k]);
        self.blocks.iter().any(holds)
    }

    /// The measures of what can be reached from the cube `start`.
    fn exact(&self, start: Cube) -> Measures {
        let (lowest, beyond) = match self.setting {
            Setting::Free => ([-2; 3], CUBES + 3),
            Setting::OnFloor => ([-2, -2, 0], CUBES + 3),
            Setting::InRoom => ([0; 3], CUBES),
        };

        let mut reached = HashSet::from([start]);
        let mut waiting = vec![start];
        let mut area = 0.0;
        while let Some(cube) = waiting.pop() {
            for (axis, step) in (0..3).flat_map(|axis| [(axis, -1), (axis, 1)]) {
                let mut next = cube;
                next[axis] += step;
                if !(lowest[axis]..beyond).contains(&next[axis]) {
                    area += f64::from(self.setting == Setting::InRoom);
                } else if self.is_solid(next) {
                    area += 1.0;
                } else if reached.insert(next) {
                    waiting.push(next);
                }
            }
        }

        let all: i32 = lowest.map(|low| beyond - low).into_iter().product();
        let fluid = reached.len() as f64;
        Measures {
            area,
            volume: if self.setting == Setting::InRoom { fluid } else { f64::from(all) - fluid },
        }
    }
}

fn check_pile(seed: u64) -> Result<(), String> {
    let mut dice = Dice(seed);
    let pile = Pile::new(&mut dice);
    let start = if pile.setting == Setting::InRoom { [CUBES - 1; 3] } else { [CUBES + 2; 3] };
    let exact = pile.exact(start);
    if pile.is_solid(start) || (pile.setting == Setting::InRoom && exact.volume < 30.0) {
        return Ok(());
    }

    let placement = pile.placement();
    let floor = Plane::new([0.0; 3], placement.point([0.0, 0.0, 1.0])).unwrap();
    let planes = if pile.setting == Setting::OnFloor { vec![floor] } else { Vec::new() };
    let witness = placement.point(start.map(|x| f64::from(x) + 0.5));
    let result = wet(&pile.shapes(&mut dice), &planes, Fineness::new(0.03, 1.0), &[witness]);

    let wetted = result.map_err(|error| format!("{seed}: {error:?} {pile:?}"))?;
    let found = Measures::of(&wetted);
    let allowed = if let Flaw::Gaps(gap) = pile.flaw { 6.0 * gap + 1e-5 } else { 1e-4 };
    if found.error(exact) > allowed {
        return Err(format!("{seed}: {found:?} for {exact:?} in {pile:?}"));
    }
    Ok(())
}

#[test]
fn piles_of_boxes_have_the_area_and_the_volume_of_their_cubes() {
    let faults: Vec<String> = (0..120).filter_map(|seed| check_pile(seed).err()).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_room_of_six_slabs_is_the_space_between_them() {
    let slab = |axis: usize, low: i32| {
        let mut block = [[-1; 3], [CUBES + 1; 3]];
        [block[0][axis], block[1][axis]] = [low, low + 1];
        block
    };
    let blocks = (0..3).flat_map(|axis| [slab(axis, -1), slab(axis, CUBES)]).collect();
    let pile = Pile { blocks, flaw: Flaw::SixDigits, setting: Setting::Free, is_one_file: true };

    let room = pile.shapes(&mut Dice(0)).remove(0).fluid(Side::Inward);
    let found = Measures::of(&wetted(&[room], &[], 0.03));
    assert!(found.error(Measures { area: 216.0, volume: 216.0 }) < 1e-4, "{found:?}");
}
