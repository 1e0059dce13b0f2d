//! Columns of numbers from CSV, as spreadsheets of any language save it.

const MAX_ROWS: usize = 10_000_000;
/// In order of preference. A comma comes late because it may be a decimal mark.
const DELIMITERS: [u8; 5] = [b';', b'\t', b'|', b',', b' '];

/// The names that each wanted column may have in a header. Without one, columns come in this order.
pub type Columns<const N: usize> = [&'static [&'static str]; N];

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("line {line} has {found} columns, not {}: give {}, or name them in a header", wanted.len(), wanted.join(", "))]
    Columns { line: u64, found: usize, wanted: Vec<&'static str> },
    #[error(
        "line {0} has more columns than its header: if numbers have decimal commas, separate them by semicolons"
    )]
    WiderThanHeader(u64),
    #[error(
        "line {line} has `{cell:.40}` where a number should be: write plain numbers, without units or \
         separators of thousands"
    )]
    NotANumber { line: u64, cell: String },
    #[error(
        "line {line}: `{cell:.40}` mixes decimal points and commas with earlier numbers: use one mark, and no \
         separators of thousands"
    )]
    MixedMarks { line: u64, cell: String },
    #[error("it is past the limit of {MAX_ROWS} rows: shorten it")]
    TooLong,
    #[error("it has no rows of numbers: give the columns {}", .0.join(", "))]
    Empty(Vec<&'static str>),
}

struct Row {
    line: u64,
    cells: Vec<String>,
}

/// A cell as a number, if it is one. The decimal mark may be a comma.
fn number(cell: &str) -> Option<f64> {
    let cell = cell.replace('−', "-").replace(',', ".");
    cell.parse().ok().filter(|_| cell.contains(|c: char| c.is_ascii_digit()))
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    let reader =
        builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    reader.into_records().flatten().filter_map(move |record| {
        let cells = record.iter().map(|cell| cell.trim().trim_matches('"').trim().to_owned());
        let mut cells: Vec<String> =
            cells.filter(|cell| delimiter != b' ' || !cell.is_empty()).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        let line = record.position().map_or(0, csv::Position::line);
        let row = Row { line, cells };
        (!row.is_blank_or_comment()).then_some(row)
    })
}

impl Row {
    fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| number(cell).is_some()).count()
    }

    /// A spreadsheet's error, such as #N/A, starts like a comment but stands for a number.
    fn is_blank_or_comment(&self) -> bool {
        let is_error = |cell: &str| {
            cell.len() > 1
                && !cell.contains(|c: char| c.is_lowercase() || c.is_whitespace())
                && number(&cell[1..]).is_none()
        };
        self.cells
            .first()
            .is_none_or(|first| first.starts_with('#') && !(is_error(first) && self.numbers() > 0))
    }

    /// Where the wanted columns are, if this row names them all. A unit may follow each name.
    fn as_header<const N: usize>(&self, columns: &Columns<N>) -> Option<Vec<usize>> {
        let word = |cell: &String| {
            cell.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default().to_lowercase()
        };
        columns
            .iter()
            .map(|names| self.cells.iter().position(|cell| names.contains(&word(cell).as_str())))
            .collect()
    }
}

/// The rows of the wanted `columns`. Titles, a header and empty rows are passed over.
pub fn read<const N: usize>(text: &str, columns: &Columns<N>) -> Result<Vec<[f64; N]>, Error> {
    let wanted = columns.map(|names| names[0]).to_vec();
    let full_rows =
        |&delimiter: &u8| rows(text, delimiter).take(200).filter(|row| row.numbers() >= N).count();
    let delimiter = DELIMITERS.into_iter().rev().max_by_key(full_rows).unwrap_or(b',');
    let (mut places, mut table) = (None::<Vec<usize>>, Vec::new());
    let mut width = 0;
    let (mut has_point, mut has_comma) = (false, false);
    for row in rows(text, delimiter) {
        let line = row.line;
        // A row that is mostly numbers is data, so that a typo in the first is not taken for a title.
        if table.is_empty()
            && row.numbers() < N
            && 2 * row.numbers()
                < row.cells.len() + usize::from(places.is_none() && row.cells.len() < N)
        {
            if let Some(named) = row.as_header(columns) {
                (places, width) = (Some(named), row.cells.len());
            }
            continue;
        }
        let filled: Vec<usize> =
            (0..row.cells.len()).filter(|&k| !row.cells[k].is_empty()).collect();
        if places.is_none() && filled.len() != N {
            return Err(Error::Columns { line, found: filled.len(), wanted });
        }
        if places.is_some() && row.cells.len() > width {
            return Err(Error::WiderThanHeader(line));
        }
        let mut values = [0.0; N];
        for (value, &place) in values.iter_mut().zip(places.as_ref().unwrap_or(&filled)) {
            let cell = row.cells.get(place).map_or("", String::as_str);
            *value = number(cell)
                .filter(|value| value.is_finite())
                .ok_or_else(|| Error::NotANumber { line, cell: cell.to_owned() })?;
            (has_point, has_comma) =
                (has_point || cell.contains('.'), has_comma || cell.contains(','));
            if has_point && has_comma {
                return Err(Error::MixedMarks { line, cell: cell.to_owned() });
            }
        }
        table.push(values);
        if table.len() > MAX_ROWS {
            return Err(Error::TooLong);
        }
    }
    if table.is_empty() { Err(Error::Empty(wanted)) } else { Ok(table) }
}
