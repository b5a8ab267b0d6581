//! Blocks and pins at random places.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::grid::CellSet;
use crate::{Block, Cell, Net, Pin, Problem, Size, ValueError};

/// Random places tried for one pin before the grid counts as full.
const TRIES: usize = 10_000;

pub(super) fn cell(rng: &mut Rng, size: Size) -> Cell {
    Cell::new(rng.i32(0..size.width()), rng.i32(0..size.height()), rng.i32(0..size.layers()))
}

/// Rectangles of 4 to 16 cells a side through all layers, smaller on a grid below 32 a side.
pub(super) fn blocks(rng: &mut Rng, size: Size, count: usize) -> Vec<Block> {
    let mut span = |side: i32| {
        let longest = (side / 2).clamp(1, 16);
        let length = rng.i32(longest.min(4)..=longest);
        let start = rng.i32(0..=side - length);
        (start, start + length - 1)
    };
    let block = |_| {
        let ((x0, x1), (y0, y1)) = (span(size.width()), span(size.height()));
        Block::through([x0, y0, x1, y1], size)
    };
    (0..count).map(block).collect()
}

pub(super) fn problem(
    rng: &mut Rng,
    size: Size,
    block_count: usize,
    nets: usize,
    pins: usize,
) -> Result<Problem, ValueError> {
    let blocks = blocks(rng, size, block_count);
    let blocked = CellSet::of_blocks(size, &blocks);
    let mut taken = FxHashSet::default();
    let mut pin = |_| {
        let mut places = (0..TRIES).map(|_| cell(rng, size));
        let free = places.find(|&at| !blocked.contains(at) && taken.insert((at.x, at.y)));
        free.map(|at| Pin::through(at.x, at.y))
    };
    let net =
        |n: usize| Some(Net::new(format!("n{n}"), (0..pins).map(&mut pin).collect::<Option<_>>()?));
    let nets = (1..=nets).map(net).collect::<Option<_>>().ok_or_else(|| {
        format!("the pins do not fit on a {size} grid; ask for fewer nets or blocks")
    })?;
    Problem::new(size, blocks, nets).map_err(ValueError::from)
}
