//! Bodies as solids: checks for overlap and self-intersection, and point location.

mod contact;
mod distance;
mod location;
mod shell;
mod winding;

pub use location::{Conflict, Location, Solids};
