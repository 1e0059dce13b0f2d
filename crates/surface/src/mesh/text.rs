//! Text as editors save it.

use std::borrow::Cow;

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";
/// What Windows-1252 has at 0x80 to 0x9F, where Latin-1 has control codes.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Anything else is read as
/// Windows-1252, which keeps every number and keyword of any legacy code page. Lines may end in
/// LF, CRLF or CR, and come back ending in LF.
pub fn decode_text(bytes: &[u8]) -> String {
    let bytes = without_marks(bytes);
    let legacy = |&byte: &u8| match byte {
        0x80..=0x9F => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or_default(),
        _ => char::from(byte),
    };
    let text =
        str::from_utf8(&bytes).map_or_else(|_| bytes.iter().map(legacy).collect(), Cow::from);
    text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n")
}

/// UTF-16 as UTF-8, and anything else without its byte-order mark. Binary data that follows a
/// text header passes unchanged.
pub(super) fn without_marks(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (unit, body): (fn([u8; 2]) -> u16, _) = match bytes {
        [0xFF, 0xFE, rest @ ..] => (u16::from_le_bytes, rest),
        [0xFE, 0xFF, rest @ ..] => (u16::from_be_bytes, rest),
        [1..=127, 0, 1..=255, 0, ..] => (u16::from_le_bytes, bytes),
        [0, 1..=127, 0, 1..=255, ..] => (u16::from_be_bytes, bytes),
        _ => return bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes).into(),
    };
    let units: Vec<u16> = body.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
    String::from_utf16_lossy(&units).into_bytes().into()
}
