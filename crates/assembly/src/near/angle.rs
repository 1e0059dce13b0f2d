//! The solid angle that the plain rule finds. It takes every node, so it runs in vectors.

use std::ops::Range;
use std::sync::OnceLock;

use fearless_simd::prelude::*;

use crate::InstructionSet;
use crate::instructions::vectorized;
use crate::layers::Emitter;
use crate::root::inverse_root;
use crate::target::Listener;

pub(crate) struct SolidAngles<'a> {
    instructions: InstructionSet,
    emitters: &'a [Emitter],
    /// Most operators never ask for them.
    components: OnceLock<Components>,
}

struct Components {
    position: [Vec<f64>; 3],
    dipole: [Vec<f64>; 3],
}

impl<'a> SolidAngles<'a> {
    pub fn new(instructions: InstructionSet, emitters: &'a [Emitter]) -> Self {
        Self { instructions, emitters, components: OnceLock::new() }
    }

    /// [`Listener::solid_angle`] of some nodes.
    pub fn of(&self, nodes: Range<usize>, listener: &Listener) -> f64 {
        vectorized!(self.instructions, simd => self.sum(simd, nodes, listener))
    }

    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S, nodes: Range<usize>, listener: &Listener) -> f64 {
        let Components { position, dipole } = self.components.get_or_init(|| Components {
            position: [0, 1, 2].map(|k| self.emitters.iter().map(|e| e.position[k]).collect()),
            dipole: [0, 1, 2].map(|k| self.emitters.iter().map(|e| e.dipole[k]).collect()),
        });
        let (len, zero) = (S::f64s::LEN, S::f64s::splat(simd, 0.0));
        let (rest, mut sum) = (nodes.end - nodes.len() % len, zero);
        for first in (nodes.start..rest).step_by(len) {
            let (mut square, mut along) = (zero, zero);
            for (axis, coordinate) in listener.position.into_iter().enumerate() {
                let offset =
                    -S::f64s::from_slice(simd, &position[axis][first..][..len]) + coordinate;
                square = offset.mul_add(offset, square);
                along =
                    offset.mul_add(S::f64s::from_slice(simd, &dipole[axis][first..][..len]), along);
            }
            let [inverse] = inverse_root(simd, [square]);
            sum = (along * inverse).mul_add(inverse * inverse, sum);
        }
        listener.weight * sum.reduce_sum() + listener.solid_angle(&self.emitters[rest..nodes.end])
    }
}
