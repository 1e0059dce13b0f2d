//! Which column holds which quantity, from the first lines of a table.

use std::collections::BTreeMap;

use super::cells::{Cells, DELIMITERS, Delimiter, Line, is_missing_value, lines, number};
use super::error::Error;
use super::heading::{Heading, Quantity, Unit, mentioned, readings};

/// Lines from which the layout is decided.
const SAMPLE: usize = 400;

/// What a table must hold.
pub struct Wanted<const N: usize> {
    /// Each set of quantities that will do. A table without a header holds the first.
    pub forms: &'static [[Quantity; N]],
    pub names: &'static str,
}

pub struct Layout<const N: usize> {
    pub delimiter: Delimiter,
    /// The number of the first line of data.
    pub first: usize,
    pub header: Option<usize>,
    /// Empty without a header.
    pub headings: Vec<Heading>,
    pub form: [Quantity; N],
    pub columns: [usize; N],
    pub label: Option<usize>,
    /// The columns that hold numbers, in most rows.
    pub numeric: Vec<usize>,
}

/// The rows of data among the first lines.
struct Body {
    rows: Vec<Cells>,
    numeric: Vec<usize>,
    textual: Vec<usize>,
}

fn best_delimiter(sample: &[Line], least: usize) -> Delimiter {
    let score = |delimiter: &Delimiter| {
        let rows = sample
            .iter()
            .filter(|line| !line.is_comment)
            .map(|line| delimiter.split_row(line.text));
        // A wrong delimiter leaves cells that start as numbers and are none.
        let is_whole = |cell: &String| {
            cell.is_empty()
                || !cell.starts_with(|c: char| c.is_ascii_digit())
                || number(cell).is_some()
        };
        let rows = rows.filter(|row| row.numbers() >= least);
        rows.map(|row| 1 + usize::from(row.cells.iter().all(is_whole))).sum::<usize>()
    };
    DELIMITERS.into_iter().rev().max_by_key(score).unwrap_or(Delimiter::Spaces)
}

/// Whether a row before the first whole one is data with a typo, and not a title.
fn is_broken_data(row: &Cells, usual: usize) -> bool {
    let is_word = |cell: &str| cell.starts_with(char::is_alphabetic) && !is_missing_value(cell);
    let is_setting = is_word(row.get(0)) && row.numbers() == 1;
    // A lone number may be the count of the rows.
    row.cells.len() > 1 && row.numbers() + 1 >= usual && !is_setting
}

impl Body {
    fn new(rows: Vec<Cells>) -> Self {
        let columns = 0..rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let count =
            |k: usize, holds: fn(&str) -> bool| rows.iter().filter(|row| holds(row.get(k))).count();
        let is_numeric = |&k: &usize| 2 * count(k, |cell| number(cell).is_some()) >= rows.len();
        let is_textual = |k: &usize| {
            !is_numeric(k) && count(*k, |cell| !cell.is_empty() && number(cell).is_none()) > 0
        };
        let (numeric, textual) =
            (columns.clone().filter(is_numeric).collect(), columns.filter(is_textual).collect());
        Self { rows, numeric, textual }
    }

    /// Whether there is a heading for each column of numbers, and none beyond the rows unless it may be empty.
    fn fits(&self, headings: &[Heading], delimiter: Delimiter) -> bool {
        let widest = self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        self.numeric.last().is_some_and(|&last| last < headings.len())
            && (delimiter != Delimiter::Spaces || headings.len() <= widest)
    }

    fn describe(&self, headings: &[Heading]) -> String {
        let listed = |cells: Vec<&str>| {
            cells.iter().take(12).map(|cell| format!("`{cell:.24}`")).collect::<Vec<_>>().join(", ")
        };
        match headings {
            [] => format!(
                "{} columns without a header, which begin {}",
                self.rows[0].cells.len(),
                listed(self.rows[0].cells.iter().map(String::as_str).collect())
            ),
            _ => listed(headings.iter().map(|heading| heading.text.as_str()).collect()),
        }
    }
}

/// The columns that are named `quantity`. A whole word wins over a letter.
fn named(headings: &[Heading], quantity: Quantity) -> Vec<usize> {
    let mut found: Vec<usize> =
        (0..headings.len()).filter(|&k| headings[k].quantity == Some(quantity)).collect();
    if found.iter().any(|&k| !headings[k].is_letter) {
        found.retain(|&k| !headings[k].is_letter);
    }
    found
}

