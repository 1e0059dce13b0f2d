//! Quadrature points in octets, for vector loads.

use quadrature::Sample;

use crate::far::{OCTET, Octet};
use crate::potential::SourcePoint;

/// Eight samples, component by component.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SampleOctet {
    pub at: [Octet<f64>; 2],
    pub weight: Octet<f64>,
}

/// Samples in octets. Spare lanes lie on the last sample, and have no weight.
#[derive(Debug, Default)]
pub(crate) struct Samples {
    pub octets: Vec<SampleOctet>,
    pub len: usize,
}

impl Samples {
    pub fn new(samples: &[Sample]) -> Self {
        let mut octets = Self::default();
        octets.refill(samples.iter().copied());
        octets
    }

    pub fn refill(&mut self, mut samples: impl ExactSizeIterator<Item = Sample>) {
        self.len = samples.len();
        self.octets.resize(self.len.div_ceil(OCTET), SampleOctet::default());
        let mut sample = Sample { at: [0.0; 2], weight: 0.0 };
        for SampleOctet { at: [u, v], weight } in &mut self.octets {
            for lane in 0..OCTET {
                sample = samples.next().unwrap_or(Sample { weight: 0.0, ..sample });
                ([u.0[lane], v.0[lane]], weight.0[lane]) = (sample.at, sample.weight);
            }
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Sample {
        let (SampleOctet { at, weight }, lane) = (&self.octets[index / OCTET], index % OCTET);
        Sample { at: [at[0].0[lane], at[1].0[lane]], weight: weight.0[lane] }
    }
}

/// Eight sources, component by component.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SourceOctet {
    pub position: [Octet<f64>; 3],
    pub dipole: [Octet<f64>; 3],
    pub a: Octet<f64>,
    pub b: Octet<f64>,
}

/// Sources in octets. Spare lanes lie on the last source, and have no strength.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    pub octets: Vec<SourceOctet>,
    pub len: usize,
}

impl Sources {
    pub fn refill(&mut self, mut sources: impl ExactSizeIterator<Item = SourcePoint>) {
        self.len = sources.len();
        self.octets.clear();
        self.octets.reserve(self.len.div_ceil(OCTET));
        let mut source = SourcePoint::default();
        for _ in 0..self.len.div_ceil(OCTET) {
            let mut octet = SourceOctet::default();
            for lane in 0..OCTET {
                source = sources
                    .next()
                    .unwrap_or(SourcePoint { position: source.position, ..SourcePoint::default() });
                for axis in 0..3 {
                    octet.position[axis].0[lane] = source.position[axis];
                    octet.dipole[axis].0[lane] = source.dipole[axis];
                }
                (octet.a.0[lane], octet.b.0[lane]) = (source.a, source.b);
            }
            self.octets.push(octet);
        }
    }
}
