//! The programs of each release, and the check that no released file has changed.

mod frozen;

// These files cannot follow later lints or styles.
#[allow(warnings, clippy::all)]
#[rustfmt::skip]
#[path = "programs/0.1.3/mod.rs"]
mod v0_1_3;

#[allow(warnings, clippy::all)]
#[rustfmt::skip]
#[path = "programs/0.1.4/mod.rs"]
mod v0_1_4;

#[allow(warnings, clippy::all)]
#[rustfmt::skip]
#[path = "programs/0.1.5/mod.rs"]
mod v0_1_5;

#[allow(warnings, clippy::all)]
#[rustfmt::skip]
#[path = "programs/0.1.6/mod.rs"]
mod v0_1_6;

#[allow(warnings, clippy::all)]
#[rustfmt::skip]
#[path = "programs/0.1.7/mod.rs"]
mod v0_1_7;
