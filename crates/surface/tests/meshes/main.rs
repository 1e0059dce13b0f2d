//! Meshes against the known volumes and areas of their shapes, and the faults that are refused.

mod bodies;
mod dialects;
mod formats;
mod gltf;
mod gmsh;
mod measures;
mod memory;
mod mending;
mod quoted_names;
mod writers;
