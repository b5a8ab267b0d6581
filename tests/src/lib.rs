//! What the end-to-end tests and the benchmarks share.

pub mod reference;
mod sandbox;

use std::path::{Path, PathBuf};

pub use sandbox::{Run, Sandbox};
use wfm_router::Problem;

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// A file or folder of the public data.
///
/// # Panics
/// `WFM_DATA` does not name a folder that has it.
pub fn data(path: &str) -> PathBuf {
    let folder = std::env::var_os("WFM_DATA").expect("set WFM_DATA to the public data's folder");
    repository("").join(folder).join(path).canonicalize().unwrap_or_else(|_| panic!("no {path}"))
}

/// The files of a folder of the public data that end in `.extension`, sorted.
///
/// # Panics
/// There are none.
pub fn data_files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = data(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        entries.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    assert!(!files.is_empty(), "no .{extension} in {folder}");
    files.sort();
    files
}

/// Reads a problem that is known to be good.
pub fn problem(path: &Path) -> Problem {
    let text = wfm_router::input::decode(&std::fs::read(path).unwrap()).unwrap().text;
    wfm_router::format::read_problem(&text).unwrap()
}
