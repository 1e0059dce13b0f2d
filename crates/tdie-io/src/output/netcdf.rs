//! A netCDF-4 file of arrays of doubles, in the part of HDF5 that libmysofa reads.
//!
//! That library finds a group's members only in a fractal heap, which the netCDF writers in Rust do not
//! make. The structures are those of the HDF5 File Format Specification, version 3.

use hdf5_core::jenkins_lookup3 as checksum;

/// libmysofa refuses a longer attribute. It counts the final zero.
const LONGEST_TEXT: usize = 64;
const UNDEFINED: u64 = u64::MAX;
/// The size of the global heap, of the one block of links, and of the one leaf of their index.
const BLOCK: usize = 4096;
const GLOBAL_HEAP: u64 = 48;
const LINKS: u64 = GLOBAL_HEAP + BLOCK as u64;
const INDEX_LEAF: u64 = LINKS + BLOCK as u64;
const LINK_HEAP: u64 = INDEX_LEAF + BLOCK as u64;
const INDEX: u64 = LINK_HEAP + 146;
const ROOT: u64 = INDEX + 38;

/// A name and a text, of which only ASCII and only the start is kept.
pub type Attribute<'a> = (&'a str, &'a str);

pub struct Variable<'a> {
    /// A variable with the name of a dimension is its coordinate.
    pub name: &'a str,
    /// A letter for each.
    pub dimensions: &'a str,
    pub attributes: &'a [Attribute<'a>],
    /// With the last dimension running fastest.
    pub values: &'a [f64],
}

/// Bytes in little-endian order.
#[derive(Default)]
struct Bytes(Vec<u8>);

impl Bytes {
    fn of(start: &[u8]) -> Self {
        Self(start.to_vec())
    }

    fn raw(mut self, bytes: &[u8]) -> Self {
        self.0.extend(bytes);
        self
    }

    fn number(self, width: usize, value: u64) -> Self {
        self.raw(&value.to_le_bytes()[..width])
    }

    fn size(self, width: usize, value: usize) -> Self {
        self.number(width, value as u64)
    }

    fn addresses(self, values: &[u64]) -> Self {
        values.iter().fold(self, |bytes, &value| bytes.number(8, value))
    }

    fn message(self, kind: Message, body: Self) -> Self {
        self.raw(&[kind as u8]).size(2, body.0.len()).raw(&[0]).raw(&body.0)
    }

    fn attribute(self, name: &str, datatype: &[u8], shape: &[u64], value: &[u8]) -> Self {
        let space = dataspace(shape).0;
        let head =
            Self::of(&[3, 0]).size(2, name.len() + 1).size(2, datatype.len()).size(2, space.len());
        self.message(
            Message::Attribute,
            head.raw(&[0]).raw(name.as_bytes()).raw(&[0]).raw(datatype).raw(&space).raw(value),
        )
    }

    fn text(self, (name, text): Attribute) -> Self {
        let ascii = text
            .chars()
            .map(|letter| if (' '..='~').contains(&letter) { letter as u8 } else { b'_' });
        let value: Vec<u8> = ascii.take(LONGEST_TEXT - 1).chain([0]).collect();
        self.attribute(name, &Self::of(&[0x13, 0, 0, 0]).size(4, value.len()).0, &[], &value)
    }

    fn checked(self) -> Self {
        let sum = checksum(&self.0);
        self.raw(&sum.to_le_bytes())
    }

    /// The object header with these messages.
    fn header(self) -> Self {
        Self::of(b"OHDR").raw(&[2, 2]).size(4, self.0.len()).raw(&self.0).checked()
    }

    fn block(mut self) -> Self {
        assert!(self.0.len() <= BLOCK, "the variables are few");
        self.0.resize(BLOCK, 0);
        self
    }
}

enum Message {
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    FillValue = 5,
    Layout = 8,
    GroupInfo = 10,
    Attribute = 12,
}

const DOUBLE: [u8; 20] = [0x11, 0x20, 63, 0, 8, 0, 0, 0, 0, 0, 64, 0, 52, 11, 0, 52, 0xff, 3, 0, 0];
const INTEGER: [u8; 12] = [0x10, 8, 0, 0, 4, 0, 0, 0, 0, 0, 32, 0];
const REFERENCE_LIST: [u8; 16] = [0x19, 0, 0, 0, 16, 0, 0, 0, 0x17, 0, 0, 0, 8, 0, 0, 0];

fn dataspace(shape: &[u64]) -> Bytes {
    Bytes::of(&[2, shape.len() as u8, 0, u8::from(!shape.is_empty())]).addresses(shape)
}

/// The header of a dataset whose values lie at `address`. `references` gains the dimension of each that it makes.
fn dataset(
    variable: &Variable,
    dimensions: &[(char, usize)],
    address: u64,
    references: &mut Vec<usize>,
) -> Bytes {
    let index = |letter| {
        dimensions.iter().position(|&(name, _)| name == letter).expect("dimensions are declared")
    };
    let own: Vec<usize> = variable.dimensions.chars().map(index).collect();
    let shape: Vec<u64> = own.iter().map(|&index| dimensions[index].1 as u64).collect();
    let address = if variable.values.is_empty() { UNDEFINED } else { address };
    let messages = Bytes::default()
        .message(Message::Dataspace, dataspace(&shape))
        .message(Message::Datatype, Bytes::of(&DOUBLE))
        .message(Message::FillValue, Bytes::of(&[3, 0x0a]))
        .message(
            Message::Layout,
            Bytes::of(&[3, 1]).addresses(&[address, 8 * shape.iter().product::<u64>()]),
        );
    let messages = if variable.name == variable.dimensions {
        let bare = format!("This is a netCDF dimension but not a netCDF variable.{:10}", shape[0]);
        let name = if variable.values.is_empty() { &bare } else { variable.name };
        let scale = messages.text(("CLASS", "DIMENSION_SCALE")).text(("NAME", name));
        scale.attribute("_Netcdf4Dimid", &INTEGER, &[], &(own[0] as u32).to_le_bytes())
    } else {
        let list = own.iter().fold(Bytes::default(), |list, &dimension| {
            references.push(dimension);
            list.size(4, 1).number(8, GLOBAL_HEAP).size(4, references.len())
        });
        messages.attribute("DIMENSION_LIST", &REFERENCE_LIST, &[own.len() as u64], &list.0)
    };
    variable.attributes.iter().copied().fold(messages, Bytes::text).header()
}

