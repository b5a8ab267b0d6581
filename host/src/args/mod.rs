//! Flags and values that several commands share.

mod machine;
mod method;
mod threads;

pub(crate) use machine::{Hardware, MachineArgs, MappingArgs, Tile, machine_help, mapping_help};
pub(crate) use method::{MethodArgs, TimeLimit, method, reach};
pub(crate) use threads::Threads;

use wfm_router::internal::quoted;
use wfm_router::{Cell, NetId, Pin, Problem, Size, ValueError};

use crate::failure::{Failure, Result};

/// The help of the argument that names a problem.
pub(crate) const PROBLEM: &str =
    "A problem file in any format, a board as Specctra DSN, or example:NAME";

/// The net that a flag names.
pub(crate) fn net(problem: &Problem, name: &str) -> Result<NetId> {
    let names = problem.nets().iter().map(|net| net.name.as_str());
    problem.find_net(name).ok_or_else(|| Failure::no_net(name, names, "check its name"))
}

/// `WxH` or `WxHxL`.
pub(crate) fn size(text: &str) -> std::result::Result<Size, ValueError> {
    let numbers: Option<Vec<i64>> =
        text.split(['x', 'X', '×', ',']).map(|number| number.trim().parse().ok()).collect();
    match numbers.as_deref() {
        Some(&[width, height]) => Size::new(width, height, 1),
        Some(&[width, height, layers]) => Size::new(width, height, layers),
        _ => Err("write WIDTHxHEIGHT or WIDTHxHEIGHTxLAYERS, such as 128x128x2".into()),
    }
}

/// `X,Y,L` for one cell, or `X,Y` for a position through all layers.
pub(crate) fn point(text: &str) -> std::result::Result<Pin, String> {
    let numbers: Option<Vec<i32>> = text.split(',').map(|n| n.trim().parse().ok()).collect();
    match numbers.as_deref() {
        Some(&[x, y]) => Ok(Pin::through(x, y)),
        Some(&[x, y, layer]) => Ok(Pin::on(Cell::new(x, y, layer))),
        _ => Err(format!("{} is no point; write X,Y or X,Y,LAYER, counting from 0", quoted(text))),
    }
}

/// Refuses a point of `flag` that is off the grid.
pub(crate) fn on_grid(flag: &str, point: Pin, size: Size) -> Result<()> {
    size.contains(point.cell()).then_some(()).ok_or_else(|| {
        Failure::new(format!("{flag} {point} is off the {size} grid; coordinates count from 0"))
    })
}

/// The cells of the point of `flag` that are not blocks, of which there must be one.
pub(crate) fn free_cells(flag: &str, point: Pin, problem: &Problem) -> Result<Vec<Cell>> {
    on_grid(flag, point, problem.size())?;
    let free = |&cell: &Cell| !problem.blocks().iter().any(|block| block.contains(cell));
    let cells: Vec<Cell> = point.cells(problem.size()).filter(free).collect();
    match cells.is_empty() {
        true => Err(Failure::new(format!("{flag} {point} is on a block; choose a free cell"))),
        false => Ok(cells),
    }
}
