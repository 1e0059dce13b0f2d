//! Slices, boxes and walls in time: a folder each, written a frame at a time.

use std::io::Write;

use tdie_solver::{Point, Sample};

use super::npy::Array;
use super::results::Results;
use super::vtk::{self, Cells};
use crate::error::Error;
use crate::folder::Folder;
use crate::monitor::{Event, Monitor};
use crate::scene::NamedLattice;

pub(super) const MAX_TRIANGLES: usize = 2_000_000;

/// Two fields on fixed points, as they change in time.
struct Series<'a> {
    folder: &'a Folder,
    name: &'a str,
    fields: [&'static str; 2],
    arrays: [Array; 2],
    geometry: Option<String>,
    times: Vec<f64>,
    monitor: &'a mut dyn Monitor,
    frames: usize,
    /// The first failure. Frames after it are dropped.
    result: Result<(), Error>,
}

impl<'a> Series<'a> {
    /// `shape` is that of the points, the fastest index last.
    fn new(
        results: &Results,
        folder: &'a Folder,
        name: &'a str,
        fields: [&'static str; 2],
        points: &[Point],
        shape: &[usize],
        monitor: &'a mut dyn Monitor,
    ) -> Result<Self, Error> {
        Array::write(
            folder,
            &format!("{name}/points.npy"),
            &[&shape[1..], &[3]].concat(),
            points.as_flattened(),
        )?;
        let array = |field| Array::create(folder, &format!("{name}/{field}.npy"), shape);
        Ok(Self {
            folder,
            name,
            fields,
            arrays: [array(fields[0])?, array(fields[1])?],
            geometry: None,
            times: Vec::new(),
            monitor,
            frames: (results.end() / results.frame_step() + 1.000_001) as usize,
            result: Ok(()),
        })
    }

    /// `geometry` is asked for once.
    fn push(&mut self, time: f64, values: [&[f64]; 2], geometry: impl FnOnce() -> String) {
        if self.result.is_ok() {
            self.result = self.write_frame(values, geometry);
            self.times.push(time);
            self.monitor.event(Event::Frame { done: self.times.len(), total: self.frames });
        }
    }

    fn write_frame(
        &mut self,
        values: [&[f64]; 2],
        geometry: impl FnOnce() -> String,
    ) -> Result<(), Error> {
        self.arrays.iter_mut().zip(values).try_for_each(|(array, values)| array.push(values))?;
        let mut frame =
            self.folder.draft(&format!("{}/{}", self.name, vtk::frame_name(self.times.len())))?;
        frame.add(|file| {
            write!(
                file,
                "{}{}",
                self.geometry.get_or_insert_with(geometry),
                vtk::values(&self.fields, &values)
            )
        })?;
        frame.finish()
    }

    fn finish(self) -> Result<(), Error> {
        self.result?;
        self.arrays.into_iter().try_for_each(Array::finish)?;
        Array::write(self.folder, &format!("{}/times.npy", self.name), &[], &self.times)?;
        self.folder.write_text(
            &format!("{}/series.pvd", self.name),
            &vtk::series(&self.times, vtk::frame_name),
        )
    }
}

/// The cells of a lattice whose corners all have a value. Readers fail on a file without cells, so
/// if there is no such cell, all are kept.
pub(super) fn fluid_cells(counts: &[usize], values: &[f64]) -> Cells {
    let (row, layer) = (counts[0], counts[0] * counts[1]);
    let all = [0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row];
    let offsets = &all[..1 << counts.len()];
    let starts_cell = |&point: &usize| {
        point % row + 1 < row
            && point % layer + row < layer
            && offsets.iter().all(|k| values.get(point + k).is_some_and(|v| !v.is_nan()))
    };
    let corners = (0..values.len())
        .filter(starts_cell)
        .flat_map(|point| offsets.iter().map(move |k| point + k));
    let corners: Vec<usize> = corners.collect();
    if corners.is_empty() {
        return fluid_cells(counts, &vec![0.0; values.len()]);
    }
    Cells { corners_each: offsets.len(), corners }
}

/// Writes the slice or box with this `index`, and shows `each_frame` its number and its total field.
pub fn write_lattice(
    results: &Results,
    folder: &Folder,
    index: usize,
    monitor: &mut dyn Monitor,
    mut each_frame: impl FnMut(usize, &[f64]),
) -> Result<(), Error> {
    let NamedLattice { name, lattice } = &results.scene.outputs.lattices[index];
    let (points, counts) = (lattice.points(), lattice.counts());
    let shape: Vec<usize> = counts.iter().rev().copied().collect();
    let mut series =
        Series::new(results, folder, name, ["total", "scattered"], &points, &shape, monitor)?;
    let frame = |sample: &Sample| {
        each_frame(series.times.len(), sample.total);
        series.push(sample.time, [sample.total, sample.scattered], || {
            vtk::geometry(&points, &fluid_cells(counts, sample.total))
        });
    };
    let saved = &results.saved[0];
    saved.replay(|stored| {
        let own = (&saved.evaluator, &results.solution);
        results.leader.field(
            (index, results.scene.source),
            own,
            stored.values(),
            |evaluator, points, densities| {
                evaluator.field(points, results.frame_step(), densities, frame)
            },
        )
    })?;
    series.finish()
}

pub fn write_wall(
    results: &Results,
    folder: &Folder,
    monitor: &mut dyn Monitor,
) -> Result<(), Error> {
    let saved = &results.saved[0];
    let mesh = saved.evaluator.wall_mesh(MAX_TRIANGLES);
    let cells = Cells { corners_each: 3, corners: mesh.triangles.concat() };
    Array::write(folder, "wall/triangles.npy", &[3], &cells.corners)?;
    let mut series = Series::new(
        results,
        folder,
        "wall",
        ["pressure", "density"],
        &mesh.points,
        &[mesh.points.len()],
        monitor,
    )?;
    saved.replay(|stored| {
        saved.evaluator.wall(&mesh, results.frame_step(), stored.values(), |sample| {
            series.push(sample.time, [sample.pressure, sample.density], || {
                vtk::geometry(&mesh.points, &cells)
            });
        })
    })?;
    series.finish()
}
