//! The `[output]` table.

use std::f64::consts::TAU;
use std::ops::Range;

use tdie::Point;
use tdie::surface::vector::{add_scaled, cross, dot, norm, sub, unit};

use super::{Complaint, Files, Item};

const MAX_RECEIVERS: usize = 100_000;
const MAX_FIELD_POINTS: usize = 10_000_000;
const MAX_FRAMES: f64 = 100_000.0;
const DEFAULT_FRAMES: f64 = 100.0;
const MAX_WAV_SAMPLES: f64 = 1e8;

/// What a scene asks to have recorded.
pub struct Outputs {
    pub probes: Listed,
    pub far_field: Listed,
    pub sample_step: Option<f64>,
    pub lattices: Vec<Lattice>,
    pub frame_step: f64,
    pub wall: bool,
    pub wav: Option<Wav>,
    pub keep_density: bool,
}

/// Points, each with the place in the scene that gave it.
#[derive(Default)]
pub struct Listed {
    pub points: Vec<Point>,
    pub spans: Vec<Option<Range<usize>>>,
}

#[derive(Clone, Copy)]
pub struct Wav {
    pub rate: u32,
    pub peak: Option<f64>,
}

/// The evenly spaced points of a slice or a box.
pub struct Lattice {
    pub name: String,
    pub corner: Point,
    /// Two for a slice and three for a box, each with its number of points.
    pub sides: Vec<(Point, usize)>,
}

impl Lattice {
    /// The points, with the first side running fastest.
    pub fn points(&self) -> Vec<Point> {
        self.sides.iter().fold(vec![self.corner], |lower, &(side, count)| {
            let layer = |k: usize| {
                lower
                    .iter()
                    .map(move |&point| add_scaled(point, k as f64 / (count - 1) as f64, side))
            };
            (0..count).flat_map(layer).collect()
        })
    }

    pub fn counts(&self) -> Vec<usize> {
        self.sides.iter().map(|&(_, count)| count).collect()
    }
}

impl Listed {
    fn add(
        &mut self,
        item: &Item,
        points: impl ExactSizeIterator<Item = Point>,
    ) -> Result<(), Complaint> {
        if self.points.len() + points.len() > MAX_RECEIVERS {
            return Err(item.complain(format_args!(
                "this passes the limit of {MAX_RECEIVERS} points: use a slice or a box"
            )));
        }
        self.points.extend(points);
        self.spans.resize(self.points.len(), item.span.clone());
        Ok(())
    }

    fn of(list: &Item) -> Result<Self, Complaint> {
        let mut listed = Self::default();
        list.list()?.iter().try_for_each(|item| listed.add(item, [item.point()?].into_iter()))?;
        Ok(listed)
    }
}

fn tables<'a>(output: &'a Item, key: &str) -> Result<&'a [Item], Complaint> {
    Ok(output.optional(key, Item::list)?.unwrap_or_default())
}

fn at_least_two(item: &Item) -> Result<usize, Complaint> {
    item.count().ok().filter(|&count| count >= 2).ok_or_else(|| item.expected("2 or more points"))
}

/// Points on a circle about the table's `axis`, anticlockwise from the first coordinate axis that
/// lies well across it.
fn circle(
    table: &Item,
    centre: Point,
    radius: f64,
) -> Result<impl ExactSizeIterator<Item = Point> + use<>, Complaint> {
    let given = table.need("axis")?;
    let axis = unit(given.point()?)
        .ok_or_else(|| given.complain("the axis has zero length: give one such as [0, 0, 1]"))?;
    let start = if axis[0].abs() < 0.9 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] };
    let first = unit(add_scaled(start, -dot(start, axis), axis)).unwrap_or(start);
    let count = at_least_two(table.need("points")?)?;
    Ok((0..count).map(move |k| {
        let (sin, cos) = (TAU * k as f64 / count as f64).sin_cos();
        add_scaled(add_scaled(centre, radius * cos, first), radius * sin, cross(axis, first))
    }))
}

