//! TOML values that remember where they stand in the file.

use std::fmt::Display;
use std::ops::Range;

use tdie_solver::Point;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::diagnostic::Diagnostic;
use crate::formula::Formula;

#[derive(Debug, Clone)]
pub struct Item {
    pub value: Value,
    /// None for a default.
    pub span: Option<Range<usize>>,
}

#[derive(Debug, Clone)]
pub enum Value {
    Number(f64),
    Text(String),
    Flag(bool),
    Date,
    List(Vec<Item>),
    Table(Vec<Entry>),
}

#[derive(Debug, Clone)]
pub struct Entry {
    pub key: String,
    pub key_span: Option<Range<usize>>,
    pub item: Item,
    /// Whether the value is the one that the key has when it is absent.
    pub is_default: bool,
}

impl Item {
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let table = DeTable::parse(text).map_err(|error| Diagnostic {
            message: format!("this is not valid TOML: {}", error.message()),
            span: error.span(),
        })?;
        Ok(Self { value: convert(&DeValue::Table(table.into_inner()), true), span: None })
    }

    /// A default, from the TOML of one value.
    pub fn literal(text: &str) -> Self {
        let value = DeValue::parse(text).expect("defaults are valid TOML");
        Self { value: convert(value.get_ref(), false), span: None }
    }

    pub fn refuse(&self, message: impl Display) -> Diagnostic {
        Diagnostic { message: message.to_string(), span: self.span.clone() }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        let Value::Table(entries) = &self.value else { return None };
        entries.iter().find(|entry| entry.key == key).map(|entry| &entry.item)
    }

    pub fn need(&self, key: &str) -> Result<&Self, Diagnostic> {
        self.get(key).ok_or_else(|| self.refuse(format_args!("`{key}` is missing: add it")))
    }

    /// The value of `key`, if it is there, as `read` reads it.
    pub fn optional<'a, T>(
        &'a self,
        key: &str,
        read: impl FnOnce(&'a Self) -> Result<T, Diagnostic>,
    ) -> Result<Option<T>, Diagnostic> {
        self.get(key).map(read).transpose()
    }

    pub fn expected(&self, wanted: impl Display) -> Diagnostic {
        let found = match &self.value {
            Value::Number(number) => number.to_string(),
            Value::Text(_) => "text in quotes".to_owned(),
            Value::Flag(flag) => flag.to_string(),
            Value::Date => "a date".to_owned(),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Table(_) => "a table".to_owned(),
        };
        self.refuse(format_args!("expected {wanted}, but found {found}"))
    }

    pub fn number(&self) -> Result<f64, Diagnostic> {
        match self.value {
            Value::Number(number) if number.is_finite() => Ok(number),
            _ => Err(self.expected("a finite number")),
        }
    }

    pub fn positive(&self) -> Result<f64, Diagnostic> {
        let number = self.number()?;
        if number > 0.0 { Ok(number) } else { Err(self.expected("a positive number")) }
    }

    pub fn whole(&self) -> Result<i32, Diagnostic> {
        match self.value {
            Value::Number(number) if number == f64::from(number as i32) => Ok(number as i32),
            _ => Err(self.expected("a whole number below the limit of 2e9")),
        }
    }

    pub fn count(&self) -> Result<usize, Diagnostic> {
        let whole = self.whole()?;
        if whole > 0 { Ok(whole as usize) } else { Err(self.expected("a positive whole number")) }
    }

    pub fn index(&self) -> Result<usize, Diagnostic> {
        usize::try_from(self.whole()?).map_err(|_| self.expected("an index from 0"))
    }

    pub fn flag(&self) -> Result<bool, Diagnostic> {
        match self.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.expected("true or false")),
        }
    }

    pub fn text(&self) -> Result<&str, Diagnostic> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.expected("text in quotes")),
        }
    }

    pub fn formula(&self, variables: &[&str]) -> Result<Formula, Diagnostic> {
        let text = self.text()?;
        Formula::parse(text, variables).map_err(|error| {
            // Without escapes or line breaks, the text lies in the file just after its quote.
            let span = self.span.clone().map(|span| {
                if span.len() == text.len() + 2 {
                    span.start + 1 + error.at..span.start + 2 + error.at
                } else {
                    span
                }
            });
            Diagnostic { message: format!("in the formula: {}", error.message), span }
        })
    }

    pub fn list(&self) -> Result<&[Self], Diagnostic> {
        match &self.value {
            Value::List(items) => Ok(items),
            _ => Err(self.expected("a list in square brackets")),
        }
    }

    /// The list under `key`, which may be absent.
    pub fn tables(&self, key: &str) -> Result<&[Self], Diagnostic> {
        Ok(self.optional(key, Self::list)?.unwrap_or_default())
    }

    pub fn array<T: Copy + Default, const N: usize>(
        &self,
        read: impl Fn(&Self) -> Result<T, Diagnostic>,
    ) -> Result<[T; N], Diagnostic> {
        let items = self.list().ok().filter(|items| items.len() == N);
        let items = items.ok_or_else(|| self.expected(format_args!("a list of {N} numbers")))?;
        let mut values = [T::default(); N];
        for (value, item) in values.iter_mut().zip(items) {
            *value = read(item)?;
        }
        Ok(values)
    }

    pub fn point(&self) -> Result<Point, Diagnostic> {
        self.array(Self::number)
    }

    /// The JSON without defaults and names of files, so that it stays the same when later versions
    /// add keys, and when files move.
    pub fn without_defaults(&self) -> serde_json::Value {
        match &self.value {
            Value::List(items) => items.iter().map(Self::without_defaults).collect(),
            Value::Table(entries) => {
                let given = entries.iter().filter(|entry| !entry.is_default && entry.key != "file");
                given.map(|entry| (entry.key.clone(), entry.item.without_defaults())).collect()
            }
            _ => self.to_json(),
        }
    }

    pub fn to_json(&self) -> serde_json::Value {
        match &self.value {
            Value::Number(number) if *number == f64::from(*number as i32) => {
                (*number as i32).into()
            }
            Value::Number(number) => (*number).into(),
            Value::Text(text) => text.as_str().into(),
            Value::Flag(flag) => (*flag).into(),
            Value::Date => serde_json::Value::Null,
            Value::List(items) => items.iter().map(Self::to_json).collect(),
            Value::Table(entries) => {
                entries.iter().map(|entry| (entry.key.clone(), entry.item.to_json())).collect()
            }
        }
    }
}

fn convert(value: &DeValue, in_file: bool) -> Value {
    let item = |value: &Spanned<DeValue>| Item {
        value: convert(value.get_ref(), in_file),
        span: in_file.then(|| value.span()),
    };
    match value {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(whole) => Value::Number(
            i128::from_str_radix(whole.as_str(), whole.radix()).map_or(f64::INFINITY, |n| n as f64),
        ),
        DeValue::Float(real) => Value::Number(real.as_str().parse().unwrap_or(f64::NAN)),
        DeValue::Boolean(flag) => Value::Flag(*flag),
        DeValue::Datetime(_) => Value::Date,
        DeValue::Array(values) => Value::List(values.iter().map(item).collect()),
        DeValue::Table(table) => Value::Table(
            table
                .iter()
                .map(|(key, value)| Entry {
                    key: key.get_ref().to_string(),
                    key_span: in_file.then(|| key.span()),
                    item: item(value),
                    is_default: false,
                })
                .collect(),
        ),
    }
}