fn global_heap(objects: impl Iterator<Item = u64>) -> Bytes {
    let start = Bytes::of(b"GCOL").size(4, 1).size(8, BLOCK);
    let heap = (1..)
        .zip(objects)
        .fold(start, |heap, (index, address)| heap.number(8, index).addresses(&[8, address]));
    let free = BLOCK - heap.0.len();
    heap.size(8, 0).size(8, free).block()
}

/// The block of the links to `members`, the leaf of their index by name, and the headers of both.
fn links(members: &[(&str, u64)]) -> Bytes {
    const CHECKSUM: std::ops::Range<usize> = 17..21;
    let (mut block, mut records) =
        (Bytes::of(b"FHDB\0").number(8, LINK_HEAP).size(8, 0), Vec::new());
    for (order, &(name, address)) in members.iter().enumerate() {
        let link = Bytes::of(&[1, 4])
            .size(8, order)
            .size(1, name.len())
            .raw(name.as_bytes())
            .number(8, address);
        records.push((
            checksum(name.as_bytes()),
            Bytes::of(&[0]).size(4, block.0.len()).size(2, link.0.len()).0,
        ));
        block = block.raw(&link.0);
    }
    let mut block = block.block();
    let sum = checksum(&block.0);
    block.0[CHECKSUM].copy_from_slice(&sum.to_le_bytes());
    records.sort();
    let leaf = records
        .iter()
        .fold(Bytes::of(b"BTLF\0\x05"), |leaf, (hash, id)| leaf.raw(&hash.to_le_bytes()).raw(id));
    let (size, count) = (BLOCK as u64, members.len() as u64);
    // Identifiers of 7 bytes, no filters, blocks with checksums, and neither huge nor tiny objects.
    let heap = Bytes::of(b"FRHP\0").size(2, 7).size(2, 0).raw(&[2]).size(4, BLOCK / 2);
    let heap = heap.addresses(&[0, UNDEFINED, 0, UNDEFINED, size, size, 0, count, 0, 0, 0, 0]);
    // The table of blocks is 4 wide, offsets have 32 bits, and the root is a direct block.
    let heap = heap
        .size(2, 4)
        .addresses(&[size, 1 << 16])
        .size(2, 32)
        .size(2, 1)
        .number(8, LINKS)
        .size(2, 0);
    // Records of 11 bytes, in a tree of depth 0.
    let index = Bytes::of(b"BTHD\0\x05").size(4, BLOCK).size(2, 11).size(2, 0).raw(&[100, 40]);
    let index = index.number(8, INDEX_LEAF).number(2, count).number(8, count);
    block.raw(&leaf.checked().block().0).raw(&heap.checked().0).raw(&index.checked().0)
}

/// The file with these global `attributes`, `dimensions` of one letter each, and `variables`.
pub fn file(
    attributes: &[Attribute],
    dimensions: &[(char, usize)],
    variables: &[Variable],
) -> Vec<u8> {
    let names: Vec<String> = dimensions.iter().map(|(letter, _)| letter.to_string()).collect();
    let bare: Vec<Variable> = names
        .iter()
        .map(|name| Variable { name, dimensions: name, attributes: &[], values: &[] })
        .collect();
    // The dimensions go first, since libmysofa resolves only references to what it has read.
    let scales = bare
        .iter()
        .map(|bare| variables.iter().find(|given| given.name == bare.name).unwrap_or(bare));
    let all: Vec<&Variable> =
        scales.chain(variables.iter().filter(|given| given.name != given.dimensions)).collect();

    let group = Bytes::default()
        .message(
            Message::LinkInfo,
            Bytes::of(&[0, 1]).addresses(&[all.len() as u64, LINK_HEAP, INDEX]),
        )
        .message(Message::GroupInfo, Bytes::of(&[0, 0]));
    let mut objects = attributes.iter().copied().fold(group, Bytes::text).header();
    let (mut members, mut references) = (Vec::new(), Vec::new());
    for variable in all {
        let address = ROOT + objects.0.len() as u64;
        objects.0.extend(variable.values.iter().flat_map(|value| value.to_le_bytes()));
        members.push((variable.name, ROOT + objects.0.len() as u64));
        objects = objects.raw(&dataset(variable, dimensions, address, &mut references).0);
    }
    let superblock = Bytes::of(b"\x89HDF\r\n\x1a\n").raw(&[2, 8, 8, 0]);
    let superblock =
        superblock.addresses(&[0, UNDEFINED, ROOT + objects.0.len() as u64, ROOT]).checked();
    let heap = global_heap(references.into_iter().map(|dimension| members[dimension].1));
    superblock.raw(&heap.0).raw(&links(&members).0).raw(&objects.0).0
}
