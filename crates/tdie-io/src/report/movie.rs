//! A small film of the walls and the first slice, for the page's viewer.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};
use tdie_solver::surface::Ball;
use tdie_solver::surface::vector::{scale, sub};
use tdie_solver::{Evaluator, Point};

use crate::scene::{NamedLattice, Scene};

const MAX_FRAMES: f64 = 150.0;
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
    times: Vec<f64>,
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

impl Movie {
    pub fn new(scene: &Scene) -> Self {
        let stride = (scene.problem.end() / scene.outputs.frame_step / MAX_FRAMES).ceil().max(1.0);
        Self {
            stride: stride as usize,
            interval: stride * scene.outputs.frame_step,
            times: Vec::new(),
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

    pub fn add_walls(
        &mut self,
        evaluator: &Evaluator,
        densities: impl Iterator<Item = Vec<f64>>,
    ) -> Result<(), tdie_solver::Error> {
        let mesh = evaluator.wall_mesh(MAX_TRIANGLES);
        evaluator.wall(&mesh, self.interval, densities, |sample| {
            self.times.push(sample.time);
            let values = if self.shows_pressure { sample.pressure } else { sample.density };
            self.wall.values.extend(
                values
                    .iter()
                    .map(|&value| value as f32)
                    .filter(|_| values.len() <= MAX_WALL_POINTS),
            );
        })?;
        (self.wall.points, self.triangles) = (mesh.points, mesh.triangles);
        Ok(())
    }

    /// It holds only numbers and base64, so it is safe inside a script element.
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
            "times": self.times,
            "poster": frames.max_by(|a, b| energy(a).total_cmp(&energy(b))).map_or(0, |(frame, _)| frame),
            "quantity": if self.shows_pressure { "pressure" } else { "density of the layer" },
            "wall": self.wall.to_json(view),
            "triangles": STANDARD.encode(corners.collect::<Vec<u8>>()),
            "slice": slice,
            "probes": Film { points: self.probes.clone(), values: Vec::new() }.to_json(view),
        })
    }
}
