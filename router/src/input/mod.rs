//! What every reader of users' text shares: decoding, and errors with a line and a remedy.

mod decode;
pub(crate) mod structured;

use std::fmt;

pub use decode::{Decoded, decode};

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

    /// An error at a byte offset of `text`, from a sentence that has its remedy after a semicolon.
    #[doc(hidden)]
    pub fn from_sentence(text: &str, offset: usize, sentence: impl fmt::Display) -> Self {
        let sentence = sentence.to_string();
        let (message, remedy) =
            sentence.split_once("; ").unwrap_or((&sentence, "correct this line"));
        Self::at(text, offset, message, remedy)
    }

    /// Refuses any version of a format but those up to `newest`.
    ///
    /// # Errors
    /// Says whether to upgrade or to correct the number.
    #[doc(hidden)]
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
