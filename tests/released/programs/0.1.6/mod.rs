//! Programs written against version 0.1.6. Never edit them.

mod fast_sum;
mod surroundings;
mod sweeps;
