//! The studies, benchmarks or calibrations that a task offers by name.

use anyhow::{Context, Result};

pub struct Entry<F> {
    pub name: &'static str,
    pub title: &'static str,
    pub run: F,
}

pub struct Menu<F: 'static> {
    pub task: &'static str,
    /// What one entry is called.
    pub noun: &'static str,
    pub entries: &'static [Entry<F>],
}

impl<F> Menu<F> {
    pub fn list(&self) {
        self.entries.iter().for_each(|entry| println!("{:14}{}", entry.name, entry.title));
    }

    /// The entries with these names, or all if there are none.
    pub fn choose(&self, names: &[String]) -> Result<Vec<&'static Entry<F>>> {
        let Self { task, noun, entries } = *self;
        let find = |name: &String| {
            let entry = entries.iter().find(|entry| entry.name == name);
            entry.with_context(|| {
                format!("there is no {noun} `{name}`: see `cargo xtask {task} --list`")
            })
        };
        if names.is_empty() {
            Ok(entries.iter().collect())
        } else {
            names.iter().map(find).collect()
        }
    }
}
