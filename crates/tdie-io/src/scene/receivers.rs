//! The probes and far-field directions of the `[output]` table.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::ops::Range;

use tdie_solver::Point;
use tdie_solver::surface::vector::{add_scaled, cross, dot, norm, scale, sub, unit};

use super::diagnostic::Diagnostic;
use super::files::Files;
use super::item::Item;
use crate::input::table::{Points, read_points};

const MAX_RECEIVERS: usize = 100_000;
/// The probes and the directions of the far field.
#[derive(Debug, Clone)]
pub struct Receivers {
    pub probes: PointList,
    pub far_field: PointList,
}

/// Points, each with the place in the scene that gave it.
#[derive(Debug, Clone, Default)]
pub struct PointList {
    pub points: Vec<Point>,
    /// The names that a table gave, by index.
    pub labels: BTreeMap<usize, String>,
    /// The indices that one line, circle, file or list gave.
    pub groups: Vec<Range<usize>>,
    pub spans: Vec<Option<Range<usize>>>,
}

impl PointList {
    fn add(
        &mut self,
        item: &Item,
        points: impl ExactSizeIterator<Item = Point>,
    ) -> Result<(), Diagnostic> {
        if self.points.len() + points.len() > MAX_RECEIVERS {
            return Err(item.refuse(format_args!(
                "this passes the limit of {MAX_RECEIVERS} points: use a slice or a box"
            )));
        }
        self.groups.push(self.points.len()..self.points.len() + points.len());
        self.points.extend(points);
        self.spans.resize(self.points.len(), item.span.clone());
        Ok(())
    }

    fn of(list: &Item) -> Result<Self, Diagnostic> {
        let mut listed = Self::default();
        list.list()?.iter().try_for_each(|item| listed.add(item, [item.point()?].into_iter()))?;
        listed.groups = std::iter::once(0..listed.points.len()).collect();
        Ok(listed)
    }
}

pub(super) fn at_least_two(item: &Item) -> Result<usize, Diagnostic> {
    item.count().ok().filter(|&count| count >= 2).ok_or_else(|| item.expected("2 or more points"))
}

/// Points on a circle about the table's `axis`, anticlockwise from the first coordinate axis that
/// lies well across it.
pub(super) fn circle(
    table: &Item,
    centre: Point,
    radius: f64,
) -> Result<impl ExactSizeIterator<Item = Point> + use<>, Diagnostic> {
    let given = table.need("axis")?;
    let axis = unit(given.point()?)
        .ok_or_else(|| given.refuse("the axis has zero length: give one such as [0, 0, 1]"))?;
    let start = if axis[0].abs() < 0.9 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] };
    let first = unit(add_scaled(start, -dot(start, axis), axis)).unwrap_or(start);
    let count = at_least_two(table.need("points")?)?;
    Ok((0..count).map(move |k| {
        let (sin, cos) = (TAU * k as f64 / count as f64).sin_cos();
        add_scaled(add_scaled(centre, radius * cos, first), radius * sin, cross(axis, first))
    }))
}

pub(super) fn normals(planes: &[Item]) -> Result<Vec<Point>, Diagnostic> {
    planes.iter().map(|plane| plane.need("normal")?.point()).collect()
}

/// The directions of a circle that point behind none of the `planes`, from one end of their arc.
fn in_front(table: &Item, planes: &[Item]) -> Result<Vec<Point>, Diagnostic> {
    let normals = normals(planes)?;
    let is_behind = |&direction: &Point| {
        normals.iter().any(|&normal| dot(normal, direction) < -1e-9 * norm(normal))
    };
    let mut directions: Vec<Point> =
        circle(table, [0.0; 3], 1.0)?.take(MAX_RECEIVERS + 1).collect();
    let gap = directions.iter().position(is_behind).unwrap_or(0);
    directions.rotate_left(gap);
    directions.retain(|direction| !is_behind(direction));
    Ok(directions)
}

fn probes(output: &Item, reach: f64, files: &mut Files) -> Result<PointList, Diagnostic> {
    let mut probes = PointList::of(output.need("probes")?)?;
    if let Some(name) = output.get("probe_file") {
        let file = files.data(name)?;
        let Points { points, labels, reading } =
            file.table(output, "probe_columns", read_points)?;
        let are_out_of_reach = points.iter().all(|&point| norm(point) > reach);
        let factor = files.note_table(&file, reading, output, "probe_scale", are_out_of_reach)?;
        probes
            .labels
            .extend((probes.points.len()..).zip(labels).filter(|(_, label)| !label.is_empty()));
        probes.add(name, points.into_iter().map(|point| scale(point, factor)))?;
    } else if let Some(key) =
        ["probe_columns", "probe_scale"].iter().find_map(|key| output.get(key))
    {
        return Err(key.refuse("this is for a `probe_file`, and there is none: remove it"));
    }
    for line in output.tables("line")? {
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
    for table in output.tables("circle")? {
        probes.add(
            table,
            circle(table, table.need("center")?.point()?, table.need("radius")?.positive()?)?,
        )?;
    }
    Ok(probes)
}

impl Receivers {
    /// `reach` is the distance that sound travels in the run.
    pub fn read(
        output: &Item,
        planes: &[Item],
        reach: f64,
        files: &mut Files,
    ) -> Result<Self, Diagnostic> {
        let mut far_field = PointList::of(output.need("far_field")?)?;
        if let Some(table) = output.get("far_field_circle") {
            far_field.add(table, in_front(table, planes)?.into_iter())?;
        }
        Ok(Self { probes: probes(output, reach, files)?, far_field })
    }
}
