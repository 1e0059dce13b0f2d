//! Bodies as solids: checks for overlap and self-intersection, and point location.

mod chambers;
mod contact;
mod distance;
mod location;
mod shell;
mod winding;

pub use chambers::Chamber;
pub use location::{Conflict, Location, Solids};
