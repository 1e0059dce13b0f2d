//! The names that a file gives to groups of facets.
//!
//! A facet may lie in several parts, but few combinations occur. Each combination is therefore
//! stored once, and a facet holds only its index, as a [`PartSet`].

use std::collections::HashMap;

use super::Error;
use super::limits::Budget;

/// The bytes that a part takes in all tables, beside its name. A free choice on the safe side, as
/// [`Budget`] explains.
const PART_BYTES: usize = 500;

/// How many copies of a part's name are charged. A free choice on the safe side: the name is held
/// as it is given, in lower case, and as it is settled.
const NAME_COPIES: usize = 4;

/// The bytes that a set of parts takes in all tables, beside its members. A free choice on the safe
/// side, as [`Budget`] explains.
const SET_BYTES: usize = 320;

/// The bytes for each member of a set of parts. Derived: two indices of 4 bytes, and two of 8 in
/// vectors that may have doubled.
const MEMBER_BYTES: usize = 40;

/// The parts that one facet lies in, as an index that all facets in the same parts share.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct PartSet(u32);

impl PartSet {
    /// The set of a facet that lies in no part.
    pub const NONE: Self = Self(0);

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where a name comes from. Of two parts with one name, the earlier kind keeps it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Naming {
    /// A solid, a physical surface, an object, or one word of a `g` line.
    Plain,
    /// The whole of a `g` or `o` line.
    Line,
    /// A `usemtl` line.
    Material,
    /// A name that is declared, whether or not a facet has it.
    Declared,
}

/// The parts of a finished mesh, whose names all differ.
#[derive(Debug, Clone)]
pub struct Parts {
    pub names: Vec<String>,
    /// For each [`PartSet`], the indices of its parts among the names.
    sets: Vec<Vec<usize>>,
}

impl Parts {
    /// The parts with these `names`, and the set for each list of `members`.
    pub fn with_sets(
        names: Vec<String>,
        members: impl Iterator<Item = Vec<usize>>,
    ) -> (Self, Vec<PartSet>) {
        let mut parts = Self { names, sets: vec![Vec::new()] };
        let mut known = HashMap::from([(Vec::new(), PartSet::NONE)]);

        let mut sets = Vec::new();
        for own in members {
            sets.push(*known.entry(own).or_insert_with_key(|own| parts.add_set(own.clone())));
        }
        (parts, sets)
    }

    pub fn contains(&self, set: PartSet, part: usize) -> bool {
        self.members(set).contains(&part)
    }

    pub fn members(&self, set: PartSet) -> &[usize] {
        &self.sets[set.index()]
    }

    /// Adds a part, given the sets of its facets. Each becomes a set that has the new part too.
    pub fn add<'a>(&mut self, name: &str, sets: impl Iterator<Item = &'a mut PartSet>) {
        let part = self.names.len();
        self.names.push(name.to_owned());

        let mut widened = HashMap::new();
        for set in sets {
            *set = *widened.entry(*set).or_insert_with(|| self.add_widened_set(*set, part));
        }
    }

    fn add_widened_set(&mut self, set: PartSet, part: usize) -> PartSet {
        let mut members = self.sets[set.index()].clone();
        members.push(part);
        self.add_set(members)
    }

    fn add_set(&mut self, members: Vec<usize>) -> PartSet {
        self.sets.push(members);
        PartSet(self.sets.len() as u32 - 1)
    }
}

/// Parts as a file names them, while it is read.
#[derive(Debug)]
pub struct PartTable {
    index_of_name: HashMap<(Naming, String), u32>,
    /// For each [`PartSet`], the indices of its parts in increasing order.
    sets: Vec<Vec<u32>>,
    index_of_set: HashMap<Vec<u32>, PartSet>,
}

/// A part, with the sets that hold it and that some facet has.
struct NamedPart {
    naming: Naming,
    name: String,
    sets: Vec<usize>,
}

impl PartTable {
    pub fn new() -> Self {
        Self {
            index_of_name: HashMap::new(),
            sets: vec![Vec::new()],
            index_of_set: HashMap::from([(Vec::new(), PartSet::NONE)]),
        }
    }

