//! Crowded problems with a planted solution.

use fastrand::Rng;

use super::{Generated, from_paths, scatter};
use crate::{Block, Cell, Direction, Size, ValueError};

const BLOCKED_PERCENT: usize = 4;
const STEPS: std::ops::RangeInclusive<u8> = 3..=70;
/// Starts in a row that may lead nowhere before the grid counts as full.
const TRIES: usize = 20_000;

const FREE: u8 = u8::MAX;
const TAKEN: u8 = u8::MAX - 1;

pub(super) fn problem(rng: &mut Rng, size: Size, nets: usize) -> Result<Generated, ValueError> {
    // A cell is free, taken, or during one search holds its distance from the start.
    let mut grid = vec![FREE; size.cells()];
    let mut blocks = Vec::new();
    while blocks.len() < size.cells() * BLOCKED_PERCENT / 100 {
        let cell = scatter::cell(rng, size);
        if std::mem::replace(&mut grid[size.index(cell)], TAKEN) == FREE {
            blocks.push(Block::new(cell, cell));
        }
    }
    blocks.sort_by_key(|block| size.index(block.low()));
    let mut paths = Vec::new();
    while paths.len() < nets {
        let path = (0..TRIES).find_map(|_| plant(rng, size, &mut grid)).ok_or_else(|| {
            format!("only {} nets fit on a {size} grid; ask for fewer, or more cells", paths.len())
        })?;
        paths.push(path);
    }
    rng.shuffle(&mut paths);
    from_paths(size, blocks, paths)
}

/// Lays a random shortest path from a random cell to a random one of those within reach.
fn plant(rng: &mut Rng, size: Size, grid: &mut [u8]) -> Option<Vec<Cell>> {
    let start = scatter::cell(rng, size);
    if grid[size.index(start)] != FREE {
        return None;
    }
    let neighbours = |cell: Cell| {
        Direction::ALL.into_iter().map(move |way| cell.step(way)).filter(move |&n| size.contains(n))
    };
    grid[size.index(start)] = 0;
    let (mut reached, mut next) = (vec![start], 0);
    while let Some(&cell) = reached.get(next).filter(|&&c| grid[size.index(c)] < *STEPS.end()) {
        for neighbour in neighbours(cell) {
            if grid[size.index(neighbour)] == FREE {
                grid[size.index(neighbour)] = grid[size.index(cell)] + 1;
                reached.push(neighbour);
            }
        }
        next += 1;
    }
    let too_near = reached.partition_point(|&cell| grid[size.index(cell)] < *STEPS.start());
    let path = rng.choice(&reached[too_near..]).map(|&end| {
        let mut path = vec![end];
        for distance in (0..grid[size.index(end)]).rev() {
            let before: Vec<Cell> = neighbours(path[path.len() - 1])
                .filter(|&n| grid[size.index(n)] == distance)
                .collect();
            path.extend(rng.choice(before));
        }
        path
    });
    reached.iter().for_each(|&cell| grid[size.index(cell)] = FREE);
    path.iter().flatten().for_each(|&cell| grid[size.index(cell)] = TAKEN);
    path
}
