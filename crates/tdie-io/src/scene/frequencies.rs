//! Lists and ranges of frequencies.

use super::diagnostic::Diagnostic;
use super::item::Item;

const MAX_POINTS: usize = 100_000;

/// The frequencies of a list or a range, in the order given.
pub fn frequencies(item: &Item) -> Result<Vec<f64>, Diagnostic> {
    let Ok(list) = item.list() else { return range(item) };
    let all = list.iter().map(not_negative).collect::<Result<Vec<_>, _>>()?;
    if all.iter().any(|&frequency| frequency > 0.0) {
        Ok(all)
    } else {
        Err(item.refuse("the list has no frequency above zero: add one"))
    }
}

fn not_negative(item: &Item) -> Result<f64, Diagnostic> {
    let frequency = item.number()?;
    if frequency >= 0.0 {
        Ok(frequency + 0.0)
    } else {
        Err(item.expected("a frequency of 0 or more"))
    }
}

fn range(table: &Item) -> Result<Vec<f64>, Diagnostic> {
    let (first, count) = (table.need("from")?, table.need("points")?);
    let (from, to, points) = (not_negative(first)?, table.need("to")?.positive()?, count.count()?);
    let is_logarithmic = table.need("spacing")?.text()? == "log";
    if is_logarithmic && from == 0.0 {
        return Err(first.refuse(
            "a logarithmic range cannot start at 0: start higher, or set spacing = \"linear\"",
        ));
    } else if points > MAX_POINTS {
        return Err(count.refuse(format_args!(
            "this passes the limit of {MAX_POINTS} frequencies: take fewer"
        )));
    } else if points == 1 && from != to {
        return Err(count.expected("2 or more points between two frequencies"));
    }
    let at = |k: usize| {
        let (k, last) = (k as f64, (points - 1) as f64);
        let exact = if is_logarithmic {
            from * (to / from).powf(k / last)
        } else {
            from + (to - from) * k / last
        };
        // An octave above 250 is then 500, not 499.99999999999994.
        format!("{exact:.12e}").parse().unwrap_or(exact)
    };
    Ok((0..points)
        .map(|k| {
            if k + 1 == points {
                to
            } else if k == 0 {
                from
            } else {
                at(k)
            }
        })
        .collect())
}
