//! The computations behind the studies. A change under `experiments/` empties the cache.

pub mod automatic;
pub mod delay;
pub mod green;
pub mod known;
pub mod modal;
pub mod published;
pub mod scalar;
pub mod surroundings;
