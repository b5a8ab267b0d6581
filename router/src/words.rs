//! Users' names inside our sentences, and suggestions after a typo.

use std::borrow::Cow;

use crate::ValueError;

/// Users' text made safe for a terminal: control and direction characters are spelled out.
pub fn printable(text: &str) -> Cow<'_, str> {
    let unsafe_char =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(unsafe_char) {
        return Cow::Borrowed(text);
    }
    let spell = |c: char| if unsafe_char(c) { c.escape_default().to_string() } else { c.into() };
    Cow::Owned(text.chars().map(spell).collect())
}

/// Users' text inside a message: printable, in quotes, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}…\"", printable(&text[..end])),
        None => format!("\"{}\"", printable(text)),
    }
}

/// The one of `names` that `typed` is most likely a slip for, if any is close.
pub fn nearest<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed: String = typed.chars().take(100).flat_map(char::to_lowercase).collect();
    let distance = |name: &str| {
        let name = name.to_lowercase();
        let edits = strsim::damerau_levenshtein(&typed, &name);
        let abbreviates = typed.len() > 2 && name.starts_with(&typed);
        (edits <= typed.chars().count().div_ceil(3) || abbreviates).then_some(edits)
    };
    let close = names.into_iter().filter_map(|name| Some((distance(name)?, name)));
    close.min_by_key(|&(edits, _)| edits).map(|(_, name)| name)
}

/// A remedy for a mistyped name: the nearest valid one, and the list of all.
pub fn suggest(typed: &str, names: &[&str]) -> String {
    let all = names.join(", ");
    match nearest(typed, names.iter().copied()) {
        Some(name) => format!("did you mean \"{name}\"? Valid names: {all}"),
        None => format!("use one of: {all}"),
    }
}

/// The choice that is called `typed`, in any letter case.
///
/// # Errors
/// A sentence that calls it an unknown `what`, and suggests a valid name.
pub fn choose<'a, T>(
    what: &str,
    typed: &str,
    choices: impl IntoIterator<Item = (&'a str, T)>,
) -> Result<T, ValueError> {
    let mut names = Vec::new();
    for (name, choice) in choices {
        if name.eq_ignore_ascii_case(typed) {
            return Ok(choice);
        }
        names.push(name);
    }
    Err(format!("unknown {what} {}; {}", quoted(typed), suggest(typed, &names)).into())
}

/// "a", "a and b", "a, b and c", or the first `most` and a count of the rest.
pub fn list(items: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > most + 1 {
        let more = items.drain(most..).count();
        items.push(format!("{more} more"));
    }
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}
