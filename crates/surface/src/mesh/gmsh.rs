//! Gmsh's MSH format, versions 2.2 and 4.1. Physical groups of surfaces become parts.

use std::collections::{BTreeMap, HashMap};

use quadrature::Shape;

use super::backlog::Backlog;
use super::cursor::{Cursor, Encoding, Scalar};
use super::gmsh_partitions::{Partitions, Share};
use super::gmsh_types::ElementType;
use super::parts::{Naming, PartSet};
use super::soup::{RawFacet, Soup};
use super::{Error, decode_text};

const INT: Scalar = Scalar::Signed(4);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Version {
    Two,
    Four,
}

#[derive(Clone, Copy)]
struct Element {
    shape: Shape,
    degree: u8,
    /// The tag of its physical group in version 2, and of its surface in version 4.
    owner: i64,
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    version: Version,
    /// The type of counts and of the tags of nodes and elements.
    size: Scalar,
    soup: &'a mut Soup,
    vertex_of_tag: HashMap<i64, u32>,
    group_names: BTreeMap<i64, String>,
    groups_of_surface: HashMap<i64, Vec<i64>>,
    partitions: Partitions,
    elements: Backlog<Element>,
}

pub fn read(bytes: &[u8], soup: &mut Soup) -> Result<(), Error> {
    let mut reader = Reader {
        cursor: Cursor::new(bytes),
        version: Version::Two,
        size: INT,
        soup,
        vertex_of_tag: HashMap::new(),
        group_names: BTreeMap::new(),
        groups_of_surface: HashMap::new(),
        partitions: Partitions::default(),
        elements: Backlog::new(),
    };
    while !reader.cursor.is_at_end() {
        reader.section()?;
    }
    reader.finish()
}

