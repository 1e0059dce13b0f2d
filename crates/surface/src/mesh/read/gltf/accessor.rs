//! Rows of numbers in a glTF buffer, checked to lie within it.

use super::buffers::Buffers;
use super::document::{Document, damaged, item};
use crate::mesh::Error;

/// The type of the numbers.
#[derive(Clone, Copy)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    /// The type with one of OpenGL's codes.
    fn with_code(code: u32) -> Option<Self> {
        Some(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return None,
        })
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// The number that stands for 1, if the numbers are normalised.
    fn unit(self) -> f64 {
        match self {
            Self::I8 => i8::MAX.into(),
            Self::U8 => u8::MAX.into(),
            Self::I16 => i16::MAX.into(),
            Self::U16 => u16::MAX.into(),
            Self::U32 | Self::F32 => 1.0,
        }
    }

    /// The number at the start of some bytes.
    fn read(self, bytes: &[u8]) -> f64 {
        let mut word = [0; 4];
        word[..self.size()].copy_from_slice(&bytes[..self.size()]);
        let bits = u32::from_le_bytes(word);

        match self {
            Self::I8 => (bits as i8).into(),
            Self::I16 => (bits as i16).into(),
            Self::U8 | Self::U16 | Self::U32 => bits.into(),
            Self::F32 => f32::from_bits(bits).into(),
        }
    }
}

pub struct Accessor<'a> {
    /// The number of rows.
    pub count: usize,
    /// The bytes from the first row on.
    bytes: &'a [u8],
    stride: usize,
    component: Component,
    is_normalised: bool,
}

impl<'a> Accessor<'a> {
    /// The accessor with this `index`, whose rows must have so many `columns`: one or three.
    pub fn new(
        index: usize,
        columns: usize,
        document: &Document,
        buffers: &'a Buffers,
    ) -> Result<Self, Error> {
        let declared = item(&document.accessors, index, "accessor")?;
        let Some(view) = declared.buffer_view.filter(|_| declared.sparse.is_none()) else {
            return Err(Error::unsupported("sparse data in glTF", "export it again without that"));
        };
        let view = item(&document.buffer_views, view, "buffer view")?;

        let shape = if columns == 1 { "SCALAR" } else { "VEC3" };
        let component = Component::with_code(declared.component_type)
            .filter(|_| declared.shape == shape)
            .ok_or_else(|| damaged(format!("accessor {index} has the wrong type")))?;
        let row_bytes = columns * component.size();
        let stride = view.byte_stride.unwrap_or(0).max(row_bytes);

        let from_view = buffers.bytes(view.buffer)?.get(view.byte_offset..);
        let in_view = from_view.and_then(|bytes| bytes.get(..view.byte_length));
        let in_view = in_view.ok_or(Error::Truncated("the rest of a buffer"))?;

        let last_row = declared.count.saturating_sub(1).saturating_mul(stride);
        let bytes = in_view
            .get(declared.byte_offset..)
            .filter(|bytes| {
                declared.count == 0 || last_row.saturating_add(row_bytes) <= bytes.len()
            })
            .ok_or_else(|| damaged(format!("accessor {index} reaches past its view")))?;

        let is_normalised = declared.normalized;
        Ok(Self { count: declared.count, bytes, stride, component, is_normalised })
    }

    pub fn value(&self, row: usize, column: usize) -> f64 {
        let start = row * self.stride + column * self.component.size();
        let number = self.component.read(&self.bytes[start..]);

        if self.is_normalised { (number / self.component.unit()).max(-1.0) } else { number }
    }
}
