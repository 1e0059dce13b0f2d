//! The computations behind the studies. A change under `experiments/` empties the cache.

// What several experiments share.
pub mod first_choice;
pub mod paper;
pub mod refinement;
pub mod solver_constants;

// Experiments on the published scheme.
pub mod green;
pub mod interior;
pub mod plane_wave;
pub mod scalar;
pub mod sparsity;

// Experiments on the automatic scheme.
pub mod delay;
pub mod known;
pub mod lining;
pub mod modal;
pub mod noise;
pub mod penetrable;
pub mod poles;
pub mod random;
pub mod response;
pub mod scatter;
