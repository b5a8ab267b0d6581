//! Machine files: a built-in machine, with some of its parameters changed.

use std::collections::BTreeMap;

use toml::{Spanned, Value};
use wfm_emulator::Description;
use wfm_router::input::InputError;
use wfm_router::internal;

const VERSION: i64 = 1;

/// Reads a machine that is called `name` unless the file says otherwise.
pub(super) fn read(name: &str, text: &str) -> Result<Description, InputError> {
    let entries: BTreeMap<String, Spanned<Value>> = internal::from_toml(text, VERSION)?;
    let fault = |value: &Spanned<Value>, sentence: String| {
        InputError::from_sentence(text, value.span().start, sentence)
    };
    let word = |key: &str| {
        let checked = entries.get(key).map(|value| match value.get_ref().as_str() {
            Some(word) => Ok((value, word)),
            None => Err(fault(value, format!("{key} is no text; put it in double quotes"))),
        });
        checked.transpose()
    };
    let base = match word("base")? {
        Some((value, base)) => {
            base.parse::<Description>().map_err(|why| fault(value, why.into()))?
        }
        None => Description::prototype(),
    };
    let mut machine = base.named(word("name")?.map_or(name, |(_, name)| name));

    let mut keys = vec!["version", "name", "base"];
    keys.extend(Description::PARAMETERS.iter().map(|parameter| parameter.key));
    let mut in_order: Vec<_> = entries.iter().collect();
    in_order.sort_by_key(|(_, value)| value.span().start);
    for (key, value) in in_order {
        let set = match (keys.iter().position(|valid| valid == key), value.get_ref()) {
            (None, _) => Err(format!(
                "unknown key {}; {}",
                internal::quoted(key),
                internal::suggest(key, &keys)
            )),
            (Some(0..3), _) => Ok(()),
            (_, &Value::Integer(number)) => machine.set(key, number as f64).map_err(String::from),
            (_, &Value::Float(number)) => machine.set(key, number).map_err(String::from),
            _ => Err(format!("{key} is no number; write it without quotes or a unit")),
        };
        set.map_err(|sentence| fault(value, sentence))?;
    }
    Ok(machine)
}
