//! The model of a material over a band, and how far it is from the data.

use num_complex::Complex64;

use super::absorption::{CAP, random_incidence, wall_for};
use super::admittance::{Fitted, MOST_INTERVALS, REACH, fit_admittances, in_band, span};
use super::material::{FitKey, Material, MaterialData};
use super::porous::{PorousLayer, is_air};
use super::rational::Rational;
use crate::faults::{Misfit, Warning};

/// The part of the tolerance that a fit aims for. This is a free choice: a room magnifies the error
/// of its walls, but a closer fit has more poles.
const FIT_SHARE: f64 = 0.05;

/// The least admittance with which a wall resonates by itself. This is a free choice: the waves
/// along a stiffer one are within 5% of the speed of sound, and leave any body that is curved.
const LEAST_RESONANT: f64 = 0.3;

/// The least that a fit's aim shrinks to on a wall without loss. This is a free choice: the wall's
/// resonances still radiate, and one that is sharper than 1 in 1000 is hardly heard.
const LEAST_LOSS_SHARE: f64 = 0.02;

/// The tolerance that a fit assumes if the problem has none. This is a free choice: it is the four
/// digits to which a given grid counts as resolving a frequency.
const ASSUMED_TOLERANCE: f64 = 1e-4;

/// The error of a fit that draws a warning if the problem has no tolerance. This is a free choice:
/// a lower one would warn of the noise in most measured tables.
const TOLERATED_ERROR: f64 = 1e-2;

/// A table is taken to have the other sign convention if its conjugate fits this many times better.
/// This is a free choice between false alarms and missed ones.
const CONJUGATE_GAIN: f64 = 3.0;

/// The factor by which the band may pass an end of a table without a warning. This is a free
/// choice: a model changes little over so short a stretch.
const SILENT_EXTRAPOLATION: f64 = 1.1;

/// What a problem asks of the fits of its materials.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FitRequest {
    /// The lowest and the highest frequency that matter, in cycles.
    pub band: [f64; 2],
    /// Whether the user named frequencies. Otherwise the band is that of the signals.
    pub has_given_frequencies: bool,
    pub sound_speed: f64,
    pub density: f64,
    pub tolerance: Option<f64>,
}

/// A passive model of a [`Material`], which is what a run solves for.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MaterialFit {
    /// The index of the obstacle that has the material.
    pub obstacle: usize,
    /// The part that has the material, if not the whole wall.
    pub part: Option<String>,
    /// The lowest and the highest frequency that matter.
    pub band: [f64; 2],
    /// The largest error in the band.
    ///
    /// The error of an admittance counts over its size, or over a tenth of its peak if that is
    /// more. The error of an absorption coefficient is a plain difference, after any cap.
    pub error: f64,
    /// The admittances that were given, or that the material's formula gives. There are none for
    /// absorption coefficients.
    pub admittances: Vec<(f64, Complex64)>,
    /// The absorption coefficients that were given, if any.
    pub coefficients: Vec<(f64, f64)>,
    pub(crate) model: Rational,
    misfits: Vec<Misfit>,
}

/// The model of a material at one frequency.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FitPoint {
    /// ρc/Z.
    pub admittance: Complex64,
    /// The absorption coefficient for random incidence.
    pub absorption: f64,
}

impl MaterialFit {
    /// Fits the `material` of an obstacle, or of one of its parts.
    pub(crate) fn new(
        obstacle: usize,
        part: Option<String>,
        material: &Material,
        request: FitRequest,
    ) -> Self {
        let band = request.band;
        let mut admittances = Vec::new();
        let mut coefficients = Vec::new();
        match material.data() {
            MaterialData::Table(rows) => admittances = rows.clone(),
            MaterialData::Porous(layer) => admittances = tabulated(*layer, request),
            MaterialData::Absorption(rows) => coefficients = rows.clone(),
        }

        let allowed = FIT_SHARE
            * loss_share(&admittances, band)
            * request.tolerance.unwrap_or(ASSUMED_TOLERANCE);
        let key = FitKey { band, sound_speed: request.sound_speed, allowed };
        let Fitted { model, error } = material.fitted(key, || {
            if coefficients.is_empty() {
                fit_admittances(&admittances, band, allowed)
            } else {
                fit_coefficients(&coefficients, band)
            }
        });

        let misfits = misfits(material.data(), error, request);
        Self { obstacle, part, band, error, admittances, coefficients, model, misfits }
    }

    /// The model at `frequency`.
    pub fn at(&self, frequency: f64) -> FitPoint {
        let admittance = self.model.at(frequency);
        FitPoint { admittance, absorption: random_incidence(admittance) }
    }

    /// How far the model is from the admittances that were given, about `frequency`.
    ///
    /// Absorption coefficients do not determine a wall, so for them the model itself is the wall.
    pub(crate) fn departure(&self, frequency: f64) -> f64 {
        if self.admittances.is_empty() {
            return 0.0;
        }

        let rows = in_band(&self.admittances, [frequency; 2]).iter();
        rows.map(|&(at, given)| (self.model.at(at) - given).norm()).fold(0.0, f64::max)
    }

