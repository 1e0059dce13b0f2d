//! The walls of random bodies, in air.

use tdie::{Complex64, Material, Obstacle, Wall};

use super::dice::Dice;

/// The kinds of wall.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Hard,
    Soft,
    /// A real admittance.
    Resistive,
    /// A layer of wool on a rigid backing.
    Porous,
    /// A data sheet's absorption coefficients.
    Absorber,
    /// A mass on a spring that resonates in or near the band.
    Panel,
    /// A membrane far below its resonance, with little loss.
    Spring,
    /// A fabric or a limp wall, which makes a sheet of the body.
    Permeable,
    /// No wall, but another gas inside.
    Fluid,
}

impl Kind {
    pub const LOSSLESS: &[(usize, Self)] = &[(2, Self::Hard), (1, Self::Soft)];

    /// The walls of rooms.
    pub const ABSORBING: &[(usize, Self)] =
        &[(2, Self::Resistive), (1, Self::Porous), (1, Self::Absorber), (1, Self::Panel)];

    /// The walls of sheets.
    pub const OF_SHEETS: &[(usize, Self)] = &[
        (4, Self::Hard),
        (1, Self::Soft),
        (2, Self::Permeable),
        (1, Self::Resistive),
        (1, Self::Porous),
    ];

    pub const ALL: &[(usize, Self)] = &[
        (6, Self::Hard),
        (2, Self::Soft),
        (1, Self::Resistive),
        (1, Self::Porous),
        (1, Self::Absorber),
        (2, Self::Panel),
        (1, Self::Spring),
    ];
}

#[derive(Debug, Clone)]
pub enum Lining {
    Plain(Wall),
    Material(Material),
    Permeable { resistance: f64, mass: f64 },
    Fluid { sound_speed: f64, density: f64 },
}

impl Lining {
    pub fn draw(kind: Kind, dice: &mut Dice) -> Self {
        let material = match kind {
            Kind::Hard => return Self::Plain(Wall::Hard),
            Kind::Soft => return Self::Plain(Wall::Soft),
            Kind::Resistive => {
                return Self::Plain(Wall::Impedance { admittance: dice.log_within(0.05..2.0) });
            }
            Kind::Permeable => {
                let resistance = dice.log_within(100.0..3000.0);
                let mass = dice.pick(&[(1, 0.0), (1, 1.0)]) * dice.log_within(0.05..2.0);
                return Self::Permeable { resistance, mass };
            }
            Kind::Fluid => {
                let sound_speed = dice.log_within(220.0..1000.0);
                return Self::Fluid { sound_speed, density: dice.log_within(0.15..10.0) };
            }
            Kind::Porous => Material::porous(dice.log_within(5e3..2e4), dice.within(0.04..0.1)),
            Kind::Absorber => {
                let mut coefficients = [(); 6].map(|()| dice.within(0.1..0.8));
                coefficients.sort_by(f64::total_cmp);
                Material::absorption(
                    [63.0, 125.0, 250.0, 500.0, 1e3, 2e3].into_iter().zip(coefficients),
                )
            }
            Kind::Panel => {
                let resistance = dice.log_within(0.5..3.0);
                let quality = dice.log_within(0.5..5.0);
                let resonance = dice.log_within(150.0..900.0);
                tabulated(|f| {
                    Complex64::new(1.0, quality * (f / resonance - resonance / f)).inv()
                        / resistance
                })
            }
            Kind::Spring => {
                let loss = dice.log_within(0.02..0.2);
                let unit = dice.log_within(300.0..2000.0);
                tabulated(|frequency| Complex64::new(loss, frequency / unit))
            }
        };
        Self::Material(material.expect("a passive material"))
    }

    pub fn on(&self, obstacle: Obstacle) -> Obstacle {
        match self {
            Self::Plain(wall) => obstacle.wall(*wall),
            Self::Material(material) => obstacle.material(material.clone()),
            Self::Permeable { resistance, mass } => obstacle.transfer_impedance(*resistance, *mass),
            Self::Fluid { sound_speed, density } => obstacle.fluid(*sound_speed, *density),
        }
    }
}

/// A table of an `admittance`, in steps of 4% from 10 Hz to 8 kHz.
fn tabulated(admittance: impl Fn(f64) -> Complex64) -> Result<Material, tdie::Fault> {
    let frequencies = (0..=170).map(|row| 10.0 * 1.04_f64.powi(row));
    Material::table(frequencies.map(|frequency| (frequency, admittance(frequency))))
}
