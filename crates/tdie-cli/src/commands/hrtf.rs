//! `tdie hrtf`: from a scanned head to SOFA files.

use std::convert::Infallible;
use std::path::PathBuf;

use tdie::Point;
use tdie::io::{Ear, Head, HeadOptions, LengthUnit, Side};

use super::run::Results;
use crate::failure::Failure;
use crate::machine::Machine;
use crate::ranks::Ranks;
use crate::session::Session;
use crate::terminal::say_where_report_is;

/// Compute the head-related transfer functions of a mesh, as SOFA files
///
/// The nose is on +x, the left ear on +y, and the origin between the ears, unless --nose is
/// given.
#[derive(clap::Args)]
pub struct Arguments {
    /// The head: a closed .obj, .ply, .stl or .msh file
    mesh: PathBuf,
    /// The same head graded for the right ear, if the first mesh is graded for the left
    #[arg(conflicts_with = "ear")]
    right_mesh: Option<PathBuf>,
    #[command(flatten)]
    results: Results,
    /// The unit of the mesh [default: guessed from its size]
    #[arg(long)]
    unit: Option<Unit>,
    /// The left ear: a part, a material, or a point x,y,z [default: `left`, or else on the y
    /// axis]
    #[arg(long, value_name = "PART", value_parser = parse_ear, allow_hyphen_values = true)]
    left: Option<Ear>,
    /// The right ear, likewise
    #[arg(long, value_name = "PART", value_parser = parse_ear, allow_hyphen_values = true)]
    right: Option<Ear>,
    /// The tip of the nose: the head is turned and centred by it and by both ears
    #[arg(long, value_name = "X,Y,Z", value_parser = parse_point, allow_hyphen_values = true)]
    nose: Option<Point>,
    /// Solve only this ear
    #[arg(long)]
    ear: Option<OneEar>,
    /// The sources, as x,y,z or azimuth,elevation,radius in metres and degrees, or a grid of
    /// Mesh2HRTF [default: about 1,500 at 1.2 m]
    #[arg(long, value_name = "CSV")]
    grid: Option<PathBuf>,
    /// Divide the responses by their root mean square over all directions
    #[arg(long)]
    diffuse_field: bool,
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

#[derive(Clone, Copy, clap::ValueEnum)]
enum OneEar {
    Left,
    Right,
}

pub fn run(arguments: &Arguments, ranks: &Ranks) -> Result<(), Failure> {
    let Arguments { mesh, right_mesh, results, machine, .. } = arguments;
    let session = Session::start(machine, ranks)?;

    let Some(right_mesh) = right_mesh else {
        let head = session.read(|memory| Head::read(mesh, &arguments.head_options(memory)))?;
        return session.share(head.scene(), mesh, |job, monitor| {
            say_where_report_is(&head.run(&results.apply(job), &results.out, monitor)?);
            Ok(())
        });
    };

    let [left, right] = session
        .read(|memory| Head::read_pair(mesh, right_mesh, &arguments.head_options(memory)))?;

    // If the first rank fails on the left ear, the others must not wait for it to solve the right.
    let mut solved_left = None;
    ranks.agree(session.share(left.scene(), mesh, |job, monitor| {
        solved_left = Some(left.solve(&results.apply(job), &results.out, monitor)?);
        Ok(())
    }))?;

    session.share(right.scene(), right_mesh, |job, monitor| {
        let solved_right = right.solve(&results.apply(job), &results.out, monitor)?;
        let both = solved_left.expect("the first rank has solved it").join(solved_right);
        say_where_report_is(&both.write(monitor)?);
        Ok(())
    })
}

impl Arguments {
    /// The options for a head that must be read within `memory` bytes.
    fn head_options(&self, memory: u64) -> HeadOptions {
        let mut options = HeadOptions::default();
        options.unit = self.unit.map(|unit| match unit {
            Unit::M => LengthUnit::Metre,
            Unit::Cm => LengthUnit::Centimetre,
            Unit::Mm => LengthUnit::Millimetre,
        });
        options.ears = [&self.left, &self.right].map(|ear| ear.clone().unwrap_or_default());
        options.nose = self.nose;
        options.only = self.ear.map(|ear| match ear {
            OneEar::Left => Side::Left,
            OneEar::Right => Side::Right,
        });
        options.grid = self.grid.clone();
        options.diffuse_field = self.diffuse_field;
        options.max_frequency = self.max_frequency;
        options.rate = self.rate;
        options.tolerance = self.tolerance;
        options.memory = memory;
        options
    }
}

/// Three numbers are a point, and any other text is the name of a part.
fn parse_ear(text: &str) -> Result<Ear, Infallible> {
    Ok(parse_point(text).map_or_else(|_| Ear::Part(text.to_owned()), Ear::Point))
}

fn parse_point(text: &str) -> Result<Point, &'static str> {
    let finite = |number: &str| number.trim().parse().ok().filter(|x: &f64| x.is_finite());
    let numbers: Option<Vec<f64>> = text.split(',').map(finite).collect();

    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or("give three numbers, as x,y,z")
}
