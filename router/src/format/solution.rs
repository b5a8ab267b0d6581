//! Solution files, in JSON.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::input::InputError;
use crate::input::structured::reword;
use crate::validate::cells_to_walk;
use crate::words::{nearest, quoted};
use crate::{Path, Problem, Solution, limits};

const VERSION: i64 = 1;
const FORM: &str =
    r#"write {"version": 1, "nets": [{"name": "a", "paths": [[[x, y, layer], …]]}]}"#;

#[derive(Deserialize)]
#[serde(expecting = "a solution")]
struct Header {
    version: i64,
}

/// Keys that we do not know are passed over, so that other tools can annotate a solution.
#[derive(Deserialize)]
struct File<'a> {
    #[serde(borrow)]
    nets: Vec<Entry<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a net with a name and paths")]
struct Entry<'a> {
    /// Left unparsed, so that its place in the text is known.
    #[serde(borrow)]
    name: &'a RawValue,
    paths: Vec<Path>,
}

/// Reads the wiring of `problem`. Nets that the file does not list have none.
///
/// # Errors
/// The text is no solution, or names a net that the problem lacks. Illegal wiring is no error
/// here: that is for [`check`](crate::check()) to find.
pub fn read_solution(text: &str, problem: &Problem) -> Result<Solution, InputError> {
    let header: Header = serde_json::from_str(text).map_err(explain)?;
    InputError::unless_version(1, header.version, VERSION)?;
    let file: File = serde_json::from_str(text).map_err(explain)?;

    let mut unlisted: FxHashMap<&str, _> =
        problem.net_ids().map(|net| (problem.net(net).name.as_str(), net)).collect();
    let mut solution = Solution::empty(problem);
    let mut cells = 0;
    for entry in file.nets {
        let offset = entry.name.get().as_ptr().addr() - text.as_ptr().addr();
        let error = |message: String, remedy: &str| InputError::at(text, offset, message, remedy);
        let name: String = serde_json::from_str(entry.name.get())
            .map_err(|_| error("a net's name is no string".into(), "put it in double quotes"))?;
        let Some(net) = unlisted.remove(name.as_str()) else {
            if problem.find_net(&name).is_some() {
                let message = format!("net {} is listed twice", quoted(&name));
                return Err(error(message, "put all of its paths in one entry"));
            }
            let close = nearest(&name, problem.nets().iter().map(|net| net.name.as_str()));
            let hint = close.map_or(String::new(), |close| {
                // The two may look the same on the screen.
                let marks = |name: &str| {
                    name.contains(|c| matches!(c, '\u{300}'..='\u{36f}' | '\u{3099}' | '\u{309a}'))
                };
                let how = if marks(close) == marks(&name) {
                    ""
                } else {
                    ", but only one of the two has its accents as separate characters"
                };
                format!(" (it has {}{how})", quoted(close))
            });
            let message = format!("the problem has no net {}{hint}", quoted(&name));
            return Err(error(message, "give the problem that this solution was made for"));
        };
        cells += cells_to_walk(problem.size(), &entry.paths);
        if cells > limits::WIRE_CELLS {
            let message = format!("the wires pass the limit of {} cells", limits::WIRE_CELLS);
            return Err(error(message, "split the problem"));
        }
        solution.replace(net, entry.paths);
    }
    Ok(solution)
}

fn explain(error: serde_json::Error) -> InputError {
    let text = error.to_string();
    let (message, remedy) = match error.is_eof() {
        true => ("the file is cut short".into(), "restore its end, or route again".into()),
        false => reword(&text.replace(&format!(" line {}", error.line()), ""), FORM),
    };
    InputError::new(error.line().max(1), message, remedy)
}

/// A solution as JSON, with one net on each line.
pub fn write_solution(problem: &Problem, solution: &Solution) -> String {
    let entries = problem.net_ids().map(|net| {
        let name = serde_json::Value::from(problem.net(net).name.as_str());
        let paths: Vec<String> = solution.paths(net).iter().map(corner_list).collect();
        format!("\n  {{\"name\": {name}, \"paths\": [{}]}}", paths.join(", "))
    });
    format!("{{\"version\": {VERSION}, \"nets\": [{}\n]}}\n", entries.collect::<Vec<_>>().join(","))
}

/// A path's corners, in the form that JSON and TOML share.
pub(super) fn corner_list(path: &Path) -> String {
    let mut list = String::new();
    for (index, cell) in path.corners().iter().enumerate() {
        let before = if index == 0 { "[" } else { ", " };
        let _ = write!(list, "{before}[{}, {}, {}]", cell.x, cell.y, cell.layer);
    }
    list + "]"
}
