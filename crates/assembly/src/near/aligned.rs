use std::ops::{Deref, DerefMut, Range};

/// Numbers in a line of the cache.
const LINE: usize = 8;

/// Numbers that start a line of the cache. A vector that lies across two lines loads twice.
#[derive(Debug)]
pub(crate) struct Aligned {
    values: Box<[f64]>,
    used: Range<usize>,
}

impl Aligned {
    pub fn zeros(len: usize) -> Self {
        let values = vec![0.0; len + LINE].into_boxed_slice();
        let first = values.as_ptr().align_offset(LINE * size_of::<f64>()).min(LINE);
        Self { values, used: first..first + len }
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.values[self.used.clone()]
    }
}

impl DerefMut for Aligned {
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.values[self.used.clone()]
    }
}
