//! The colours of curves and of images.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    Series(usize),
    Black,
    Grey,
}

/// Colours that stay apart for the common kinds of colour blindness.
const SERIES: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c6d31"];

impl Ink {
    pub(crate) fn css(self) -> &'static str {
        match self {
            Self::Series(index) => SERIES[index % SERIES.len()],
            Self::Black => "#111",
            Self::Grey => "#888",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Palette {
    /// Blue through white to red, for signed values.
    Diverging,
    /// Pale to dark blue.
    Blues,
    /// Dark blue through green to yellow, for levels.
    Level,
}

impl Palette {
    /// The colour at `share` of the way from the lowest value to the highest.
    pub fn css(self, share: f64) -> String {
        let stops: [[f64; 3]; 5] = match self {
            Self::Diverging => [
                [25., 70., 150.],
                [110., 170., 215.],
                [250.; 3],
                [240., 150., 110.],
                [165., 20., 35.],
            ],
            Self::Level => [
                [20., 20., 70.],
                [45., 85., 150.],
                [35., 150., 140.],
                [130., 205., 80.],
                [252., 235., 70.],
            ],
            Self::Blues => [
                [200., 220., 242.],
                [140., 185., 222.],
                [80., 145., 200.],
                [35., 100., 170.],
                [10., 50., 110.],
            ],
        };
        let place = 4.0 * share.clamp(0.0, 1.0);
        let stop = (place as usize).min(3);
        let [red, green, blue] = [0, 1, 2].map(|k| {
            (stops[stop][k] + (place - stop as f64) * (stops[stop + 1][k] - stops[stop][k])) as u8
        });
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}
