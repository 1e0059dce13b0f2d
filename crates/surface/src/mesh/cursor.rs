//! Reading words and numbers from a file that mixes text and binary data.

use super::{Error, Place};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// How a binary file holds a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    /// An integer of this many bytes.
    Signed(usize),
    Unsigned(usize),
    Single,
    Double,
}

pub struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
    pub encoding: Encoding,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, encoding: Encoding::Text }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    pub fn syntax(&self, expected: &'static str, found: &[u8]) -> Error {
        let place = match self.encoding {
            Encoding::Text => {
                let before = self.bytes[..self.at].trim_ascii_end();
                Place::Line(1 + before.iter().filter(|&&byte| byte == b'\n').count())
            }
            _ => Place::Byte(self.at),
        };
        syntax(place, expected, &String::from_utf8_lossy(found))
    }

    pub fn take(&mut self, count: usize, what: &'static str) -> Result<&'a [u8], Error> {
        let taken = self.rest().get(..count).ok_or(Error::Truncated(what))?;
        self.at += count;
        Ok(taken)
    }

    /// The next run of characters that are not white space.
    pub fn word(&mut self, what: &'static str) -> Result<&'a [u8], Error> {
        self.at = self.bytes.len() - self.rest().trim_ascii_start().len();
        let length = self.rest().iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
        self.take(length.max(1), what)
    }

    /// Reads a keyword, in any letter case.
    pub fn expect(&mut self, keyword: &'static str) -> Result<(), Error> {
        let word = self.word(keyword)?;
        if word.eq_ignore_ascii_case(keyword.as_bytes()) {
            Ok(())
        } else {
            Err(self.syntax(keyword, word))
        }
    }

    /// The rest of this line, trimmed. The cursor moves to the start of the next.
    pub fn line(&mut self) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count();
        let ending = if rest[length..].starts_with(b"\r\n") { 2 } else { 1 };
        self.at += rest.len().min(length + ending);
        rest[..length].trim_ascii()
    }

    pub fn text_number(&mut self, what: &'static str) -> Result<f64, Error> {
        let word = self.word(what)?;
        str::from_utf8(word).ok().and_then(parse_number).ok_or_else(|| self.syntax(what, word))
    }

    /// A number in the file's encoding.
    pub fn number(&mut self, scalar: Scalar, what: &'static str) -> Result<f64, Error> {
        if self.encoding == Encoding::Text {
            return self.text_number(what);
        }
        let size = match scalar {
            Scalar::Signed(size) | Scalar::Unsigned(size) => size,
            Scalar::Single => 4,
            Scalar::Double => 8,
        };
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bytes = self.take(size, what)?.iter();
        let bits = if self.encoding == Encoding::BigEndian {
            bytes.fold(0, push)
        } else {
            bytes.rfold(0, push)
        };
        Ok(match scalar {
            Scalar::Signed(_) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Single => f32::from_bits(bits as u32).into(),
            Scalar::Double => f64::from_bits(bits),
        })
    }

    pub fn integer(&mut self, scalar: Scalar, what: &'static str) -> Result<i64, Error> {
        let number = self.number(scalar, what)?;
        self.whole(number, what)
    }

    /// A count of things that follow. It serves to loop, never to allocate.
    pub fn count(&mut self, scalar: Scalar, what: &'static str) -> Result<usize, Error> {
        let number = self.number(scalar, what)?;
        self.natural(number, what)
    }

    /// A count that is text in a binary file too.
    pub fn text_count(&mut self, what: &'static str) -> Result<usize, Error> {
        let number = self.text_number(what)?;
        self.natural(number, what)
    }

    fn whole(&self, number: f64, what: &'static str) -> Result<i64, Error> {
        let exact = number.abs() < 9e15 && number == number.trunc();
        if exact {
            Ok(number as i64)
        } else {
            Err(self.syntax(what, format!("{number:?}").as_bytes()))
        }
    }

    fn natural(&self, number: f64, what: &'static str) -> Result<usize, Error> {
        usize::try_from(self.whole(number, what)?)
            .map_err(|_| self.syntax(what, number.to_string().as_bytes()))
    }
}

pub fn syntax(place: Place, expected: &'static str, found: &str) -> Error {
    let found = found.chars().take(40).map(|c| if c.is_control() { '?' } else { c }).collect();
    Error::Syntax { place, expected, found }
}

/// Also reads Fortran's 1.0D+00.
pub fn parse_number(word: &str) -> Option<f64> {
    word.parse().or_else(|_| word.replace(['D', 'd'], "e").parse()).ok()
}
