//! The surface that a fluid wets, among solids that touch, overlap or have flaws.
//!
#![doc = include_str!("../README.md")]

mod boxes;
mod contact;
mod edges;
mod fineness;
mod frame;
mod joining;
mod mending;
mod polygon;
mod recess;
mod shapes;
mod skin;
mod soup;
mod space;
mod wetted;

pub use fineness::Fineness;
pub use shapes::{Shape, wet};
pub use wetted::{Making, Member, Wetted};
