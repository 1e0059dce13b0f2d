//! Stepping, growth detection and ringing, against closed forms and a dense solve.

mod clusters;
mod dense;
mod growth;
mod methods;
mod properties;
mod ringing;

use proptest::test_runner::{Config, RngSeed};

/// So many random `cases`, which are the same in every run.
fn seeded(cases: u32) -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(cases) }
}