impl<const N: usize> Wanted<N> {
    /// How many of the wanted quantities the headings name.
    fn named_in(&self, headings: &[Heading]) -> usize {
        let count = |form: &[Quantity; N]| {
            form.iter().filter(|&&quantity| !named(headings, quantity).is_empty()).count()
        };
        self.forms.iter().map(count).max().unwrap_or(0)
    }

    /// The form and its columns, or the doubt about them.
    fn assign(
        &self,
        headings: &[Heading],
        body: &Body,
    ) -> Result<([Quantity; N], [usize; N]), String> {
        for form in self.forms {
            let found = form.map(|quantity| named(headings, quantity));
            if found.iter().all(|columns| !columns.is_empty()) {
                return match found.iter().find(|columns| columns.len() > 1) {
                    Some(both) => Err(format!(
                        "`{}` and `{}` name the same thing",
                        headings[both[0]].text, headings[both[1]].text
                    )),
                    None => Ok((*form, found.map(|columns| columns[0]))),
                };
            }
        }
        let unclear = || format!("it is not certain which are {}", self.names);
        let (form, columns) =
            (self.forms[0], <[usize; N]>::try_from(&body.numeric[..]).map_err(|_| unclear())?);
        let Some(said) = columns.iter().map(|&k| headings.get(k)).collect::<Option<Vec<_>>>()
        else {
            return Ok((form, columns));
        };
        let quantities: Vec<_> = said.iter().map(|heading| heading.quantity).collect();
        let is_numbered = said
            .windows(2)
            .all(|pair| pair[0].number().is_some_and(|k| pair[1].number() == k.checked_add(1)));
        // A signal has one value to go with its time. Whether that is the time, its increase shows.
        let is_value = |k: usize| {
            said[k].quantity != Some(Quantity::Time) && said[k].unit != Some(Unit::Decibel)
        };
        match (form[0], &quantities[..]) {
            (Quantity::Time, [Some(Quantity::Time), _]) if is_value(1) => Ok((form, columns)),
            (Quantity::Time, [_, Some(Quantity::Time)]) if is_value(0) => {
                Ok((form, std::array::from_fn(|k| columns[N - 1 - k])))
            }
            (Quantity::Time, [None, None] | [Some(Quantity::X), Some(Quantity::Y)]) => {
                Ok((form, columns))
            }
            _ if is_numbered => Ok((form, columns)),
            _ => Err(unclear()),
        }
    }

    /// Whether a line that is no header still says that the columns are not the usual ones.
    fn is_contradicted_by(&self, text: &str) -> bool {
        let said = mentioned(text);
        let in_order = |form: &[Quantity; N]| {
            said.iter().copied().filter(|quantity| form.contains(quantity)).collect::<Vec<_>>()
        };
        let names_all = |form: &[Quantity; N]| form.iter().all(|quantity| said.contains(quantity));
        let usual = &self.forms[0];
        match names_all(usual) {
            true => !in_order(usual).windows(N).any(|run| run == usual),
            false => self.forms[1..].iter().any(|form| in_order(form).len() >= 2),
        }
    }

    /// The line of the header among those before the data, and its headings.
    fn header(
        &self,
        before: &[Line],
        delimiter: Delimiter,
        body: &Body,
    ) -> Result<Option<(usize, Vec<Heading>)>, Error> {
        let (mut partial, mut is_named) = (None, false);
        for (line, is_last) in
            before.iter().rev().zip([true].into_iter().chain(std::iter::repeat(false)))
        {
            let mut readings = readings(line.text, delimiter);
            let names_all = readings.iter().any(|headings| self.named_in(headings) == N);
            // Only a header that is split as the rows are may name columns that are empty.
            let mut splits = [delimiter].into_iter().chain(std::iter::repeat(Delimiter::Spaces));
            readings.retain(|headings| body.fits(headings, splits.next().unwrap_or(delimiter)));
            match readings.into_iter().rev().max_by_key(|headings| self.named_in(headings)) {
                Some(headings) if self.named_in(&headings) == N => {
                    return Ok(Some((line.number, headings)));
                }
                Some(headings) => {
                    let known = headings
                        .iter()
                        .filter(|heading| heading.quantity.is_some_and(|q| q != Quantity::Label))
                        .count();
                    // Between spaces, or in a comment, a few unknown words are as likely to be a title.
                    let is_prose = line.is_comment || delimiter == Delimiter::Spaces;
                    let is_header = if is_prose {
                        known >= 2 || known == 1 && is_last && N == headings.len() && N == 2
                    } else {
                        known > 0 || is_last
                    };
                    let is_units = headings
                        .iter()
                        .all(|heading| heading.unit.is_some() || heading.text.is_empty())
                        && known <= 1;
                    if is_header && (partial.is_none() || known > 0 && !is_named) {
                        is_named = known > 0 && !is_units;
                        partial = Some((line.number, headings));
                    }
                }
                None if names_all && !line.is_comment && delimiter != Delimiter::Spaces => {
                    return Err(Error::WiderThanHeader(before[before.len() - 1].number + 1));
                }
                None => {}
            }
        }
        Ok(partial)
    }
}

