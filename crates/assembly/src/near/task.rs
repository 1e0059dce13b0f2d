//! The rule by which one patch is integrated at one target.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Rule {
    /// The patch's own nodes.
    Plain,
    /// The paper's rule about this node of a panel, on this one of the nine around it.
    Polar { node: usize, panel: usize },
    /// The rule about this node of the patch itself.
    Singular { node: usize },
    /// Adaptive subdivision towards the target.
    Subdivided,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Task {
    pub patch: usize,
    /// The index of the target.
    pub row: usize,
    pub rule: Rule,
}
