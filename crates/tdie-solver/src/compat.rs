//! What serves only the runs that earlier releases stored.
//!
//! Most of that needs no code: a [`Discretisation`](crate::Discretisation) gives each of its later
//! fields a default with the old meaning. The formats of the files are in `tdie-io`, and
//! the old recurrence of a material is `materials/interpolating_recurrence.rs`.

mod repeated_runs;

pub(crate) use repeated_runs::recall;
