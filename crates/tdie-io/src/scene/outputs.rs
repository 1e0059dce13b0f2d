//! The slices, boxes, walls and sound files of the `[output]` table.

use tdie_solver::Lattice;

use super::diagnostic::Diagnostic;
use super::frequencies::frequencies;
use super::item::Item;
use super::receivers::at_least_two;

const MAX_FRAMES: f64 = 100_000.0;
const MAX_FIELD_FREQUENCIES: usize = 1000;
const DEFAULT_FRAMES: f64 = 100.0;
const MAX_WAV_SAMPLES: f64 = 1e8;

/// What a scene asks to have written, beyond the signals at its receivers.
#[derive(Debug, Clone, Default)]
pub struct Outputs {
    pub lattices: Vec<NamedLattice>,
    /// The rows of `transfer.csv` in their order, unless they are the solver's.
    pub frequencies: Option<Vec<f64>>,
    /// The frequencies of slices, boxes and walls.
    pub field_frequencies: Vec<f64>,
    frame_step: Option<f64>,
    pub wall: bool,
    pub wav: Option<Wav>,
    pub keep_density: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Wav {
    pub rate: u32,
    pub peak: Option<f64>,
}

impl Wav {
    pub fn is_too_long(self, end: f64) -> bool {
        f64::from(self.rate) * end.max(1.0) > MAX_WAV_SAMPLES
    }
}

/// A slice or a box, with the name of its folder.
#[derive(Debug, Clone)]
pub struct NamedLattice {
    pub name: String,
    pub lattice: Lattice,
}

impl Outputs {
    pub fn read(output: &Item, end: f64, probes: usize) -> Result<Self, Diagnostic> {
        let mut outputs =
            Self { frequencies: output.optional("frequencies", frequencies)?, ..Self::default() };
        for table in output.tables("slice")? {
            let (corner, sides) =
                (table.need("corner")?.point()?, table.need("sides")?.array(Item::point)?);
            let slice = Lattice::slice(corner, sides, table.need("points")?.array(at_least_two)?);
            outputs.add(slice.map_err(|fault| table.refuse(fault))?);
        }
        for table in output.tables("box")? {
            let (corner, size) =
                (table.need("corner")?.point()?, table.need("size")?.array(Item::positive)?);
            let cuboid = Lattice::cuboid(corner, size, table.need("points")?.array(at_least_two)?);
            outputs.add(cuboid.map_err(|fault| table.refuse(fault))?);
        }
        if let Some(item) = output.get("frame_step") {
            outputs.set_frame_step(item.positive()?, end).map_err(|cause| item.refuse(cause))?;
        }
        if let Some(table) = output.get("wav") {
            let wav = Wav {
                rate: table.need("rate")?.count()? as u32,
                peak: table.optional("peak", Item::positive)?,
            };
            outputs.set_wav(wav, end, probes).map_err(|cause| table.refuse(cause))?;
        }
        outputs.wall = output.need("wall")?.flag()?;
        outputs.keep_density = output.need("density")?.flag()?;
        if let Some(item) = output.get("field_frequencies") {
            if outputs.lattices.is_empty() && !outputs.wall {
                return Err(item.refuse(
                    "this is for slices, boxes and walls: add one, or use `frequencies` for probes",
                ));
            }
            outputs
                .set_field_frequencies(frequencies(item)?)
                .map_err(|cause| item.refuse(cause))?;
        }
        Ok(outputs)
    }

    /// Whether slices, boxes and walls are written in time.
    pub fn has_frames(&self) -> bool {
        self.field_frequencies.is_empty() || self.frame_step.is_some()
    }

    /// The time between frames of an output that lasts until `end`.
    pub fn frame_step(&self, end: f64) -> f64 {
        self.frame_step.unwrap_or(end / DEFAULT_FRAMES).max(end / MAX_FRAMES).max(f64::MIN_POSITIVE)
    }

    /// Whether the frames that were asked for are too many. An open end hides that until it is known.
    pub fn has_too_many_frames(&self, end: f64) -> bool {
        self.frame_step.is_some_and(|step| end / step > MAX_FRAMES)
    }

    pub fn set_field_frequencies(&mut self, frequencies: Vec<f64>) -> Result<(), &'static str> {
        if frequencies.len() > MAX_FIELD_FREQUENCIES {
            return Err("this passes the limit of 1000 frequencies for a field: take fewer");
        }
        self.field_frequencies = frequencies;
        Ok(())
    }

    pub fn add(&mut self, lattice: Lattice) {
        let sides = lattice.counts().len();
        let number =
            self.lattices.iter().filter(|other| other.lattice.counts().len() == sides).count();
        let name = format!("{}_{number}", if sides == 2 { "slice" } else { "box" });
        self.lattices.push(NamedLattice { name, lattice });
    }

    pub fn set_frame_step(&mut self, step: f64, end: f64) -> Result<(), &'static str> {
        if !(step.is_finite() && step > 0.0 && (end.is_infinite() || end / step <= MAX_FRAMES)) {
            return Err("this passes the limit of 100000 frames: take a larger step");
        }
        self.frame_step = Some(step);
        Ok(())
    }

    pub fn set_wav(&mut self, wav: Wav, end: f64, probes: usize) -> Result<(), &'static str> {
        if probes == 0 {
            return Err("a WAV file holds the signal of a probe: add one");
        }
        if wav.rate == 0 || wav.peak.is_some_and(|peak| !(peak > 0.0 && peak.is_finite())) {
            return Err("the rate and the peak of a WAV file must be positive");
        }
        if wav.is_too_long(if end.is_finite() { end } else { 0.0 }) {
            return Err("this passes the limit of 1e8 samples, or 1e8 a second: lower the rate");
        }
        self.wav = Some(wav);
        Ok(())
    }
}
