//! The words by which tables name their quantities and units.
//!
//! A list of words is one text, in lower case and with a space between two words.

/// A quantity that a column may hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    X,
    Y,
    Z,
    Azimuth,
    Elevation,
    Radius,
    Time,
    /// The value of a signal.
    Value,
    /// The component of a motion along the axis with this index.
    Component(usize),
    Frequency,
    /// The real part of an admittance or an impedance.
    Real,
    /// The imaginary part of an admittance or an impedance.
    Imaginary,
    Magnitude,
    Phase,
    /// A coefficient of absorption.
    Absorption,
    /// The name of a row.
    Label,
    /// Something that is never wanted, and must not be taken for a wanted column.
    Other,
}

/// A unit that a heading may give.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unit {
    /// This many metres.
    Length(f64),
    /// This many seconds.
    Duration(f64),
    /// This many radians.
    Angle(f64),
    /// This many hertz.
    Frequency(f64),
    Decibel,
    Temperature,
    /// A unit of a signal's value, whose size does not matter.
    Linear,
}

/// A degree in radians.
pub const DEGREE: f64 = std::f64::consts::PI / 180.0;
/// An inch in metres.
pub const INCH: f64 = 0.0254;

/// The names of each quantity.
const QUANTITIES: [(Quantity, &str); 13] = [
    (Quantity::X, "x"),
    (Quantity::Y, "y"),
    (Quantity::Z, "z"),
    (Quantity::Azimuth, "azimuth azimut azim azi az"),
    (Quantity::Elevation, "elevation elev ele el"),
    (Quantity::Radius, "radius r distance dist range"),
    (Quantity::Time, "time t times timestamp zeit temps tiempo tempo tijd"),
    (Quantity::Value, "value values signal pressure amplitude p druck pression"),
    (Quantity::Frequency, "f freq frequency frequenz"),
    (Quantity::Real, "real re realteil conductance"),
    (Quantity::Imaginary, "imaginary imag im imaginärteil susceptance"),
    (Quantity::Label, "name names label id tag description"),
    (
        Quantity::Other,
        "theta phi rho θ φ ϕ ρ angle polar zenith colatitude inclination lat lon latitude \
         longitude nx ny nz normal normals sample samples index n spl level temperature",
    ),
];

/// Words that add nothing to a quantity. Alone, they head a column of labels.
pub const QUALIFIERS: &str = "coordinate coordinates coord coords koordinate position pos location \
                              loc point points probe mic microphone receiver sensor node axis \
                              sound acoustic in";

/// The names of each unit.
const UNITS: [(Unit, &str); 17] = [
    (Unit::Length(1.0), "m metre metres meter meters"),
    (Unit::Length(1e-2), "cm"),
    (Unit::Length(1e-3), "mm millimetres millimeters"),
    (Unit::Length(1e3), "km"),
    (Unit::Length(INCH), "inch inches"),
    (Unit::Length(0.3048), "ft feet"),
    (Unit::Duration(1.0), "s sec secs second seconds"),
    (Unit::Duration(1e-3), "ms msec milliseconds"),
    (Unit::Duration(1e-6), "us µs μs usec microseconds"),
    (Unit::Angle(DEGREE), "deg degree degrees grad °"),
    (Unit::Angle(1.0), "rad radian radians"),
    (Unit::Frequency(1.0), "hz hertz"),
    (Unit::Frequency(1e3), "khz"),
    (Unit::Frequency(1e6), "mhz"),
    (Unit::Decibel, "db dba dbfs dbspl"),
    (Unit::Temperature, "°c °f degc k celsius kelvin"),
    (Unit::Linear, "pa kpa mpa v mv"),
];

impl Quantity {
    /// The quantity that a word in lower case names.
    pub fn named(word: &str) -> Option<Self> {
        look_up(&QUANTITIES, word)
    }
}

impl Unit {
    /// The unit that a word in lower case names.
    pub fn named(word: &str) -> Option<Self> {
        look_up(&UNITS, word)
    }
}

/// Whether `word` is in a `list` of words.
pub fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// The meaning of the first list in a `table` that has the `word`.
pub fn look_up<T: Copy>(table: &[(T, &str)], word: &str) -> Option<T> {
    table.iter().find(|(_, names)| is_among(names, word)).map(|(meaning, _)| *meaning)
}

/// The words of `text`, in lower case.
///
/// A capital after two small letters starts a word, which splits `posX` and leaves `dB` whole.
pub fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut small_letters = 0;
    for character in text.chars() {
        if character.is_uppercase() && small_letters >= 2 {
            spaced.push(' ');
        }
        small_letters = if character.is_lowercase() { small_letters + 1 } else { 0 };
        spaced.extend(character.to_lowercase());
    }

    let words = spaced.split(|c: char| !c.is_alphanumeric() && c != '°');
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
