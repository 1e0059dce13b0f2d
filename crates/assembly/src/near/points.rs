//! A quadrature rule on part of a patch: its points as sources, and the patch's basis at them.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use quadrature::{Cell, GaussRule, Lagrange, Sample, Shape};

use crate::Layers;
use crate::far::{OCTET, Octet};
use crate::potential::SourcePoint;
use crate::simd::vectorized;

/// Eight sources, component by component.
#[derive(Debug, Clone, Copy)]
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
        let (zero, mut source) = (Octet([0.0; OCTET]), SourcePoint::default());
        for _ in 0..self.len.div_ceil(OCTET) {
            let mut octet =
                SourceOctet { position: [zero; 3], dipole: [zero; 3], a: zero, b: zero };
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

#[derive(Debug)]
pub(crate) enum PatchBasis {
    /// One row of nodes for each point.
    Dense(Vec<f64>),
    /// The points are a grid with u running fastest, and so are the nodes. For each line of that grid, these are
    /// the `order` polynomials across it.
    Product { order: usize, along: [Vec<Octet<f64>>; 2] },
}

#[derive(Debug)]
pub(crate) struct PatchQuadrature {
    pub sources: Sources,
    pub basis: PatchBasis,
}

impl Default for PatchQuadrature {
    fn default() -> Self {
        Self { sources: Sources::default(), basis: PatchBasis::Dense(Vec::new()) }
    }
}

/// A Gauss rule on the line, and its square.
#[derive(Debug)]
pub(crate) struct ProductRule {
    line: Vec<f64>,
    pub samples: Vec<Sample>,
    /// The polynomials through its own points.
    lagrange: Lagrange,
}

impl ProductRule {
    pub fn new(points: usize) -> Self {
        let rule = GaussRule::new(points);
        let line: Vec<f64> = rule.nodes().iter().map(|node| node.at).collect();
        Self {
            lagrange: Lagrange::new(line.iter().copied()),
            line,
            samples: rule.product(Shape::Square),
        }
    }
}

impl PatchQuadrature {
    /// The `rule` on a `cell` of the patch, whose own nodes are those of `nodes` if it is a quadrilateral. The
    /// cell is then a rectangle.
    pub fn on_cell(
        layers: &Layers,
        patch: usize,
        cell: &Cell,
        [rule, nodes]: [&ProductRule; 2],
    ) -> Self {
        let samples: Vec<Sample> = rule.samples.iter().map(|&at| cell.sample(at)).collect();
        let mut points = Self::default();
        if layers.grid.patches()[patch].shape() == Shape::Triangle {
            points.refill(layers, patch, &samples);
            return points;
        }
        points.place(layers, patch, &samples);
        let order = nodes.line.len();
        let along = [0, 1].map(|axis| {
            let across = |&at: &f64| {
                let mut values = Octet([0.0; OCTET]);
                nodes.lagrange.basis(cell.map([at; 2]).at[axis], &mut values.0[..order]);
                values
            };
            rule.line.iter().map(across).collect()
        });
        Self { basis: PatchBasis::Product { order, along }, ..points }
    }

    fn place(&mut self, layers: &Layers, patch: usize, samples: &[Sample]) {
        let shape = &layers.grid.patches()[patch];
        self.sources.refill(samples.iter().map(|&at| layers.source_point(patch, &shape.node(at))));
    }

    /// Becomes the rule with any `samples`.
    pub fn refill(&mut self, layers: &Layers, patch: usize, samples: &[Sample]) {
        self.place(layers, patch, samples);
        let element = layers.grid.element(patch);
        let (nodes, mut basis) = (element.nodes().len(), Vec::new());
        if let PatchBasis::Dense(old) = &mut self.basis {
            basis = std::mem::take(old);
        }
        basis.resize(samples.len() * nodes, 0.0);
        vectorized!(layers.instructions(), _simd => {
            for (row, sample) in basis.chunks_exact_mut(nodes).zip(samples) {
                element.modes(sample.at, row);
            }
        });
        if let Some(transform) = element.modes_to_nodes() {
            let modes = basis.clone();
            matmul(
                MatMut::from_column_major_slice_mut(&mut basis, nodes, samples.len()),
                Accum::Replace,
                MatRef::from_column_major_slice(transform, nodes, nodes),
                MatRef::from_column_major_slice(&modes, nodes, samples.len()),
                1.0,
                Par::Seq,
            );
        }
        self.basis = PatchBasis::Dense(basis);
    }
}
