//! From lines of text to cells, and from cells to numbers.

use std::borrow::Cow;
use std::mem::take;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Delimiter {
    Mark(char),
    /// Any run of white space, no-break spaces included.
    Spaces,
}

/// In order of preference. A comma comes late because it may be a decimal mark.
pub const DELIMITERS: [Delimiter; 5] = [
    Delimiter::Mark(';'),
    Delimiter::Mark('\t'),
    Delimiter::Mark('|'),
    Delimiter::Mark(','),
    Delimiter::Spaces,
];

/// A line that is not blank.
#[derive(Debug, Clone, Copy)]
pub struct Line<'a> {
    /// Counted from 1.
    pub number: usize,
    /// Without the mark of a comment.
    pub text: &'a str,
    pub is_comment: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Cells {
    /// Without the empty ones at the end.
    pub cells: Vec<String>,
    pub has_open_quote: bool,
}

pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let is_blank = |text: &str| text.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c));
    (1..).zip(text.lines()).filter(move |(_, text)| !is_blank(text)).map(|(number, text)| {
        let start = text.trim_start();
        let comment = ["#", "%", "//", "\"#"].iter().find_map(|mark| start.strip_prefix(mark));
        match comment.filter(|_| !is_missing_value(start)) {
            Some(comment) => {
                Line { number, text: comment.trim_start_matches(['#', '%']), is_comment: true }
            }
            None => Line { number, text, is_comment: false },
        }
    })
}

/// Whether `text` starts with a spreadsheet's error, such as #N/A or #DIV/0!, or with a NaN.
pub fn is_missing_value(text: &str) -> bool {
    let word =
        text.split(|c: char| c.is_whitespace() || ",;|".contains(c)).next().unwrap_or_default();
    let is_error = word.starts_with('#')
        && !word.contains(char::is_lowercase)
        && (word.ends_with(['!', '?']) || ["#N/A", "#NV", "#N/D", "#N/B"].contains(&word));
    is_error || ["nan", "na", "n/a", "inf", "-inf", "null"].contains(&word.to_lowercase().as_str())
}

/// A cell as a number, if it is one. The decimal mark may be a comma, and the exponent's a D.
pub fn number(cell: &str) -> Option<f64> {
    let plain = match cell.contains(['−', '–', ',', 'd', 'D']) {
        true => Cow::from(cell.replace(['−', '–'], "-").replace(',', ".").replace(['d', 'D'], "e")),
        false => Cow::from(cell),
    };
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

impl Delimiter {
    fn matches(self, character: char) -> bool {
        match self {
            Self::Mark(mark) => character == mark,
            Self::Spaces => character.is_whitespace(),
        }
    }

    /// A quotation mark counts only at the start of a cell, so that one for inches is plain text.
    pub fn split(self, text: &str) -> Cells {
        let (mut cells, mut cell, mut is_quoted) = (Vec::new(), String::new(), false);
        let mut characters = text.chars().peekable();
        while let Some(character) = characters.next() {
            match character {
                '"' if is_quoted && characters.next_if_eq(&'"').is_some() => cell.push('"'),
                '"' if is_quoted => is_quoted = false,
                '"' if cell.chars().all(char::is_whitespace) => {
                    (is_quoted, cell) = (true, String::new())
                }
                _ if !is_quoted && self.matches(character) => cells.push(take(&mut cell)),
                _ => cell.push(character),
            }
        }
        cells.push(cell);
        let is_padding = |c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}';
        cells.iter_mut().for_each(|cell| *cell = cell.trim_matches(is_padding).to_owned());
        cells.retain(|cell| self != Self::Spaces || !cell.is_empty());
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Cells { cells, has_open_quote: is_quoted }
    }

    /// As [`Delimiter::split`], but the words of a label stay together between spaces.
    pub fn split_row(self, text: &str) -> Cells {
        let mut row = self.split(text);
        if self == Self::Spaces {
            row.cells.dedup_by(|later, earlier| {
                let are_words = [&*earlier, &*later]
                    .iter()
                    .all(|cell| cell.starts_with(char::is_alphabetic) && !is_missing_value(cell));
                are_words.then(|| *earlier = format!("{earlier} {later}")).is_some()
            });
        }
        row
    }
}

impl Cells {
    pub fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| number(cell).is_some()).count()
    }

    pub fn get(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}
