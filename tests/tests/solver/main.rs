//! The solver against answers from outside it.

mod bodies;
mod fast;
mod frequencies;
mod published;
mod shapes;
mod signals;
mod tolerance;
mod transfer;
mod walls;
