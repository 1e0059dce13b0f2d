//! A fault in a scene file, shown with the line that has it.

use std::ops::Range;
use std::path::Path;

use crate::error::Error;

/// Characters of a long line that are shown on either side of the fault.
const CONTEXT: usize = 60;

/// What is wrong with a scene, and where.
#[derive(Debug)]
pub struct Diagnostic {
    pub message: String,
    /// Bytes of the file.
    pub span: Option<Range<usize>>,
}

impl Diagnostic {
    /// The message, then the line with the fault underlined.
    pub fn render(&self, path: &Path, text: &str, refusal: Option<tdie_solver::Error>) -> Error {
        let refusal = refusal.map(Box::new);
        let message = printable(self.message.chars());
        let Some(span) = &self.span else {
            return Error::Scene {
                message,
                line: None,
                excerpt: format!("\n  --> {}", path.display()),
                refusal,
            };
        };
        let (before, after) = text.split_at(text.floor_char_boundary(span.start));
        let number = before.matches('\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.lines().next().unwrap_or_default();
        let column = before.chars().count();
        let lead = printable(before.chars().skip(column.saturating_sub(CONTEXT)));
        let rest = printable(after.chars().take(CONTEXT));
        let marked = after.char_indices().take_while(|(at, _)| *at < span.len()).count();
        let margin = " ".repeat(number.to_string().len());
        let excerpt = format!(
            "\n {margin}--> {}:{number}:{}\n {number} | {lead}{rest}\n {margin} | {}{}",
            path.display(),
            column + 1,
            " ".repeat(column.min(CONTEXT)),
            "^".repeat(marked.clamp(1, CONTEXT)),
        );
        Error::Scene { message, line: Some(number), excerpt, refusal }
    }
}

/// Control characters from a file must not reach the terminal.
fn printable(characters: impl Iterator<Item = char>) -> String {
    characters.map(|character| if character.is_control() { ' ' } else { character }).collect()
}
