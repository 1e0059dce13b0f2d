//! The `[[source]]` tables.

use tdie::{Region, Signal, Source};

use super::{Complaint, Item};

pub fn source(table: &Item) -> Result<Source, Complaint> {
    let signal = signal(table.need("signal")?)?;
    let point = |key| table.need(key)?.point();
    let kind = table.need("kind")?;
    Ok(match kind.text()? {
        "plane" => Source::plane_through(point("origin")?, point("direction")?, signal),
        "point" => Source::point(point("position")?, signal),
        "interior" => Source::interior(point("position")?, signal),
        "velocity" => Source::velocity(region(table)?, signal),
        "acceleration" => Source::acceleration(region(table)?, signal),
        _ => return Err(kind.expected("a kind of source")),
    })
}

fn region(table: &Item) -> Result<Region, Complaint> {
    let index = table.need("obstacle")?;
    let obstacle =
        usize::try_from(index.whole()?).map_err(|_| index.expected("an index from 0"))?;
    Ok(match table.optional("part", Item::text)? {
        Some(name) => Region::part(obstacle, name),
        None => Region::obstacle(obstacle),
    })
}

fn signal(table: &Item) -> Result<Signal, Complaint> {
    let kind = table.need("kind")?;
    let signal = match kind.text()? {
        "gaussian" => {
            Signal::gaussian(table.need("delay")?.number()?, table.need("width")?.positive()?)
        }
        "formula" => {
            let formula = table.need("value")?.formula(&["t"])?;
            Signal::function(move |time| formula.value([time, 0.0]))
        }
        _ => return Err(kind.expected("a kind of signal")),
    };
    Ok(signal.amplitude(table.need("amplitude")?.number()?))
}
