//! Numbers in text, with decimal points or decimal commas.

use super::Error;

/// Also reads Fortran's 1.0D+00.
pub fn parse_number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| short(word)?.replace(['D', 'd'], "e").parse().ok())
}

/// A number with either decimal mark, or with a comma after it.
pub fn parse_with_comma(word: &str) -> Option<f64> {
    let word = word.strip_suffix(',').unwrap_or(word);
    word.parse().ok().or_else(|| parse_number(&short(word)?.replace(',', ".")))
}

/// A word that is short enough to be copied without a thought for memory.
fn short(word: &str) -> Option<&str> {
    (word.len() < 1000).then_some(word)
}

/// What a file's coordinates have shown of the meaning of their commas.
#[derive(Debug, Default)]
pub struct DecimalMarks {
    first_with_comma: Option<String>,
    has_point: bool,
    has_whole_number: bool,
    has_certain_comma: bool,
}

impl DecimalMarks {
    pub fn coordinate(&mut self, word: &str) -> Option<f64> {
        let number = parse_with_comma(word)?;
        match word.trim_end_matches(',').trim_start_matches(['-', '+']).split_once(',') {
            Some((before, after)) => {
                let may_be_thousands = (1..=3).contains(&before.len())
                    && !before.starts_with('0')
                    && after.len() == 3
                    && after.bytes().all(|byte| byte.is_ascii_digit());
                self.has_certain_comma |= !may_be_thousands;
                self.first_with_comma.get_or_insert_with(|| word.to_owned());
            }
            None if word.contains('.') => self.has_point = true,
            None => self.has_whole_number = true,
        }
        Some(number)
    }

    /// Refuses commas that may separate thousands, or two numbers.
    pub fn check(self) -> Result<(), Error> {
        let is_doubtful = self.has_point || (self.has_whole_number && !self.has_certain_comma);
        match self.first_with_comma.filter(|_| is_doubtful) {
            None => Ok(()),
            Some(word) => Err(Error::Unsupported {
                what: format!("the coordinate `{word}`, whose comma may not be a decimal comma,"),
                cure: "write all numbers with decimal points, and no separators of thousands",
            }),
        }
    }
}
