//! Wavefront OBJ: vertices, polygons, and their objects, groups and materials.

use super::backlog::Backlog;
use super::cursor::syntax;
use super::decimal::DecimalMarks;
use super::limits::MAX_CORNERS;
use super::parts::{Naming, PartSet};
use super::soup::Soup;
use super::text::lines;
use super::{Error, Place};

struct Reader<'a> {
    soup: &'a mut Soup,
    polygons: Backlog<PartSet>,
    marks: DecimalMarks,
    object: Vec<u32>,
    groups: Vec<u32>,
    material: Option<u32>,
    /// The three above, together.
    parts: PartSet,
}

pub fn read(text: &str, soup: &mut Soup) -> Result<(), Error> {
    let mut reader = Reader {
        soup,
        polygons: Backlog::new(),
        marks: DecimalMarks::default(),
        object: Vec::new(),
        groups: Vec::new(),
        material: None,
        parts: PartSet::default(),
    };
    let mut statement = String::new();
    for (number, line) in (1..).zip(lines(text)) {
        let continued = without_comment(line).trim_end().strip_suffix('\\');
        reader.soup.budget.borrow(statement.len() + line.len(), 16)?;
        statement.push(' ');
        statement.push_str(continued.unwrap_or(line));
        if continued.is_none() {
            reader.statement(statement.trim(), Place::Line(number))?;
            statement.clear();
        }
    }
    let Reader { soup, polygons, marks, .. } = reader;
    marks.check()?;
    for (corners, parts) in polygons.iter() {
        if let Some(missing) = corners.iter().find(|&&corner| corner >= soup.vertices.len() as i64)
        {
            return Err(Error::NoSuchVertex(missing + 1));
        }
        soup.add_polygon(corners.iter().map(|&corner| corner as usize), parts)?;
    }
    Ok(())
}

fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or_default()
}

/// All that follows the keyword, without quotes. A `#` that is joined to the next word belongs to
/// the name, as in `Material #25`.
fn whole_name(statement: &str) -> String {
    let words = statement.split_whitespace().skip(1).take_while(|word| *word != "#");
    words.collect::<Vec<_>>().join(" ").trim_matches('"').to_owned()
}

impl Reader<'_> {
    fn statement(&mut self, statement: &str, place: Place) -> Result<(), Error> {
        let mut words = without_comment(statement).split_whitespace();
        match words.next().unwrap_or_default().to_ascii_lowercase().as_str() {
            "v" => {
                let mut coordinate = || {
                    let word = words.next().unwrap_or_default();
                    self.marks.coordinate(word).ok_or_else(|| syntax(place, "a coordinate", word))
                };
                let vertex = [coordinate()?, coordinate()?, coordinate()?];
                return self.soup.add_vertex(vertex).map(drop);
            }
            "f" | "fo" => {
                let corner = |word| {
                    self.corner(word).ok_or_else(|| syntax(place, "the number of a vertex", word))
                };
                let corners: Vec<i64> =
                    words.take(MAX_CORNERS + 1).map(corner).collect::<Result<_, _>>()?;
                if corners.len() < 3 {
                    return Err(syntax(place, "a face with three or more corners", statement));
                }
                return self.polygons.push(&corners, self.parts, &mut self.soup.budget);
            }
            // By the format, each word is a group. Many programs mean them as one name.
            "g" => self.groups = self.named(words, statement)?,
            "o" => {
                let name = words.collect::<Vec<_>>().join(" ");
                self.object = self.named([&*name].into_iter(), statement)?;
                self.groups.clear();
            }
            "usemtl" => self.material = self.whole(Naming::Material, statement)?,
            "surf" => {
                let what = "a free-form surface".to_owned();
                return Err(Error::Unsupported { what, cure: "export it as polygons" });
            }
            _ => return Ok(()),
        }
        let parts = self.object.iter().chain(&self.groups).chain(&self.material);
        self.parts = self.soup.part_set(parts.copied().collect())?;
        Ok(())
    }

    /// The index of a face's corner. Negative numbers count back from the latest vertex.
    fn corner(&self, word: &str) -> Option<i64> {
        let number: i64 = word.split('/').next()?.parse().ok()?;
        let index = if number < 0 { self.soup.vertices.len() as i64 + number } else { number - 1 };
        (index >= 0).then_some(index)
    }

    /// The parts with these names, and the one that the whole statement names if it is another.
    fn named<'a>(
        &mut self,
        names: impl Iterator<Item = &'a str> + Clone,
        statement: &str,
    ) -> Result<Vec<u32>, Error> {
        let plain = names.clone().map(|name| self.soup.part(Naming::Plain, name));
        let mut parts: Vec<u32> = plain.collect::<Result<_, _>>()?;
        if !names.eq([&*whole_name(statement)]) {
            parts.extend(self.whole(Naming::Line, statement)?);
        }
        Ok(parts)
    }

    fn whole(&mut self, naming: Naming, statement: &str) -> Result<Option<u32>, Error> {
        let name = whole_name(statement);
        (!name.is_empty()).then(|| self.soup.part(naming, &name)).transpose()
    }
}
