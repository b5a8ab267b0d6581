//! Ripping up part of a net: the branches that run through some cells, and nothing else.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Cell, Direction, Net, Path, Size};

/// `paths` without the steps that `doomed` picks, nor the rest of their branches: a loose end
/// shrinks back to the next pin or fork.
pub(super) fn without_branches(
    size: Size,
    net: &Net,
    paths: &[Path],
    doomed: impl Fn(Cell, Cell) -> bool,
) -> Vec<Path> {
    let chains: Vec<Vec<Cell>> = paths.iter().map(|path| path.cells().collect()).collect();
    let bit = |from: Cell, to: Cell| from.direction_to(to).map_or(0u8, |way| 1 << way as u8);
    let mut links: FxHashMap<Cell, u8> = FxHashMap::default();
    let mut loose = Vec::new();
    for step in chains.iter().flat_map(|chain| chain.windows(2)) {
        if doomed(step[0], step[1]) {
            loose.extend(step);
        } else {
            *links.entry(step[0]).or_default() |= bit(step[0], step[1]);
            *links.entry(step[1]).or_default() |= bit(step[1], step[0]);
        }
    }
    if loose.is_empty() {
        return paths.to_vec();
    }

    let pins: FxHashSet<Cell> = net.pin_cells(size).collect();
    while let Some(cell) = loose.pop() {
        let own = links.get(&cell).copied().unwrap_or(0);
        if own.count_ones() == 1 && !pins.contains(&cell) {
            let next = cell.step(Direction::ALL[own.trailing_zeros() as usize]);
            links.remove(&cell);
            links.entry(next).and_modify(|links| *links &= !bit(next, cell));
            loose.push(next);
        }
    }
    let linked = |&a: &Cell, &b: &Cell| links.get(&a).is_some_and(|own| own & bit(a, b) != 0);
    let runs = chains.iter().flat_map(|chain| chain.chunk_by(linked));
    runs.filter(|run| run.len() > 1).map(Path::along).collect()
}
