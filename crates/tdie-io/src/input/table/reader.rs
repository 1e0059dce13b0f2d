//! The rows of a table, and an account of how they were read.

use super::cells::{Cells, Delimiter, Line, lines, number};
use super::error::{Error, MAX_ROWS};
use super::layout::Layout;

/// Labels of a row that sums up the others, whatever its values.
const TOTALS: &str = "total totals subtotal sum sums summe gesamt gesamtergebnis ergebnis somme suma totale average avg mean mittelwert moyenne";
/// Labels of such a row that might also be a probe's own.
const EXTREMES: &str = "min max minimum maximum median std stdev sd count";

pub struct Row<const N: usize> {
    pub line: usize,
    pub values: [f64; N],
}

/// How a table was read.
#[derive(Debug, Default)]
pub struct Reading {
    /// The rows, the columns, and the lines that were passed over.
    pub account: String,
    pub warnings: Vec<String>,
    /// The unit that the header gives the lengths or times, in metres or seconds.
    pub unit: Option<f64>,
}

pub struct Table<const N: usize> {
    pub rows: Vec<Row<N>>,
    /// One for each row, or none.
    pub labels: Vec<String>,
    pub reading: Reading,
}

struct Reader<'a, const N: usize> {
    layout: &'a Layout<N>,
    table: Table<N>,
    passed_over: Vec<usize>,
    /// The fault of a line without numbers. It is a footer unless data follow it.
    footer: Option<Error>,
    has_point: bool,
    has_comma: bool,
}

fn is_one_of(list: &str, cell: &str) -> bool {
    let lower = cell.to_lowercase();
    let word = lower.trim_start_matches("grand ").trim_end_matches([':', '.']);
    list.split(' ').any(|known| known == word)
}

