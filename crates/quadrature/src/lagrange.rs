/// Polynomial interpolation through distinct nodes on a line.
#[derive(Debug, Clone, PartialEq)]
pub struct Lagrange {
    nodes: Vec<f64>,
    scales: Vec<f64>,
}

impl Lagrange {
    /// The basis of the given nodes, which must be distinct.
    pub fn new(nodes: impl IntoIterator<Item = f64>) -> Self {
        let nodes: Vec<f64> = nodes.into_iter().collect();
        let scale = |k: usize| {
            let others = nodes[..k].iter().chain(&nodes[k + 1..]);
            1.0 / others.map(|other| nodes[k] - other).product::<f64>()
        };
        Self { scales: (0..nodes.len()).map(scale).collect(), nodes }
    }

    /// Writes the value at `x` of each node's polynomial to the start of `values`.
    #[inline]
    pub fn basis(&self, x: f64, values: &mut [f64]) {
        // Products from the left and from the right need no division, so x may be a node.
        let values = &mut values[..self.nodes.len()];
        let mut product = 1.0;
        for ((value, node), scale) in values.iter_mut().zip(&self.nodes).zip(&self.scales) {
            *value = product * scale;
            product *= x - node;
        }
        product = 1.0;
        for (value, node) in values.iter_mut().zip(&self.nodes).rev() {
            *value *= product;
            product *= x - node;
        }
    }
}
