//! NumPy arrays, written a slab at a time.

use std::io::{Seek, Write};

use tdie_solver::Complex64;

use crate::error::Error;
use crate::folder::{Draft, Folder};

/// Room for any shape, so that the header can be written last.
const HEADER: usize = 192;

/// A number, with NumPy's name for its type.
pub trait Element: Copy {
    const TYPE: &str;
    fn bytes(self) -> impl AsRef<[u8]>;
}

impl Element for f64 {
    const TYPE: &str = "<f8";

    fn bytes(self) -> impl AsRef<[u8]> {
        self.to_le_bytes()
    }
}

impl Element for Complex64 {
    const TYPE: &str = "<c16";

    fn bytes(self) -> impl AsRef<[u8]> {
        (u128::from(self.im.to_bits()) << 64 | u128::from(self.re.to_bits())).to_le_bytes()
    }
}

impl Element for usize {
    const TYPE: &str = "<i8";

    fn bytes(self) -> impl AsRef<[u8]> {
        (self as i64).to_le_bytes()
    }
}

/// An array whose first index grows.
pub struct Array {
    draft: Draft,
    /// The shape of the other indices, the fastest last.
    slab: Vec<usize>,
    numbers: usize,
    element: &'static str,
}

impl Array {
    pub fn create(folder: &Folder, name: &str, slab: &[usize]) -> Result<Self, Error> {
        let mut draft = folder.draft(name)?;
        draft.add(|file| file.write_all(&[0; HEADER]))?;
        Ok(Self { draft, slab: slab.to_vec(), numbers: 0, element: f64::TYPE })
    }

    /// Appends whole slabs.
    pub fn push<T: Element>(&mut self, values: &[T]) -> Result<(), Error> {
        (self.numbers, self.element) = (self.numbers + values.len(), T::TYPE);
        self.draft
            .add(|file| values.iter().try_for_each(|value| file.write_all(value.bytes().as_ref())))
    }

    pub fn finish(mut self) -> Result<(), Error> {
        let first = self.numbers / self.slab.iter().product::<usize>();
        let shape: String =
            [first].iter().chain(&self.slab).map(|count| format!("{count},")).collect();
        let dictionary =
            format!("{{'descr': '{}', 'fortran_order': False, 'shape': ({shape})}}", self.element);
        self.draft.add(|file| {
            file.rewind()?;
            file.write_all(b"\x93NUMPY\x01\x00")?;
            file.write_all(&(HEADER as u16 - 10).to_le_bytes())?;
            writeln!(file, "{dictionary:0$}", HEADER - 11)
        })?;
        self.draft.finish()
    }

    pub fn write<T: Element>(
        folder: &Folder,
        name: &str,
        slab: &[usize],
        values: &[T],
    ) -> Result<(), Error> {
        let mut array = Self::create(folder, name, slab)?;
        array.push(values)?;
        array.finish()
    }
}
