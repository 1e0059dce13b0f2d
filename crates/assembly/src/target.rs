use surface::Point;
use surface::vector::distance;

use crate::{Error, Layers};

/// Delays up to this many steps keep their fraction to four digits.
const MAX_DELAY: f64 = 1e12;

/// Where a potential is taken.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Target {
    place: Place,
    jump: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Place {
    Node(usize),
    Point(Point),
}

impl Target {
    /// A node of the grid. The double layer there is the principal value.
    pub fn node(index: usize) -> Self {
        Self { place: Place::Node(index), jump: 0.0 }
    }

    /// A point outside the bodies.
    pub fn point(position: Point) -> Self {
        Self { place: Place::Point(position), jump: 0.0 }
    }

    /// At a node, adds `share` of its own density: ½ gives the limit from outside.
    pub fn jump(self, share: f64) -> Self {
        Self { jump: share, ..self }
    }
}

/// A checked target, with lengths in steps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Aim {
    pub position: Point,
    pub node: Option<usize>,
    pub jump: f64,
}

impl Aim {
    pub fn all(layers: &Layers, targets: &[Target]) -> Result<Vec<Self>, Error> {
        let centre = layers.in_steps(layers.grid.extent().centre);
        let aim = |target: &Target| {
            let (position, node) = match target.place {
                Place::Node(node) => (layers.grid.nodes().get(node)?.position, Some(node)),
                Place::Point(position) => (position, None),
            };
            let position = layers.in_steps(position);
            let aim = Self { position, node, jump: target.jump };
            (distance(position, centre) < MAX_DELAY).then_some(aim)
        };
        targets.iter().enumerate().map(|(k, target)| aim(target).ok_or(Error::Target(k))).collect()
    }
}
