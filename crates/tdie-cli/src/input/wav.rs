//! Samples from a WAV file.

use hound::{SampleFormat, WavReader};

pub struct Recording {
    pub rate: f64,
    /// Full scale is 1.
    pub values: Vec<f64>,
}

/// One `channel`, counted from 0. It need not be given if all are the same.
pub fn read(bytes: &[u8], channel: Option<usize>) -> Result<Recording, String> {
    let explain = |error: hound::Error| match error {
        hound::Error::IoError(_) => {
            "the file ends early: it is truncated, so copy it again".to_owned()
        }
        other => format!("{other}: save it as PCM of 16, 24 or 32 bits, or as 32-bit float"),
    };
    let mut reader = WavReader::new(bytes).map_err(explain)?;
    let spec = reader.spec();
    let full_scale = 2_f64.powi(i32::from(spec.bits_per_sample) - 1);
    let all: Result<Vec<f64>, _> = match spec.sample_format {
        SampleFormat::Float => {
            reader.samples::<f32>().map(|sample| sample.map(f64::from)).collect()
        }
        SampleFormat::Int => {
            reader.samples::<i32>().map(|sample| Ok(f64::from(sample?) / full_scale)).collect()
        }
    };
    let (all, channels) = (all.map_err(explain)?, usize::from(spec.channels));
    let differ = || all.chunks(channels).any(|frame| frame.iter().any(|&value| value != frame[0]));
    if spec.sample_rate == 0 {
        return Err("its sample rate is 0: save it again".to_owned());
    }
    if channel.map_or_else(differ, |channel| channel >= channels) {
        return Err(format!(
            "it has {channels} channels: choose one with `channel`, from 0 to {}",
            channels - 1
        ));
    }
    let values = all.into_iter().skip(channel.unwrap_or(0)).step_by(channels).collect();
    Ok(Recording { rate: f64::from(spec.sample_rate), values })
}
