//! TOML and JSON, with serde's errors put in the user's terms.

use serde::de::DeserializeOwned;

use super::InputError;
use crate::limits::NESTING;
use crate::words::{printable, quoted, suggest};

/// Reads TOML whose top-level `version` is at most `newest`.
///
/// # Errors
/// Bad syntax, a missing or unknown version, a value of the wrong type, or an unknown key, for
/// which the nearest valid one is suggested.
pub fn from_toml<T: DeserializeOwned>(text: &str, newest: i64) -> Result<T, InputError> {
    let explain = |error: toml::de::Error, otherwise: &str| {
        let (message, remedy) = reword(error.message(), otherwise);
        InputError::at(text, error.span().map_or(0, |span| span.start), message, remedy)
    };
    if let Some(at) = nests_too_deep(text) {
        let message = format!("brackets are nested past the limit of {NESTING} levels");
        return Err(InputError::at(text, at, message, "close each list before the next"));
    }
    let table = toml::de::DeTable::parse(text)
        .map_err(|error| explain(error, "correct the TOML syntax at or before this line"))?;
    // A later version may have keys that this one does not know, so the version comes first.
    if let Some(value) = table.get_ref().get("version") {
        let line = InputError::at(text, value.span().start, "", "").line;
        let version = value.get_ref().as_integer().and_then(|number| number.as_str().parse().ok());
        let version = version.ok_or_else(|| {
            InputError::new(
                line,
                "the version is no whole number",
                format!("write version = {newest}"),
            )
        })?;
        InputError::unless_version(line, version, newest)?;
    }
    let versioned = table.get_ref().contains_key("version");
    let value = T::deserialize(toml::de::Deserializer::from(table))
        .map_err(|error| explain(error, "give this key a value of the expected kind"))?;
    let remedy = format!("start it with the line: version = {newest}");
    versioned.then_some(value).ok_or_else(|| InputError::new(1, "the file has no version", remedy))
}

/// The offset at which open brackets outside strings and comments pass [`NESTING`].
fn nests_too_deep(text: &str) -> Option<usize> {
    let (mut depth, mut until, mut escaped) = (0usize, None, false);
    text.bytes().position(|byte| {
        match (until, byte) {
            (_, b'\n') => until = None,
            (Some(end), _) if byte == end && !escaped => until = None,
            (Some(_), _) => {}
            (None, b'"' | b'\'') => until = Some(byte),
            (None, b'#') => until = Some(b'\n'),
            (None, b'[' | b'{') => depth += 1,
            (None, b']' | b'}') => depth = depth.saturating_sub(1),
            (None, _) => {}
        }
        escaped = until == Some(b'"') && byte == b'\\' && !escaped;
        depth > NESTING
    })
}

/// Turns one of serde's messages into a message and a remedy in the user's terms.
pub(crate) fn reword(message: &str, otherwise: &str) -> (String, String) {
    let names: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    match names.split_first() {
        Some((typed, valid)) if message.starts_with("unknown field") => {
            (format!("unknown key {}", quoted(typed)), suggest(typed, valid))
        }
        Some((typed, valid)) if message.starts_with("unknown variant") => {
            (format!("unknown value {}", quoted(typed)), suggest(typed, valid))
        }
        Some((key, _)) if message.starts_with("missing field") => {
            (format!("the key \"{key}\" is missing"), "add it".into())
        }
        _ => {
            let short: String = message.trim().chars().take(200).collect();
            let plain = short
                .replace("expected i32", "expected a whole number below 2147483648")
                .replace("expected i64", "expected a whole number")
                .replace("expected u32", "expected a whole number from 0 to 4294967295")
                .replace("expected u64", "expected a whole number, 0 or more")
                .replace("expected usize", "expected a whole number, 0 or more")
                .replace("expected f64", "expected a number")
                .replace("a sequence", "a list")
                .replace('\n', ": ");
            (printable(&plain).into_owned(), otherwise.into())
        }
    }
}
