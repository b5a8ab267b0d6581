//! Plain searches that share no code with the engines that they judge.

use std::collections::{HashMap, HashSet};

use wfm_router::{Cell, Size};

/// The six neighbours, in the order of the tie rule.
pub fn neighbours(Cell { x, y, layer }: Cell) -> [Cell; 6] {
    [(-1, 0, 0), (1, 0, 0), (0, -1, 0), (0, 1, 0), (0, 0, -1), (0, 0, 1)]
        .map(|(dx, dy, dl)| Cell::new(x + dx, y + dy, layer + dl))
}

/// Breadth-first search: the cells at each distance from `sources`.
pub fn fronts(size: Size, sources: &[Cell], free: impl Fn(Cell) -> bool) -> Vec<Vec<Cell>> {
    let mut seen: HashSet<Cell> = HashSet::new();
    let mut fronts: Vec<Vec<Cell>> = Vec::new();
    let mut front: Vec<Cell> = sources.iter().copied().filter(|&cell| seen.insert(cell)).collect();
    while !front.is_empty() {
        let beside = front.iter().flat_map(|&cell| neighbours(cell));
        let next = beside.filter(|&cell| size.contains(cell) && free(cell) && seen.insert(cell));
        let next = next.collect();
        fronts.push(std::mem::replace(&mut front, next));
    }
    fronts
}

/// The most cells of `front` that one PE of the lattice `[W, H, S]` holds.
pub fn multiplicity(front: &[Cell], [w, h, s]: [i32; 3]) -> usize {
    let mut held: HashMap<i32, usize> = HashMap::new();
    for Cell { x, y, .. } in front {
        *held.entry(y % h * w + (x - s * (y / h)).rem_euclid(w)).or_default() += 1;
    }
    held.into_values().max().unwrap_or(0)
}
