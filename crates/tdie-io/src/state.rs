//! The densities of a scene's runs on disk, from which a run resumes and fields are evaluated.
//!
//! Each run appends its steps to a density file. The checkpoint, which is replaced atomically, says
//! how much of each is safely on disk. Whatever follows that is ignored, so a kill at any moment is
//! safe.

mod checkpoint;
mod checkpointer;
mod compat;
mod density_file;
mod identity;
mod saved;
mod stored;

pub use checkpoint::Checkpoint;
pub use checkpointer::Checkpointers;
pub use density_file::Header;
pub use saved::Saved;
pub use stored::stored_solution;
