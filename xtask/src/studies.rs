//! The studies: each runs experiments, judges claims and draws figures.
//!
//! A claim's bound comes from theory or from the paper, by the rules in [`crate::bounds`]. Where
//! neither gives one, the study only reports what it measured.

mod basis;
mod couplings;
mod cube;
mod flat_wall;
mod frequencies;
mod geometry;
mod green;
mod map;
mod materials;
mod modes;
mod orders;
mod penetrable;
mod random;
mod resonance;
mod scattering;
mod sparsity;
mod sphere;
mod stability;
mod tolerance;
mod volterra;

use anyhow::Result;

use crate::findings::Findings;
use crate::lab::Lab;
use crate::menu::Entry;

/// A study, which runs at the size of the lab that it is given.
pub type Study = Entry<fn(&Lab) -> Result<Findings>>;

/// Every study. Those that recompute the paper's figures come first, in the paper's order.
pub const STUDIES: &[Study] = &[
    Study { name: "basis", title: "D-spline basis functions", run: basis::run },
    Study { name: "volterra", title: "The top-hat Volterra equation", run: volterra::run },
    Study { name: "modes", title: "The least stable step of the sphere's modes", run: modes::run },
    Study { name: "geometry", title: "Panels, near block and auxiliary nodes", run: geometry::run },
    Study { name: "green", title: "Green's identity on the cruller", run: green::run },
    Study { name: "sparsity", title: "Sparsity of the stored matrices", run: sparsity::run },
    Study { name: "couplings", title: "The four couplings", run: couplings::run },
    Study { name: "map", title: "Digits and stability over the (h, Δt) plane", run: map::run },
    Study { name: "orders", title: "Orders in Δt and in h", run: orders::run },
    Study { name: "scattering", title: "A plane pulse on the cruller", run: scattering::run },
    Study {
        name: "sphere",
        title: "Soft, hard and absorbing spheres against the Mie series",
        run: sphere::run,
    },
    Study {
        name: "penetrable",
        title: "Sheets, other fluids and a recess against closed forms",
        run: penetrable::run,
    },
    Study { name: "cube", title: "The cube's constants, with and without grading", run: cube::run },
    Study {
        name: "flat-wall",
        title: "Stability of the time scheme on walls, plates, gaps and cavities",
        run: flat_wall::run,
    },
    Study {
        name: "stability",
        title: "Growth from noise, with default settings",
        run: stability::small,
    },
    Study {
        name: "stability-graded",
        title: "The same on graded and merged patches",
        run: stability::graded,
    },
    Study { name: "stability-large", title: "The same on wide walls", run: stability::large },
    Study { name: "stability-fast", title: "The same with the fast sum", run: stability::fast },
    Study {
        name: "stability-surroundings",
        title: "The same in rooms, over floors, and on linings, sheets and fluids",
        run: stability::surroundings,
    },
    Study {
        name: "stability-fast-surroundings",
        title: "The same on sheets, a fluid and a recess, with the fast sum",
        run: stability::fast_surroundings,
    },
    Study {
        name: "materials",
        title: "The same for every passive branch of a material",
        run: materials::run,
    },
    Study { name: "stability-long", title: "The same in long runs", run: stability::long },
    Study {
        name: "resonance",
        title: "The frequency and the decay rate of resonances",
        run: resonance::run,
    },
    Study {
        name: "tolerance",
        title: "Errors and their estimates against the tolerance",
        run: tolerance::run,
    },
    Study {
        name: "frequencies",
        title: "Frequency responses and their error column",
        run: frequencies::run,
    },
    Study {
        name: "random",
        title: "Random ordinary scenes, with default settings",
        run: random::run,
    },
    Study { name: "unions", title: "The volume of random bodies that meet", run: random::unions },
];