impl<const N: usize> Layout<N> {
    /// `given` names each column of the table, in place of any header.
    pub fn of(text: &str, wanted: &Wanted<N>, given: Option<&[&str]>) -> Result<Self, Error> {
        if text.starts_with("version https://git-lfs") {
            return Err(Error::LfsPointer);
        }
        let mut sample: Vec<Line> = lines(text).take_while(|line| line.is_comment).collect();
        sample.drain(..sample.len().saturating_sub(SAMPLE));
        sample.extend(lines(text).skip_while(|line| line.is_comment).take(SAMPLE));
        let delimiter = best_delimiter(&sample, N);
        let rows: Vec<Cells> =
            sample
                .iter()
                .map(|line| {
                    if line.is_comment { Cells::default() } else { delimiter.split_row(line.text) }
                })
                .collect();
        let mut counts = BTreeMap::<usize, usize>::new();
        rows.iter()
            .filter(|row| row.numbers() >= N)
            .for_each(|row| *counts.entry(row.numbers()).or_default() += 1);
        let Some((&usual, _)) = counts.iter().max_by_key(|(_, count)| **count) else {
            return Err(first_fault(&sample, &rows).unwrap_or(Error::Empty(wanted.names)));
        };
        let is_data = |row: &Cells| {
            row.numbers() == usual || row.numbers() >= N && number(row.get(0)).is_some()
        };
        let mut first = rows.iter().position(is_data).unwrap_or(0);
        let is_broken = |k: &usize| is_broken_data(&rows[*k], usual.min(N + 1));
        first = (0..first)
            .rev()
            .filter(|&k| !sample[k].is_comment)
            .take_while(is_broken)
            .last()
            .unwrap_or(first);
        let body = Body::new(rows[first..].iter().filter(|row| is_data(row)).cloned().collect());

        let found = wanted.header(&sample[..first], delimiter, &body);
        let (header, mut headings) = match (given, found) {
            (Some(names), found) => (
                found.ok().flatten().map(|(line, _)| line),
                names.iter().map(|name| Heading::parse(name)).collect(),
            ),
            (None, found) => {
                found?.map_or((None, Vec::new()), |(line, headings)| (Some(line), headings))
            }
        };
        // Units may stand in a row of their own.
        let below =
            sample[..first].last().filter(|line| header.is_some_and(|header| line.number > header));
        for (heading, unit) in headings
            .iter_mut()
            .zip(below.map(|line| delimiter.split(line.text).cells).unwrap_or_default())
        {
            heading.unit = heading.unit.or(Heading::parse(&unit).unit);
        }
        let uncertain = |doubt| Error::Uncertain { found: body.describe(&headings), doubt };
        if let Some(line) = sample[..first]
            .iter()
            .find(|line| headings.is_empty() && wanted.is_contradicted_by(line.text))
        {
            return Err(uncertain(format!(
                "line {} suggests that they are not {}",
                line.number, wanted.names
            )));
        }
        if given.is_some() && !body.fits(&headings, Delimiter::Spaces) {
            return Err(uncertain(format!("the table has {}", body.rows[0].cells.len())));
        }
        let (form, columns) = wanted.assign(&headings, &body).map_err(uncertain)?;
        let label = named(&headings, Quantity::Label)
            .into_iter()
            .chain(body.textual.iter().copied())
            .find(|k| !columns.contains(k));
        Ok(Self {
            delimiter,
            first: sample[first].number,
            header,
            headings,
            form,
            columns,
            label,
            numeric: body.numeric,
        })
    }

    pub fn unit(&self, quantity: usize) -> Option<Unit> {
        self.headings.get(self.columns[quantity])?.unit
    }
}

/// Why a table with no whole row has none, if some row is nearly one.
fn first_fault(sample: &[Line], rows: &[Cells]) -> Option<Error> {
    sample.iter().zip(rows).find_map(|(line, row)| {
        let is_typo = |cell: &&String| {
            number(cell).is_none()
                && cell.trim_start_matches(['-', '−']).starts_with(|c: char| c.is_ascii_digit())
        };
        let cell = row.cells.iter().find(is_typo).filter(|_| row.cells.len() > 1)?;
        Some(Error::NotANumber { line: line.number, cell: cell.clone() })
    })
}
