//! Parsing a formula, by recursive descent over this grammar, in which a power binds tighter than a sign before it:
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ "^" signed ]
//! atom    = number | name | name "(" sum [ "," sum ] ")" | "(" sum ")"
//! ```

use std::f64::consts::{E, PI};

use super::functions::{ADD, BINARY, DIVIDE, MULTIPLY, NEGATE, POWER, SUBTRACT, UNARY};
use super::program::{Formula, Operation};

/// The deepest nesting of a formula.
const MAX_DEPTH: usize = 64;
const MAX_LENGTH: usize = 20_000;
const MINUS: [&str; 2] = ["-", "−"];

/// A fault in a formula.
#[derive(Debug)]
pub struct SyntaxError {
    /// The byte of the text where it is.
    pub at: usize,
    pub message: String,
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    variables: &'a [&'a str],
    formula: Formula,
    height: usize,
    nesting: usize,
}

impl Formula {
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self, SyntaxError> {
        let formula = Formula { operations: Vec::new(), depth: 0 };
        let mut parser = Parser { text, rest: text, variables, formula, height: 0, nesting: 0 };
        if text.len() > MAX_LENGTH {
            return Err(parser
                .error(format!("it is past the limit of {MAX_LENGTH} characters: shorten it")));
        }
        parser.sum()?;
        match parser.rest.chars().next() {
            None => Ok(parser.formula),
            Some(')') => Err(parser.error("this `)` closes nothing: remove it, or add its `(`")),
            Some(',') => {
                Err(parser.error("a comma cannot stand here: write decimals with a point"))
            }
            Some(_) => Err(parser.error("an operator is missing here: write products with `*`")),
        }
    }
}

impl Parser<'_> {
    fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError { at: self.text.len() - self.rest.len(), message: message.into() }
    }

    /// Moves past one of `symbols`, if one comes next.
    fn eat(&mut self, symbols: &[&str]) -> bool {
        self.rest = self.rest.trim_start();
        let after = symbols.iter().find_map(|symbol| self.rest.strip_prefix(symbol));
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn expect(&mut self, symbol: &str) -> Result<(), SyntaxError> {
        if self.eat(&[symbol]) {
            Ok(())
        } else {
            Err(self.error(format!("an operator or `{symbol}` is missing here")))
        }
    }

    fn emit(&mut self, operation: Operation) {
        match operation {
            Operation::Constant(_) | Operation::Variable(_) => self.height += 1,
            Operation::Unary(_) => {}
            Operation::Binary(_) => self.height -= 1,
        }
        self.formula.depth = self.formula.depth.max(self.height);
        self.formula.operations.push(operation);
    }

    fn sum(&mut self) -> Result<(), SyntaxError> {
        self.product()?;
        while let Some(operator) =
            self.eat(&["+"]).then_some(&ADD).or_else(|| self.eat(&MINUS).then_some(&SUBTRACT))
        {
            self.product()?;
            self.emit(Operation::Binary(operator));
        }
        Ok(())
    }

    fn product(&mut self) -> Result<(), SyntaxError> {
        self.signed()?;
        while let Some(operator) = self
            .eat(&["*", "·", "×"])
            .then_some(&MULTIPLY)
            .or_else(|| self.eat(&["/"]).then_some(&DIVIDE))
        {
            self.signed()?;
            self.emit(Operation::Binary(operator));
        }
        Ok(())
    }

    fn signed(&mut self) -> Result<(), SyntaxError> {
        self.nesting += 1;
        if self.nesting > MAX_DEPTH {
            return Err(self
                .error(format!("it is nested past the limit of {MAX_DEPTH} levels: simplify it")));
        }
        if self.eat(&MINUS) {
            self.signed()?;
            self.emit(Operation::Unary(&NEGATE));
        } else if self.eat(&["+"]) {
            self.signed()?;
        } else {
            self.atom()?;
            if self.eat(&["^", "**"]) {
                self.signed()?;
                self.emit(Operation::Binary(&POWER));
            }
        }
        self.nesting -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Result<(), SyntaxError> {
        if self.eat(&["("]) {
            self.sum()?;
            return self.expect(")");
        }
        match self.rest.chars().next() {
            Some('0'..='9' | '.') => self.number(),
            Some(letter) if letter.is_alphabetic() => self.name(),
            _ => Err(self.error("a number, a name or `(` is missing here")),
        }
    }

    fn number(&mut self) -> Result<(), SyntaxError> {
        let mut after = self.rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        if let Some(exponent) = after.strip_prefix(['e', 'E']) {
            let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            let end = digits.trim_start_matches(|c: char| c.is_ascii_digit());
            after = if end.len() < digits.len() { end } else { after };
        }
        let word = &self.rest[..self.rest.len() - after.len()];
        let value = word.parse().ok().filter(|value: &f64| value.is_finite());
        let value = value.ok_or_else(|| self.error(format!("`{word}` is not a finite number")))?;
        self.rest = after;
        self.emit(Operation::Constant(value));
        Ok(())
    }

    fn name(&mut self) -> Result<(), SyntaxError> {
        let after = self.rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let name = self.rest[..self.rest.len() - after.len()].to_lowercase();
        let variable =
            || self.variables.iter().position(|known| *known == name).map(Operation::Variable);
        let operation = match name.as_str() {
            "pi" | "π" => Some(Operation::Constant(PI)),
            "e" => Some(Operation::Constant(E)),
            _ => variable()
                .or(UNARY.iter().find(|function| function.name == name).map(Operation::Unary))
                .or(BINARY.iter().find(|function| function.name == name).map(Operation::Binary)),
        };
        let operation = operation.ok_or_else(|| {
            let functions = UNARY.iter().map(|f| f.name).chain(BINARY.iter().map(|f| f.name));
            let known: Vec<&str> =
                self.variables.iter().copied().chain(["pi", "e"]).chain(functions).collect();
            self.error(format!("`{name}` is unknown: use {}", known.join(", ")))
        })?;
        self.rest = after;
        if matches!(operation, Operation::Unary(_) | Operation::Binary(_)) {
            self.expect("(")?;
            self.sum()?;
            if matches!(operation, Operation::Binary(_)) {
                self.expect(",")?;
                self.sum()?;
            }
            self.expect(")")?;
        }
        self.emit(operation);
        Ok(())
    }
}
