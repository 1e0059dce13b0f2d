//! The far sum: pairs that need no special quadrature, less their weights at the current step.
//!
//! Such a pair is a filter of 2q + 2 taps on the source's history. Nothing is stored for it: a
//! cluster's weights at a target are computed, applied to a whole block of steps, and discarded.
//!
//! Long blocks compute the taps and apply them to vectors of steps (`taps`, `window`, `filter`).
//! Short blocks would leave those vectors empty, so they evaluate the history's own polynomials on
//! vectors of sources (`expansion`, `direct`).

mod arrivals;
mod basis;
mod cluster;
mod direct;
mod expansion;
mod filter;
mod filtered;
mod lagrange;
mod level;
mod scaling;
mod schedule;
mod sum;
mod taps;
mod window;

pub(crate) use arrivals::{TargetArrivals, compute_arrivals};
pub(crate) use basis::{Basis, TERMS};
pub(crate) use cluster::{CLUSTER, Clusters, OCTET, Octet, cluster_members};
pub(crate) use filtered::FilteredHistory;
pub(crate) use level::{FarLevel, Input, SHORTEST_DISTANT_BLOCK};
pub(crate) use scaling::{Magnitudes, ScaledHistory};
pub(crate) use schedule::{DelayBounds, Jobs, Scheduler, least_lag};
pub(crate) use sum::{FarSum, Share, StagedHistory, sum_far};
