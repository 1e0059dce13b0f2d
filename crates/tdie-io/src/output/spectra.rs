//! Slices, boxes and walls at chosen frequencies, as complex pressure over the sources' signal.

use tdie_solver::{Complex64, FieldSpectrum, Point, WallMesh, WallSpectrum};

use super::fields::{MAX_TRIANGLES, fluid_cells};
use super::npy::Array;
use super::results::Results;
use super::vtk::{self, Cells};
use crate::error::Error;
use crate::folder::Folder;
use crate::levels::decibels;
use crate::scene::NamedLattice;

/// Where the values of a folder lie.
struct Places<'a> {
    name: &'a str,
    points: &'a [Point],
    /// That of the points, the fastest index last.
    shape: &'a [usize],
    cells: &'a Cells,
}

fn file_name(index: usize) -> String {
    format!("frequency_{index:05}.vtu")
}

impl Places<'_> {
    /// Writes two `fields`, with their `values` at each of `frequencies`.
    fn write(
        &self,
        folder: &Folder,
        fields: [&str; 2],
        frequencies: &[f64],
        values: &[[&[Complex64]; 2]],
    ) -> Result<(), Error> {
        let path = |file: &str| format!("{}/{file}", self.name);
        Array::write(
            folder,
            &path("points.npy"),
            &[&self.shape[1..], &[3]].concat(),
            self.points.as_flattened(),
        )?;
        Array::write(folder, &path("frequencies.npy"), &[], frequencies)?;
        for (k, field) in fields.iter().enumerate() {
            let mut array =
                Array::create(folder, &path(&format!("{field}_spectrum.npy")), self.shape)?;
            values.iter().try_for_each(|both| array.push(both[k]))?;
            array.finish()?;
        }
        let geometry = vtk::geometry(self.points, self.cells);
        let names = fields
            .map(|field| ["decibels", "real", "imaginary"].map(|part| format!("{field}_{part}")));
        let names: Vec<&str> = names.as_flattened().iter().map(String::as_str).collect();
        let parts: [fn(Complex64) -> f64; 3] = [decibels, |value| value.re, |value| value.im];
        for (index, both) in values.iter().enumerate() {
            let arrays = both
                .map(|field| parts.map(|part| field.iter().copied().map(part).collect::<Vec<_>>()));
            let arrays: Vec<&[f64]> = arrays.as_flattened().iter().map(Vec::as_slice).collect();
            folder.write_text(
                &path(&file_name(index)),
                &(geometry.clone() + &vtk::values(&names, &arrays)),
            )?;
        }
        folder.write_text(&path("spectrum.pvd"), &vtk::series(frequencies, file_name))
    }
}

/// Writes the slice or box with this `index`, and returns its values.
pub fn write_lattice(
    results: &Results,
    folder: &Folder,
    index: usize,
) -> Result<Vec<FieldSpectrum>, Error> {
    let frequencies = &results.scene.outputs.field_frequencies;
    let mut found = Vec::new();
    for (run, saved) in results.saved.iter().enumerate() {
        let served =
            frequencies.iter().copied().enumerate().filter(|&(_, f)| results.run_for(f) == run);
        let (places, served): (Vec<usize>, Vec<f64>) = served.unzip();
        if !served.is_empty() {
            let spectra = saved.replay(|stored| {
                let own = (&saved.evaluator, &results.solution);
                results.leader.field(
                    (index, results.scene.source),
                    own,
                    stored.values(),
                    |evaluator, points, densities| evaluator.spectra(points, &served, densities),
                )
            })?;
            found.extend(places.into_iter().zip(spectra));
        }
    }
    found.sort_by_key(|(place, _)| *place);
    let spectra: Vec<FieldSpectrum> = found.into_iter().map(|(_, spectrum)| spectrum).collect();

    let NamedLattice { name, lattice } = &results.scene.outputs.lattices[index];
    let shape: Vec<usize> = lattice.counts().iter().rev().copied().collect();
    let sizes: Vec<f64> = spectra[0].total.iter().map(|value| value.re).collect();
    let values: Vec<_> = spectra.iter().map(|at| [&at.total[..], &at.scattered]).collect();
    Places {
        name,
        points: &lattice.points(),
        shape: &shape,
        cells: &fluid_cells(lattice.counts(), &sizes),
    }
    .write(folder, ["total", "scattered"], frequencies, &values)?;
    Ok(spectra)
}

/// The values on a `mesh` of the first run. Unlike a far field, they need no run for the lower frequencies.
pub fn on_walls(
    results: &Results,
    mesh: &WallMesh,
    frequencies: &[f64],
) -> Result<Vec<WallSpectrum>, Error> {
    let saved = &results.saved[0];
    saved.replay(|stored| saved.evaluator.wall_spectra(mesh, frequencies, stored.values()))
}

/// Writes the walls, and returns their values.
pub fn write_wall(results: &Results, folder: &Folder) -> Result<Vec<WallSpectrum>, Error> {
    let (mesh, frequencies) = (
        results.saved[0].evaluator.wall_mesh(MAX_TRIANGLES),
        &results.scene.outputs.field_frequencies,
    );
    let (spectra, cells) = (
        on_walls(results, &mesh, frequencies)?,
        Cells { corners_each: 3, corners: mesh.triangles.concat() },
    );
    Array::write(folder, "wall/triangles.npy", &[3], &cells.corners)?;
    let values: Vec<_> = spectra.iter().map(|at| [&at.pressure[..], &at.density]).collect();
    Places { name: "wall", points: &mesh.points, shape: &[mesh.points.len()], cells: &cells }
        .write(folder, ["pressure", "density"], frequencies, &values)?;
    Ok(spectra)
}
