//! Validating a scene against its [keys](super::keys): no unknown names, nothing missing, defaults filled
//! in, and names in lower case.

use super::diagnostic::Diagnostic;
use super::item::{Entry, Item, Value};
use super::keys::{Form, Key, Presence};

/// `place` names the item in messages.
pub fn validate(item: &mut Item, form: &Form, place: &str) -> Result<(), Diagnostic> {
    match form {
        Form::Number | Form::Positive | Form::NotNegative | Form::Between(..) => {
            item.number().map(drop)
        }
        Form::Flag => item.flag().map(drop),
        Form::Text => item.text().map(drop),
        Form::Whole | Form::AtLeast(_) | Form::OneOf(_) => item.whole().map(drop),
        Form::Choice(names) => choose(item, names, place).map(drop),
        Form::Array(count, inner) => match &mut item.value {
            Value::List(items) if items.len() == *count => {
                items.iter_mut().try_for_each(|item| validate(item, inner, place))
            }
            _ => Err(item.expected(format_args!(
                "a list of {count} {} for {place}",
                if matches!(inner, Form::Array(..)) { "vectors" } else { "numbers" }
            ))),
        },
        Form::List(inner) => {
            // A lone table, point or number stands for a list of one.
            let lone = match (&item.value, inner) {
                (Value::List(items), Form::Array(..)) => {
                    items.first().is_some_and(|i| i.number().is_ok())
                }
                (Value::Number(_), Form::NotNegative) => true,
                (value, _) => matches!(value, Value::Table(_)),
            };
            if lone {
                item.value = Value::List(vec![item.clone()]);
            }
            match &mut item.value {
                Value::List(items) => {
                    items.iter_mut().try_for_each(|item| validate(item, inner, place))
                }
                _ => Err(item.expected(format_args!("a list for {place}"))),
            }
        }
        Form::Table(keys) => {
            entries(item, place)?;
            validate_table(item, &keys.iter().collect::<Vec<_>>(), None, place)
        }
        Form::OrTable(_, table) if matches!(item.value, Value::Table(_)) => {
            validate(item, table, place)
        }
        Form::OrTable(other, _) => validate(item, other, place),
        Form::Tagged { tag, common, variants } => {
            let names: Vec<&str> = variants.iter().map(|variant| variant.name).collect();
            let Some(entry) = entries(item, place)?.iter_mut().find(|entry| entry.key == *tag)
            else {
                let names = listed(&names);
                return Err(item.refuse(format_args!("{place} needs a `{tag}`: one of {names}")));
            };
            let variant = &variants[choose(&mut entry.item, &names, &format!("`{tag}`"))?];
            let keys: Vec<&Key> = variant.keys.iter().chain(*common).collect();
            validate_table(item, &keys, Some(tag), &format!("{place} of {tag} `{}`", variant.name))
        }
    }
}

/// The entries of a table, with their keys in lower case.
fn entries<'a>(item: &'a mut Item, place: &str) -> Result<&'a mut Vec<Entry>, Diagnostic> {
    let diagnostic = item.expected(format_args!("a table of keys for {place}"));
    let Value::Table(entries) = &mut item.value else { return Err(diagnostic) };
    entries.iter_mut().for_each(|entry| entry.key.make_ascii_lowercase());
    Ok(entries)
}

fn validate_table(
    item: &mut Item,
    keys: &[&Key],
    tag: Option<&str>,
    place: &str,
) -> Result<(), Diagnostic> {
    let span = item.span.clone();
    let entries = entries(item, place)?;
    let names: Vec<&str> = tag.into_iter().chain(keys.iter().map(|key| key.name)).collect();
    for (index, entry) in entries.iter().enumerate() {
        let is_absorption =
            ["absorption", "absorption_coefficient", "alpha", "impedance", "reflection"]
                .contains(&entry.key.as_str());
        let message = if is_absorption && names.contains(&"admittance") {
            format!(
                "unknown key `{}` in {place}: give `admittance`. It is ρc/Z, or for the coefficients of a data sheet \
                 admittance = {{ absorption = [[125, 0.1], [250, 0.3]] }}, with boundary = \"impedance\"",
                entry.key
            )
        } else if !names.contains(&entry.key.as_str()) {
            format!("unknown key `{}` in {place}: {}", entry.key, suggestion(&entry.key, &names))
        } else if entries[..index].iter().any(|earlier| earlier.key == entry.key) {
            format!("`{}` is given twice in {place}: remove one", entry.key)
        } else {
            continue;
        };
        return Err(Diagnostic { message, span: entry.key_span.clone() });
    }
    for key in keys {
        let Key { name, about, .. } = key;
        match (entries.iter().any(|entry| entry.key == *name), key.presence) {
            (false, Presence::Required) => {
                return Err(Diagnostic {
                    message: format!("{place} needs `{name}`: {about}"),
                    span,
                });
            }
            (false, Presence::Default(text)) => {
                entries.push(Entry {
                    key: (*name).to_owned(),
                    key_span: None,
                    item: Item::literal(text),
                    is_default: true,
                });
            }
            _ => {}
        }
        if let Some(entry) = entries.iter_mut().find(|entry| entry.key == *name) {
            validate(&mut entry.item, &key.form, &format!("`{name}`"))?;
            let equals = |text| Item::literal(text).to_json() == entry.item.to_json();
            entry.is_default = matches!(key.presence, Presence::Default(text) if equals(text));
        }
    }
    entries.sort_by_key(|entry| names.iter().position(|name| *name == entry.key));
    Ok(())
}

fn choose(item: &mut Item, names: &[&str], place: &str) -> Result<usize, Diagnostic> {
    let text = item.text()?.trim().to_ascii_lowercase();
    let index = names.iter().position(|name| *name == text).ok_or_else(|| {
        item.refuse(format_args!("{place} cannot be `{text}`: {}", suggestion(&text, names)))
    })?;
    item.value = Value::Text(text);
    Ok(index)
}

fn suggestion(given: &str, names: &[&str]) -> String {
    let likeness = |name: &str| strsim::jaro_winkler(given, name);
    match names.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.75 => format!("did you mean `{nearest}`?"),
        _ => format!("use one of {}", listed(names)),
    }
}

fn listed(names: &[&str]) -> String {
    names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}
