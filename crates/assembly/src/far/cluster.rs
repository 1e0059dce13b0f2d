//! Sources in clusters of 32 neighbours, stored component by component for vector loads.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use surface::Ball;

use crate::groups::compact_groups;
use crate::potential::SourcePoint;

/// Sources in a full cluster: one bit each of a [`Mask`].
pub(crate) const CLUSTER: usize = Mask::BITS as usize;

/// Sources in a compact part of a cluster, which fills the widest vector.
pub(crate) const OCTET: usize = 8;

/// A set of one cluster's sources.
pub(crate) type Mask = u32;

/// One number for each source of a cluster, aligned for the widest vectors.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [f64; CLUSTER]);

impl Lanes {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, first: usize) -> S::f64s {
        S::f64s::from_slice(simd, &self.0[first..first + S::f64s::LEN])
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, first: usize, vector: S::f64s) {
        vector.store_slice(&mut self.0[first..first + S::f64s::LEN]);
    }
}

/// One number for each source of an octet, aligned for the widest vectors.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Octet(pub [f64; OCTET]);

impl Octet {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::from_slice(simd, &self.0)
    }
}

/// Neighbouring sources, component by component. Spare lanes repeat the first.
#[derive(Debug)]
pub(crate) struct Cluster {
    pub position: [Lanes; 3],
    pub dipole: [Lanes; 3],
    pub a: Lanes,
    pub b: Lanes,
    pub nodes: [u32; CLUSTER],
    pub all: Mask,
    pub ball: Ball,
}

/// The cluster and the lane that hold a node.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LaneAddress {
    pub cluster: u32,
    pub bit: Mask,
}

impl LaneAddress {
    /// Its index among the lanes of all clusters.
    pub fn place(self) -> usize {
        self.cluster as usize * CLUSTER + self.bit.trailing_zeros() as usize
    }
}

#[derive(Debug)]
pub(crate) struct Clusters {
    pub list: Vec<Cluster>,
    pub addresses: Vec<LaneAddress>,
}

impl Clusters {
    /// The clusters of the sources with the indices `nodes`.
    pub fn new(sources: &[SourcePoint], mut nodes: Vec<usize>) -> Self {
        // A cluster's filter depends on its members. On a symmetric grid, rounding would decide between
        // equal coordinates or extents, and a slight skew leaves none equal.
        let position = |&node: &usize| {
            let [x, y, z] = sources[node].position;
            [
                x + 1.7e-4 * y + 2.9e-5 * z,
                1.001 * y + 1.3e-4 * z + 3.7e-5 * x,
                1.002 * z + 1.9e-4 * x + 4.3e-5 * y,
            ]
        };
        let mut groups = compact_groups(&mut nodes, CLUSTER, &position);
        for group in &mut groups {
            *group = compact_groups(group, OCTET, &position).concat();
        }
        let mut addresses = vec![LaneAddress::default(); sources.len()];
        for (cluster, group) in (0..).zip(&groups) {
            for (lane, &node) in group.iter().enumerate() {
                addresses[node] = LaneAddress { cluster, bit: 1 << lane };
            }
        }
        Self { list: groups.iter().map(|group| Cluster::new(group, sources)).collect(), addresses }
    }

    pub fn octets(&self) -> usize {
        self.list.len() * CLUSTER / OCTET
    }

    /// The nodes of an octet, which counts through all clusters.
    pub fn nodes_of(&self, octet: usize) -> &[u32; OCTET] {
        &self.list[octet * OCTET / CLUSTER].nodes.as_chunks().0[octet % (CLUSTER / OCTET)]
    }

    /// A value for each node, sorted into octets.
    pub fn by_octets(&self, values: &[f64]) -> Vec<Octet> {
        let mut octets = vec![Octet([0.0; OCTET]); self.octets()];
        for (index, octet) in octets.iter_mut().enumerate() {
            for (value, &node) in octet.0.iter_mut().zip(self.nodes_of(index)) {
                *value = values[node as usize];
            }
        }
        octets
    }
}

impl Cluster {
    fn new(group: &[usize], sources: &[SourcePoint]) -> Self {
        let nodes: [usize; CLUSTER] = std::array::from_fn(|k| *group.get(k).unwrap_or(&group[0]));
        let lanes =
            |part: &dyn Fn(&SourcePoint) -> f64| Lanes(nodes.map(|node| part(&sources[node])));
        Self {
            position: [0, 1, 2].map(|axis| lanes(&|source| source.position[axis])),
            dipole: [0, 1, 2].map(|axis| lanes(&|source| source.dipole[axis])),
            a: lanes(&|source| source.a),
            b: lanes(&|source| source.b),
            nodes: nodes.map(|node| node as u32),
            all: Mask::MAX >> (CLUSTER - group.len()),
            ball: Ball::around_points(group.iter().map(|&node| sources[node].position)),
        }
    }
}

/// The lanes in `mask`, in increasing order.
#[inline(always)]
pub(crate) fn lanes_in(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize % CLUSTER);
        mask &= mask.wrapping_sub(1);
        lane
    })
}
