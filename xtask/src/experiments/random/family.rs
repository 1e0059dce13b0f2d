//! The families of random scenes: which oracles each takes, and what it draws for them.
//!
//! A new kind of body gets a family of its own, so that the seeds of the others keep their scenes.

use super::dice::Dice;
use super::oracle::Oracle;
use super::scene::{Menu, Setting};
use super::{shape, wall};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Family {
    /// Solid bodies that are apart from each other
    Separate,
    /// Bodies that touch or overlap, and furniture against the wall of a room
    Joined,
    /// Sheets, free or at planes and solids
    Sheets,
    /// Bodies of another fluid
    Fluids,
    /// Recesses behind a hard floor
    Recesses,
    /// Separate bodies of every kind, whose true error a tighter solve shows
    Scattering,
}

impl Family {
    pub const ALL: [Self; 6] = [
        Self::Separate,
        Self::Joined,
        Self::Sheets,
        Self::Fluids,
        Self::Recesses,
        Self::Scattering,
    ];

    pub(super) fn oracle(self, dice: &mut Dice) -> Oracle {
        dice.pick(match self {
            Self::Separate => &[
                (8, Oracle::Interior),
                (1, Oracle::InteriorSignal),
                (3, Oracle::Reciprocity),
                (1, Oracle::Mirror),
                (1, Oracle::Motion),
                (1, Oracle::Energy),
                (2, Oracle::Tighter),
            ],
            Self::Joined => &[
                (5, Oracle::Interior),
                (2, Oracle::Reciprocity),
                (2, Oracle::Motion),
                (1, Oracle::Energy),
            ],
            Self::Sheets | Self::Fluids => {
                &[(3, Oracle::Reciprocity), (1, Oracle::Motion), (1, Oracle::Energy)]
            }
            Self::Recesses => &[(3, Oracle::Reciprocity), (1, Oracle::Motion)],
            Self::Scattering => &[(1, Oracle::Tighter)],
        })
    }

    /// What the scenes are drawn from in which an `oracle` holds.
    pub(super) fn menu(self, oracle: Oracle) -> Menu {
        const ALONE: &[(usize, Setting)] = &[(1, Setting::Free)];

        match (self, oracle) {
            (Self::Separate, _) => separate(oracle),
            (Self::Joined, _) => joined(oracle),
            (Self::Sheets, Oracle::Energy) => {
                Menu { settings: ALONE, walls: wall::Kind::LOSSLESS, ..SHEETS }
            }
            (Self::Sheets, _) => SHEETS,
            (Self::Fluids, Oracle::Energy) => Menu { settings: ALONE, ..FLUIDS },
            (Self::Fluids, _) => FLUIDS,
            (Self::Recesses, _) => RECESSES,
            (Self::Scattering, _) => SEPARATE,
        }
    }
}

const SEPARATE: Menu =
    Menu { settings: Setting::SEPARATE, shapes: shape::Kind::ALL, walls: wall::Kind::ALL };

fn separate(oracle: Oracle) -> Menu {
    let any = SEPARATE;

    match oracle {
        Oracle::Reciprocity | Oracle::Motion => any,
        Oracle::Tighter => Menu {
            settings: &[(1, Setting::Free), (2, Setting::Hovering)],
            shapes: shape::Kind::RESONANT,
            walls: wall::Kind::LOSSLESS,
        },
        Oracle::Interior => Menu { shapes: shape::Kind::THICK, ..any },
        Oracle::InteriorSignal => Menu {
            settings: &[(1, Setting::Free), (1, Setting::Resting), (1, Setting::Cut)],
            shapes: shape::Kind::PLAIN,
            ..any
        },
        Oracle::Mirror => Menu { settings: &[(1, Setting::Hovering)], ..any },
        Oracle::Energy => Menu {
            settings: &[(1, Setting::Free), (1, Setting::Pair)],
            walls: wall::Kind::LOSSLESS,
            ..any
        },
    }
}

fn joined(oracle: Oracle) -> Menu {
    let settings = &[(3, Setting::Joined), (1, Setting::JoinedOnFloor), (1, Setting::Furnished)];
    let any = Menu { settings, shapes: shape::Kind::THICK, walls: wall::Kind::ALL };

    match oracle {
        Oracle::Energy => {
            Menu { settings: &[(1, Setting::Joined)], walls: wall::Kind::LOSSLESS, ..any }
        }
        _ => any,
    }
}

const SHEETS: Menu = Menu {
    settings: &[(2, Setting::Free), (1, Setting::Pair), (1, Setting::Hovering), (2, Setting::Cut)],
    shapes: shape::Kind::SHEETS,
    walls: wall::Kind::OF_SHEETS,
};

const FLUIDS: Menu = Menu {
    settings: &[(2, Setting::Free), (1, Setting::Pair), (1, Setting::Hovering), (1, Setting::Cut)],
    shapes: shape::Kind::THICK,
    walls: &[(1, wall::Kind::Fluid)],
};

const RECESSES: Menu = Menu {
    settings: &[(1, Setting::Recessed)],
    shapes: &[(1, shape::Kind::Pit)],
    walls: wall::Kind::ALL,
};
