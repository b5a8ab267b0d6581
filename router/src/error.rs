//! The error of everything that checks one value.

/// A name, number or size that cannot be used. It displays as a sentence that says why, and names
/// the limit or the valid choices.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ValueError(String);

impl From<String> for ValueError {
    fn from(sentence: String) -> Self {
        Self(sentence)
    }
}

impl From<&str> for ValueError {
    fn from(sentence: &str) -> Self {
        Self(sentence.into())
    }
}

impl From<ValueError> for String {
    fn from(error: ValueError) -> Self {
        error.0
    }
}

impl From<crate::Flaw> for ValueError {
    fn from(flaw: crate::Flaw) -> Self {
        Self(flaw.to_string())
    }
}
