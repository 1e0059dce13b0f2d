//! Every released file still has the checksum that `checksums.txt` records.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

/// The 64-bit FNV-1a hash. A CRC-32 will not do: each record of a stored density ends in its own
/// CRC-32, which makes that of the whole file independent of the values.
fn hash(bytes: &[u8]) -> u64 {
    let mix = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, mix)
}

/// A line of name and checksum for each file at or below `name`.
fn checksums(name: &str) -> Vec<String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
    if path.is_file() {
        return vec![format!("{name} {:016x}", hash(&fs::read(path).unwrap()))];
    }
    let names = fs::read_dir(path).unwrap().map(|entry| entry.unwrap().file_name());
    let names = names.map(|name| name.into_string().unwrap());
    // File browsers and editors leave hidden files behind.
    let visible = names.filter(|child| !child.starts_with('.'));
    visible.flat_map(|child| checksums(&format!("{name}/{child}"))).collect()
}

#[test]
fn no_released_file_has_changed() {
    let recorded: BTreeSet<_> = include_str!("checksums.txt").lines().map(String::from).collect();
    let found: BTreeSet<_> =
        ["programs", "scenes", "stored"].into_iter().flat_map(checksums).collect();
    let changed: Vec<_> = recorded.difference(&found).cloned().collect();
    assert!(changed.is_empty(), "restore these released files:\n{}", changed.join("\n"));
    let new: Vec<_> = found.difference(&recorded).cloned().collect();
    assert!(new.is_empty(), "append these lines to checksums.txt:\n{}", new.join("\n"));
}
