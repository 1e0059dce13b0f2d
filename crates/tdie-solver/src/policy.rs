//! Every choice that the solver makes: of order, patches, step, spline, summation and next run.
//!
//! All functions here are pure. They map a model, an accuracy and any earlier errors to a
//! discretisation, and solve nothing. In the order of the data:
//!
//! 1. [`target`] turns the tolerance into an aim for one grid, with an [`order`].
//! 2. [`patches`] cuts the bodies for that aim, or a [`stand_in`] for each, around [`features`].
//! 3. [`step`], [`spline`], [`recurrences`], [`marched`] and [`summation`] follow from the patches.
//! 4. [`discretise`] gathers those choices, and a [`candidate`] adds their cost.
//! 5. A [`pair`] of candidates gives an [`estimate`], and after a miss [`next`] chooses again.
//!
//! [`reuse`] decides whether a stored run may take the place of a candidate.

mod candidate;
mod discretise;
mod effort;
mod estimate;
mod features;
mod freedom;
mod marched;
mod merging;
mod next;
mod order;
mod pair;
mod patches;
mod recurrences;
mod reuse;
mod spline;
mod stand_in;
mod step;
mod summation;
mod target;

#[cfg(test)]
mod tests;

pub(crate) use candidate::Candidate;
pub(crate) use effort::{batch_size, check_effort, most_prolongation, refinement_effort};
pub(crate) use estimate::{error_factors, observed_contraction};
pub(crate) use freedom::{BAND_RATIO, Freedom};
pub(crate) use next::{ErrorLevels, Next, Outcome, Progress, outcome};
pub(crate) use pair::{Design, Pair};
pub(crate) use reuse::{lacks_wall_sizing, unseen_error};
pub(crate) use target::AccuracyTarget;
