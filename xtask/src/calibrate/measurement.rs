//! What a calibration returns: a constant's measured value, and the method behind it.

use std::fmt;

pub struct Measurement {
    /// The solver's constant that this is for.
    pub constant: String,
    pub value: Value,
    pub how: String,
}

pub enum Value {
    /// None if no value tried meets the condition.
    Threshold(Option<f64>),
    /// The geometric mean of several samples, with their extremes.
    Mean(Vec<f64>),
    Number(f64),
    /// An array in Rust's syntax, with a [`Value::Threshold`] for each entry.
    Thresholds(Vec<Option<f64>>),
    /// An array in Rust's syntax, with a [`Value::Mean`] for each entry.
    Means(Vec<Vec<f64>>),
}

impl Measurement {
    pub fn new(constant: impl Into<String>, value: Value, how: impl Into<String>) -> Self {
        Self { constant: constant.into(), value, how: how.into() }
    }
}

fn three_digits(value: f64) -> String {
    match value.abs() {
        0.1..1.0 => format!("{value:.3}"),
        1.0..100.0 => format!("{value:.2}"),
        _ => format!("{value:.2e}"),
    }
}

fn geometric_mean(samples: &[f64]) -> String {
    three_digits((samples.iter().map(|x| x.ln()).sum::<f64>() / samples.len() as f64).exp())
}

fn range(samples: &[f64]) -> String {
    let extreme = |pick| three_digits(samples.iter().copied().fold(f64::NAN, pick));
    [f64::min, f64::max].map(extreme).join(" to ")
}

fn list<T>(entries: &[T], show: impl Fn(&T) -> String) -> String {
    entries.iter().map(show).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Measurement {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let threshold = |found: &Option<f64>| {
            found.map_or("none of the values tried".to_owned(), |value| value.to_string())
        };
        let value = match &self.value {
            Value::Threshold(found) => threshold(found),
            Value::Thresholds(entries) => format!("[{}]", list(entries, threshold)),
            Value::Number(value) => three_digits(*value),
            Value::Mean(samples) => {
                let (mean, count) = (geometric_mean(samples), samples.len());
                format!("{mean} (geometric mean of {count}, {})", range(samples))
            }
            Value::Means(entries) => format!(
                "[{}]\n      geometric means of samples from {}",
                list(entries, |samples| geometric_mean(samples)),
                list(entries, |samples| range(samples))
            ),
        };
        write!(formatter, "  {}: {value}\n      {}", self.constant, self.how)
    }
}

#[test]
fn a_table_is_printed_as_an_array() {
    let table = Measurement::new("S", Value::Means(vec![vec![8.0, 0.5], vec![3.0]]), "how");
    assert!(table.to_string().starts_with("  S: [2.00, 3.00]\n"));
}

#[test]
fn samples_show_their_geometric_mean_and_range() {
    let line = Measurement::new("S", Value::Mean(vec![8.0, 0.5]), "how").to_string();
    assert_eq!(line, "  S: 2.00 (geometric mean of 2, 0.500 to 8.00)\n      how");
}
