//! The tamest passive model that fits a table of admittances over a band.

use num_complex::Complex64;

use super::between::between;
use super::branches::{Branches, Condition};
use super::rational::Rational;

/// The most intervals between the frequencies that a fit reads. This is a free choice: its time
/// grows with them, and so does the sharpness of the resonances that it can follow.
pub(super) const MOST_INTERVALS: usize = 160;

/// The factor by which the rows that a fit reads reach beyond the band, and its branches beyond
/// those rows. This is a free choice: a pulse has some energy there, but it thins the band's rows.
pub(super) const REACH: f64 = 4.0;

/// The weight of a row outside the band, where one inside has 1. This is a free choice: such rows
/// keep the model near the material there, at a cost within the band.
const OUT_OF_BAND_WEIGHT: f64 = 0.02;

/// Errors count relative to the admittance, or to this fraction of its largest in the band if that
/// is more. This is a free choice: a lower floor lets a nearly rigid frequency rule the fit.
const LEAST_SIZE: f64 = 0.1;

/// The largest admittance is taken to be at least this, so that a table of zeros has finite
/// weights. This is a free choice: any bound serves whose inverse can still be squared.
const LEAST_PEAK: f64 = 1e-100;

/// An interpolated admittance has half the weight of a row if its doubt is this fraction of its
/// size. This is a free choice: more lets errors of interpolation bend the fit, and less lets the
/// fit stray between the rows.
const HALVING_DOUBT: f64 = 0.002;

/// A model has strayed from an interpolated admittance by what exceeds this many times its doubt.
/// This is a free choice: less would blame the fit for a resonance that sparse rows only hint at.
const DOUBT_ALLOWED: f64 = 2.0;

/// The highest quality factor, times the spacing of the rows in the logarithm of the frequency.
/// This is a free choice: a peak is then half a spacing wide, and a narrower one could hide.
const MOST_SHARPNESS: f64 = 2.0;

/// The sharpest resonance, however close the rows are. This is a free choice: a sharper one fits
/// noise in the data, and rings for long.
const MOST_QUALITY: f64 = 50.0;

/// Each penalty that is tried, over the one before it. This is a free choice: a larger ratio takes
/// more fits, and finds a slightly tamer model.
const PENALTY_RATIO: f64 = 0.25;

/// The most penalties that are tried. This is a free choice: the last is 2e-7 of the first, and
/// hardly restrains a fit.
const MOST_PENALTIES: i32 = 12;

/// A lower penalty is of no use if it leaves more than this fraction of the error. This is a free
/// choice: nearer to 1, wilder models are accepted for less gain.
const STALLED: f64 = 0.85;

/// The search ends when this many penalties in a row are of no use. This is a free choice of time
/// against accuracy. One is too few: the error rests on a plateau while a further resonance is
/// still too dear, as with the quarter-wave resonance of a deep porous layer.
const MOST_STALLS: usize = 2;

/// A model with its largest error in the band.
#[derive(Clone)]
pub(super) struct Fitted {
    pub model: Rational,
    pub error: f64,
}

/// The `rows` in the band, and the next on either side if that leaves a gap.
pub(super) fn in_band<T>(rows: &[(f64, T)], [low, high]: [f64; 2]) -> &[(f64, T)] {
    let first = rows.partition_point(|&(frequency, _)| frequency <= low).saturating_sub(1);
    let last = rows.partition_point(|&(frequency, _)| frequency < high).min(rows.len() - 1);
    &rows[first..=last]
}

/// The first and the last frequency of `rows`, of which there is at least one.
pub(super) fn span<T>(rows: &[(f64, T)]) -> [f64; 2] {
    [rows[0].0, rows[rows.len() - 1].0]
}

/// Fits `rows` of frequency and admittance over the `band`.
///
/// A model that meets the rows but strays between them is fitted again, to interpolated values too.
pub(super) fn fit_admittances(rows: &[(f64, Complex64)], band: [f64; 2], allowed: f64) -> Fitted {
    let inside = in_band(rows, band);
    let [low, high] = span(inside);
    let peak = inside.iter().map(|(_, admittance)| admittance.norm()).fold(LEAST_PEAK, f64::max);
    let least_size = LEAST_SIZE * peak;
    let size = |admittance: Complex64| admittance.norm().max(least_size);

    // Of a dense table, one row is kept in each interval of the logarithm of the frequency.
    let mut used = rows.to_vec();
    used.retain(|(frequency, _)| (low / REACH..=REACH * high).contains(frequency));
    let [first, last] = span(&used);
    let log_range = (last / first).ln();
    used.dedup_by_key(|row| ((row.0 / first).ln() / log_range * MOST_INTERVALS as f64) as usize);

    let is_inside = |frequency: f64| (low..=high).contains(&frequency);
    let share = |frequency: f64| if is_inside(frequency) { 1.0 } else { OUT_OF_BAND_WEIGHT };
    let mut conditions = Vec::new();
    for &(frequency, admittance) in &used {
        let weight = share(frequency) / size(admittance);
        conditions.extend(Condition::for_admittance(frequency, admittance, weight));
    }

    let spacing = log_range / used.len() as f64;
    let branches = Branches {
        frequencies: first / REACH..=REACH * last,
        most_quality: (MOST_SHARPNESS / spacing).clamp(1.0, MOST_QUALITY),
        // At first, branches as large as the peak cost as much as a relative error of 1 in one row.
        penalty: LEAST_SIZE / least_size,
    };

    let mut interpolated = between(&used);
    interpolated.retain(|own| is_inside(own.frequency));
    let error_at_rows = |model: &Rational| {
        let errors = inside.iter().map(|&(at, given)| (model.at(at) - given).norm() / size(given));
        errors.fold(0.0, f64::max)
    };
    let error_anywhere = |model: &Rational| {
        let errors = interpolated.iter().map(|own| {
            let distance = (model.at(own.frequency) - own.admittance).norm();
            (distance - DOUBT_ALLOWED * own.doubt) / size(own.admittance)
        });
        errors.fold(error_at_rows(model), f64::max)
    };

    // The rows alone come first, since a fit would spend poles on the errors of interpolation.
    let Fitted { model, error: at_rows } = tamest(&branches, &conditions, allowed, error_at_rows);
    let free = Fitted { error: error_anywhere(&model), model };
    if free.error <= at_rows.max(allowed) {
        return free;
    }

    for own in &interpolated {
        let weight = 1.0 / (size(own.admittance) + own.doubt / HALVING_DOUBT);
        conditions.extend(Condition::for_admittance(own.frequency, own.admittance, weight));
    }
    let held = tamest(&branches, &conditions, allowed, error_anywhere);
    if held.error < free.error { held } else { free }
}

/// Lowers the penalty of the `branches` until a fit's error is `allowed`, or stops falling.
fn tamest(
    branches: &Branches,
    conditions: &[Condition],
    allowed: f64,
    error_of: impl Fn(&Rational) -> f64,
) -> Fitted {
    let mut best = Fitted { model: Rational::default(), error: f64::INFINITY };
    let mut stalls = 0;

    for attempt in 0..MOST_PENALTIES {
        let penalty = branches.penalty * PENALTY_RATIO.powi(attempt);
        let model = Branches { penalty, ..branches.clone() }.fit(conditions);
        let error = error_of(&model);

        if error > STALLED * best.error {
            stalls += 1;
        } else {
            best = Fitted { model, error };
            stalls = 0;
        }
        if best.error <= allowed || stalls == MOST_STALLS {
            break;
        }
    }
    best
}
