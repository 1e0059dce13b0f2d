//! `tdie hrtf`: from a scanned head to SOFA files.

use std::convert::Infallible;
use std::path::PathBuf;

use tdie::io::{Ear, Head, HeadOptions, LengthUnit};

use super::run::Results;
use crate::failure::Failure;
use crate::machine::{Machine, share};
use crate::ranks::Ranks;
use crate::terminal::say;

/// Compute the head-related transfer functions of a mesh, as SOFA files
///
/// The nose is on +x, the left ear on +y, and the origin between the ears.
#[derive(clap::Args)]
pub struct Arguments {
    /// The head: a closed .obj, .ply, .stl or .msh file
    mesh: PathBuf,
    #[command(flatten)]
    results: Results,
    /// The unit of the mesh [default: guessed from its size]
    #[arg(long)]
    unit: Option<Unit>,
    /// The left ear: a part, a material, or a point x,y,z [default: `left`, or else on the y axis]
    #[arg(long, value_name = "PART", value_parser = ear, allow_hyphen_values = true)]
    left: Option<Ear>,
    /// The right ear, likewise
    #[arg(long, value_name = "PART", value_parser = ear, allow_hyphen_values = true)]
    right: Option<Ear>,
    /// The sources, as x,y,z or azimuth,elevation,radius in metres and degrees [default: about 1,500 at 1.2 m]
    #[arg(long, value_name = "CSV")]
    grid: Option<PathBuf>,
    /// The top of the band
    #[arg(long, value_name = "HZ", default_value_t = HeadOptions::default().max_frequency)]
    max_frequency: f64,
    /// The sampling rate of the impulse responses
    #[arg(long, value_name = "HZ", default_value_t = HeadOptions::default().rate)]
    rate: f64,
    /// The error at each frequency, over the largest response near it
    #[arg(long, value_name = "T", default_value_t = HeadOptions::default().tolerance)]
    tolerance: f64,
    #[command(flatten)]
    machine: Machine,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Unit {
    M,
    Cm,
    Mm,
}

fn ear(text: &str) -> Result<Ear, Infallible> {
    let numbers =
        text.split(',').map(|number| number.trim().parse().ok().filter(|x: &f64| x.is_finite()));
    let point = numbers.collect::<Option<Vec<f64>>>().and_then(|numbers| numbers.try_into().ok());
    Ok(point.map_or_else(|| Ear::Part(text.to_owned()), Ear::Point))
}

pub fn run(arguments: &Arguments, ranks: &Ranks) -> Result<(), Failure> {
    let memory = arguments.machine.start(ranks)?;
    let mut options = HeadOptions::default();
    options.unit = arguments.unit.map(|unit| match unit {
        Unit::M => LengthUnit::Metre,
        Unit::Cm => LengthUnit::Centimetre,
        Unit::Mm => LengthUnit::Millimetre,
    });
    options.ears = [&arguments.left, &arguments.right].map(|ear| ear.clone().unwrap_or_default());
    options.grid = arguments.grid.clone();
    (options.max_frequency, options.rate) = (arguments.max_frequency, arguments.rate);
    (options.tolerance, options.memory) = (arguments.tolerance, memory.unwrap_or(u64::MAX));
    let head = ranks.agree(Head::read(&arguments.mesh, &options).map_err(Failure::from))?;
    share(ranks, head.scene(), &arguments.mesh, memory, |job, monitor| {
        let outcome = head.run(&arguments.results.apply(job), &arguments.results.out, monitor)?;
        say(format_args!("the report is {}", outcome.report.display()));
        Ok(())
    })
}