    /// The index of the part with this name, which is added if it is new.
    pub fn part(&mut self, naming: Naming, name: &str, budget: &mut Budget) -> Result<u32, Error> {
        // Even a name that is known is copied to look it up.
        let bytes = PART_BYTES + NAME_COPIES * name.len();
        budget.borrow(1, bytes)?;

        let next = self.index_of_name.len() as u32;
        let part = *self.index_of_name.entry((naming, name.to_owned())).or_insert(next);
        if part == next {
            budget.charge(1, bytes)?;
        }
        Ok(part)
    }

    /// The set of these parts, which is added if it is new.
    pub fn set(&mut self, mut parts: Vec<u32>, budget: &mut Budget) -> Result<PartSet, Error> {
        parts.sort_unstable();
        parts.dedup();
        if let Some(&set) = self.index_of_set.get(&parts) {
            return Ok(set);
        }

        budget.charge(1, SET_BYTES + MEMBER_BYTES * parts.len())?;
        let set = PartSet(self.sets.len() as u32);
        self.sets.push(parts.clone());
        self.index_of_set.insert(parts, set);
        Ok(set)
    }

    /// The set of the parts that are in either of two sets.
    pub fn union(&mut self, sets: [PartSet; 2], budget: &mut Budget) -> Result<PartSet, Error> {
        let parts = sets.map(|set| self.sets[set.index()].as_slice()).concat();
        self.set(parts, budget)
    }

    /// Settles the names, given the set of each facet that the repairs have left.
    pub fn finish(self, used: impl Iterator<Item = PartSet>) -> Parts {
        let mut parts = Parts { names: Vec::new(), sets: vec![Vec::new(); self.sets.len()] };
        let settled = settle_names(self.into_named_parts(used));

        for (index, part) in settled.into_iter().enumerate() {
            parts.names.push(part.name);
            for set in part.sets {
                parts.sets[set].push(index);
            }
        }
        parts
    }

    /// The parts by their kind of naming, and within a kind in the order of the file.
    fn into_named_parts(self, used: impl Iterator<Item = PartSet>) -> Vec<NamedPart> {
        let mut is_used = vec![false; self.sets.len()];
        for set in used {
            is_used[set.index()] = true;
        }

        let mut names: Vec<_> = self.index_of_name.into_iter().collect();
        names.sort_unstable_by_key(|&(_, part)| part);
        let mut parts: Vec<NamedPart> = names
            .into_iter()
            .map(|((naming, name), _)| NamedPart { naming, name, sets: Vec::new() })
            .collect();

        for (set, members) in self.sets.iter().enumerate().filter(|&(set, _)| is_used[set]) {
            for &part in members {
                parts[part as usize].sets.push(set);
            }
        }
        parts.sort_by_key(|part| part.naming);
        parts
    }
}

/// Resolves the names that parts of different kinds share.
///
/// Such parts are never merged. If the name is taken for other facets, the later part gets its
/// keyword before it, as in `usemtl cone`. If the earlier part has no facets, it takes over those
/// of the later one. A later part that has no facets, or the same ones, is left out.
fn settle_names(parts: Vec<NamedPart>) -> Vec<NamedPart> {
    let mut settled: Vec<NamedPart> = Vec::new();
    // The keys are in lower case, because scenes may spell a name in any letter case.
    let mut holder_of_name = HashMap::new();

    for part in parts {
        let holder = *holder_of_name.entry(part.name.to_lowercase()).or_insert(settled.len());
        let rival = settled.get_mut(holder).filter(|holder| holder.naming != part.naming);
        match rival {
            None => settled.push(part),
            Some(rival) if rival.sets.is_empty() => rival.sets = part.sets,
            Some(rival) if part.sets.is_empty() || part.sets == rival.sets => {}
            Some(_) => {
                let keyword = if part.naming == Naming::Material { "usemtl" } else { "g" };
                settled.push(NamedPart { name: format!("{keyword} {}", part.name), ..part });
            }
        }
    }
    settled
}
