//! The probes' signals as WAV files.

use std::io;

use hound::{SampleFormat, WavSpec, WavWriter};
use tdie_solver::Solution;
use tdie_solver::dspline::{Degree, Spline};

use crate::error::Error;
use crate::folder::Folder;
use crate::scene::Wav;
use tdie_solver::fourier::fraction_above;

/// Writes the total field of each probe, from samples a step apart. Returns any warnings.
pub fn write(folder: &Folder, wav: Wav, dense: &Solution) -> Result<Vec<String>, Error> {
    let times = dense.times();
    let degree = Degree::new(times.len().saturating_sub(1).clamp(2, 8) & !1);
    let Ok(spline) = degree.and_then(|degree| Spline::new(times, degree)) else {
        return Ok(vec!["the run is too short for a WAV file: end it later".to_owned()]);
    };
    let signals = || (0..dense.probes()).map(|probe| dense.total(probe));
    let rate = f64::from(wav.rate);
    let resampled = |signal: &[f64]| -> Vec<f64> {
        (0..)
            .map_while(|k| spline.weights(f64::from(k) / rate).ok())
            .map(|weights| weights.value(|k| signal[k]))
            .collect()
    };
    let peak = signals().flat_map(resampled).map(f64::abs).fold(0.0, f64::max);
    let gain = wav.peak.filter(|_| peak > 0.0).map_or(1.0, |wanted| wanted / peak);
    let spec = WavSpec {
        channels: 1,
        sample_rate: wav.rate,
        bits_per_sample: 32,
        sample_format: SampleFormat::Float,
    };
    for (probe, signal) in signals().enumerate() {
        folder.write(&format!("probe_{probe}.wav"), |file| {
            let written = WavWriter::new(file, spec).and_then(|mut writer| {
                resampled(signal)
                    .iter()
                    .try_for_each(|value| writer.write_sample((gain * value) as f32))?;
                writer.finalize()
            });
            written.map_err(|error| match error {
                hound::Error::IoError(cause) => cause,
                other => io::Error::other(other),
            })
        })?;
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
