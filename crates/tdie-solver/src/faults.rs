//! Why a problem is refused, and why a result may be doubted.

mod beyond;
mod checks;
mod combination;
mod drive;
mod fault;
mod lost_wall;
mod misfit;
mod number;
mod refusal;
mod subject;
mod warning;

pub use beyond::Beyond;
pub(crate) use checks::{finite, in_range, not_negative, positive, within};
pub use combination::Combination;
pub use drive::Misdrive;
pub use fault::{Counted, Fault};
pub use lost_wall::LostWall;
pub(crate) use lost_wall::{Place, Role};
pub use misfit::Misfit;
pub use number::rounded;
pub(crate) use refusal::Refusal;
pub use subject::Subject;
pub use warning::{Abrupt, Warning};
