//! What the machine can do, and how much of its memory a benchmark takes.

use std::hint::black_box;
use std::time::{Duration, Instant};

use assembly::InstructionSet;

use super::readings::{Reading, Unit};
use crate::memory::peak_bytes;

/// Numbers that each thread streams, far more than a cache holds.
const STREAMED: usize = 1 << 25;

pub struct Limits {
    /// Multiply-adds a second, with the best instruction set.
    pub peak: f64,
    /// Bytes read from memory in a second.
    pub bandwidth: f64,
}

/// The sum over all threads of each one's fastest burst.
pub fn peak(instructions: InstructionSet) -> f64 {
    rayon::broadcast(|_| instructions.peak(Duration::from_millis(300))).into_iter().sum()
}

fn bandwidth() -> f64 {
    let arrays = rayon::broadcast(|_| vec![1.0_f64; STREAMED]);
    let pass = |_| {
        let started = Instant::now();
        rayon::broadcast(|thread| {
            let mut sums = [0.0; 16];
            for numbers in black_box(&arrays[thread.index()]).as_chunks::<16>().0 {
                sums.iter_mut().zip(numbers).for_each(|(sum, number)| *sum += number);
            }
            black_box(sums);
        });
        (8 * STREAMED * arrays.len()) as f64 / started.elapsed().as_secs_f64()
    };
    (0..20).map(pass).fold(0.0, f64::max)
}

impl Limits {
    pub fn measure() -> Self {
        Self { peak: peak(InstructionSet::best()), bandwidth: bandwidth() }
    }

    pub fn readings(&self) -> Vec<Reading> {
        let (best, threads) = (InstructionSet::best(), rayon::current_num_threads());
        let peak = format!("multiply-add peak, {best} on {threads} threads");
        vec![
            Reading::new(peak, self.peak, Unit::MultiplyAddsPerSecond),
            Reading::new("memory bandwidth, reading", self.bandwidth, Unit::BytesPerSecond),
        ]
    }

    pub fn multiply_adds(&self, what: &str, count: f64, seconds: f64) -> Reading {
        Reading::new(what, count / seconds, Unit::MultiplyAddsPerSecond).against(self.peak)
    }

    pub fn bytes(&self, what: &str, count: f64, seconds: f64) -> Reading {
        Reading::new(what, count / seconds, Unit::BytesPerSecond).against(self.bandwidth)
    }
}

/// The result of `work`, and a reading of its peak of memory where the system tells.
pub fn with_peak_memory<T>(what: &str, work: impl FnOnce() -> T) -> (T, Option<Reading>) {
    let (result, bytes) = peak_bytes(work);
    (result, bytes.map(|bytes| Reading::new(what, bytes, Unit::Bytes)))
}