impl Reader<'_> {
    fn section(&mut self) -> Result<(), Error> {
        let word = self.cursor.word("a section")?;
        let name = word
            .strip_prefix(b"$")
            .ok_or_else(|| self.cursor.syntax("a section such as $Nodes", word))?;
        self.soup.budget.borrow(name.len(), 2)?;
        let name = name.to_ascii_lowercase();
        self.cursor.line();
        let end = [b"$end", &name[..]].concat();
        match (&name[..], self.version) {
            (b"meshformat", _) => self.format()?,
            (b"physicalnames", _) => self.names()?,
            (b"entities", Version::Four) => self.entities(false)?,
            (b"partitionedentities", Version::Four) => self.entities(true)?,
            (b"nodes", Version::Two) => self.nodes_2(false)?,
            (b"parametricnodes", Version::Two) => self.nodes_2(true)?,
            (b"nodes", Version::Four) => self.nodes_4()?,
            (b"elements", Version::Two) => self.elements_2()?,
            (b"elements", Version::Four) => self.elements_4()?,
            _ => {
                let length = self
                    .cursor
                    .rest()
                    .windows(end.len())
                    .position(|at| at.eq_ignore_ascii_case(&end));
                self.cursor.take(length.unwrap_or(usize::MAX), "the end of a section")?;
            }
        }
        let word = self.cursor.word("the end of a section")?;
        if word.eq_ignore_ascii_case(&end) {
            Ok(())
        } else {
            Err(self.cursor.syntax("the end of the section, by its counts", word))
        }
    }

    fn format(&mut self) -> Result<(), Error> {
        let version = self.cursor.text_number("the version")?;
        let binary = self.cursor.text_count("0 for text or 1 for binary")? != 0;
        let bytes = self.cursor.text_count("the size of a number")?;
        (self.version, self.size) = match version {
            2.0..3.0 if bytes == 8 || !binary => (Version::Two, INT),
            4.1..5.0 if bytes == 4 || bytes == 8 => (Version::Four, Scalar::Unsigned(bytes)),
            _ => {
                let what =
                    format!("version {version} of the Gmsh format, with {bytes}-byte numbers,");
                return Err(Error::Unsupported { what, cure: "save it as version 2.2 or 4.1" });
            }
        };
        if binary {
            self.cursor.line();
            self.cursor.encoding = match self.cursor.take(4, "the mark of byte order")? {
                [1, 0, 0, 0] => Encoding::LittleEndian,
                [0, 0, 0, 1] => Encoding::BigEndian,
                other => return Err(self.cursor.syntax("the binary integer 1", other)),
            };
        }
        Ok(())
    }

    fn names(&mut self) -> Result<(), Error> {
        for _ in 0..self.cursor.text_count("the number of names")? {
            let dimension = self.cursor.text_count("a dimension")?;
            let tag = self.cursor.text_number("a tag")? as i64;
            let line = self.cursor.line();
            self.soup.budget.charge(line.len() + 16, 12)?;
            let name = decode_text(line);
            if dimension == 2 {
                let name = name.trim_matches('"');
                // Version 2 tells the cuts by their groups alone.
                if self.version == Version::Two && Share::of(name).is_some_and(|s| s.is_cut) {
                    self.partitions.cuts.insert(tag);
                }
                self.group_names.insert(tag, name.to_owned());
            }
        }
        Ok(())
    }

    fn count(&mut self) -> Result<usize, Error> {
        self.cursor.count(self.size, "a count")
    }

    fn skip(&mut self, count: usize, scalar: Scalar) -> Result<(), Error> {
        (0..count).try_for_each(|_| self.cursor.number(scalar, "a number").map(drop))
    }

    fn tags(&mut self, count: usize, scalar: Scalar) -> Result<Vec<i64>, Error> {
        self.soup.budget.borrow(count.min(self.cursor.rest().len()), 16)?;
        (0..count).map(|_| self.cursor.integer(scalar, "a tag")).collect()
    }

    fn counted_tags(&mut self) -> Result<Vec<i64>, Error> {
        let count = self.count()?;
        self.tags(count, INT)
    }

    fn entities(&mut self, partitioned: bool) -> Result<(), Error> {
        if partitioned {
            self.partitions.count = self.count()?;
            let ghosts = self.count()?;
            self.skip(2 * ghosts, INT)?;
        }
        let counts = [self.count()?, self.count()?, self.count()?, self.count()?];
        for (dimension, count) in counts.into_iter().enumerate() {
            for _ in 0..count {
                let tag = self.cursor.integer(INT, "a tag")?;
                let mut parent = None;
                if partitioned {
                    parent = Some(self.tags(2, INT)?);
                    if let (&[partition], 2) = (&self.counted_tags()?[..], dimension) {
                        self.partitions.of_surface.insert(tag, partition);
                    }
                }
                self.skip(if dimension == 0 { 3 } else { 6 }, Scalar::Double)?;
                let groups = self.counted_tags()?;
                if dimension > 0 {
                    self.counted_tags()?;
                }
                if dimension == 2 {
                    self.surface(tag, groups, parent.as_deref())?;
                }
            }
        }
        Ok(())
    }

    /// A surface of a partition has the dimension and the tag of the entity that it was cut from.
    fn surface(
        &mut self,
        tag: i64,
        mut groups: Vec<i64>,
        parent: Option<&[i64]>,
    ) -> Result<(), Error> {
        match parent {
            Some([3, _]) => drop(self.partitions.cuts.insert(tag)),
            Some([2, whole]) if groups.is_empty() => {
                groups = self.groups_of_surface.get(whole).cloned().unwrap_or_default();
            }
            _ => {}
        }
        self.soup.budget.charge(groups.len() + 24, 16)?;
        self.groups_of_surface.insert(tag, groups);
        Ok(())
    }

    fn node(&mut self, tag: i64) -> Result<(), Error> {
        let mut coordinate = || self.cursor.number(Scalar::Double, "a coordinate");
        let vertex = self.soup.add_vertex([coordinate()?, coordinate()?, coordinate()?])?;
        self.vertex_of_tag.insert(tag, vertex);
        Ok(())
    }

    fn nodes_2(&mut self, parametric: bool) -> Result<(), Error> {
        let count = self.cursor.text_count("the number of nodes")?;
        self.cursor.line();
        for _ in 0..count {
            let tag = self.cursor.integer(INT, "the tag of a node")?;
            self.node(tag)?;
            if parametric {
                let dimension = self.cursor.count(INT, "a dimension")?;
                self.skip(1, INT)?;
                self.skip(dimension % 3, Scalar::Double)?;
            }
        }
        Ok(())
    }

    fn nodes_4(&mut self) -> Result<(), Error> {
        let blocks = self.count()?;
        self.skip(3, self.size)?;
        for _ in 0..blocks {
            let dimension = self.cursor.count(INT, "a dimension")?;
            self.skip(1, INT)?;
            let parametric = self.cursor.count(INT, "0, or 1 for parametric nodes")? != 0;
            let count = self.count()?;
            for tag in self.tags(count, self.size)? {
                self.node(tag)?;
                self.skip(if parametric { dimension } else { 0 }, Scalar::Double)?;
            }
        }
        Ok(())
    }

    fn element_type(&mut self) -> Result<ElementType, Error> {
        ElementType::of(self.cursor.integer(INT, "a type of element")?)
    }

    fn element(&mut self, kind: ElementType, owner: i64) -> Result<(), Error> {
        let nodes = self.tags(kind.nodes, self.size)?;
        match kind.facet.filter(|_| !self.partitions.cuts.contains(&owner)) {
            Some((shape, degree)) => {
                let element = Element { shape, degree: degree as u8, owner };
                self.elements.push(&nodes, element, &mut self.soup.budget)
            }
            None => Ok(()),
        }
    }

    fn elements_2(&mut self) -> Result<(), Error> {
        let mut left = self.cursor.text_count("the number of elements")?;
        self.cursor.line();
        while left > 0 {
            // Text gives the type and the number of tags with each element, binary with each run.
            let is_text = self.cursor.encoding == Encoding::Text;
            self.skip(usize::from(is_text), INT)?;
            let kind = self.element_type()?;
            let run = if is_text { 1 } else { self.count()? };
            let tags = self.count()?;
            for _ in 0..run {
                self.skip(usize::from(!is_text), INT)?;
                let group = self.tags(tags, INT)?.first().copied().unwrap_or(0);
                self.element(kind, group)?;
            }
            left = left.saturating_sub(run);
        }
        Ok(())
    }

    fn elements_4(&mut self) -> Result<(), Error> {
        let blocks = self.count()?;
        self.skip(3, self.size)?;
        for _ in 0..blocks {
            self.skip(1, INT)?;
            let surface = self.cursor.integer(INT, "a tag")?;
            let kind = self.element_type()?;
            for _ in 0..self.count()? {
                self.skip(1, self.size)?;
                self.element(kind, surface)?;
            }
        }
        Ok(())
    }

    fn parts_of(&mut self, owner: i64) -> Result<PartSet, Error> {
        let groups = match self.version {
            Version::Two => std::slice::from_ref(&owner),
            Version::Four => self.groups_of_surface.get(&owner).map_or(&[][..], Vec::as_slice),
        };
        // A negative tag only reverses the facet, and a group without a name goes by its tag.
        let part = |tag: i64| match self.group_names.get(&tag) {
            Some(name) => self.soup.part(Naming::Plain, name),
            None => self.soup.part(Naming::Plain, &tag.to_string()),
        };
        let groups = groups.iter().map(|tag| tag.abs());
        let whole = |tag| Share::of(self.group_names.get(&tag)?)?.group;
        let groups = groups.clone().chain(groups.filter_map(whole));
        let parts = groups.filter(|&tag| tag != 0).map(part);
        let parts = parts.collect::<Result<_, _>>()?;
        self.soup.part_set(parts)
    }

    fn finish(mut self) -> Result<(), Error> {
        let elements = std::mem::replace(&mut self.elements, Backlog::new());
        self.soup.incompleteness =
            self.partitions.incompleteness(elements.iter().map(|(_, element)| element.owner));
        let mut latest = None;
        for (nodes, Element { shape, degree, owner }) in elements.iter() {
            let vertex =
                |tag: &i64| self.vertex_of_tag.get(tag).copied().ok_or(Error::NoSuchVertex(*tag));
            let nodes: Vec<u32> = nodes.iter().map(vertex).collect::<Result<_, _>>()?;
            let parts = match latest {
                Some((same, parts)) if same == owner => parts,
                _ => latest.insert((owner, self.parts_of(owner)?)).1,
            };
            if degree == 1 {
                self.soup.add_polygon(nodes.iter().map(|&node| node as usize), parts)?;
            } else {
                self.soup.add_facet(RawFacet::new(shape, degree, &nodes, parts))?;
            }
        }
        let mut names = self.group_names.values().filter(|name| Share::of(name).is_none());
        names.try_for_each(|name| self.soup.part(Naming::Declared, name).map(drop))
    }
}
