//! The solid angle of many nodes by their own rule, vectorised since a target reads them all.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::Block;
use crate::InstructionSet;
use crate::potential::{Receiver, SourcePoint};
use crate::simd::{inverse_sqrt, vectorized};

pub(crate) struct SolidAngles {
    instructions: InstructionSet,
    /// In increasing order.
    nodes: Vec<usize>,
    sources: Vec<SourcePoint>,
    position: [Vec<f64>; 3],
    dipole: [Vec<f64>; 3],
}

impl SolidAngles {
    pub fn new(
        instructions: InstructionSet,
        all: &[SourcePoint],
        nodes: impl Iterator<Item = usize>,
    ) -> Self {
        let mut nodes: Vec<usize> = nodes.collect();
        nodes.sort_unstable();
        let sources: Vec<SourcePoint> = nodes.iter().map(|&node| all[node]).collect();
        Self {
            instructions,
            position: [0, 1, 2].map(|k| sources.iter().map(|e| e.position[k]).collect()),
            dipole: [0, 1, 2].map(|k| sources.iter().map(|e| e.dipole[k]).collect()),
            sources,
            nodes,
        }
    }

    /// The static double layer of a unit density on the nodes. The `blocks` of a target replace the rule of their own nodes.
    pub fn with_blocks(&self, receivers: &[Receiver], blocks: &[Block]) -> f64 {
        let plain = |part: Range<usize>| -> f64 {
            let of = |receiver| vectorized!(self.instructions, simd => self.sum(simd, part.clone(), receiver));
            receivers.iter().map(of).sum()
        };
        let (mut angle, mut next) = (0.0, 0);
        for block in blocks {
            let [start, end] = [block.nodes.start, block.nodes.end]
                .map(|bound| self.nodes.partition_point(|&node| node < bound));
            if start < end {
                angle += plain(next..start) + block.solid_angle;
                next = end;
            }
        }
        angle + plain(next..self.nodes.len())
    }

    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S, part: Range<usize>, receiver: &Receiver) -> f64 {
        let Self { position, dipole, .. } = self;
        let (len, zero) = (S::f64s::LEN, S::f64s::splat(simd, 0.0));
        let (rest, mut sum) = (part.end - part.len() % len, zero);
        for first in (part.start..rest).step_by(len) {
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
        receiver.weight * sum.reduce_sum() + receiver.solid_angle(&self.sources[rest..part.end])
    }
}
