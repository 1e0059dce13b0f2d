//! Measuring a result, and seeded numbers.

use std::sync::Arc;

use surface::{Grid, Order, Placement, Plane, Point, Sizing, Surface, Tiling};
use wetting::{Fineness, Shape, Wetted, wet};

/// The area of the walls, and the volume that they enclose.
#[derive(Debug, Clone, Copy)]
pub struct Measures {
    pub area: f64,
    pub volume: f64,
}

impl Measures {
    pub fn of(wetted: &Wetted) -> Self {
        let order = Order::new(2).unwrap();
        let sizing = Sizing::new(order).turn(0.05);
        let tilings = wetted.bodies.iter().map(|body| Tiling::new(body, &sizing).unwrap());
        let grid = Grid::new(tilings.collect(), order).unwrap();

        Self { area: grid.area(), volume: grid.volume().abs() }
    }

    /// The larger of the two relative errors.
    pub fn error(self, exact: Self) -> f64 {
        (self.area / exact.area - 1.0).abs().max((self.volume / exact.volume - 1.0).abs())
    }
}

pub fn shape_at(surface: impl Surface, centre: Point) -> Shape {
    Shape::new(Arc::new(surface), Placement::default().moved(centre).unwrap())
}

/// The result for long waves and this `tolerance`.
pub fn wetted(shapes: &[Shape], planes: &[Plane], tolerance: f64) -> Wetted {
    wet(shapes, planes, Fineness::new(tolerance, f64::INFINITY), &[]).unwrap()
}

/// Knuth's linear congruential generator.
pub struct Dice(pub u64);

impl Dice {
    /// A number in [0, 1).
    pub fn fraction(&mut self) -> f64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.fraction() * count as f64) as usize
    }
}
