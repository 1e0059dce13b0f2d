//! The force of the sound on each wall that moves, from which its power and impedance follow.

use std::collections::BTreeMap;

use crate::discrete::DiscreteProblem;
use crate::model::Port;

/// The moving walls among a problem's ports, on one grid.
///
/// If the motion has the shape w over the area S, the port's signal is ∫ p w dS/√(S ∫ w² dS). For
/// an even motion that is the mean pressure.
#[derive(Debug, Default)]
pub(crate) struct WallPorts {
    /// For each port, the nodes that move, each with its weight in the signal. A monopole has none.
    weights: Vec<Vec<(usize, f64)>>,
    /// For each port, √(S ∫ w² dS): its force over its signal.
    pub areas: Vec<f64>,
    /// ∫ wᵢ wⱼ dS, for each ordered pair of ports whose walls overlap.
    pub overlaps: BTreeMap<[usize; 2], f64>,
}

impl WallPorts {
    pub fn new(discrete: &DiscreteProblem) -> Self {
        let nodes = discrete.grid.nodes();
        let mut ports = Self::default();
        let mut motions_at: BTreeMap<usize, Vec<(usize, f64)>> = BTreeMap::new();

        for (index, port) in discrete.model.instruments.ports.iter().enumerate() {
            let mut motions: Vec<(usize, f64)> = match port {
                Port::Wall(source) => discrete.motion_of(source).into_iter().enumerate().collect(),
                Port::Monopole { .. } => Vec::new(),
            };
            motions.retain(|&(_, motion)| motion != 0.0);

            let integral = |power: i32| -> f64 {
                motions.iter().map(|&(node, motion)| nodes[node].weight * motion.powi(power)).sum()
            };
            let area = (integral(0) * integral(2)).sqrt();
            let weight =
                |&(node, motion): &(usize, f64)| (node, nodes[node].weight * motion / area);
            ports.weights.push(motions.iter().map(weight).collect());
            ports.areas.push(area);

            for (node, motion) in motions {
                motions_at.entry(node).or_default().push((index, motion));
            }
        }

        for (node, motions) in motions_at {
            for &(first, one) in &motions {
                for &(second, other) in &motions {
                    *ports.overlaps.entry([first, second]).or_default() +=
                        nodes[node].weight * one * other;
                }
            }
        }
        ports
    }

    /// Adds to the `signals` of the ports what a `density` gives them. Its first unknown is the
    /// pressure, or the jump of that across a sheet.
    pub fn add_signals(&self, density: &[f64], signals: &mut [f64]) {
        for (signal, weights) in signals.iter_mut().zip(&self.weights) {
            *signal += weights.iter().map(|&(node, weight)| weight * density[node]).sum::<f64>();
        }
    }
}