    /// A warning for each way in which the model departs from its data.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.misfits.iter().map(|&misfit| Warning::Material {
            obstacle: self.obstacle,
            part: self.part.clone(),
            misfit,
        })
    }
}

/// The factor on a fit's error for a wall with these `rows`, which is small if the wall has little
/// loss anywhere in the `band`. It then resonates sharply, and magnifies the error by |Y|/Re Y.
fn loss_share(rows: &[(f64, Complex64)], band: [f64; 2]) -> f64 {
    if rows.is_empty() {
        return 1.0;
    }

    let yielding = in_band(rows, band).iter().filter(|(_, own)| own.norm() > LEAST_RESONANT);
    let least_loss = yielding.map(|(_, own)| own.re / own.norm()).fold(1.0, f64::min);
    (least_loss / FIT_SHARE).clamp(LEAST_LOSS_SHARE, 1.0)
}

/// The admittance of a porous `layer` at all the frequencies that a fit reads.
fn tabulated(layer: PorousLayer, request: FitRequest) -> Vec<(f64, Complex64)> {
    let [low, high] = request.band;
    let first = low / REACH;
    let ratio = REACH * REACH * high / low;

    (0..=MOST_INTERVALS)
        .map(|k| first * ratio.powf(k as f64 / MOST_INTERVALS as f64))
        .map(|frequency| (frequency, layer.admittance(frequency, request.sound_speed)))
        .collect()
}

/// Fits `rows` of frequency and absorption coefficient, and judges the result in the `band`.
fn fit_coefficients(rows: &[(f64, f64)], band: [f64; 2]) -> Fitted {
    let model = wall_for(rows);
    let error = in_band(rows, band)
        .iter()
        .map(|&(frequency, given)| (random_incidence(model.at(frequency)) - given.min(CAP)).abs())
        .fold(0.0, f64::max);
    Fitted { model, error }
}

/// The ways in which a fit with this `error` departs from the `data`.
fn misfits(data: &MaterialData, error: f64, request: FitRequest) -> Vec<Misfit> {
    let mut misfits = Vec::new();

    if let MaterialData::Absorption(rows) = data
        && let Some(&(frequency, _)) = rows.iter().find(|&&(_, coefficient)| coefficient > CAP)
    {
        misfits.push(Misfit::Capped(frequency));
    }

    if let MaterialData::Porous(layer) = data {
        misfits.extend(beyond_miki(*layer, request));
    }

    if error > request.tolerance.unwrap_or(TOLERATED_ERROR) {
        misfits.push(match data {
            MaterialData::Table(rows) if conjugate_fits_better(rows, request.band, error) => {
                Misfit::SignConvention(error)
            }
            MaterialData::Porous(_) => Misfit::LayerError(error),
            _ => Misfit::Error(error),
        });
    }

    if let MaterialData::Table(rows) = data
        && let Some(frequency) = beyond_table(rows, request)
    {
        misfits.push(Misfit::Extrapolated(frequency));
    }
    misfits
}

/// The ways in which a problem takes a `layer` beyond the range of Miki's model.
fn beyond_miki(layer: PorousLayer, request: FitRequest) -> Vec<Misfit> {
    // In another fluid or in other units, the layer's numbers cannot be judged.
    if !is_air(request.sound_speed, request.density) {
        return vec![Misfit::NotAir];
    }

    let mut misfits = Vec::new();
    if layer.seems_in_millimetres() {
        misfits.push(Misfit::Thickness(layer.thickness));
    }

    // A pulse reaches down to zero, so it is too low only if all of it is.
    let [low, high] = request.band;
    let low = if request.has_given_frequencies { low } else { high };
    let [lowest, highest] = layer.valid_band();

    if layer.seems_in_kilopascals() {
        misfits.push(Misfit::Resistivity(layer.resistivity));
    } else {
        if low < lowest {
            misfits.push(Misfit::BelowMiki(lowest));
        }
        if high > highest {
            misfits.push(Misfit::AboveMiki(highest));
        }
    }
    misfits
}

/// Whether the conjugates of `rows` can be fitted with far less than this `error`.
fn conjugate_fits_better(rows: &[(f64, Complex64)], band: [f64; 2], error: f64) -> bool {
    let conjugates: Vec<_> = rows.iter().map(|&(frequency, own)| (frequency, own.conj())).collect();
    let allowed = error / CONJUGATE_GAIN;
    fit_admittances(&conjugates, band, allowed).error <= allowed
}

/// An end of the band that lies well outside the table of `rows`, if one does.
fn beyond_table(rows: &[(f64, Complex64)], request: FitRequest) -> Option<f64> {
    let [low, high] = request.band;
    let [first, last] = span(rows);

    // A pulse reaches down to zero, where no table does. So only given frequencies can be too low.
    if high > SILENT_EXTRAPOLATION * last {
        Some(high)
    } else if request.has_given_frequencies && low < first / SILENT_EXTRAPOLATION {
        Some(low)
    } else {
        None
    }
}
