//! The two files in the conventions of AES69 (SOFA).

use std::time::SystemTime;

use super::grid::spherical;
use super::head::Head;
use super::responses::EarResponses;
use crate::output::netcdf::{Attribute, Variable, file};

const CARTESIAN: &[Attribute] = &[("Type", "cartesian"), ("Units", "metre")];
const SPHERICAL: &[Attribute] = &[("Type", "spherical"), ("Units", "degree, degree, metre")];

fn variable<'a>(
    name: &'a str,
    dimensions: &'a str,
    attributes: &'a [Attribute],
    values: &'a [f64],
) -> Variable<'a> {
    Variable { name, dimensions, attributes, values }
}

/// A file with the `own` attributes and the `data` of its convention, which has `samples` values for each ear.
fn sofa(head: &Head, own: &[Attribute], samples: usize, data: Vec<Variable>) -> Vec<u8> {
    let now = humantime::format_rfc3339_seconds(SystemTime::now())
        .to_string()
        .replace('T', " ")
        .replace('Z', "");
    let common = [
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
        ("Title", "Simulated responses of a rigid head"),
        ("DatabaseName", ""),
        ("ListenerShortName", &head.name),
    ];
    let sources: Vec<f64> = head.grid.iter().copied().flat_map(spherical).collect();
    let ears = head.ears.each_ref().map(|ear| ear.centre);
    let mut variables = vec![
        variable("ListenerPosition", "IC", CARTESIAN, &[0.0; 3]),
        variable("ListenerUp", "IC", &[], &[0.0, 0.0, 1.0]),
        variable("ListenerView", "IC", CARTESIAN, &[1.0, 0.0, 0.0]),
        variable("ReceiverPosition", "RCI", CARTESIAN, ears.as_flattened()),
        variable("SourcePosition", "MC", SPHERICAL, &sources),
        variable("EmitterPosition", "ECI", CARTESIAN, &[0.0; 3]),
    ];
    variables.extend(data);
    let dimensions =
        [('I', 1), ('C', 3), ('R', 2), ('E', 1), ('N', samples), ('M', head.grid.len())];
    file(&[&common, own].concat(), &dimensions, &variables)
}

/// The values of each position of the grid in turn, with the left ear's before the right's.
fn by_position<'a, T: 'a>(
    head: &Head,
    ears: [&'a [Vec<T>]; 2],
) -> impl Iterator<Item = &'a T> + use<'a, T> {
    (0..head.grid.len())
        .flat_map(move |position| ears.into_iter().flat_map(move |ear| &ear[position]))
}

pub fn impulse_responses(head: &Head, ears: &[EarResponses; 2]) -> Vec<u8> {
    let values: Vec<f64> =
        by_position(head, ears.each_ref().map(|ear| &ear.impulses[..])).copied().collect();
    let (rate, delay) = ([head.sampling.rate], head.sampling.delay);
    let comment =
        format!("Common delay: {delay} samples. Solved up to {} Hz.", head.sampling.fade[0]);
    let own =
        [("SOFAConventions", "SimpleFreeFieldHRIR"), ("DataType", "FIR"), ("Comment", &comment)];
    let data = vec![
        variable("Data.IR", "MRN", &[], &values),
        variable("Data.SamplingRate", "I", &[("Units", "hertz")], &rate),
        variable("Data.Delay", "IR", &[], &[0.0; 2]),
    ];
    sofa(head, &own, head.sampling.length, data)
}

pub fn transfer_functions(head: &Head, ears: &[EarResponses; 2]) -> Vec<u8> {
    let values = by_position(head, ears.each_ref().map(|ear| &ear.transfer[..]));
    let (real, imaginary): (Vec<f64>, Vec<f64>) = values.map(|value| (value.re, value.im)).unzip();
    let frequencies = head.scene().problem().frequency_list();
    let comment = "No common delay. The time factor is exp(+2 pi i f t).";
    let own =
        [("SOFAConventions", "SimpleFreeFieldHRTF"), ("DataType", "TF"), ("Comment", comment)];
    let data = vec![
        variable("N", "N", &[("LongName", "frequency"), ("Units", "hertz")], frequencies),
        variable("Data.Real", "MRN", &[], &real),
        variable("Data.Imag", "MRN", &[], &imaginary),
    ];
    sofa(head, &own, frequencies.len(), data)
}
