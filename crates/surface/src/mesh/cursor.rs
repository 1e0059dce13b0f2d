//! Reading words and numbers from a file that mixes text and binary data.

use super::decimal::{DecimalMarks, parse_number, parse_with_comma};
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
    pub marks: DecimalMarks,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, encoding: Encoding::Text, marks: DecimalMarks::default() }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    pub fn syntax(&self, expected: &'static str, found: &[u8]) -> Error {
        let place = match self.encoding {
            Encoding::Text => {
                let before = self.bytes[..self.at].trim_ascii_end();
                let count = |end: u8| before.iter().filter(|&&byte| byte == end).count();
                Place::Line(1 + count(b'\n').max(count(b'\r')))
            }
            _ => Place::Byte(self.at),
        };
        syntax(place, expected, &String::from_utf8_lossy(&found[..found.len().min(200)]))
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

    /// Whether only white space is left.
    pub fn is_at_end(&self) -> bool {
        self.rest().trim_ascii_start().is_empty()
    }

    /// Whether a keyword comes next, in any letter case.
    pub fn is_at(&self, keyword: &str) -> bool {
        self.rest().trim_ascii_start().split_at_checked(keyword.len()).is_some_and(
            |(word, rest)| {
                word.eq_ignore_ascii_case(keyword.as_bytes())
                    && rest.first().is_none_or(u8::is_ascii_whitespace)
            },
        )
    }

    /// Reads a keyword if it comes next.
    pub fn accept(&mut self, keyword: &str) -> bool {
        let is_next = self.is_at(keyword);
        if is_next {
            self.at = self.bytes.len() - self.rest().trim_ascii_start().len() + keyword.len();
        }
        is_next
    }

    /// Whether the `word` just read is the start of a keyword, and the very end of the file.
    pub fn is_cut_from(&self, word: &[u8], keyword: &str) -> bool {
        let start = keyword.as_bytes().get(..word.len());
        self.rest().is_empty() && start.is_some_and(|start| start.eq_ignore_ascii_case(word))
    }

    /// Reads a keyword, in any letter case.
    pub fn expect(&mut self, keyword: &'static str) -> Result<(), Error> {
        let word = self.word(keyword)?;
        if word.eq_ignore_ascii_case(keyword.as_bytes()) {
            Ok(())
        } else if self.is_cut_from(word, keyword) {
            Err(Error::Truncated(keyword))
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
        str::from_utf8(word)
            .ok()
            .and_then(parse_number)
            .ok_or_else(|| self.not_a_number(what, word))
    }

    /// A coordinate in the file's encoding. Since text may have decimal commas, `marks` must be
    /// checked at the end.
    pub fn coordinate(&mut self, scalar: Scalar) -> Result<f64, Error> {
        let what = "a coordinate";
        if self.encoding != Encoding::Text {
            return self.number(scalar, what);
        }
        let word = self.word(what)?;
        let number = str::from_utf8(word).ok().and_then(|word| self.marks.coordinate(word));
        number.ok_or_else(|| self.not_a_number(what, word))
    }

    pub fn skip_number(&mut self, scalar: Scalar) -> Result<(), Error> {
        let what = "a number";
        if self.encoding != Encoding::Text {
            return self.number(scalar, what).map(drop);
        }
        let word = self.word(what)?;
        let number = str::from_utf8(word).ok().and_then(parse_with_comma);
        number.map(drop).ok_or_else(|| self.not_a_number(what, word))
    }

    fn not_a_number(&self, what: &'static str, word: &[u8]) -> Error {
        let is_cut =
            self.rest().is_empty() && matches!(word, [.., b'-' | b'+' | b'.' | b'e' | b'E']);
        if is_cut { Error::Truncated(what) } else { self.syntax(what, word) }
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
    let shown = found.chars().take(40).map(|c| if c.is_control() { '?' } else { c });
    let found = shown.collect::<String>().replace(['\u{a0}', '\u{202f}'], "<no-break space>");
    Error::Syntax { place, expected, found }
}
