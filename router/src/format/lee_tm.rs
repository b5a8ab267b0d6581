//! The boards of the Lee-TM benchmark: two layers, with pads through both.

use rustc_hash::FxHashSet;

use super::Reader;
use super::connections::Draft;
use super::records::{last_line, records};
use crate::input::InputError;
use crate::{Block, Cell, Pin, Problem, Size};

pub(super) const READER: Reader = Reader {
    name: "Lee-TM",
    // A labyrinth's `p` record has six numbers.
    recognises: |first| {
        ["B", "C", "J", "E"].iter().any(|keyword| first.is(keyword))
            || first.is("P") && first.fields().count() < 5
    },
    read,
};

/// The side of a board without a `B` record.
const DEFAULT_SIDE: i64 = 600;

fn read(text: &str) -> Result<Problem, InputError> {
    let column =
        |[x0, y0, x1, y1]: [i32; 4]| Block::new(Cell::new(x0, y0, 0), Cell::new(x1, y1, 1));
    let mut draft = Draft::default();
    let (mut size, mut pads, mut connections, mut ended) = (None, Vec::new(), Vec::new(), false);
    for record in records(text) {
        if ended {
            return Err(record.error("a record follows the end mark E", "move E to the last line"));
        } else if record.is("P") {
            pads.push((record.line, record.numbers::<i32, 2>("P x y")?));
        } else if record.is("J") {
            let [x1, y1, x2, y2] = record.numbers("J x1 y1 x2 y2")?;
            connections.push((record.line, [Pin::through(x1, y1), Pin::through(x2, y2)]));
        } else if record.is("C") {
            draft.block(record.line, column(record.numbers("C x0 y0 x1 y1")?));
        } else if record.is("B") {
            let [width, height] = record.numbers("B width height")?;
            if size.replace(record.size([width, height, 2])?).is_some() {
                return Err(record.repeated());
            }
        } else if record.is("E") {
            ended = true;
        } else {
            return Err(record.unknown("B (board), P (pad), C (block), J (connection) or E (end)"));
        }
    }
    if !ended {
        let remedy = "if nothing is missing, add a last line: E";
        return Err(InputError::new(last_line(text), "the file is cut short: it has no E", remedy));
    }
    let mut taken: FxHashSet<Pin> = connections.iter().flat_map(|(_, ends)| *ends).collect();
    for (line, [x, y]) in pads {
        if taken.insert(Pin::through(x, y)) {
            draft.block(line, column([x, y, x, y]));
        }
    }
    draft.connections(&connections);
    let default = || Size::new(DEFAULT_SIDE, DEFAULT_SIDE, 2).expect("within the limits");
    draft.finish(size.unwrap_or_else(default))
}
