//! `report.html`: one page that needs no network.
//!
//! | module | its job |
//! |---|---|
//! | `page` | The report of one solution, from the template `page.html` |
//! | `sweep`, `backscatter` | The report of several sources, and its figures |
//! | `receivers`, `radiation`, `room`, `materials` | One section of the page each |
//! | `responses`, `signals`, `directivity` | The figures by frequency, in time and by angle |
//! | `plan`, `waterfall` | The figures of a room |
//! | `curves` | Figures with a few named curves by frequency |
//! | `chart`, with `charts.js` | Figures whose curves the reader picks |
//! | `movie`, with `viewer.js` | The field on the walls and on a slice |
//! | `model`, with `model.js` | The page that shows a scene before it is solved |
//! | `kind`, `circles` | The probes and the directions, and which of them lie on circles |
//! | `axes`, `html` | What all figures and all pages share |

pub mod axes;
mod backscatter;
mod chart;
mod circles;
mod curves;
mod directivity;
pub mod html;
mod kind;
mod materials;
mod model;
mod movie;
mod page;
mod plan;
mod radiation;
mod receivers;
mod responses;
mod room;
mod signals;
mod sweep;
mod waterfall;

pub use directivity::far_field_polar;
pub use model::write_model_page;
pub use movie::Movie;
pub use page::Page;
pub use sweep::{SweepPage, largest_error, verdict};
