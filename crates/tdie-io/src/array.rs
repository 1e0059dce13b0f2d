//! Figures as a named array, which the Python package hands on.

use tdie_solver::Uncertain;

/// Numbers along some axes. An array whose one axis has its own name is that axis.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Array {
    /// What the package calls it.
    pub name: String,
    /// The name of each axis. The last runs fastest.
    pub axes: Vec<String>,
    /// The numbers.
    pub values: Vec<f64>,
    /// A bound on the error of each, which is not a number if there is none.
    pub errors: Vec<f64>,
}

impl Array {
    pub(crate) fn new(
        name: &str,
        axes: &[&str],
        figures: impl IntoIterator<Item = Uncertain>,
    ) -> Self {
        let pairs = figures.into_iter().map(|own| (own.value, own.error.unwrap_or(f64::NAN)));
        Self::of_pairs(name, axes, pairs)
    }

    /// An array of numbers that have no bounds.
    pub(crate) fn plain(name: &str, axes: &[&str], values: impl IntoIterator<Item = f64>) -> Self {
        Self::of_pairs(name, axes, values.into_iter().map(|value| (value, f64::NAN)))
    }

    pub(crate) fn axis(name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        Self::plain(name, &[name], values)
    }

    /// An array of values, each with its error.
    pub(crate) fn of_pairs(
        name: &str,
        axes: &[&str],
        pairs: impl Iterator<Item = (f64, f64)>,
    ) -> Self {
        let (values, errors) = pairs.unzip();
        let axes = axes.iter().map(|&axis| axis.to_owned()).collect();
        Self { name: name.to_owned(), axes, values, errors }
    }
}
