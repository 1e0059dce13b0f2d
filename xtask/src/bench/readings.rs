//! A benchmark's measured figures, as table rows and as JSON.

use std::fmt;

use serde::Serialize;

#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Unit {
    Ratio,
    Seconds,
    Bytes,
    BytesPerSecond,
    MultiplyAddsPerSecond,
}

/// One measured figure.
#[derive(Debug, Serialize)]
pub struct Reading {
    what: String,
    value: f64,
    unit: Unit,
    /// Of the peak for multiply-adds, and of the bandwidth for bytes.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(rename = "share")]
    fraction: Option<f64>,
}

impl Reading {
    pub fn new(what: impl Into<String>, value: f64, unit: Unit) -> Self {
        Self { what: what.into(), value, unit, fraction: None }
    }

    pub fn against(self, limit: f64) -> Self {
        Self { fraction: Some(self.value / limit), ..self }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scale, unit, limit) = match (self.unit, self.value) {
            (Unit::Ratio, _) => (1.0, "", ""),
            (Unit::Seconds, ..1e-6) => (1e-9, "ns", ""),
            (Unit::Seconds, ..1e-3) => (1e-6, "µs", ""),
            (Unit::Seconds, ..1.0) => (1e-3, "ms", ""),
            (Unit::Seconds, _) => (1.0, "s", ""),
            (Unit::Bytes, _) => (1e9, "GB", ""),
            (Unit::BytesPerSecond, _) => (1e9, "GB/s", "bandwidth"),
            (Unit::MultiplyAddsPerSecond, _) => (1e9, "GFMA/s", "peak"),
        };
        let value = self.value / scale;
        let decimals = [100.0, 10.0, 1.0].iter().filter(|&&bound| value < bound).count();
        let percent = self.fraction.map(|part| format!("{:3.0}% of the {limit}", 100.0 * part));
        let line =
            format!("{:60}{value:7.decimals$} {unit:7}{}", self.what, percent.unwrap_or_default());
        formatter.write_str(line.trim_end())
    }
}

#[test]
fn a_reading_shows_three_digits_and_its_fraction_of_the_limit() {
    let far = Reading::new("far", 25.14e9, Unit::MultiplyAddsPerSecond).against(50e9);
    assert!(far.to_string().ends_with(" 25.1 GFMA/s  50% of the peak"));
    assert!(Reading::new("pair", 2.5e-10, Unit::Seconds).to_string().ends_with(" 0.250 ns"));
}
