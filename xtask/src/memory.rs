//! The peak of the process's resident memory.

use std::fs;

/// The result of `work`, and the most bytes that the process held during it. Only Linux tells.
pub fn peak_bytes<T>(work: impl FnOnce() -> T) -> (T, Option<f64>) {
    let is_reset = fs::write("/proc/self/clear_refs", "5").is_ok();
    let result = work();
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let field = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    let kilobytes = field.and_then(|field| field.trim().parse::<f64>().ok()).filter(|_| is_reset);
    (result, kilobytes.map(|size| 1024.0 * size))
}
