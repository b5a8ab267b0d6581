//! What every reader of users' text shares: decoding, errors with a line and a remedy, and
//! suggestions after a typo.

use std::borrow::Cow;
use std::fmt;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde::de::DeserializeOwned;

/// Something wrong in a text, with its place and what to do. The caller knows the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputError {
    /// Counting from 1.
    pub line: usize,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub remedy: String,
}

impl InputError {
    /// An error on `line`, counting from 1.
    pub fn new(line: usize, message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { line, message: message.into(), remedy: remedy.into() }
    }

    /// An error at a byte offset of `text`.
    pub fn at(
        text: &str,
        offset: usize,
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Self::new(line, message, remedy)
    }

    /// Refuses any version of a format but those up to `newest`.
    ///
    /// # Errors
    /// Says whether to upgrade or to correct the number.
    pub fn unless_version(line: usize, version: i64, newest: i64) -> Result<(), Self> {
        let remedy = match version {
            ..1 => format!("versions start at 1; this release writes {newest}"),
            _ if version <= newest => return Ok(()),
            _ => format!("this release reads up to version {newest}: upgrade wfm"),
        };
        Err(Self::new(line, format!("the file has format version {version}"), remedy))
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}; {}", self.line, self.message, self.remedy)
    }
}

impl std::error::Error for InputError {}

/// The text of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// Without a byte-order mark, and with `\n` as the only line end.
    pub text: String,
    /// The legacy encoding that was assumed, if the bytes were not Unicode. Tell the user.
    pub assumed: Option<&'static str>,
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Shift-JIS or Windows-1252.
///
/// # Errors
/// The bytes are not text, or contradict their byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<Decoded, InputError> {
    let (text, assumed) = match Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes)) {
        Some((encoding, mark)) => {
            let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
            if damaged {
                let at = text.find('\u{fffd}').unwrap_or(0);
                let message = format!("the file starts as {} but is damaged here", encoding.name());
                return Err(InputError::at(&text, at, message, "save it again as UTF-8"));
            }
            (text, None)
        }
        None => match std::str::from_utf8(bytes) {
            Ok(text) => (Cow::Borrowed(text), None),
            Err(_) => legacy(bytes),
        },
    };
    if let Some(at) = text.find('\0') {
        return Err(InputError::at(&text, at, "this is not a text file", "save it as plain text"));
    }
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}');
    let text = match text.contains('\r') {
        true => text.replace("\r\n", "\n").replace('\r', "\n"),
        false => text.to_owned(),
    };
    Ok(Decoded { text, assumed })
}

/// All our formats are mostly ASCII, which in UTF-16 leaves every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |first: usize| head.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    match (zeros(0) * 4 > head.len(), zeros(1) * 4 > head.len()) {
        (false, true) => Some((UTF_16LE, 0)),
        (true, false) => Some((UTF_16BE, 0)),
        _ => None,
    }
}

/// An accented letter before an ASCII one is also a rare kanji. So Shift-JIS is chosen only for
/// what European text does not produce: kana, or two wide characters in a row of which one is a
/// common kanji or a symbol, whose lead bytes are not letters in Windows-1252.
fn legacy(bytes: &[u8]) -> (Cow<'_, str>, Option<&'static str>) {
    if let Some(text) = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes) {
        let wide = |c: char| c >= '\u{3000}' && !('\u{ff61}'..='\u{ff9f}').contains(&c);
        let common = |c: char| SHIFT_JIS.encode(c.encode_utf8(&mut [0; 4])).0[0] < 0xa0;
        let kana = text.chars().any(|c| ('\u{3041}'..='\u{30ff}').contains(&c));
        let mut pairs = text.chars().zip(text.chars().skip(1));
        if kana || pairs.any(|(a, b)| wide(a) && wide(b) && (common(a) || common(b))) {
            return (text, Some("Shift-JIS"));
        }
    }
    (WINDOWS_1252.decode_without_bom_handling(bytes).0, Some("Windows-1252"))
}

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
) -> Result<T, String> {
    let mut names = Vec::new();
    for (name, choice) in choices {
        if name.eq_ignore_ascii_case(typed) {
            return Ok(choice);
        }
        names.push(name);
    }
    Err(format!("unknown {what} {}; {}", quoted(typed), suggest(typed, &names)))
}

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

/// The deepest nesting of brackets in any format.
pub const NESTING: usize = 64;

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
