//! The thesis's backward phase, which asks the engine for nothing but labels.

use rustc_hash::FxHashSet;

use super::Copper;
use crate::engine::{EngineError, Result, WaveRules};
use crate::layout::Layout;
use crate::{Cell, Direction};

/// The thesis's directions 1 to 4.
const WAYS: [Direction; 4] = [Direction::North, Direction::West, Direction::South, Direction::East];

/// Every cell of each branch, from a piece to copper that is joined to the first piece.
///
/// Contacts are taken first in, first out. So any copper of an earlier generation, and any that
/// brought the wave to this contact by vias alone, is joined already.
pub(super) fn branches(
    layout: &mut Layout,
    copper: &Copper,
    contacts: &[Cell],
    rules: WaveRules,
) -> Result<Vec<Vec<Cell>>> {
    let joined = copper.pieces[0].cells.iter().copied().collect();
    let (mut tracer, mut branches) = (Tracer { layout, rules, joined }, Vec::new());
    for &contact in contacts {
        if tracer.joined.contains(&contact) {
            continue;
        }
        let mut cells = tracer.trace(contact)?;
        let own = |cell: &Cell| copper.piece_of.get(cell) == copper.piece_of.get(&contact);
        cells.drain(..cells.iter().rposition(own).unwrap_or(0));
        for cell in &cells[..cells.len() - 1] {
            let piece = copper.piece_of.get(cell).map(|&piece| &copper.pieces[piece].cells[..]);
            tracer.joined.extend(piece.unwrap_or(std::slice::from_ref(cell)));
        }
        branches.push(cells);
    }
    Ok(branches)
}

struct Tracer<'a, 'b> {
    layout: &'a mut Layout<'b>,
    rules: WaveRules,
    joined: FxHashSet<Cell>,
}

impl Tracer<'_, '_> {
    fn trace(&mut self, contact: Cell) -> Result<Vec<Cell>> {
        let (mut cells, mut at, mut way) = (vec![contact], contact, 0);
        let mut label = self.layout.engine.labels(&[contact])?[0];
        while !self.joined.contains(&at) {
            let before = (label + 1) % 3 + 1;
            let mut layers =
                (0..self.layout.problem.size().layers()).map(|layer| Cell { layer, ..at });
            if layers.any(|cell| self.joined.contains(&cell)) {
                let column = self.column(at, label)?;
                if let Some(&copper) = column.iter().find(|cell| self.joined.contains(cell)) {
                    cells.extend(through(at, copper));
                    break;
                }
            }
            let mut step = self.step(at, way, before)?.map(|way| (at, way));
            if step.is_none() {
                for from in self.column(at, label)? {
                    step = self.step(from, way, before)?.map(|way| (from, way));
                    if step.is_some() {
                        break;
                    }
                }
            }
            let stuck = || EngineError::new(format!("the labels lead nowhere from {at}"));
            let (from, taken) = step.ok_or_else(stuck)?;
            cells.extend(through(at, from));
            (at, way, label) = (from.step(WAYS[taken]), taken, before);
            cells.push(at);
        }
        Ok(cells)
    }

    /// The first way to a neighbour with the label `before`: on, back, and then to each side,
    /// which discourages zigzags.
    fn step(&mut self, from: Cell, last: usize, before: u8) -> Result<Option<usize>> {
        for way in [0, 2, 1, 3].map(|turn| (last + turn) % 4) {
            if self.rules.permits(WAYS[way].axis(), from.layer)
                && self.has_label(from.step(WAYS[way]), before)?
            {
                return Ok(Some(way));
            }
        }
        Ok(None)
    }

    /// The other cells that a via from `at` can reach through equal labels, the nearest first.
    fn column(&mut self, at: Cell, label: u8) -> Result<Vec<Cell>> {
        let mut cells = Vec::new();
        for way in [Direction::Up, Direction::Down] {
            let mut next = at.step(way);
            while self.layout.takes_via((at.x, at.y)) && self.has_label(next, label)? {
                cells.push(next);
                next = next.step(way);
            }
        }
        cells.sort_by_key(|cell| cell.distance(at));
        Ok(cells)
    }

    fn has_label(&mut self, cell: Cell, label: u8) -> Result<bool> {
        Ok(self.layout.problem.size().contains(cell)
            && self.layout.engine.labels(&[cell])? == [label])
    }
}

/// The cells after `from` up to `to`, which is at the same position.
fn through(from: Cell, to: Cell) -> impl Iterator<Item = Cell> {
    let sign = (to.layer - from.layer).signum();
    (1..=from.distance(to) as i32).map(move |n| Cell { layer: from.layer + sign * n, ..from })
}
