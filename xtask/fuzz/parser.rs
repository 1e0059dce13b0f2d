//! Fuzzes the parser that the variable `PARSER` names.

#![no_main]

use std::sync::LazyLock;

use tdie_io::fuzzing::PARSERS;

static ACCEPTS: LazyLock<fn(&[u8]) -> bool> = LazyLock::new(|| {
    let wanted = std::env::var("PARSER").unwrap_or_default();
    let known = PARSERS.iter().find(|(name, _)| *name == wanted);
    known.unwrap_or_else(|| panic!("set PARSER to one of {:?}", PARSERS.map(|(name, _)| name))).1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    ACCEPTS(bytes);
});
