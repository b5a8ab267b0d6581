//! What the end-to-end tests and the benchmarks share.

pub mod reference;
mod sandbox;

use std::path::{Path, PathBuf};

pub use sandbox::{Run, Sandbox};
use wfm_router::{Cell, Problem};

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

/// KiCad's design-rule check of a session for one of the public boards: `unconnected`, `vias`,
/// `length_mm`, and the new `violations` by kind.
///
/// # Panics
/// `WFM_KICAD_DRC` does not name a script that takes a KiCad board and a session and prints that.
pub fn kicad(board: &str, session: &Path) -> serde_json::Value {
    let judge = std::env::var_os("WFM_KICAD_DRC").expect("set WFM_KICAD_DRC to the KiCad judge");
    let mut command = std::process::Command::new(repository("").join(judge));
    Run::of(command.arg(data(&format!("boards/{board}.kicad_pcb"))).arg(session)).json()
}

/// Reads a problem that is known to be good.
pub fn problem(path: &Path) -> Problem {
    let text = wfm_router::input::decode(&std::fs::read(path).unwrap()).unwrap().text;
    wfm_router::format::read_problem(&text).unwrap()
}

/// The Moving AI maps, each with the published sum of distances over its [`queries`].
pub const MAPS: [(&str, usize); 4] = [
    ("16room_000", 46_908),
    ("Berlin_0_512", 46_279),
    ("maze512-1-0", 239_921),
    ("random512-10-0", 41_763),
];

/// A map, and 100 evenly spaced queries of its scenario.
pub fn queries(map: &str) -> (Problem, Vec<[Cell; 2]>) {
    let scenario = std::fs::read_to_string(data(&format!("maps/{map}.map.scen"))).unwrap();
    let lines: Vec<&str> = scenario.lines().skip(1).filter(|line| !line.is_empty()).collect();
    let query = |i: usize| {
        let fields: Vec<&str> = lines[i * lines.len() / 100].split_whitespace().collect();
        [4, 6].map(|at| Cell::new(fields[at].parse().unwrap(), fields[at + 1].parse().unwrap(), 0))
    };
    (problem(&data(&format!("maps/{map}.map"))), (0..100).map(query).collect())
}

/// The text of a file in `tests/samples`.
pub fn sample(name: &str) -> String {
    std::fs::read_to_string(repository("tests/samples").join(name)).unwrap()
}
