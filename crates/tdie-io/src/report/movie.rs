//! A small film of the walls and the first slice, for the page's viewer: in time, or over one period of
//! each of some frequencies.

use std::f64::consts::TAU;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};
use tdie_solver::surface::Ball;
use tdie_solver::surface::vector::{scale, sub};
use tdie_solver::{Complex64, FieldSpectrum, Point};

use crate::error::Error;
use crate::output::{Results, spectra};
use crate::scene::NamedLattice;

const MAX_FRAMES: f64 = 150.0;
const MAX_FREQUENCIES: usize = 12;
const FRAMES_IN_PERIOD: usize = 12;
const MAX_SIDE: usize = 160;
const MAX_TRIANGLES: usize = 24_000;
/// Patches beyond this many points are drawn, but without values.
const MAX_WALL_POINTS: usize = 100_000;
const MASKED: i8 = -128;

/// Values on points, frame after frame.
#[derive(Default)]
struct Film {
    points: Vec<Point>,
    values: Vec<f32>,
}

pub struct Movie {
    /// Frames of the output to one of the film.
    stride: usize,
    interval: f64,
    /// The indices of the field's frequencies that it shows, if it is not in time.
    frequencies: Vec<usize>,
    labels: Vec<String>,
    probes: Vec<Point>,
    wall: Film,
    triangles: Vec<[usize; 3]>,
    shows_pressure: bool,
    slice: Film,
    slice_width: usize,
}

impl Film {
    fn peak(&self) -> f32 {
        self.values
            .iter()
            .filter(|value| value.is_finite())
            .fold(0.0, |peak, value| value.abs().max(peak))
    }

    /// Points are fitted into the unit ball. Levels follow the root, so that weak echoes show.
    fn to_json(&self, view: Ball) -> Value {
        let peak = self.peak();
        let level = |value: &f32| {
            if value.is_nan() {
                MASKED
            } else {
                ((127.0 * value.signum() * (value.abs() / peak).sqrt()).round() as i8).max(-127)
            }
        };
        let points =
            self.points.iter().flat_map(|&point| scale(sub(point, view.centre), 1.0 / view.radius));
        json!({
            "points": STANDARD.encode(points.flat_map(|x| (x as f32).to_le_bytes()).collect::<Vec<u8>>()),
            "levels": STANDARD.encode(self.values.iter().map(|value| level(value) as u8).collect::<Vec<u8>>()),
            "peak": peak,
        })
    }
}

/// The frames of one period.
fn period(values: &[Complex64]) -> impl Iterator<Item = Vec<f64>> {
    let turns = (0..FRAMES_IN_PERIOD)
        .map(|frame| Complex64::cis(TAU * frame as f64 / FRAMES_IN_PERIOD as f64));
    turns.map(|turn| values.iter().map(|value| (value * turn).re).collect())
}

impl Movie {
    pub fn new(results: &Results) -> Self {
        let (scene, step) = (results.scene, results.frame_step());
        let stride = (results.end() / step / MAX_FRAMES).ceil().max(1.0);
        let count =
            if scene.outputs.has_frames() { 0 } else { scene.outputs.field_frequencies.len() };
        Self {
            stride: stride as usize,
            interval: stride * step,
            frequencies: (0..count).step_by(count.div_ceil(MAX_FREQUENCIES).max(1)).collect(),
            labels: Vec::new(),
            probes: scene.problem.probe_points().iter().take(1000).copied().collect(),
            wall: Film::default(),
            triangles: Vec::new(),
            shows_pressure: !scene.problem.has_soft_wall(),
            slice: Film::default(),
            slice_width: 0,
        }
    }

    /// Takes a frame of any lattice, and keeps what it needs of the first slice.
    pub fn add_slice(&mut self, field: &NamedLattice, frame: usize, values: &[f64]) {
        let NamedLattice { name, lattice } = field;
        let (&[width, height], "slice_0") = (lattice.counts(), name.as_str()) else {
            return;
        };
        let kept = |count: usize| (0..count).step_by(count.div_ceil(MAX_SIDE));
        let indices = || kept(height).flat_map(|j| kept(width).map(move |i| i + width * j));
        if frame == 0 {
            let points = lattice.points();
            (self.slice.points, self.slice_width) =
                (indices().map(|k| points[k]).collect(), kept(width).count());
        }
        if frame.is_multiple_of(self.stride) {
            self.slice.values.extend(indices().map(|k| values[k] as f32));
        }
    }

    /// Takes any lattice at all of the field's frequencies.
    pub fn add_slice_spectra(&mut self, field: &NamedLattice, spectra: &[FieldSpectrum]) {
        let frames =
            self.frequencies.clone().into_iter().flat_map(|index| period(&spectra[index].total));
        frames.enumerate().for_each(|(frame, values)| self.add_slice(field, frame, &values));
    }

    fn add_wall(&mut self, label: String, values: &[f64]) {
        self.labels.push(label);
        if values.len() <= MAX_WALL_POINTS {
            self.wall.values.extend(values.iter().map(|&value| value as f32));
        }
    }

    pub fn add_walls(&mut self, results: &Results) -> Result<(), Error> {
        let (saved, scene) = (&results.saved[0], results.scene);
        let mesh = saved.evaluator.wall_mesh(MAX_TRIANGLES);
        if self.frequencies.is_empty() {
            saved.replay(|stored| {
                saved.evaluator.wall(&mesh, self.interval, stored.values(), |sample| {
                    let values = if self.shows_pressure { sample.pressure } else { sample.density };
                    self.add_wall(format!("t = {}", scene.units.time(sample.time)), values);
                })
            })?;
        } else {
            let shown: Vec<f64> =
                self.frequencies.iter().map(|&k| scene.outputs.field_frequencies[k]).collect();
            for spectrum in spectra::on_walls(results, &mesh, &shown)? {
                let values =
                    if self.shows_pressure { &spectrum.pressure } else { &spectrum.density };
                for (frame, values) in period(values).enumerate() {
                    let degrees = 360 * frame / FRAMES_IN_PERIOD;
                    self.add_wall(
                        format!("{}, {degrees}°", scene.units.frequency(spectrum.frequency)),
                        &values,
                    );
                }
            }
        }
        (self.wall.points, self.triangles) = (mesh.points, mesh.triangles);
        Ok(())
    }

    /// It holds no text of the user's, so it is safe inside a script element.
    pub fn to_json(&self) -> Value {
        let view = Ball::around_points(self.wall.points.iter().chain(&self.slice.points).copied());
        let energy =
            |(_, frame): &(usize, &[f32])| frame.iter().map(|value| value * value).sum::<f32>();
        let frames = self.wall.values.chunks(self.wall.points.len()).enumerate();
        let mut slice = (self.slice_width > 0).then(|| self.slice.to_json(view));
        slice.iter_mut().for_each(|slice| slice["width"] = self.slice_width.into());
        let corners =
            self.triangles.as_flattened().iter().flat_map(|&corner| (corner as u32).to_le_bytes());
        json!({
            "labels": self.labels,
            "poster": frames.max_by(|a, b| energy(a).total_cmp(&energy(b))).map_or(0, |(frame, _)| frame),
            "quantity": if self.shows_pressure { "pressure" } else { "density of the layer" },
            "wall": self.wall.to_json(view),
            "triangles": STANDARD.encode(corners.collect::<Vec<u8>>()),
            "slice": slice,
            "probes": Film { points: self.probes.clone(), values: Vec::new() }.to_json(view),
        })
    }
}
