//! Linear and logarithmic axes, and their ticks.

/// A point in the data's own units.
pub type Xy = [f64; 2];

#[derive(Debug, Clone)]
pub struct Axis {
    pub label: String,
    logarithmic: bool,
    range: Option<Xy>,
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), logarithmic: false, range: None }
    }

    pub fn log(label: impl Into<String>) -> Self {
        Self { logarithmic: true, ..Self::linear(label) }
    }

    /// Fixes the ends, which otherwise follow the data.
    pub fn between(self, start: f64, end: f64) -> Self {
        Self { range: Some([start, end]), ..self }
    }

    /// The scale that holds `values`, with `margin` of its length to spare at each end.
    pub(super) fn scale(&self, values: impl Iterator<Item = f64>, margin: f64) -> Scale {
        let mut scale =
            Scale { logarithmic: self.logarithmic, ends: [0.0, 1.0], pixels: [0.0, 1.0] };
        let warped = values.map(|value| scale.warp(value)).filter(|value| value.abs() < 1e300);
        let [low, high] =
            warped.fold([f64::INFINITY, f64::NEG_INFINITY], |[a, b], v| [a.min(v), b.max(v)]);
        scale.ends = match self.range {
            Some(range) => range.map(|end| scale.warp(end)),
            None if high - low > 1e-9 * high.abs() + 1e-300 => {
                [low - margin * (high - low), high + margin * (high - low)]
            }
            None if low.is_finite() => {
                [low - 0.5 * low.abs().max(1.0), low + 0.5 * low.abs().max(1.0)]
            }
            None => [0.0, 1.0],
        };
        scale
    }
}

/// The map from data to pixels along one axis.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scale {
    logarithmic: bool,
    ends: Xy,
    pub pixels: Xy,
}

pub(super) struct Tick {
    pub pixel: f64,
    /// None for a minor tick.
    pub label: Option<String>,
}

impl Scale {
    fn warp(&self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }

    pub fn length(&self) -> f64 {
        (self.ends[1] - self.ends[0]).abs()
    }

    pub fn pixel(&self, value: f64) -> f64 {
        let share = (self.warp(value) - self.ends[0]) / (self.ends[1] - self.ends[0]);
        self.pixels[0] + share * (self.pixels[1] - self.pixels[0])
    }

    /// For a script that draws on the figure: both ends in pixels, both in data, and whether it is logarithmic.
    pub fn attribute(&self) -> String {
        let ([from, to], [low, high]) = (self.pixels, self.ends);
        format!("{from} {to} {low} {high} {}", u8::from(self.logarithmic))
    }

    pub fn ticks(&self) -> Vec<Tick> {
        let [low, high] = [self.ends[0].min(self.ends[1]), self.ends[0].max(self.ends[1])];
        let marks = if self.logarithmic { decade_marks(low, high) } else { even_marks(low, high) };
        let slack = 1e-9 * self.length();
        let inside =
            |(value, _): &(f64, _)| (low - slack..=high + slack).contains(&self.warp(*value));
        marks
            .into_iter()
            .filter(inside)
            .map(|(at, label)| Tick { pixel: self.pixel(at), label })
            .collect()
    }
}

fn even_marks(low: f64, high: f64) -> Vec<(f64, Option<String>)> {
    let power = ((high - low) / 7.0).log10().floor() as i32;
    let fits = |digit: &i64| (high - low) / (*digit as f64 * 10_f64.powi(power)) <= 7.0;
    let digit = [1, 2, 5].into_iter().find(fits).unwrap_or(10);
    let step = digit as f64 * 10_f64.powi(power);
    let mark = |k: i64| (k as f64 * step, Some(decimal(k * digit, power)));
    ((low / step).floor() as i64..=(high / step).ceil() as i64).map(mark).collect()
}

fn decade_marks(low: f64, high: f64) -> Vec<(f64, Option<String>)> {
    let decades = high - low;
    if decades < 0.5 {
        return even_marks(10_f64.powf(low), 10_f64.powf(high));
    }
    let every = (decades / 8.0).ceil().max(1.0) as i32;
    let labelled: &[i64] = match decades {
        ..0.7 => &[1, 2, 3, 4, 5, 6, 8],
        ..2.2 => &[1, 2, 5],
        // The audio band, whose numbers are short enough.
        ..3.6 if low >= 0.0 && high < 5.5 => &[1, 2, 5],
        _ => &[1],
    };
    let mut marks = Vec::new();
    for power in low.floor() as i32..=high.ceil() as i32 {
        for digit in 1..if decades < 9.0 { 10 } else { 2 } {
            let label = match labelled {
                [1] => format!("10{}", superscript(power)),
                _ => decimal(digit, power),
            };
            let shown = labelled.contains(&digit) && power % every == 0;
            marks.push((digit as f64 * 10_f64.powi(power), shown.then_some(label)));
        }
    }
    marks
}

/// `digits` × 10^`power`, written without rounding noise.
fn decimal(digits: i64, power: i32) -> String {
    let value: f64 = format!("{digits}e{power}").parse().unwrap_or(f64::NAN);
    let plain = digits == 0 || (1e-4..1e6).contains(&value.abs());
    if plain { format!("{value}") } else { format!("{value:e}") }.replace('-', "−")
}

fn superscript(power: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    power.to_string().chars().map(|c| c.to_digit(10).map_or('⁻', |d| DIGITS[d as usize])).collect()
}
