//! From a `signal` table to a [`Signal`].

use tdie_solver::Signal;

use super::diagnostic::Diagnostic;
use super::files::{Files, Hint, Loaded, Unconverted};
use super::keys::{self, SignalKind};
use crate::input::table::{Samples, read_samples};
use crate::input::wav;

/// A table whose header says milliseconds, and whose numbers outlast the run by this factor, was
/// not meant as it stands. A free choice: it lies about halfway, on a logarithmic scale, between a
/// table that just fits the run and one that is a thousand times too long.
const MAX_OVERHANG: f64 = 30.0;

/// The values of a recording, at times that count from the scene's zero.
struct Series {
    times: Vec<f64>,
    values: Vec<f64>,
}

/// The signal of a table, for a run that lasts until `end`.
pub fn signal(table: &keys::Signal, end: f64, files: &mut Files) -> Result<Signal, Diagnostic> {
    let signal = match &table.variant {
        SignalKind::Gaussian(keys) => Signal::gaussian(keys.delay, keys.width),
        SignalKind::Ricker(keys) => Signal::ricker(keys.delay, keys.frequency),
        SignalKind::Burst(keys) => Signal::burst(keys.delay, keys.width, keys.frequency),
        SignalKind::Chirp(keys) => Signal::chirp(keys.delay, keys.duration, keys.frequencies),
        SignalKind::Samples(keys) => recorded(keys, end, files)?,
        SignalKind::Formula(keys) => {
            let formula = keys.value.item.formula(&["t"])?;
            Signal::function(move |time| formula.value([time]))
        }
    };
    Ok(signal.amplitude(table.common.amplitude))
}

fn recorded(keys: &keys::Recording, end: f64, files: &mut Files) -> Result<Signal, Diagnostic> {
    let file = files.data(&keys.file)?;
    let is_named_wav = file.path.extension().is_some_and(|name| name.eq_ignore_ascii_case("wav"));

    let Series { times, values } = if is_named_wav || wav::is_wav(&file.bytes) {
        from_wav(keys, &file)?
    } else {
        from_table(keys, &file, end, files)?
    };
    Signal::samples(&times, values, keys.band_limit).map_err(|fault| file.refuse(fault))
}

fn from_wav(keys: &keys::Recording, file: &Loaded) -> Result<Series, Diagnostic> {
    let columns = keys.columns.as_ref().map(|columns| &columns.item);
    let time_scale = keys.time_scale.as_ref().map(|scale| &scale.item);
    if let Some(stray) = columns.or(time_scale) {
        return Err(stray.refuse("this is for a table, and the file is a WAV file: remove it"));
    }

    let wav::Recording { rate, values } =
        wav::read(&file.bytes, keys.channel).map_err(|cause| file.refuse(cause))?;
    let times = (0..values.len()).map(|sample| keys.delay + sample as f64 / rate).collect();
    Ok(Series { times, values })
}

fn from_table(
    keys: &keys::Recording,
    file: &Loaded,
    end: f64,
    files: &mut Files,
) -> Result<Series, Diagnostic> {
    let columns = Hint { key: "columns", value: keys.columns.as_deref() };
    let Samples { times, values, reading } = file.table(columns, read_samples)?;
    if keys.channel.is_some() {
        let doubt = "`channel` is for a WAV file, and has no effect on a table: remove it, and \
                     pick a column with `columns`";
        files.warn(file, doubt);
    }

    let duration = times[times.len() - 1] - times[0];
    let unconverted =
        if duration > MAX_OVERHANG * end { Unconverted::Refuse } else { Unconverted::Warn };
    let scale = Hint { key: "time_scale", value: keys.time_scale.as_deref().copied() };
    let factor = files.note_table(file, reading, scale, unconverted)?;

    let times = times.iter().map(|time| keys.delay + factor * time).collect();
    Ok(Series { times, values })
}
