//! Runs experiments at a chosen size, and caches their outcomes on disk.

use std::fmt::Debug;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{IsTerminal, stderr};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Size {
    Quick,
    Default,
    Full,
}

impl Size {
    pub fn pick<T>(self, quick: T, default: T, full: T) -> T {
        match self {
            Self::Quick => quick,
            Self::Default => default,
            Self::Full => full,
        }
    }
}

/// A computation that its `Debug` text identifies.
pub trait Experiment: Debug {
    type Outcome: Serialize + DeserializeOwned;

    fn perform(&self) -> Result<Self::Outcome>;
}

pub struct Lab {
    pub size: Size,
    cache: PathBuf,
}

impl Lab {
    pub fn new(size: Size, cache: &Path) -> Result<Self> {
        let cache = cache.join(env!("CODE_VERSION"));
        fs::create_dir_all(&cache).with_context(|| format!("cannot make {}", cache.display()))?;
        Ok(Self { size, cache })
    }

    /// The outcome, from the cache if this code has computed it before.
    pub fn run<E: Experiment>(&self, experiment: &E) -> Result<E::Outcome> {
        let mut hasher = DefaultHasher::new();
        format!("{experiment:?}").hash(&mut hasher);
        let path = self.cache.join(format!("{:016x}.json", hasher.finish()));
        // A file that was cut short does not parse, and is computed again.
        if let Some(outcome) =
            fs::read(&path).ok().and_then(|text| serde_json::from_slice(&text).ok())
        {
            return Ok(outcome);
        }
        let outcome = experiment.perform().with_context(|| format!("{experiment:?}"))?;
        fs::write(&path, serde_json::to_vec(&outcome)?)
            .with_context(|| format!("cannot write {}", path.display()))?;
        Ok(outcome)
    }

    /// The outcomes of several experiments, with progress on standard error.
    pub fn run_all<E: Experiment>(&self, experiments: &[E]) -> Result<Vec<E::Outcome>> {
        self.each(experiments, |experiment| self.run(experiment))
    }

    /// Maps `items`, with progress on standard error.
    pub fn each<I: Debug, T>(&self, items: &[I], map: impl Fn(&I) -> Result<T>) -> Result<Vec<T>> {
        let (terminal, mut shown) = (stderr().is_terminal(), Instant::now());
        let mut results = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let line = format!("  run {} of {}: {item:?}", index + 1, items.len());
            if terminal {
                eprint!("\r\x1b[K{line:.78}");
            } else if shown.elapsed() > Duration::from_secs(20) {
                eprintln!("{line}");
                shown = Instant::now();
            }
            results.push(map(item)?);
        }
        if terminal {
            eprint!("\r\x1b[K");
        }
        Ok(results)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    static PERFORMED: AtomicUsize = AtomicUsize::new(0);

    #[derive(Debug)]
    struct Third(f64);

    impl Experiment for Third {
        type Outcome = Vec<f64>;

        fn perform(&self) -> Result<Vec<f64>> {
            PERFORMED.fetch_add(1, Ordering::Relaxed);
            Ok(vec![self.0 / 3.0])
        }
    }

    #[test]
    fn finished_runs_are_reused_and_damaged_ones_redone() -> Result<()> {
        let folder = tempfile::tempdir()?;
        let lab = Lab::new(Size::Quick, folder.path())?;
        let outcomes = lab.run_all(&[Third(1.0), Third(2.0), Third(1.0)])?;
        assert_eq!(outcomes, [[1.0 / 3.0], [2.0 / 3.0], [1.0 / 3.0]]);
        assert_eq!(PERFORMED.load(Ordering::Relaxed), 2);
        for entry in fs::read_dir(&lab.cache)? {
            fs::write(entry?.path(), "[0.3")?;
        }
        assert_eq!(lab.run(&Third(1.0))?, [1.0 / 3.0]);
        Ok(())
    }
}
