//! Head-related transfer functions: from a mesh to a scene, and from its solution to SOFA files.
//!
//! | module | its job |
//! |---|---|
//! | `options`, `side` | What a user may say about a head |
//! | `scan`, `facets`, `ears` | Reading a mesh, measuring it, and finding its ears |
//! | `placement`, `pose` | Turning and centring the head, and doubting its pose |
//! | `grid` | The positions of the sources |
//! | `limits` | What the readers of the files cannot take |
//! | `head`, `scene_file` | The head that results, and its scene |
//! | `run`, `responses`, `diffuse` | Solving that scene, what each ear then hears, and its equalisation |
//! | `sofa`, `report`, `portrait` | The files, the report, and its pictures of the head |

mod diffuse;
mod ears;
mod facets;
mod grid;
mod head;
mod limits;
mod options;
mod placement;
mod portrait;
mod pose;
mod report;
mod responses;
mod run;
mod scan;
mod scene_file;
mod side;
mod sofa;

pub use head::Head;
pub use options::{Ear, HeadOptions, LengthUnit};
pub use run::SolvedHead;
pub use side::Side;
