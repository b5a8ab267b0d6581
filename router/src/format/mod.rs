//! Problem and solution files. Each format has a module here; those of problems also have a line
//! in `READERS`. Readers take text from [`input::decode`](crate::input::decode).

mod connections;
mod labyrinth;
mod lee_tm;
mod moving_ai;
mod native;
mod numberlink;
mod records;
mod solution;

pub use native::write_problem;
pub use solution::{read_solution, write_solution};

use crate::Problem;
use crate::input::InputError;
use crate::words::quoted;
use records::Record;

/// A problem format: whether a file's first record is one of its own, and how to read it.
struct Reader {
    name: &'static str,
    recognises: fn(&Record) -> bool,
    read: fn(&str) -> Result<Problem, InputError>,
}

const READERS: &[Reader] =
    &[native::READER, lee_tm::READER, labyrinth::READER, numberlink::READER, moving_ai::READER];

/// Reads native TOML, Lee-TM, STAMP labyrinth, Numberlink or a Moving AI map, telling them apart
/// by content.
///
/// # Errors
/// The first thing that is wrong, with its line and a remedy.
pub fn read_problem(text: &str) -> Result<Problem, InputError> {
    let names = READERS.iter().map(|reader| reader.name).collect::<Vec<_>>().join(", ");
    let remedy = format!("give a problem in {names} or Specctra DSN format");
    let Some(first) = records::records(text).next() else {
        return Err(InputError::new(1, "the file is empty", remedy));
    };
    match READERS.iter().find(|reader| (reader.recognises)(&first)) {
        Some(reader) => (reader.read)(text),
        None if first.text.starts_with('{') => {
            Err(first.error("this is JSON, perhaps a solution, and no problem", remedy))
        }
        None => Err(first.error(format!("no format starts with {}", quoted(first.text)), remedy)),
    }
}
