//! Whether the runs of one scene serve another, by the two scenes' identities.

use serde_json::Value as Json;

/// The keys of a part that may change between its runs. No density depends on the effort, which
/// decides how many runs are made, or on the names of the units.
const FREE_KEYS: [&str; 2] = ["effort", "units"];

/// The keys that say how a source is driven, besides its signal.
const DRIVE_KEYS: [&str; 3] = ["gain", "delay", "level"];

/// How a scene compares with the one that was solved.
#[derive(Debug, PartialEq, Eq)]
pub enum Match {
    /// They agree in all that a density depends on.
    Same,
    /// They differ only in what the response to a pulse does not depend on.
    OtherDrive,
    /// They differ in the part with this name.
    Other { part: String },
}

pub fn compare(given: &Json, stored: &Json) -> Match {
    let [given, stored] = [given, stored].map(without_free_keys);
    if first_difference(&given, &stored).is_none() {
        return Match::Same;
    }

    match first_difference(&without_drives(given), &without_drives(stored)) {
        None => Match::OtherDrive,
        Some(part) => Match::Other { part },
    }
}

/// The name of the first part in which two identities differ.
fn first_difference(given: &Json, stored: &Json) -> Option<String> {
    let identities = [given, stored].into_iter().filter_map(Json::as_object);
    let mut names = identities.flat_map(|parts| parts.keys());
    names.find(|&name| given.get(name) != stored.get(name)).cloned()
}

fn without_free_keys(identity: &Json) -> Json {
    let mut identity = identity.clone();
    for part in identity.as_object_mut().into_iter().flat_map(|parts| parts.values_mut()) {
        remove(part, &FREE_KEYS);
    }
    for source in sources(&mut identity) {
        remove(source, &["name"]);
    }
    identity
}

/// The `identity` without the signals and their files, and without each drive that is not marched.
fn without_drives(mut identity: Json) -> Json {
    let is_alone = identity.get("each_source").is_some() || sources(&mut identity).len() == 1;

    let mut recordings = 0;
    for source in sources(&mut identity) {
        recordings += usize::from(source.pointer("/signal/kind") == Some(&"samples".into()));
        remove(source, &["signal"]);
        if is_alone {
            remove(source, &DRIVE_KEYS);
        }
    }

    if let Some(files) = identity.get_mut("files").and_then(Json::as_array_mut) {
        files.truncate(files.len().saturating_sub(recordings));
    }
    identity
}

fn sources(identity: &mut Json) -> &mut [Json] {
    identity.get_mut("source").and_then(Json::as_array_mut).map_or(&mut [], Vec::as_mut_slice)
}

fn remove(table: &mut Json, keys: &[&str]) {
    if let Some(entries) = table.as_object_mut() {
        entries.retain(|key, _| !keys.contains(&key.as_str()));
    }
}
