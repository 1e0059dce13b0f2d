//! Why a mesh is refused, and where in its file.

use std::{fmt, io};

use crate::Point;

/// The most characters of a file that a message quotes. A free choice: more give the reader more
/// to search for, but binary data would fill the screen.
pub(super) const QUOTED_CHARACTERS: usize = 40;

/// A place in a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// A line of text, counted from 1.
    Line(usize),
    /// A byte of binary data, counted from 0.
    Byte(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(formatter, "line {line}"),
            Self::Byte(byte) => write!(formatter, "byte {byte}"),
        }
    }
}

/// Why a mesh is refused. Positions are in the file's own coordinates.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be read.
    #[error("{0}: check the file's name and folder")]
    Io(#[from] io::Error),
    /// The extension names no known format.
    #[error("the format is unknown: use a file that ends in .msh, .stl, .obj, .ply or .glb")]
    Extension,
    /// The file stops before its contents do.
    #[error("the file ends where {0} should follow: it is truncated, so export or copy it again")]
    Truncated(&'static str),
    /// The file breaks its format.
    #[error(
        "{place}: expected {expected}, but found `{found}`. Correct it, or export the mesh again"
    )]
    #[non_exhaustive]
    Syntax {
        /// Where the fault is.
        place: Place,
        /// What the format has there.
        expected: &'static str,
        /// What the file has there.
        found: String,
    },
    /// The file uses a part of its format that is not read.
    #[error("{what} cannot be read: {cure}")]
    #[non_exhaustive]
    Unsupported {
        /// What the file uses.
        what: String,
        /// How to do without that.
        cure: &'static str,
    },
    /// The file is larger than any that could be solved.
    #[error("the mesh is past the limit of {limit} {things}: simplify it")]
    #[non_exhaustive]
    Limit {
        /// What is counted.
        things: &'static str,
        /// The largest count that is accepted.
        limit: usize,
    },
    /// A facet names a vertex that the file does not define.
    #[error("a facet uses vertex {0}, which does not exist: export the mesh again")]
    NoSuchVertex(i64),
    /// A coordinate is not finite, or absurdly large.
    #[error(
        "a vertex is at {0:?}, which is not a finite position below 1e30: export the mesh again"
    )]
    NotFinite(Point),
    /// There is no triangle or quadrilateral with an area.
    #[error("there are no surface facets: export the surface too, as triangles or quadrilaterals")]
    Empty,
    /// Some edges belong to one facet only.
    #[error(
        "the surface is not closed: it has {count} open edges, one of them at {near:.6?}. Fill its \
         holes"
    )]
    #[non_exhaustive]
    Open {
        /// How many such edges there are.
        count: usize,
        /// The middle of the first such edge.
        near: Point,
    },
    /// Some edges belong to three or more facets.
    #[error(
        "the surface is not a manifold: more than two facets meet at {count} edges, one of them at \
         {near:.6?}. Keep only the outer skin"
    )]
    #[non_exhaustive]
    NonManifold {
        /// How many such edges there are.
        count: usize,
        /// The middle of the first such edge.
        near: Point,
    },
    /// Two curved facets share their corners but not the edge between them.
    #[error("the surface is not closed: curved facets part at {0:.6?}. Give all facets one order")]
    Crack(Point),
    /// A shell has no inside.
    #[error("the shell through {0:.6?} is one-sided or has no volume: it must bound a solid")]
    NoInside(Point),
    /// Some edges belong to one facet only, and the file shows signs of holding only some facets.
    #[error(
        "the surface is not closed: it has {count} open edges, one of them at {near:.6?}. {cause}"
    )]
    #[non_exhaustive]
    Incomplete {
        /// How many such edges there are.
        count: usize,
        /// The middle of the first such edge.
        near: Point,
        /// Why facets may be missing, and the cure.
        cause: &'static str,
    },
    /// Reading the mesh, or checking it as a solid, would take more memory than there is.
    #[error(
        "the mesh is too large for the {:.3} GB of memory available, which is the limit for about \
         {facets} flat facets: simplify it, or allow more memory",
        *available as f64 / 1e9
    )]
    #[non_exhaustive]
    Memory {
        /// The memory that is available, in bytes.
        available: u64,
        /// How many flat facets would fit.
        facets: u64,
    },
}

impl Error {
    /// An [`Error::Syntax`] that quotes the start of `found`, with invisible characters shown.
    pub(super) fn syntax(place: Place, expected: &'static str, found: &str) -> Self {
        let start = found.chars().take(QUOTED_CHARACTERS);
        let printable: String = start.map(|c| if c.is_control() { '?' } else { c }).collect();
        let found = printable.replace(['\u{a0}', '\u{202f}'], "<no-break space>");
        Self::Syntax { place, expected, found }
    }

    pub(super) fn unsupported(what: impl Into<String>, cure: &'static str) -> Self {
        Self::Unsupported { what: what.into(), cure }
    }
}
