//! Warnings of what the readers of a head's SOFA files cannot take.

use super::responses::Sampling;
use super::side::Side;
use crate::output::netcdf::kept_text;

const MEBIBYTE: u64 = 1 << 20;
/// The largest array that libmysofa loads. Derived: its `dataobject.c` refuses a longer one.
const MOST_BYTES: u64 = 256 * MEBIBYTE;

/// A warning for each limit that the files of a head with this `name` would pass.
pub fn warnings(name: &str, directions: usize, sampling: Sampling) -> Vec<String> {
    let mut warnings = Vec::new();

    // Each direction has a response at both ears, and three coordinates.
    let direction_bytes = (size_of::<f64>() * (2 * sampling.length + 3)) as u64;
    let bytes = directions as u64 * direction_bytes;
    if bytes > MOST_BYTES {
        warnings.push(format!(
            "hrir.sofa will take {} MiB, and libmysofa, which most renderers use, loads only {} \
             MiB: give a grid of at most {} directions, or a lower rate",
            bytes.div_ceil(MEBIBYTE),
            MOST_BYTES / MEBIBYTE,
            MOST_BYTES / direction_bytes
        ));
    }

    let kept = kept_text(name);
    if kept != name {
        warnings.push(format!(
            "the SOFA files will call the listener \"{kept}\", since libmysofa refuses a longer \
             name: rename the mesh to choose another"
        ));
    }
    warnings
}

/// The warning for files that have only the ear on this `side`.
pub fn one_ear(side: Side) -> String {
    format!("the SOFA files will have only the {side} ear, and libmysofa loads only files of two")
}
