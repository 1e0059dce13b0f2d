//! Programs written against version 0.1.3. Never edit them.

mod meshes;
mod observers;
mod potentials;
mod refusals;
mod rules;
mod scattering;
mod splines;
mod stepping;
mod surfaces;
mod traits;

#[track_caller]
fn assert_close(found: f64, exact: f64, bound: f64) {
    assert!((found - exact).abs() <= bound, "{found} is not within {bound:e} of {exact}");
}
