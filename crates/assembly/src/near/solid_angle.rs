//! The solid angle of the walls by the nodes' own rule, vectorised since it reads every node.

use std::ops::Range;
use std::sync::OnceLock;

use fearless_simd::prelude::*;

use crate::InstructionSet;
use crate::potential::{Receiver, SourcePoint};
use crate::simd::{inverse_sqrt, vectorized};

pub(crate) struct SolidAngles<'a> {
    instructions: InstructionSet,
    sources: &'a [SourcePoint],
    /// Most operators never ask for them.
    components: OnceLock<Components>,
}

struct Components {
    position: [Vec<f64>; 3],
    dipole: [Vec<f64>; 3],
}

impl<'a> SolidAngles<'a> {
    pub fn new(instructions: InstructionSet, sources: &'a [SourcePoint]) -> Self {
        Self { instructions, sources, components: OnceLock::new() }
    }

    /// [`Receiver::solid_angle`] of some nodes.
    pub fn of(&self, nodes: Range<usize>, receiver: &Receiver) -> f64 {
        vectorized!(self.instructions, simd => self.sum(simd, nodes, receiver))
    }

    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S, nodes: Range<usize>, receiver: &Receiver) -> f64 {
        let Components { position, dipole } = self.components.get_or_init(|| Components {
            position: [0, 1, 2].map(|k| self.sources.iter().map(|e| e.position[k]).collect()),
            dipole: [0, 1, 2].map(|k| self.sources.iter().map(|e| e.dipole[k]).collect()),
        });
        let (len, zero) = (S::f64s::LEN, S::f64s::splat(simd, 0.0));
        let (rest, mut sum) = (nodes.end - nodes.len() % len, zero);
        for first in (nodes.start..rest).step_by(len) {
            let (mut square, mut along) = (zero, zero);
            for (axis, coordinate) in receiver.position.into_iter().enumerate() {
                let offset =
                    -S::f64s::from_slice(simd, &position[axis][first..][..len]) + coordinate;
                square = offset.mul_add(offset, square);
                along =
                    offset.mul_add(S::f64s::from_slice(simd, &dipole[axis][first..][..len]), along);
            }
            let [inverse] = inverse_sqrt(simd, [square]);
            sum = (along * inverse).mul_add(inverse * inverse, sum);
        }
        receiver.weight * sum.reduce_sum() + receiver.solid_angle(&self.sources[rest..nodes.end])
    }
}