fn probes(output: &Item, files: &mut Files) -> Result<Listed, Complaint> {
    let mut probes = Listed::of(output.need("probes")?)?;
    if let Some(name) = output.get("probe_file") {
        probes.add(name, files.data(name)?.table(&[&["x"], &["y"], &["z"]])?.into_iter())?;
    }
    for line in tables(output, "line")? {
        let (from, to, count) = (
            line.need("from")?.point()?,
            line.need("to")?.point()?,
            at_least_two(line.need("points")?)?,
        );
        probes.add(
            line,
            (0..count).map(|k| add_scaled(from, k as f64 / (count - 1) as f64, sub(to, from))),
        )?;
    }
    for table in tables(output, "circle")? {
        probes.add(
            table,
            circle(table, table.need("center")?.point()?, table.need("radius")?.positive()?)?,
        )?;
    }
    Ok(probes)
}

fn lattice(name: String, table: &Item, sides: &[Point]) -> Result<Lattice, Complaint> {
    let counts: Vec<usize> =
        table.need("points")?.list()?.iter().map(at_least_two).collect::<Result<_, _>>()?;
    if counts.iter().fold(1, |all: usize, &count| all.saturating_mul(count)) > MAX_FIELD_POINTS {
        return Err(table.complain(format_args!(
            "this passes the limit of {MAX_FIELD_POINTS} points: take fewer"
        )));
    }
    if !norm(cross(sides[0], sides[1])).is_normal() {
        return Err(table.complain("the sides span no area: give two that point different ways"));
    }
    Ok(Lattice {
        name,
        corner: table.need("corner")?.point()?,
        sides: sides.iter().copied().zip(counts).collect(),
    })
}

fn lattices(output: &Item) -> Result<Vec<Lattice>, Complaint> {
    let slice = |(k, table): (usize, &Item)| {
        lattice(format!("slice_{k}"), table, &table.need("sides")?.array::<_, 2>(Item::point)?)
    };
    let block = |(k, table): (usize, &Item)| {
        let [x, y, z] = table.need("size")?.array(Item::positive)?;
        lattice(format!("box_{k}"), table, &[[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]])
    };
    let slices = tables(output, "slice")?.iter().enumerate().map(slice);
    slices.chain(tables(output, "box")?.iter().enumerate().map(block)).collect()
}

fn wav(table: &Item, end: f64, probes: usize) -> Result<Wav, Complaint> {
    let rate = table.need("rate")?.count()? as u32;
    if probes == 0 {
        return Err(table.complain("a WAV file holds the signal of a probe: add one"));
    }
    if f64::from(rate) * end > MAX_WAV_SAMPLES || rate > 100_000_000 {
        return Err(
            table.complain("this passes the limit of 1e8 samples, or 1e8 a second: lower the rate")
        );
    }
    Ok(Wav { rate, peak: table.optional("peak", Item::positive)? })
}

impl Outputs {
    pub fn read(output: &Item, end: f64, files: &mut Files) -> Result<Self, Complaint> {
        let mut far_field = Listed::of(output.need("far_field")?)?;
        if let Some(table) = output.get("far_field_circle") {
            far_field.add(table, circle(table, [0.0; 3], 1.0)?)?;
        }
        let frame_step = |item: &Item| match item.positive()? {
            step if end / step > MAX_FRAMES => Err(item.complain(format_args!(
                "this passes the limit of {MAX_FRAMES} frames: take a larger step"
            ))),
            step => Ok(step),
        };
        let probes = probes(output, files)?;
        Ok(Self {
            wav: output.optional("wav", |table| wav(table, end, probes.points.len()))?,
            probes,
            far_field,
            sample_step: output.optional("sample_step", Item::positive)?,
            lattices: lattices(output)?,
            frame_step: output.optional("frame_step", frame_step)?.unwrap_or(end / DEFAULT_FRAMES),
            wall: output.need("wall")?.flag()?,
            keep_density: output.need("density")?.flag()?,
        })
    }
}
