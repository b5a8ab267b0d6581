//! The files of `examples/`, which are built into the program.

use crate::failure::{Failure, Result};
use wfm_router::internal;

/// What a path starts with to name one of them.
pub(crate) const PREFIX: &str = "example:";

/// Names and contents, sorted by name.
pub(crate) const EXAMPLES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// An example by its file name. A problem needs no extension.
pub(crate) fn find(name: &str) -> Result<&'static [u8]> {
    let spellings = ["", ".toml", ".dsn"].map(|extension| format!("{name}{extension}"));
    let called = |name: &String| EXAMPLES.iter().find(|example| example.0 == name);
    spellings.iter().find_map(called).map(|example| example.1).ok_or_else(|| {
        let stem = |file: &'static str| file.strip_suffix(".toml").unwrap_or(file);
        let close = internal::nearest(name, EXAMPLES.iter().map(|example| stem(example.0)));
        let hint = close.map(|name| format!("did you mean {PREFIX}{name}? ")).unwrap_or_default();
        let name = internal::quoted(name);
        Failure::new(format_args!("there is no example {name}; {hint}`wfm examples` lists them"))
    })
}
