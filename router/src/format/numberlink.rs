//! Numberlink puzzles of the DA Symposium's Algorithm Design Contest. Their layers count from 1.

use super::Reader;
use super::connections::Draft;
use super::records::{Record, last_line, records};
use crate::input::InputError;
use crate::{Block, Cell, Net, Pin, Problem, Size};

pub(super) const READER: Reader = Reader {
    name: "Numberlink",
    recognises: |first| {
        first.is("SIZE") || first.is("LINE_NUM") || tagged(first, "LINE#").is_some()
    },
    read,
};

const LINE_FORM: &str = "LINE#k (x,y)-(x,y), or LINE#k (x,y,z) (x,y,z)";
const VIA_FORM: &str = "VIA#name (x,y,z) (x,y,z)";

fn read(text: &str) -> Result<Problem, InputError> {
    let mut draft = Draft::default();
    let (mut size, mut announced, mut lines) = (None, None, 0);
    for record in records(text) {
        let sized = || size.ok_or_else(|| record.error("SIZE is missing", "put it first"));
        if record.is("SIZE") {
            if size.replace(read_size(&record)?).is_some() {
                return Err(record.repeated());
            }
        } else if record.is("LINE_NUM") {
            let [count] = record.numbers::<usize, 1>("LINE_NUM n")?;
            if announced.replace((record.line, count)).is_some() {
                return Err(record.repeated());
            }
        } else if let Some((name, rest)) = tagged(&record, "LINE#") {
            let number: u32 = record.number(name, LINE_FORM)?;
            let ends = points(&record, rest, sized()?, LINE_FORM)?;
            if ends.len() != 2 {
                let message = format!("a line has 2 ends, but this record has {}", ends.len());
                return Err(record.error(message, format!("write: {LINE_FORM}")));
            }
            let pins = ends.into_iter().map(Pin::on).collect();
            draft.net(record.line, Net::new(number.to_string(), pins));
            lines += 1;
        } else if let Some((_, rest)) = tagged(&record, "VIA#") {
            let site = via_site(&record, rest, sized()?)?;
            draft.rules.via_sites.get_or_insert_default().push(site);
        } else {
            return Err(record.unknown("SIZE, LINE_NUM, LINE#k or VIA#name"));
        }
    }
    let missing = |what: &str, form: &str| {
        InputError::new(last_line(text), format!("{what} is missing"), format!("add: {form}"))
    };
    let size = size.ok_or_else(|| missing("SIZE", "SIZE WxH"))?;
    let (line, count) = announced.ok_or_else(|| missing("LINE_NUM", "LINE_NUM n"))?;
    if count != lines {
        let message = format!("LINE_NUM says {count}, but the file has {lines} LINE records");
        return Err(InputError::new(line, message, "correct the count, or restore lost records"));
    }
    draft.finish(size)
}

fn read_size(record: &Record) -> Result<Size, InputError> {
    const FORM: &str = "SIZE WxH, or SIZE WxHxL";
    let joined = record.fields().collect::<Vec<_>>().join(" ");
    let numbers = joined.split(['x', 'X', '×']).map(|word| record.number(word, FORM));
    match numbers.collect::<Result<Vec<i64>, _>>()?[..] {
        [width, height] => record.size([width, height, 1]),
        [width, height, layers] => record.size([width, height, layers]),
        _ => Err(record.error("the size needs 2 or 3 numbers", format!("write: {FORM}"))),
    }
}

/// Splits `TAG#name (…` into the name and the points.
fn tagged<'a>(record: &Record<'a>, tag: &str) -> Option<(&'a str, &'a str)> {
    let (head, rest) = record.text.split_at_checked(tag.len())?;
    head.eq_ignore_ascii_case(tag).then(|| rest.split_at(rest.find('(').unwrap_or(rest.len())))
}

fn points(record: &Record, text: &str, size: Size, form: &str) -> Result<Vec<Cell>, InputError> {
    let malformed = |what: &str| record.error(what, format!("write: {form}"));
    let mut rest = text.split('#').next().unwrap_or_default().trim();
    let mut cells = Vec::new();
    while !rest.is_empty() {
        let (inside, after) = rest
            .strip_prefix('(')
            .and_then(|open| open.split_once(')'))
            .ok_or_else(|| malformed("the record is cut short, or a point lacks a bracket"))?;
        let numbers = inside.split(',').map(|word| record.number(word, form));
        cells.push(match numbers.collect::<Result<Vec<i32>, _>>()?[..] {
            [x, y] if size.layers() == 1 => Cell::new(x, y, 0),
            [x, y, z] if (1..=size.layers()).contains(&z) => Cell::new(x, y, z - 1),
            [_, _, z] => {
                let remedy = format!("layers count from 1 to {} in this format", size.layers());
                return Err(record.error(format!("layer {z} is off the grid"), remedy));
            }
            _ => return Err(malformed("a point has the wrong number of coordinates")),
        });
        rest = after.trim_start_matches(|c: char| c == '-' || c.is_whitespace());
    }
    Ok(cells)
}

fn via_site(record: &Record, text: &str, size: Size) -> Result<Block, InputError> {
    let cells = points(record, text, size, VIA_FORM)?;
    let stacked = |site: &Block| site.low().planar_distance(site.high()) == 0;
    match Block::around(cells).filter(stacked).map(Block::low) {
        Some(at) if size.contains(at) => Ok(Block::through([at.x, at.y, at.x, at.y], size)),
        Some(_) => Err(record.error(format!("the via is off the {size} grid"), "move it")),
        None => {
            Err(record.error("a via needs points at one x and y", format!("write: {VIA_FORM}")))
        }
    }
}
