//! Numbers as people read them.

/// The units that a scene declares.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Units {
    /// Any that are consistent.
    Own,
    Si,
}

impl Units {
    /// The `symbol` of an SI unit, if it applies.
    pub fn symbol(self, symbol: &'static str) -> &'static str {
        if self == Self::Si { symbol } else { "" }
    }

    pub fn frequency(self, value: f64) -> String {
        with_symbol(
            &tdie_solver::rounded(value, if value < 1e4 { 4 } else { 5 }),
            self.symbol("Hz"),
        )
    }

    /// The symbol for times up to `longest`, and the factor that converts to it.
    pub fn time_scale(self, longest: f64) -> (&'static str, f64) {
        match self {
            Self::Si if longest.abs() < 1.0 => ("ms", 1e3),
            _ => (self.symbol("s"), 1.0),
        }
    }

    pub fn time(self, value: f64) -> String {
        let (symbol, factor) = self.time_scale(value);
        with_symbol(&number(factor * value), symbol)
    }

    pub fn length(self, value: f64) -> String {
        with_symbol(&number(value), self.symbol("m"))
    }
}

fn with_symbol(number: &str, symbol: &str) -> String {
    format!("{number} {symbol}").trim_end().to_owned()
}

/// Four significant digits.
pub fn number(value: f64) -> String {
    tdie_solver::rounded(value, 4)
}

pub fn bytes(count: f64) -> String {
    if count < 1e9 { format!("{:.0} MB", count / 1e6) } else { format!("{:.1} GB", count / 1e9) }
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..10.0 => format!("{seconds:.1} s"),
        ..120.0 => format!("{seconds:.0} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}
