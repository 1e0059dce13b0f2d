//! Surfaces in three dimensions, cut into curved patches with quadrature nodes.
//!
#![doc = include_str!("../README.md")]
//!
//! A [`Surface`] is a map from the plane into space. A [`Body`] places and orients one. A [`Grid`]
//! holds the [`Patch`]es of some bodies, and their [`Node`]s. [`Solids`] tells inside from
//! outside, and [`mesh`] reads surfaces from files. The reference shapes and rules that appear in
//! signatures are those of [`quadrature`], which is re-exported.
//!
//! In the comments, "the paper" is Barnett, Greengard and Hagstrom, arXiv:1904.00076.

mod disjoint_sets;
mod error;
mod geometry;
pub mod mesh;
mod patches;
mod shapes;
mod solids;
mod spatial;
pub mod vector;
mod wetted;

#[doc(hidden)]
pub use disjoint_sets::DisjointSets;
pub use error::Error;
pub use geometry::{
    Body, Chart, Edge, Frame, Image, Parameter, Placement, Plane, Role, Side, Surface,
};
pub use patches::{Grading, Grid, Node, Patch, PatchPlace, Piece, Sizing, Tiling};
pub use quadrature::{self, Order};
pub use shapes::{Cruller, Cuboid, Cylinder, Disc, Ellipsoid, Rectangle, Torus, unit_sphere};
pub use solids::{Chamber, Conflict, Location, Solids};
pub use spatial::{Ball, split_in_space};

/// A point or a vector in space.
pub type Point = [f64; 3];
