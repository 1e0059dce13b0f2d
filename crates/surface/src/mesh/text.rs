//! Text as editors save it.

use std::borrow::Cow;

use super::Error;
use super::limits::Budget;

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";
/// The most bytes that the UTF-8 for one byte of another encoding takes, in a growing string.
const COPY_BYTES: usize = 4;
/// What Windows-1252 has at 0x80 to 0x9F, where Latin-1 has control codes.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Anything else is read as
/// Windows-1252, which keeps every number and keyword of any legacy code page. Lines may end in
/// LF, CRLF or CR, and come back ending in LF.
pub fn decode_text(bytes: &[u8]) -> String {
    as_utf8(bytes).trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n")
}

/// Like [`decode_text`], but line ends stay as they are, so UTF-8 is not copied.
pub(super) fn decoded<'a>(bytes: &'a [u8], budget: &mut Budget) -> Result<Cow<'a, str>, Error> {
    if utf16(bytes).is_some() || str::from_utf8(bytes).is_err() {
        budget.charge(bytes.len(), COPY_BYTES)?;
    }
    Ok(as_utf8(bytes))
}

/// The lines of a text with any line ends, up to a mark of the file's end.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.trim_end_matches(['\0', '\u{1a}']).lines().flat_map(|line| line.split('\r'))
}

fn as_utf8(bytes: &[u8]) -> Cow<'_, str> {
    let legacy = |&byte: &u8| match byte {
        0x80..=0x9F => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or_default(),
        _ => char::from(byte),
    };
    let plain = bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes);
    match utf16(bytes) {
        Some(text) => text.collect(),
        None => {
            str::from_utf8(plain).map_or_else(|_| plain.iter().map(legacy).collect(), Cow::from)
        }
    }
}

/// UTF-16 as UTF-8, and anything else without its byte-order mark. Binary data that follows a
/// text header passes unchanged.
pub(super) fn without_marks<'a>(
    bytes: &'a [u8],
    budget: &mut Budget,
) -> Result<Cow<'a, [u8]>, Error> {
    let Some(text) = utf16(bytes) else {
        return Ok(bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes).into());
    };
    budget.charge(bytes.len(), COPY_BYTES)?;
    Ok(text.collect::<String>().into_bytes().into())
}

/// The characters, if the bytes are UTF-16.
fn utf16(bytes: &[u8]) -> Option<impl Iterator<Item = char>> {
    let (unit, body): (fn([u8; 2]) -> u16, _) = match bytes {
        [0xFF, 0xFE, rest @ ..] => (u16::from_le_bytes, rest),
        [0xFE, 0xFF, rest @ ..] => (u16::from_be_bytes, rest),
        [1..=127, 0, 1..=255, 0, ..] => (u16::from_le_bytes, bytes),
        [0, 1..=127, 0, 1..=255, ..] => (u16::from_be_bytes, bytes),
        _ => return None,
    };
    let units = body.as_chunks().0.iter().map(move |&pair| unit(pair));
    Some(char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)))
}
