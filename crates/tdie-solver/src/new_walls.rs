//! Walls that the solver has never heard of, each defined and solved in one file.
//!
//! They prove that a new wall needs no change elsewhere, and serve as templates for one.

mod ball_series;
mod robin;
