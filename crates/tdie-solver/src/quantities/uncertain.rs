//! A figure with a bound on its error.

/// A figure, with a bound on its error in the same unit.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Uncertain {
    /// The figure. It is not a number where it has no meaning.
    pub value: f64,
    /// The bound. There is none without a tolerance. That of a level is infinite if the true
    /// amplitude may be zero.
    pub error: Option<f64>,
}

impl Uncertain {
    /// A figure that has no meaning.
    pub(super) const NONE: Self = Self { value: f64::NAN, error: None };

    pub(super) fn new(value: f64, error: Option<f64>) -> Self {
        Self { value, error }
    }

    /// The figure times a positive `factor`.
    pub(super) fn times(self, factor: f64) -> Self {
        Self::new(factor * self.value, self.error.map(|error| factor * error))
    }

    /// The square of a figure that is not negative.
    pub(super) fn squared(self) -> Self {
        Self::new(self.value.powi(2), self.error.map(|error| error * (2.0 * self.value + error)))
    }

    /// The level of this amplitude over a `reference`, in decibels.
    pub(super) fn level(self, reference: f64) -> Self {
        self.power_level(reference).times(2.0)
    }

    /// The level of this power over a `reference`, in decibels.
    pub(super) fn power_level(self, reference: f64) -> Self {
        // An error lowers a level by more than it could raise it.
        let fall = |error: f64| -10.0 * (1.0 - error / self.value).max(0.0).log10();
        Self::new(10.0 * (self.value / reference).log10(), self.error.map(fall))
    }

    /// This figure less an `other`, whose errors may add.
    pub(super) fn less(self, other: Self) -> Self {
        Self::new(self.value - other.value, self.error.zip(other.error).map(|(a, b)| a + b))
    }
}

/// The root of the mean square of some amplitudes, each after its weight.
pub(super) fn root_mean_square(terms: impl IntoIterator<Item = (f64, Uncertain)>) -> Uncertain {
    let mut total = 0.0;
    let mut squares = 0.0;
    let mut errors = Some(0.0);

    for (weight, Uncertain { value, error }) in terms {
        total += weight;
        squares += weight * value * value;
        errors = errors.zip(error).map(|(sum, error)| sum + weight * error * error);
    }

    // By the triangle inequality, it errs by no more than the same mean of the errors.
    Uncertain::new((squares / total).sqrt(), errors.map(|sum| (sum / total).sqrt()))
}

#[test]
fn the_error_of_a_level_covers_both_ends_of_its_amplitude() {
    let level = Uncertain::new(2.0, Some(1.0)).level(0.2);
    assert!((level.value - 20.0).abs() < 1e-12);
    assert!((level.error.unwrap() - 20.0 * 2_f64.log10()).abs() < 1e-12);
    assert_eq!(Uncertain::new(2.0, Some(3.0)).level(0.2).error, Some(f64::INFINITY));
}
