//! The grid maps of the Moving AI pathfinding benchmarks: one layer, and no nets.

use super::Reader;
use super::connections::Draft;
use super::records::{last_line, records};
use crate::input::InputError;
use crate::{Block, Cell, Problem};

pub(super) const READER: Reader = Reader {
    name: "Moving AI",
    recognises: |first| ["type", "height", "width"].iter().any(|keyword| first.is(keyword)),
    read,
};

fn read(text: &str) -> Result<Problem, InputError> {
    const HEADER: &str = "start with the lines: type octile, height H, width W, map";
    let (mut width, mut height) = (None, None);
    let mut header = records(text);
    let map = loop {
        let record = header
            .next()
            .ok_or_else(|| InputError::new(last_line(text), "the map has no rows", HEADER))?;
        let (side, form) = match () {
            () if record.is("map") => break record,
            () if record.is("type") => continue,
            () if record.is("width") => (&mut width, "width W"),
            () if record.is("height") => (&mut height, "height H"),
            () => return Err(record.unknown("type, height, width or map")),
        };
        if side.replace(record.numbers::<i64, 1>(form)?[0]).is_some() {
            return Err(record.repeated());
        }
    };
    let (width, height) =
        width.zip(height).ok_or_else(|| map.error("the height or the width is missing", HEADER))?;
    let size = map.size([width, height, 1])?;

    let mut draft = Draft::default();
    let mut y = 0;
    // `#` starts no comment here: it is a blocked cell.
    for (index, row) in text.lines().enumerate().skip(map.line) {
        let row: Vec<bool> = row.trim().chars().map(|c| !".GSgs".contains(c)).collect();
        if row.is_empty() {
            continue;
        }
        if y == size.height() || row.len() != size.width() as usize {
            let message = match y == size.height() {
                true => format!("the map has more rows than its height of {height}"),
                false => format!("this row has {} cells, but the width is {width}", row.len()),
            };
            return Err(InputError::new(index + 1, message, "correct the row or the header"));
        }
        let mut x = 0;
        for run in row.chunk_by(|a, b| a == b) {
            let end = x + run.len() as i32;
            if run[0] {
                draft.block(index + 1, Block::new(Cell::new(x, y, 0), Cell::new(end - 1, y, 0)));
            }
            x = end;
        }
        y += 1;
    }
    if y < size.height() {
        let message = format!("the map is cut short: it has {y} rows, but its height is {height}");
        return Err(InputError::new(last_line(text), message, "restore the rows or correct it"));
    }
    draft.finish(size)
}
