//! The peak of the process's resident memory.

use std::fs;

/// The result of `work`, and the most bytes that the process held during it. Only Linux tells.
pub fn peak_bytes<T>(work: impl FnOnce() -> T) -> (T, Option<f64>) {
    let is_reset = fs::write("/proc/self/clear_refs", "5").is_ok();
    let result = work();
    (result, peak_bytes_of("self").filter(|_| is_reset))
}

/// The most bytes that the `process` with this number has held so far.
pub fn peak_bytes_of(process: &str) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"))?;
    kilobytes.trim().parse::<f64>().ok().map(|size| 1024.0 * size)
}
