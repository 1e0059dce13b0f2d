//! The far sum: pairs that need no special quadrature, less their weights at the current step.
//!
//! Such a pair is a filter of 2q + 2 taps on the source's history. Nothing is stored for it: a
//! cluster's weights at a target are computed, applied to a whole block of steps, and discarded.
//!
//! Three kernels differ in what a vector holds. Neighbouring targets fill it for short blocks, and with AVX-512 for all
//! (`gather`). Steps fill it for long blocks and scattered targets (`window`, `filter`). Both take their taps from `pairs`.
//! The few pairs that need other pieces of the spline evaluate the history's own polynomials on vectors of sources
//! (`expansion`, `direct`).

mod arrivals;
mod basis;
mod cluster;
mod delays;
mod direct;
mod division;
mod expansion;
mod filter;
mod filtered;
mod gather;
mod jobs;
mod level;
mod pairs;
mod scaling;
mod schedule;
mod series;
mod source_delays;
mod sum;
mod taps;
mod target_groups;
mod window;

pub(crate) use arrivals::{TargetArrivals, compute_arrivals};
pub(crate) use basis::{Basis, TERMS};
pub(crate) use cluster::{CLUSTER, Clusters, OCTET, Octet, cluster_members};
pub(crate) use delays::least_lag;
pub(crate) use division::{Divider, Staging};
pub(crate) use filtered::filtered;
pub(crate) use jobs::Jobs;
pub(crate) use level::{FarLevel, Input, SHORTEST_DISTANT_BLOCK};
pub(crate) use scaling::Magnitudes;
pub(crate) use schedule::{Scheduler, distant_jobs};
pub(crate) use series::{Reach, Series};
pub(crate) use sum::{FarSum, Share};
pub(crate) use target_groups::{MAX_GROUP, TargetGroups};
