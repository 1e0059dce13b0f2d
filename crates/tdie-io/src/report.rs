//! `report.html`: one page that needs no network.

pub mod chart;
mod circles;
mod directivity;
mod materials;
mod movie;
mod page;
pub mod plain;
mod receivers;
mod responses;
mod room;
mod signals;
mod sweep;

pub use directivity::far_field_polar;
pub use movie::Movie;
pub use page::Page;
pub use sweep::{largest_error, sweep_page, verdict};
