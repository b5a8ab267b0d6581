//! The mazes of STAMP's labyrinth benchmark: any number of layers, with pins on one.

use super::Reader;
use super::connections::Draft;
use super::records::records;
use crate::input::InputError;
use crate::{Block, Cell, Pin, Problem};

pub(super) const READER: Reader = Reader {
    name: "STAMP labyrinth",
    recognises: |first| ["d", "p", "w"].iter().any(|keyword| first.is(keyword)),
    read,
};

fn read(text: &str) -> Result<Problem, InputError> {
    let mut draft = Draft::default();
    let (mut size, mut connections) = (None, Vec::new());
    for record in records(text) {
        if record.is("p") {
            let [x1, y1, z1, x2, y2, z2] = record.numbers("p x1 y1 z1 x2 y2 z2")?;
            let ends = [Cell::new(x1, y1, z1), Cell::new(x2, y2, z2)];
            connections.push((record.line, ends.map(Pin::on)));
        } else if record.is("w") {
            let wall = Cell::from(record.numbers::<i32, 3>("w x y z")?);
            draft.block(record.line, Block::new(wall, wall));
        } else if record.is("d") {
            if size.replace(record.size(record.numbers("d width height layers")?)?).is_some() {
                return Err(record.repeated());
            }
        } else {
            return Err(record.unknown("d (dimensions), p (path), w (wall) or # (comment)"));
        }
    }
    let missing =
        || InputError::new(1, "the maze has no size", "add a line: d width height layers");
    draft.connections(&connections);
    draft.finish(size.ok_or_else(missing)?)
}
