//! Union–find over consecutive indices.

/// A partition of 0, 1, 2, … into sets, each of which is named by its least index.
#[derive(Debug, Clone)]
pub struct DisjointSets {
    /// For each index, a smaller one in the same set, or itself if it is the least.
    parents: Vec<usize>,
}

impl DisjointSets {
    /// So many sets of one index each.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count).collect() }
    }

    /// The least index in the set of `item`.
    pub fn root(&mut self, mut item: usize) -> usize {
        while self.parents[item] != item {
            // Skipping a generation halves the path for the next search.
            let grandparent = self.parents[self.parents[item]];
            self.parents[item] = grandparent;
            item = grandparent;
        }
        item
    }

    /// Makes one set of the sets of `a` and `b`.
    pub fn join(&mut self, a: usize, b: usize) {
        let root_a = self.root(a);
        let root_b = self.root(b);
        self.parents[root_a.max(root_b)] = root_a.min(root_b);
    }
}
