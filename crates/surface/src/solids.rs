//! Bodies as solids: checks for overlap and self-intersection, and point location.

mod contact;
mod distance;
mod location;
mod shell;

pub use location::{Location, Solids};
