//! `report.html`: one page that needs no network.

mod figures;
mod movie;
mod page;
mod polar;

pub use movie::Movie;
pub use page::Page;
pub use polar::polar_figure;
