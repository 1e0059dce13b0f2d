//! Unstructured grids in VTK's XML format, which both ParaView and meshio read.

use std::fmt::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use tdie_solver::Point;

/// Cells of one kind, by the indices of their corners in VTK's order.
pub struct Cells {
    pub corners_each: usize,
    pub corners: Vec<usize>,
}

fn array(attributes: &str, bytes: impl Iterator<Item = u8>) -> String {
    let mut data: Vec<u8> = [0; 8].into_iter().chain(bytes).collect();
    let length = data.len() as u64 - 8;
    data[..8].copy_from_slice(&length.to_le_bytes());
    format!("<DataArray {attributes} format=\"binary\">{}</DataArray>\n", STANDARD.encode(data))
}

fn reals(attributes: &str, values: &[f64]) -> String {
    array(
        &format!("type=\"Float64\" {attributes}"),
        values.iter().flat_map(|value| value.to_le_bytes()),
    )
}

/// The start of a frame, which holds the geometry and is the same in all.
pub fn geometry(points: &[Point], cells: &Cells) -> String {
    let count = cells.corners.len() / cells.corners_each;
    let indices = |name, values: &mut dyn Iterator<Item = usize>| {
        array(
            &format!("type=\"Int32\" Name=\"{name}\""),
            values.flat_map(|value| (value as i32).to_le_bytes()),
        )
    };
    let kind = match cells.corners_each {
        3 => 5,
        4 => 9,
        _ => 12,
    };
    format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" \
         header_type=\"UInt64\">\n<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{count}\">\n\
         <Points>\n{}</Points>\n<Cells>\n{}{}{}</Cells>\n",
        points.len(),
        reals("NumberOfComponents=\"3\"", points.as_flattened()),
        indices("connectivity", &mut cells.corners.iter().copied()),
        indices("offsets", &mut (1..=count).map(|cell| cell * cells.corners_each)),
        array("type=\"UInt8\" Name=\"types\"", std::iter::repeat_n(kind, count)),
    )
}

/// The rest of a frame. The first field is the one shown.
pub fn values(names: &[&str], fields: &[&[f64]]) -> String {
    let arrays: String = names
        .iter()
        .zip(fields)
        .map(|(name, values)| reals(&format!("Name=\"{name}\""), values))
        .collect();
    format!(
        "<PointData Scalars=\"{}\">\n{arrays}</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
        names[0]
    )
}

pub fn frame_name(frame: usize) -> String {
    format!("frame_{frame:05}.vtu")
}

/// The collection that gives each file, by its number, a time or a frequency.
pub fn series(times: &[f64], name: fn(usize) -> String) -> String {
    let mut text =
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n"
            .to_owned();
    for (frame, time) in times.iter().enumerate() {
        let _ =
            writeln!(text, "<DataSet timestep=\"{time:?}\" part=\"0\" file=\"{}\"/>", name(frame));
    }
    text + "</Collection>\n</VTKFile>\n"
}
