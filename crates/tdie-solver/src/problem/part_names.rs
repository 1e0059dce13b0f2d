//! Finding a part of a surface by its name.

use surface::Surface;

use crate::faults::Fault;

/// The most parts that are tested for facets when a refusal lists the names that would do.
///
/// Free choice: each test may search the whole mesh, and a message shows only the first few names.
const MOST_TESTED: usize = 100;

/// The index of a surface's part, which must hold a facet before any plane cuts it.
pub(crate) fn find_part(surface: &dyn Surface, name: &str) -> Result<usize, Fault> {
    let names = surface.parts();
    let charts = surface.charts().len();
    let has_facets = |part| (0..charts).any(|chart| surface.is_in_part(chart, part));

    let found = position_of(&names, name);
    if let Some(part) = found
        && has_facets(part)
    {
        return Ok(part);
    }

    let is_usable = |part| part > MOST_TESTED || has_facets(part);
    let usable = names.into_iter().enumerate().filter(|&(part, _)| is_usable(part));
    let known = usable.map(|(_, name)| name).collect();
    let name = name.to_owned();

    Err(match found {
        Some(_) => Fault::EmptyPart { name, known },
        None => Fault::NoSuchPart { name, known },
    })
}

/// The index of a `name` among the `names` of parts.
///
/// If none is equal, letter case is ignored, and then also quotes and the width of spaces.
pub(crate) fn position_of(names: &[String], name: &str) -> Option<usize> {
    let spellings: [fn(&str) -> String; 3] = [str::to_owned, str::to_lowercase, loosely];

    spellings.iter().find_map(|spell| {
        let wanted = spell(name);
        names.iter().position(|part| spell(part) == wanted)
    })
}

/// A name in lower case, without quotes, and with single spaces between its words.
fn loosely(name: &str) -> String {
    name.to_lowercase().replace('"', " ").split_whitespace().collect::<Vec<_>>().join(" ")
}
