//! Damaged files never make a parser panic. `fuzz` searches harder, from the same samples.

use std::fs;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use tdie_io::fuzzing::PARSERS;

const HARMFUL: [&[u8]; 10] = [
    b"",
    b"-1",
    b"0",
    b"99999999999999999999",
    b"4294967295",
    b"nan",
    b"1e308",
    b"\n",
    b"\xff\xff\xff\x7f",
    b"\0",
];

#[test]
fn every_parser_accepts_its_samples_and_survives_their_damage() {
    let config = Config {
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..Config::with_cases(600)
    };
    let edits =
        prop::collection::vec((any::<Index>(), 0..9_usize, prop::sample::select(&HARMFUL)), 1..5);
    for (name, accepts) in PARSERS {
        let samples: Vec<_> =
            fs::read_dir(format!("{}/tests/samples/{name}", env!("CARGO_MANIFEST_DIR")))
                .unwrap()
                .collect();
        assert!(!samples.is_empty());
        for path in samples.into_iter().map(|entry| entry.unwrap().path()) {
            let sample = fs::read(&path).unwrap();
            assert!(accepts(&sample), "{}", path.display());
            let survived = TestRunner::new(config.clone()).run(&edits, |edits| {
                let mut bytes = sample.clone();
                for (place, length, insert) in edits {
                    let start = place.index(bytes.len() + 1);
                    bytes.splice(start..bytes.len().min(start + length), insert.iter().copied());
                }
                accepts(&bytes);
                Ok(())
            });
            assert!(survived.is_ok(), "{}: {survived:?}", path.display());
        }
    }
}
