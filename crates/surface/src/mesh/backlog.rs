//! Facets that wait for the end of their file, since vertices and groups may follow them.

use super::Error;
use super::limits::{Budget, MAX_CORNERS, at_most};

/// Lists of nodes, numbered as in the file, each with a label.
pub struct Backlog<Label> {
    nodes: Vec<i64>,
    lengths: Vec<(u16, Label)>,
}

impl<Label: Copy> Backlog<Label> {
    pub fn new() -> Self {
        Self { nodes: Vec::new(), lengths: Vec::new() }
    }

    pub fn push(&mut self, nodes: &[i64], label: Label, budget: &mut Budget) -> Result<(), Error> {
        at_most(nodes.len(), MAX_CORNERS, "corners of one polygon")?;
        budget.admit_facets(self.lengths.len() + 1)?;
        budget.charge(2, size_of_val(nodes) + size_of::<(u16, Label)>())?;
        self.nodes.extend(nodes);
        self.lengths.push((nodes.len() as u16, label));
        Ok(())
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[i64], Label)> {
        self.lengths.iter().scan(&self.nodes[..], |rest, &(length, label)| {
            Some((rest.split_off(..usize::from(length))?, label))
        })
    }
}
