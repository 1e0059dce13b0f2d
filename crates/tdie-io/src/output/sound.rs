//! The probes' signals as WAV files.

use std::io::{self, Write};

use tdie_solver::Solution;
use tdie_solver::dspline::{Degree, Spline};

use crate::error::Error;
use crate::folder::Folder;
use crate::scene::Wav;
use tdie_solver::fourier::fraction_above;
use tdie_solver::marching::largest;

/// The least rate of an impulse response, over the highest frequency of its band.
const LEAST_RATE: f64 = 2.0;

/// Writes the total field of each probe, from samples a step apart. Returns any warnings.
pub fn write(folder: &Folder, wav: Wav, dense: &Solution) -> Result<Vec<String>, Error> {
    let times = dense.times();
    let degree = Degree::new(times.len().saturating_sub(1).clamp(2, 8) & !1);
    let Ok(spline) = degree.and_then(|degree| Spline::new(times, degree)) else {
        return Ok(vec!["the run is too short for a WAV file: end it later".to_owned()]);
    };
    if wav.is_too_long(times[times.len() - 1]) {
        return Ok(vec![
            "the WAV files are left out, since they would pass 1e8 samples: lower wav.rate"
                .to_owned(),
        ]);
    }
    let signals = || (0..dense.probes()).map(|probe| dense.total(probe));
    let rate = f64::from(wav.rate);
    let resampled = |signal: &[f64]| -> Vec<f64> {
        (0..)
            .map_while(|k| spline.weights(f64::from(k) / rate).ok())
            .map(|weights| weights.value(|k| signal[k]))
            // A probe at a point source has no finite value, and a warning of its own.
            .map(|value| if value.is_finite() { value } else { 0.0 })
            .collect()
    };
    let peak = signals().flat_map(resampled).map(f64::abs).fold(0.0, f64::max);
    let gain = wav.peak.filter(|_| peak > 0.0).map_or(1.0, |wanted| wanted / peak);
    for (probe, signal) in signals().enumerate() {
        let samples: Vec<f32> =
            resampled(signal).iter().map(|value| (gain * value) as f32).collect();
        folder.write(&format!("probe_{probe}.wav"), |file| write_mono(file, wav.rate, &samples))?;
    }
    let clips = (gain * peak > 1.0).then(|| {
        format!("the WAV files reach {:.3}, and players clip at 1: set wav.peak", gain * peak)
    });
    let aliases =
        signals().any(|signal| fraction_above(signal, times[1] - times[0], 0.5 * rate) > 1e-2);
    let aliases = aliases.then(|| {
        "the signals hold frequencies above half the WAV rate, which fold back: raise wav.rate"
            .to_owned()
    });
    Ok(clips.into_iter().chain(aliases).collect())
}

/// Writes the impulse response of each probe. Returns any warning.
pub fn write_impulses(
    folder: &Folder,
    wav: Wav,
    solution: &Solution,
) -> Result<Option<String>, Error> {
    let (rate, highest) =
        (f64::from(wav.rate), solution.transfer().map_or(0.0, |transfer| transfer.band()[1]));
    if rate < LEAST_RATE * highest {
        return Ok(Some(format!(
            "the impulse responses are left out, since the band needs a WAV rate of {:.0} or more: raise wav.rate",
            (LEAST_RATE * highest).ceil()
        )));
    }
    let responses = match solution.impulse_responses(rate) {
        Ok(responses) => responses.probes,
        Err(cause) => return Ok(Some(format!("the impulse responses are left out: {cause}"))),
    };
    let peak = responses.iter().map(|signal| largest(signal)).fold(f64::MIN_POSITIVE, f64::max);
    let gain = wav.peak.map_or(1.0, |wanted| wanted / peak);
    for (probe, signal) in responses.iter().enumerate() {
        let samples: Vec<f32> = signal.iter().map(|value| (gain * value) as f32).collect();
        folder
            .write(&format!("impulse_{probe}.wav"), |file| write_mono(file, wav.rate, &samples))?;
    }
    Ok(None)
}

/// One channel of 32-bit floats, in the plain format. The extensible one needs a mask of loudspeakers,
/// and players obey it.
fn write_mono(file: &mut impl Write, rate: u32, samples: &[f32]) -> io::Result<()> {
    const FLOAT: u16 = 3;
    let (count, word, short) = (samples.len() as u32, u32::to_le_bytes, u16::to_le_bytes);
    let format = [
        &short(FLOAT)[..],
        &short(1),
        &word(rate),
        &word(4 * rate),
        &short(4),
        &short(32),
        &short(0),
    ]
    .concat();
    file.write_all(
        &[&b"RIFF"[..], &word(50 + 4 * count), b"WAVEfmt ", &word(18), &format].concat(),
    )?;
    file.write_all(&[*b"fact", word(4), word(count), *b"data", word(4 * count)].concat())?;
    samples.iter().try_for_each(|sample| file.write_all(&sample.to_le_bytes()))
}
