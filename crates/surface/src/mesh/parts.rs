//! The names that a file gives to groups of facets.

use std::collections::HashMap;

use super::Error;
use super::limits::Budget;

/// The parts that one facet lies in, as an index that all facets in the same parts share.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct PartSet(u32);

/// Where a name comes from. Of two parts with one name, the earlier kind keeps it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Naming {
    /// A solid, a physical surface, an object, or one word of a `g` line.
    Plain,
    /// The whole of a `g` or `o` line.
    Line,
    Material,
    /// A name that is declared, whether or not a facet has it.
    Declared,
}

/// Parts as a file names them.
#[derive(Debug)]
pub struct PartTable {
    names: HashMap<(Naming, String), u32>,
    sets: Vec<Vec<u32>>,
    set_indices: HashMap<Vec<u32>, PartSet>,
}

/// Parts with names that differ.
#[derive(Debug, Clone)]
pub struct Parts {
    pub names: Vec<String>,
    sets: Vec<Vec<usize>>,
}

impl Parts {
    pub fn contains(&self, set: PartSet, part: usize) -> bool {
        self.sets[set.0 as usize].contains(&part)
    }

    /// Adds a part, and puts it into the sets of its `members`.
    pub fn add<'a>(&mut self, name: &str, members: impl Iterator<Item = &'a mut PartSet>) {
        let mut widened = HashMap::new();
        for member in members {
            *member = *widened.entry(*member).or_insert_with(|| {
                self.sets.push([&self.sets[member.0 as usize][..], &[self.names.len()]].concat());
                PartSet(self.sets.len() as u32 - 1)
            });
        }
        self.names.push(name.to_owned());
    }
}

impl PartTable {
    pub fn new() -> Self {
        let set_indices = HashMap::from([(Vec::new(), PartSet::default())]);
        Self { names: HashMap::new(), sets: vec![Vec::new()], set_indices }
    }

    /// The index of the part with this name, which is added if it is new.
    pub fn part(&mut self, naming: Naming, name: &str, budget: &mut Budget) -> Result<u32, Error> {
        let bytes = 500 + 4 * name.len();
        budget.borrow(1, bytes)?;
        let next = self.names.len() as u32;
        let part = *self.names.entry((naming, name.to_owned())).or_insert(next);
        budget.charge(usize::from(part == next), bytes)?;
        Ok(part)
    }

    pub fn set(&mut self, mut parts: Vec<u32>, budget: &mut Budget) -> Result<PartSet, Error> {
        parts.sort_unstable();
        parts.dedup();
        if let Some(&set) = self.set_indices.get(&parts) {
            return Ok(set);
        }
        budget.charge(8 + parts.len(), 40)?;
        let set = PartSet(self.sets.len() as u32);
        self.sets.push(parts.clone());
        self.set_indices.insert(parts, set);
        Ok(set)
    }

    pub fn union(&mut self, sets: [PartSet; 2], budget: &mut Budget) -> Result<PartSet, Error> {
        self.set(sets.map(|set| &self.sets[set.0 as usize][..]).concat(), budget)
    }

    /// Settles the names, given the set of each facet. Parts of different kinds are never merged:
    /// if a name is taken for other facets, its keyword goes before it, as in `usemtl cone`.
    pub fn finish(self, used: impl Iterator<Item = PartSet>) -> Parts {
        let mut is_used = vec![false; self.sets.len()];
        used.for_each(|set| is_used[set.0 as usize] = true);
        let mut sets_of = vec![Vec::new(); self.names.len()];
        for (set, parts) in self.sets.iter().enumerate().filter(|&(set, _)| is_used[set]) {
            parts.iter().for_each(|&part| sets_of[part as usize].push(set));
        }
        let mut given: Vec<_> = self.names.into_iter().collect();
        given.sort_unstable_by_key(|&((naming, _), part)| (naming, part));

        let mut settled: Vec<(String, Vec<usize>)> = Vec::new();
        // Scenes may spell a name in any letter case.
        let mut taken = HashMap::<String, (Naming, usize)>::new();
        for ((naming, name), part) in given {
            let sets = std::mem::take(&mut sets_of[part as usize]);
            let (first, rival) =
                *taken.entry(name.to_lowercase()).or_insert((naming, settled.len()));
            if first == naming {
                settled.push((name, sets));
            } else if settled[rival].1.is_empty() {
                settled[rival].1 = sets;
            } else if !sets.is_empty() && settled[rival].1 != sets {
                let keyword = if naming == Naming::Material { "usemtl" } else { "g" };
                settled.push((format!("{keyword} {name}"), sets));
            }
        }
        let mut parts = Parts { names: Vec::new(), sets: vec![Vec::new(); self.sets.len()] };
        for (part, (name, sets)) in settled.into_iter().enumerate() {
            parts.names.push(name);
            sets.into_iter().for_each(|set| parts.sets[set].push(part));
        }
        parts
    }
}
