//! Why a command could not be carried out.

use std::fmt;
use std::path::Path;

use wfm_mapping::MappingError;
use wfm_router::ValueError;
use wfm_router::engine::EngineError;
use wfm_router::input::InputError;
use wfm_router::internal::{nearest, printable, quoted};
use wfm_router::methods::RouteError;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// One line for the user that says what is wrong and what to do. It ends in exit status 2.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Failure(String);

impl Failure {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self(printable(&message.to_string()).into_owned())
    }

    /// Ctrl-C ended work whose half would mislead.
    pub(crate) fn stopped() -> Self {
        Self::new("stopped before there was a result")
    }

    /// None of `names` is `name`. The remedy is the nearest of them, or else `otherwise`.
    pub(crate) fn no_net<'a>(
        name: &str,
        names: impl Iterator<Item = &'a str>,
        otherwise: &str,
    ) -> Self {
        let close = nearest(name, names).map(|close| format!("did you mean {}?", quoted(close)));
        let remedy = close.as_deref().unwrap_or(otherwise);
        Self::new(format_args!("there is no net {}; {remedy}", quoted(name)))
    }

    /// A fault on a line of a file.
    pub(crate) fn in_file(path: &Path, error: &InputError) -> Self {
        Self::new(format_args!("{}, {error}", path.display()))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Failure {}

macro_rules! from_sentence {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::new(error)
            }
        }
    )*};
}

from_sentence!(String, ValueError, EngineError, MappingError, RouteError);
