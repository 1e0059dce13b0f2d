//! Walls whose admittance depends on the frequency, as the user gives them.

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use num_complex::Complex64;

use super::admittance::Fitted;
use super::porous::PorousLayer;
use crate::faults::{Fault, finite, positive};

/// The largest absorption coefficient that is accepted. This is a free choice: data sheets give
/// values somewhat above 1, from the edges of a sample, but a larger one is likely a percentage.
const MOST_ABSORPTION: f64 = 1.5;

/// The fits that a material remembers. Free choice: a job has one for each of a few bands.
const KEPT_FITS: usize = 8;

/// A locally reacting wall whose admittance, ρc/Z, depends on the frequency.
///
/// The solver [fits](crate::MaterialFit) it with a model that cannot feed energy into the sound.
#[derive(Clone)]
pub struct Material(Arc<Shared>);

struct Shared {
    data: MaterialData,
    /// The latest fits. One takes a good part of a second, and a job asks for it several times.
    fits: Mutex<VecDeque<(FitKey, Fitted)>>,
}

/// All that a fit depends on, besides the material's data.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct FitKey {
    pub band: [f64; 2],
    pub sound_speed: f64,
    /// The error that the fit aims for.
    pub allowed: f64,
}

impl PartialEq for Material {
    fn eq(&self, other: &Self) -> bool {
        self.data() == other.data()
    }
}

impl fmt::Debug for Material {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Material").field(self.data()).finish()
    }
}

/// The checked data of a material. A table has at least one row, and its frequencies increase.
#[derive(Debug, PartialEq)]
pub(super) enum MaterialData {
    /// Rows of frequency and admittance.
    Table(Vec<(f64, Complex64)>),
    Porous(PorousLayer),
    /// Rows of frequency and absorption coefficient.
    Absorption(Vec<(f64, f64)>),
}

impl Material {
    /// Admittances at increasing frequencies, in cycles. The time factor is exp(+2πift).
    pub fn table(rows: impl IntoIterator<Item = (f64, Complex64)>) -> Result<Self, Fault> {
        let rows = ordered(rows)?;

        for &(frequency, admittance) in &rows {
            finite("admittance", &[admittance.norm_sqr()])?;
            if admittance.re < 0.0 {
                return Err(Fault::Active { frequency, real: admittance.re });
            }
        }
        Ok(Self::new(MaterialData::Table(rows)))
    }

    /// A porous layer on a rigid backing, by Miki's model at normal incidence. The flow
    /// `resistivity` is in Pa s/m², and the problem must be in metres and seconds.
    ///
    /// The model is for air, and for frequencies from a thousandth of the resistivity up to the
    /// resistivity. A problem beyond that draws a [warning](crate::Misfit).
    pub fn porous(resistivity: f64, thickness: f64) -> Result<Self, Fault> {
        let layer = PorousLayer {
            resistivity: positive("resistivity", resistivity)?,
            thickness: positive("thickness", thickness)?,
        };
        Ok(Self::new(MaterialData::Porous(layer)))
    }

    /// Absorption coefficients for random incidence, at increasing frequencies.
    ///
    /// They do not fix the phase, so the wall is taken to be as nearly resistive as a passive one
    /// can be, and harder than the one that absorbs most. No locally reacting wall exceeds 0.95, so
    /// larger values are capped.
    pub fn absorption(rows: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Fault> {
        let rows = ordered(rows)?;

        for &(frequency, value) in &rows {
            if !(0.0..=MOST_ABSORPTION).contains(&value) {
                return Err(Fault::Absorption { frequency, value });
            }
        }
        Ok(Self::new(MaterialData::Absorption(rows)))
    }

    pub(super) fn data(&self) -> &MaterialData {
        &self.0.data
    }

    /// What `fit` gives, or gave before for this `key`.
    pub(super) fn fitted(&self, key: FitKey, fit: impl FnOnce() -> Fitted) -> Fitted {
        let known = || self.0.fits.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, fitted)) = known().iter().find(|(other, _)| *other == key) {
            return fitted.clone();
        }

        let fitted = fit();
        let mut known = known();
        known.push_front((key, fitted.clone()));
        known.truncate(KEPT_FITS);
        fitted
    }

    fn new(data: MaterialData) -> Self {
        Self(Arc::new(Shared { data, fits: Mutex::default() }))
    }
}

/// The `rows` above frequency zero. There must be some, and their frequencies must increase.
fn ordered<T>(rows: impl IntoIterator<Item = (f64, T)>) -> Result<Vec<(f64, T)>, Fault> {
    let rows: Vec<_> = rows.into_iter().skip_while(|&(frequency, _)| frequency == 0.0).collect();
    if rows.is_empty() {
        return Err(Fault::Unordered(None));
    }

    for &(frequency, _) in &rows {
        positive("frequency", frequency)?;
    }
    for &[(earlier, _), (later, _)] in rows.array_windows() {
        if later <= earlier {
            return Err(Fault::Unordered(Some(later)));
        }
    }
    Ok(rows)
}
