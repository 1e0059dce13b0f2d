//! Wavefront OBJ: vertices, polygons and their groups. Everything else is for rendering.

use super::cursor::{parse_number, syntax};
use super::soup::Soup;
use super::{Error, Place};

struct Polygon {
    corners: Vec<usize>,
    parts: Vec<usize>,
}

pub fn read(text: &str) -> Result<Soup, Error> {
    let (mut soup, mut polygons) = (Soup::default(), Vec::new());
    let (mut object, mut groups) = (None, Vec::new());
    let mut statement = String::new();
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.split('#').next().unwrap_or_default().trim_end();
        statement.push(' ');
        statement.push_str(line.strip_suffix('\\').unwrap_or(line));
        if line.ends_with('\\') {
            continue;
        }
        let statement = std::mem::take(&mut statement);
        let mut words = statement.split_whitespace();
        let slip = |expected, found: &str| syntax(Place::Line(number), expected, found);
        match words.next().unwrap_or_default().to_ascii_lowercase().as_str() {
            "v" => {
                let mut coordinate = || {
                    let word = words.next().unwrap_or_default();
                    parse_number(word).ok_or_else(|| slip("a coordinate", word))
                };
                soup.add_vertex([coordinate()?, coordinate()?, coordinate()?])?;
            }
            "f" | "fo" => {
                let corner = |word: &str| {
                    // Negative numbers count back from the latest vertex.
                    let index = match word
                        .split('/')
                        .next()
                        .and_then(|index| index.parse::<isize>().ok())
                    {
                        Some(index @ 1..) => Some(index.unsigned_abs() - 1),
                        Some(index @ ..=-1) => soup.vertices.len().checked_add_signed(index),
                        _ => None,
                    };
                    index.ok_or_else(|| slip("the number of a vertex", word))
                };
                let corners: Vec<usize> = words.map(corner).collect::<Result<_, _>>()?;
                if corners.len() < 3 {
                    return Err(slip("a face with three or more corners", statement.trim()));
                }
                polygons.push(Polygon {
                    corners,
                    parts: groups.iter().take(64).copied().chain(object).collect(),
                });
            }
            "g" => groups = words.map(|name| soup.part(name)).collect(),
            "o" => {
                (object, groups) =
                    (Some(soup.part(&words.collect::<Vec<_>>().join(" "))), Vec::new())
            }
            "surf" => {
                let what = "a free-form surface".to_owned();
                return Err(Error::Unsupported { what, cure: "export it as polygons" });
            }
            _ => {}
        }
    }
    for Polygon { corners, parts } in polygons {
        if let Some(missing) = corners.iter().find(|&&corner| corner >= soup.vertices.len()) {
            return Err(Error::NoSuchVertex(*missing as i64 + 1));
        }
        soup.add_polygon(&corners, &parts)?;
    }
    Ok(soup)
}
