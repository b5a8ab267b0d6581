//! The separate pieces of copper that a net has so far.

use rustc_hash::FxHashMap;

use crate::union_find::UnionFind;
use crate::{Cell, Net, Path, Pin, Size};

/// Pins and wiring of one net that are connected to each other.
#[derive(Clone, Debug, Default)]
pub(crate) struct Piece {
    /// In file order. A stray wire has none.
    pub(crate) pins: Vec<Pin>,
    /// Each once, those of pins first.
    pub(crate) cells: Vec<Cell>,
}

/// The pieces of `net` when it is wired by `paths`, in the order of their first pins, with stray
/// wires last.
pub(crate) fn pieces(size: Size, net: &Net, paths: &[Path]) -> Vec<Piece> {
    let parts = net.pins.len() + paths.len();
    let mut sets = UnionFind::new(parts);
    let mut first_part: FxHashMap<Cell, usize> = FxHashMap::default();
    let mut cells = Vec::new();
    let mut add = |part: usize, cell: Cell| match first_part.insert(cell, part) {
        Some(earlier) => drop(sets.join(earlier, part)),
        None => cells.push((part, cell)),
    };
    for (part, pin) in net.pins.iter().enumerate() {
        pin.cells(size).for_each(|cell| add(part, cell));
    }
    for (index, path) in paths.iter().enumerate() {
        path.cells().for_each(|cell| add(net.pins.len() + index, cell));
    }
    for pair in net.joined.iter().flat_map(|group| group.windows(2)) {
        sets.join(pair[0], pair[1]);
    }

    let mut pieces = vec![Piece::default(); parts];
    for (part, &pin) in net.pins.iter().enumerate() {
        pieces[sets.find(part)].pins.push(pin);
    }
    for (part, cell) in cells {
        pieces[sets.find(part)].cells.push(cell);
    }
    pieces.retain(|piece| !piece.cells.is_empty());
    pieces
}

/// Whether all pins are in one piece.
pub(crate) fn is_whole(pieces: &[Piece]) -> bool {
    pieces.get(1).is_none_or(|second| second.pins.is_empty())
}

/// For each cell of `pieces`, the place of its piece.
pub(crate) fn by_cell(pieces: &[Piece]) -> FxHashMap<Cell, usize> {
    let places = pieces.iter().enumerate();
    places.flat_map(|(place, piece)| piece.cells.iter().map(move |&cell| (cell, place))).collect()
}