impl<const N: usize> Reader<'_, N> {
    fn values(&self, line: usize, row: &Cells) -> Result<[f64; N], Error> {
        let layout = self.layout;
        if row.has_open_quote {
            return Err(Error::UnclosedQuote(line));
        }
        let mut values = [0.0; N];
        for (value, &column) in values.iter_mut().zip(&layout.columns) {
            let cell = row.get(column);
            *value = number(cell).ok_or_else(|| match column < row.cells.len() {
                true => Error::NotANumber { line, cell: cell.to_owned() },
                false => Error::Columns {
                    line,
                    found: row.cells.len(),
                    expected: layout.numeric.last().map_or(N, |k| k + 1),
                },
            })?;
        }
        // A cell too many or too few shifts the others.
        let is_stray = |k: usize| {
            !layout.numeric.contains(&k) && Some(k) != layout.label && number(row.get(k)).is_some()
        };
        let is_short = layout.delimiter == Delimiter::Spaces
            && layout.numeric.iter().any(|&k| k >= row.cells.len());
        if !layout.headings.is_empty()
            && row.cells.len() > layout.headings.len()
            && row.numbers() > layout.numeric.len()
        {
            Err(Error::WiderThanHeader(line))
        } else if is_short || layout.headings.is_empty() && (0..row.cells.len()).any(is_stray) {
            Err(Error::Columns {
                line,
                found: row.cells.len(),
                expected: layout.numeric.last().map_or(N, |k| k + 1),
            })
        } else {
            Ok(values)
        }
    }

    /// Whether a row is a spreadsheet's summary of those above it.
    fn is_summary(&self, row: &Cells) -> bool {
        let says = |list| {
            row.cells
                .iter()
                .any(|cell| cell.starts_with(char::is_alphabetic) && is_one_of(list, cell))
        };
        // An extreme or a count repeats no point, and follows at least two.
        says(TOTALS)
            || self.table.rows.len() >= 2
                && says(EXTREMES)
                && (0..N).all(|k| self.is_statistic(k, row.get(self.layout.columns[k])))
    }

    fn is_statistic(&self, quantity: usize, cell: &str) -> bool {
        let Some(given) = number(cell) else { return true };
        let mut values: Vec<f64> = self.table.rows.iter().map(|row| row.values[quantity]).collect();
        values.sort_by(f64::total_cmp);
        let (count, last) = (values.len() as f64, values.len() - 1);
        let mean = values.iter().sum::<f64>() / count;
        let squares = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>();
        let median = 0.5 * (values[last / 2] + values[last.div_ceil(2)]);
        let statistics = [
            values[0],
            values[last],
            median,
            count,
            (squares / count).sqrt(),
            (squares / (count - 1.0)).sqrt(),
        ];
        statistics
            .iter()
            .any(|statistic| (statistic - given).abs() <= 5e-3 * (values[last] - values[0]))
    }

    fn add(&mut self, line: Line, header: Option<&str>) -> Result<(), Error> {
        let row = self.layout.delimiter.split_row(line.text);
        let is_data =
            !line.is_comment && line.number >= self.layout.first && Some(line.text) != header;
        if !is_data || self.is_summary(&row) {
            if is_data {
                let label = row.cells.iter().find(|cell| cell.starts_with(char::is_alphabetic));
                let warning = format!(
                    "line {} (`{}`) sums up the other rows, and is passed over",
                    line.number,
                    label.map_or("", String::as_str)
                );
                self.table
                    .reading
                    .warnings
                    .extend((self.table.reading.warnings.len() < 5).then_some(warning));
            }
            self.passed_over
                .extend((Some(line.number) != self.layout.header).then_some(line.number));
            return Ok(());
        }
        let values = match self.values(line.number, &row) {
            Err(fault)
                if row.numbers() == 0
                    && line
                        .text
                        .trim_start()
                        .starts_with(|c: char| !c.is_ascii_digit() && c != '-')
                    && row.cells.len() < N =>
            {
                self.footer.get_or_insert(fault);
                self.passed_over.push(line.number);
                return Ok(());
            }
            values => self.footer.take().map_or(values, Err)?,
        };
        for cell in self.layout.columns.map(|column| row.get(column)) {
            (self.has_point, self.has_comma) =
                (self.has_point || cell.contains('.'), self.has_comma || cell.contains(','));
            if self.has_point && self.has_comma {
                return Err(Error::MixedMarks { line: line.number, cell: cell.to_owned() });
            }
        }
        self.table.rows.push(Row { line: line.number, values });
        self.table.labels.extend(self.layout.label.map(|column| row.get(column).to_owned()));
        if self.table.rows.len() > MAX_ROWS { Err(Error::TooLong) } else { Ok(()) }
    }

    fn account(&self) -> String {
        let layout = self.layout;
        let column = |quantity: String, k: usize| match layout.headings.get(k) {
            Some(heading) => format!(
                "{quantity} from column {} (`{:.24}`)",
                k + 1,
                heading.text.escape_debug().to_string()
            ),
            None => format!("{quantity} from column {}", k + 1),
        };
        let used = layout
            .form
            .iter()
            .zip(layout.columns)
            .map(|(quantity, k)| column(format!("{quantity:?}").to_lowercase(), k));
        let used: Vec<String> =
            used.chain(layout.label.map(|k| column("labels".to_owned(), k))).collect();
        let width = layout.headings.len().max(layout.numeric.last().map_or(0, |k| k + 1));
        let unused = (0..width)
            .filter(|k| !layout.columns.contains(k) && Some(*k) != layout.label)
            .map(|k| k + 1);
        let passed = [listed("column", unused.collect()), listed("line", self.passed_over.clone())];
        let passed: Vec<String> = passed.into_iter().flatten().collect();
        let passed = if passed.is_empty() { "nothing".to_owned() } else { passed.join(" and ") };
        let rows = self.table.rows.len();
        format!(
            "{rows} row{}; {}; passed over {passed}",
            if rows == 1 { "" } else { "s" },
            used.join(", ")
        )
    }
}

fn listed(noun: &str, numbers: Vec<usize>) -> Option<String> {
    let shown: Vec<String> = numbers.iter().take(8).map(usize::to_string).collect();
    match numbers.len() {
        0 => None,
        1 => Some(format!("{noun} {}", shown[0])),
        2..=8 => Some(format!("{noun}s {}", shown.join(", "))),
        count => Some(format!("{count} {noun}s ({}, …)", shown.join(", "))),
    }
}

pub fn read<const N: usize>(
    text: &str,
    layout: &Layout<N>,
    names: &'static str,
) -> Result<Table<N>, Error> {
    let table = Table { rows: Vec::new(), labels: Vec::new(), reading: Reading::default() };
    let mut reader = Reader {
        layout,
        table,
        passed_over: Vec::new(),
        footer: None,
        has_point: false,
        has_comma: false,
    };
    // Files that were joined repeat their header.
    let header = lines(text)
        .find(|line| Some(line.number) >= layout.header)
        .filter(|_| layout.header.is_some());
    lines(text).try_for_each(|line| reader.add(line, header.map(|header| header.text)))?;
    if reader.table.rows.is_empty() {
        return Err(Error::Empty(names));
    }
    reader.table.reading.account = reader.account();
    Ok(reader.table)
}
