//! What the heading of a column says: its quantity, and its unit.

use super::cells::{DELIMITERS, Delimiter};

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
    Value,
    Frequency,
    Real,
    Imaginary,
    Label,
    /// Something that is never wanted, and must not be taken for a wanted column.
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unit {
    /// In metres.
    Length(f64),
    /// In seconds.
    Duration(f64),
    /// In radians.
    Angle(f64),
    /// In hertz.
    Frequency(f64),
    Decibel,
    Temperature,
    /// Of a signal's value, which may be in any.
    Linear,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Heading {
    pub text: String,
    pub quantity: Option<Quantity>,
    /// Whether the name is one letter, which gives way to a whole word.
    pub is_letter: bool,
    pub unit: Option<Unit>,
}

const DEGREE: f64 = std::f64::consts::PI / 180.0;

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
        "theta phi rho θ φ ϕ ρ angle polar zenith colatitude inclination lat lon latitude longitude \
         nx ny nz normal normals sample samples index n spl level temperature",
    ),
];

/// Words that add nothing to a quantity. Alone, they head a column of labels.
const QUALIFIERS: &str = "coordinate coordinates coord coords koordinate position pos location loc point points probe \
                          mic microphone receiver sensor node axis sound acoustic in";

const UNITS: [(Unit, &str); 17] = [
    (Unit::Length(1.0), "m metre metres meter meters"),
    (Unit::Length(1e-2), "cm"),
    (Unit::Length(1e-3), "mm millimetres millimeters"),
    (Unit::Length(1e3), "km"),
    (Unit::Length(0.0254), "inch inches"),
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

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn look_up<T: Copy>(table: &[(T, &str)], word: &str) -> Option<T> {
    table.iter().find(|(_, names)| has(names, word)).map(|(found, _)| *found)
}

/// The words in lower case. A capital after a small letter starts one, as in `posX`, but not in `dB`.
fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut small_letters = 0;
    for character in text.chars() {
        spaced.extend((character.is_uppercase() && small_letters > 1).then_some(' '));
        small_letters = if character.is_lowercase() { small_letters + 1 } else { 0 };
        spaced.extend(character.to_lowercase());
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric() && c != '°');
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// The quantities that the words of a title or a comment name, in order.
pub fn mentioned(text: &str) -> Vec<Quantity> {
    words(text).iter().filter_map(|word| look_up(&QUANTITIES, word)).collect()
}

/// The part that two words such as `real part` or `Y_im` name.
fn complex_part(words: [&String; 2]) -> Option<Quantity> {
    let mut named = words.iter().filter(|word| !has("part y beta β admittance", word));
    let part = look_up(&QUANTITIES, named.next()?)
        .filter(|part| matches!(part, Quantity::Real | Quantity::Imaginary));
    part.filter(|_| named.next().is_none())
}

impl Heading {
    pub fn parse(text: &str) -> Self {
        let (name, bracketed) = text.split_once(['(', '[', '{']).unwrap_or((text, ""));
        let mut name = words(name);
        let unit_of = |word: &String| look_up(&UNITS, word);
        let mut unit = words(bracketed).iter().find_map(unit_of);
        unit = unit.or((words(bracketed) == ["in"]).then_some(Unit::Length(0.0254)));
        if let Some(last) = name.last().and_then(unit_of) {
            unit = Some(last);
            name.pop();
        }
        let is_qualified = name.iter().any(|word| has(QUALIFIERS, word));
        name.retain(|word| !has(QUALIFIERS, word));
        let is_letter = matches!(&name[..], [word] if word.chars().count() == 1);
        let named = match &name[..] {
            [] if matches!(unit, Some(Unit::Duration(_))) => Some(Quantity::Time),
            [] if is_qualified => Some(Quantity::Label),
            [word] => look_up(&QUANTITIES, word),
            [word, angle] if angle == "angle" => look_up(&QUANTITIES, word),
            [first, second] if let Some(part) = complex_part([first, second]) => Some(part),
            // As in x_normal or T_air: it is some other quantity than its first word.
            _ => name.iter().find_map(|word| look_up(&QUANTITIES, word)).map(|_| Quantity::Other),
        };
        let quantity = match (named, unit) {
            (_, Some(Unit::Decibel | Unit::Temperature)) => Some(Quantity::Other),
            _ => named,
        };
        Self { text: text.to_owned(), quantity, is_letter, unit }
    }

    /// Whether the name is a column's number, as in `V1` or `Column 2`, which says nothing of it.
    pub fn number(&self) -> Option<usize> {
        let digits = self.text.trim_start_matches(|c: char| !c.is_ascii_digit());
        digits.parse().ok()
    }
}

/// Each way to read a line as headings. Its delimiter may differ from that of the rows, and a comment
/// may put words before a colon.
pub fn readings(text: &str, delimiter: Delimiter) -> Vec<Vec<Heading>> {
    let texts = [Some(text), text.split_once([':', '=']).map(|(_, after)| after)];
    let mut readings = Vec::new();
    for text in texts.into_iter().flatten() {
        let marks =
            [delimiter].into_iter().chain(DELIMITERS).filter(|&mark| mark != Delimiter::Spaces);
        readings.extend(marks.map(|mark| mark.split(text).cells));
        readings.push(
            text.split("  ")
                .map(str::trim)
                .filter(|cell| !cell.is_empty())
                .map(str::to_owned)
                .collect(),
        );
        let mut spaced = Delimiter::Spaces.split(text).cells;
        spaced.dedup_by(|later, earlier| {
            let is_open = earlier.matches(['(', '[']).count() > earlier.matches([')', ']']).count();
            let is_unit = later.starts_with(['(', '[', '/'])
                || later == "in"
                || look_up(&UNITS, &later.to_lowercase()).is_some();
            (is_open || is_unit).then(|| *earlier = format!("{earlier} {later}")).is_some()
        });
        readings.push(spaced);
    }
    readings.iter().map(|cells| cells.iter().map(|cell| Heading::parse(cell)).collect()).collect()
}
