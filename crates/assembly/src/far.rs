//! The far sum: all pairs of a source and a target that need no special quadrature.
//!
//! # What is summed
//!
//! Such a pair has the weights of the first case of Aʳᵢⱼ in section 3.4 of the paper. With the
//! distance τ in steps, and the spline's basis functions ωᵣ, they have the form
//!
//! ```text
//! Aʳᵢⱼ = value · ωᵣ(τ) + slope · ωᵣ′(τ)
//! ```
//!
//! Only 2q + 2 of them are not zero, so the pair is a short filter on the source's history. The
//! paper stores its taps. Here they are computed, applied and discarded. The weights of lag 0 are
//! the exception: a boundary operator stores those with the near weights.
//!
//! # Blocks and tiers
//!
//! Computing the taps costs far more than applying them once. But a pair whose delay is at least
//! B + q steps reads nothing newer than B steps, so its next B outputs are determined already, and
//! its taps serve a **block** of B steps. A **tier** is the set of pairs that share a block length
//! and an input. Each pair goes to the tier of the longest block that its delay allows.
//!
//! Sources lie in **clusters** of 32 neighbours, and targets in **groups** that fill a vector. A
//! **job** is the work of one cluster for one chunk of targets in one tier. The jobs are listed
//! once ([`schedule`], [`tiering`]), and run for every block ([`sum`]).
//!
//! # Three kernels
//!
//! | a vector holds | for | file |
//! |---|---|---|
//! | targets | short blocks, and with AVX-512 all blocks of grouped targets | [`by_targets`] |
//! | steps | long blocks, and targets that lie apart | [`by_steps`] |
//! | sources | the closest pairs, which need the one-sided pieces of the spline | [`by_sources`] |
//!
//! All three start from the pairs' [`arrivals`], which are τ, the value and the slope. The first
//! two turn those into [`taps`]. The third turns the history into polynomials instead, and
//! evaluates them at τ.

mod arrivals;
mod basis;
mod by_sources;
mod by_steps;
mod by_targets;
mod cluster;
mod delays;
mod expansion;
mod filter_sum;
mod jobs;
mod low_pass;
mod polynomial;
mod reach;
mod row_filters;
mod scaling;
mod schedule;
mod series;
mod slopes;
mod source_delays;
mod sum;
mod taps;
mod target_groups;
mod task;
mod tier;
mod tiering;
mod window;

pub(crate) use arrivals::{TargetArrivals, compute_arrivals};
pub(crate) use basis::Basis;
pub(crate) use cluster::{CLUSTER, Clusters, OCTET, Octet, cluster_members};
pub(crate) use delays::least_lag;
pub(crate) use expansion::{Expansion, Expansions};
pub(crate) use jobs::Jobs;
pub(crate) use low_pass::low_passed;
pub(crate) use polynomial::{Polynomial, TERMS};
pub(crate) use reach::Reach;
pub(crate) use scaling::Scaling;
pub(crate) use schedule::{Scheduler, distant_jobs};
pub(crate) use series::Series;
pub(crate) use target_groups::{MAX_GROUP, TargetGroups};
pub(crate) use task::{Density, FarTask};
pub(crate) use tier::{FarTier, Input, Method, SHORTEST_DISTANT_BLOCK, longest_block};
pub(crate) use tiering::Tiering;
