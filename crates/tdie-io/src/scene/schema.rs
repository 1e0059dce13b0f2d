//! The [keys](super::keys) as a JSON schema, for editors.

use serde_json::{Map, Value, json};

use super::item::Item;
use super::keys::{Form, Key, Presence, SCENE};

/// The JSON schema of the scene file, for editors.
pub fn schema() -> String {
    let mut schema = of_form(&SCENE);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "tdie scene".into();
    format!("{schema:#}")
}

fn of_form(form: &Form) -> Value {
    match form {
        Form::Number => json!({ "type": "number" }),
        Form::Positive => json!({ "type": "number", "exclusiveMinimum": 0 }),
        Form::NotNegative => json!({ "type": "number", "minimum": 0 }),
        Form::Between(least, limit) => {
            json!({ "type": "number", "minimum": least, "exclusiveMaximum": limit })
        }
        Form::AtLeast(least) => json!({ "type": "integer", "minimum": least }),
        Form::OneOf(values) => json!({ "enum": values }),
        Form::Whole => json!({ "type": "integer" }),
        Form::Text => json!({ "type": "string" }),
        Form::Flag => json!({ "type": "boolean" }),
        Form::Choice(names) => json!({ "enum": names }),
        Form::Array(count, inner) => {
            json!({ "type": "array", "items": of_form(inner), "minItems": count, "maxItems": count })
        }
        Form::List(Form::Text) => json!({ "type": "array", "items": of_form(&Form::Text) }),
        Form::List(inner) => {
            json!({ "anyOf": [{ "type": "array", "items": of_form(inner) }, of_form(inner)] })
        }
        Form::Table(keys) => of_table(None, keys.iter()),
        Form::OrTable(other, table) => json!({ "anyOf": [of_form(other), of_form(table)] }),
        Form::Tagged { tag, common, variants } => {
            let tables = variants.iter().map(|variant| {
                of_table(Some((tag, variant.name)), variant.keys.iter().chain(*common))
            });
            json!({ "oneOf": tables.collect::<Vec<_>>() })
        }
    }
}

fn of_table<'a>(tag: Option<(&'a str, &str)>, keys: impl Iterator<Item = &'a Key>) -> Value {
    let mut properties: Map<_, _> =
        tag.iter().map(|(tag, name)| ((*tag).to_owned(), json!({ "const": name }))).collect();
    let mut required: Vec<&str> = tag.iter().map(|(tag, _)| *tag).collect();
    for key in keys {
        let mut property = of_form(&key.form);
        property["description"] = key.about.into();
        match key.presence {
            Presence::Required => {
                if matches!(key.form, Form::List(_)) {
                    property["minItems"] = 1.into();
                }
                required.push(key.name);
            }
            Presence::Default(text) => property["default"] = Item::literal(text).to_json(),
            Presence::Optional => {}
        }
        properties.insert(key.name.to_owned(), property);
    }
    let rules = rules_between(&properties);
    let mut table = json!({ "type": "object", "properties": properties, "required": required, "additionalProperties": false });
    if !rules.is_empty() {
        table["allOf"] = rules.into();
    }
    table
}

/// What the keys of one table require of each other.
fn rules_between(keys: &Map<String, Value>) -> Vec<Value> {
    let has = |key: &str| json!({ "required": [key] });
    let wall_is = |walls: &[&str]| json!({ "properties": { "boundary": { "enum": walls } }, "required": ["boundary"] });
    let mut rules = Vec::new();
    if keys.contains_key("boundary") {
        rules.push(json!({ "if": wall_is(&["impedance"]), "then": has("admittance"), "else": { "not": has("admittance") } }));
        let has_parts =
            json!({ "required": ["part"], "properties": { "part": { "minItems": 1 } } });
        rules.push(json!({ "if": has_parts, "then": wall_is(&["hard", "impedance"]) }));
    }
    if keys.contains_key("probe_file") {
        rules.push(json!({ "dependencies": { "probe_columns": ["probe_file"], "probe_scale": ["probe_file"] } }));
    }
    rules
}
