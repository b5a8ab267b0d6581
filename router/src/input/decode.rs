//! From the bytes of a file, as people save it, to its text.

use std::borrow::Cow;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::InputError;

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
