//! The two files in the conventions of AES69 (SOFA).
//!
//! The standard names each dimension by a letter: M for the positions of the source, R for the
//! ears, N for the samples or frequencies, E for the emitters, C for coordinates, and I for one.

use std::time::SystemTime;

use tdie_solver::surface::vector::distance;

use super::head::Head;
use super::responses::EarResponses;
use crate::angles::spherical;
use crate::output::netcdf::{self, Attribute, Variable};

const CARTESIAN: &[Attribute] = &[("Type", "cartesian"), ("Units", "metre")];
const SPHERICAL: &[Attribute] = &[("Type", "spherical"), ("Units", "degree, degree, metre")];

/// The bytes of `hrir.sofa`.
pub fn impulse_responses(head: &Head, ears: &[EarResponses]) -> Vec<u8> {
    let sampling = head.sampling;
    let comment =
        format!("Common delay: {} samples. Solved up to {} Hz.", sampling.delay, sampling.fade[0]);
    let attributes =
        [("SOFAConventions", "SimpleFreeFieldHRIR"), ("DataType", "FIR"), ("Comment", &comment)];

    let samples = by_position(head, ears, |ear, probe| ear.impulse_response(probe, sampling));
    let delays = vec![0.0; ears.len()];
    let rate = [sampling.rate];
    let data = [
        variable("Data.IR", "MRN", &[], &samples),
        variable("Data.SamplingRate", "I", &[("Units", "hertz")], &rate),
        variable("Data.Delay", "IR", &[], &delays),
    ];
    file(head, ears, &attributes, sampling.length, &data)
}

/// The bytes of `hrtf.sofa`.
pub fn transfer_functions(head: &Head, ears: &[EarResponses]) -> Vec<u8> {
    let comment = "No common delay. The time factor is exp(+2 pi i f t).";
    let attributes =
        [("SOFAConventions", "SimpleFreeFieldHRTF"), ("DataType", "TF"), ("Comment", comment)];

    let frequencies = head.scene().problem().frequency_list();
    let values = by_position(head, ears, |ear, probe| ear.transfer.values[probe].clone());
    let real: Vec<f64> = values.iter().map(|value| value.re).collect();
    let imaginary: Vec<f64> = values.iter().map(|value| value.im).collect();
    let data = [
        variable("N", "N", &[("LongName", "frequency"), ("Units", "hertz")], frequencies),
        variable("Data.Real", "MRN", &[], &real),
        variable("Data.Imag", "MRN", &[], &imaginary),
    ];
    file(head, ears, &attributes, frequencies.len(), &data)
}

/// A file with the `attributes` and the `data` of one convention, whose dimension N has this
/// `length`. All conventions share the rest.
fn file(
    head: &Head,
    ears: &[EarResponses],
    attributes: &[Attribute],
    length: usize,
    data: &[Variable],
) -> Vec<u8> {
    let now = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
    let now = now.replace('T', " ").replace('Z', "");
    let title = if head.grid.has_sphere {
        "Simulated responses of a rigid head, diffuse-field equalised"
    } else {
        "Simulated responses of a rigid head"
    };
    let common_attributes = [
        ("Conventions", "SOFA"),
        ("Version", "2.1"),
        ("SOFAConventionsVersion", "1.0"),
        ("APIName", "tdie"),
        ("APIVersion", env!("CARGO_PKG_VERSION")),
        ("AuthorContact", ""),
        ("Organization", ""),
        ("License", "No license provided, ask the author for permission"),
        ("RoomType", "free field"),
        ("DateCreated", &now),
        ("DateModified", &now),
        ("Title", title),
        ("DatabaseName", ""),
        ("ListenerShortName", &head.name),
    ];

    let sources: Vec<f64> = head.grid.points.iter().copied().flat_map(spherical).collect();

    // libmysofa refuses receivers that are not mirror images on the y axis, with the left one
    // first. So they keep only the ears' distance, and `EarPosition` has the true places.
    let half_width = 0.5 * distance(head.ears[0].centre, head.ears[1].centre);
    let receivers: Vec<_> =
        ears.iter().map(|ear| [0.0, ear.side.sign() * half_width, 0.0]).collect();
    let places: Vec<_> = ears.iter().map(|ear| head.ears[ear.side.index()].centre).collect();

    let geometry = [
        variable("ListenerPosition", "IC", CARTESIAN, &[0.0; 3]),
        variable("ListenerUp", "IC", &[], &[0.0, 0.0, 1.0]),
        variable("ListenerView", "IC", CARTESIAN, &[1.0, 0.0, 0.0]),
        variable("ReceiverPosition", "RCI", CARTESIAN, receivers.as_flattened()),
        variable("EarPosition", "RC", CARTESIAN, places.as_flattened()),
        variable("SourcePosition", "MC", SPHERICAL, &sources),
        variable("EmitterPosition", "ECI", CARTESIAN, &[0.0; 3]),
    ];

    let positions = head.grid.points.len();
    let dimensions =
        [('I', 1), ('C', 3), ('R', ears.len()), ('E', 1), ('N', length), ('M', positions)];
    let attributes = [&common_attributes, attributes].concat();
    netcdf::file(&attributes, &dimensions, &[&geometry, data].concat())
}

fn variable<'a>(
    name: &'a str,
    dimensions: &'a str,
    attributes: &'a [Attribute],
    values: &'a [f64],
) -> Variable<'a> {
    Variable { name, dimensions, attributes, values }
}

/// The `response` of each ear to each probe of the grid, in the order MRN.
fn by_position<T>(
    head: &Head,
    ears: &[EarResponses],
    response: impl Fn(&EarResponses, usize) -> Vec<T>,
) -> Vec<T> {
    let mut values = Vec::new();
    for probe in 0..head.grid.points.len() {
        values.extend(ears.iter().flat_map(|ear| response(ear, probe)));
    }
    values
}
