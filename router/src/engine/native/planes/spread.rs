//! The inner loop: one level of a wave, tile by tile.
//!
//! A cell's *level* is its generation plus its Manhattan distance to an *aim*. A step towards the
//! aim keeps the level and a step away adds 2, so a level is found by filling whole runs towards
//! the aim, and what lies beside it waits for a later one. This is Hadlock's minimum-detour order.

use super::bits::{Bits, Plane, SIDE};
use super::tiles::{OUTSIDE, Tile, Tiles};
use crate::Cell;
use crate::engine::{AtWire, WaveRules};

/// Levels as above.
pub(super) const AIMED: u8 = 0;
/// No aim: a level is a generation.
pub(super) const PLAIN: u8 = 1;
/// No distances: one level fills all that can be reached.
pub(super) const FLOOD: u8 = 2;

/// A list of tiles that can be added to without a branch.
#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    slots: Vec<u32>,
    len: usize,
}

impl Queue {
    /// More than one visit can add.
    const SLACK: usize = 8;

    #[inline(always)]
    pub(super) fn reserve(&mut self) {
        if self.slots.len() < self.len + Self::SLACK {
            self.slots.resize(2 * self.len + 64, 0);
        }
    }

    #[inline(always)]
    pub(super) fn push_if(&mut self, wanted: bool, tile: usize) {
        self.slots[self.len] = tile as u32;
        self.len += usize::from(wanted);
    }

    pub(super) fn tiles(&self) -> impl Iterator<Item = usize> {
        self.slots[..self.len].iter().map(|&tile| tile as usize)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }
}

/// What a wave keeps outside the tiles.
#[derive(Clone, Debug, Default)]
pub(super) struct Agenda {
    /// The tiles with pending cells, by level modulo 3.
    pub(super) queues: [Queue; 3],
    /// The tiles with seen cells.
    pub(super) touched: Queue,
    /// The targets that the last level labelled.
    pub(super) hits: Vec<(usize, Plane)>,
    pub(super) visits: usize,
}

pub(super) struct Level<'a, const MODE: u8> {
    pub(super) grid: &'a mut Tiles,
    pub(super) agenda: &'a mut Agenda,
    pub(super) rules: &'a WaveRules,
    pub(super) aim: Cell,
    pub(super) number: u32,
}

#[inline(always)]
fn all_if<B: Bits>(condition: bool) -> B {
    B::load(&[Plane::EMPTY, Plane::FULL][usize::from(condition)])
}

/// The cells that can be entered by 1, 2, 4 and 8 steps in one direction, for doubling.
#[derive(Clone, Copy)]
struct Runs<B>([B; 4]);

macro_rules! runs {
    ($open:expr, $way:ident) => {{
        let one = $open;
        let two = one.and(one.$way(1));
        let four = two.and(two.$way(2));
        Runs([one, two, four, four.and(four.$way(4))])
    }};
}

macro_rules! slide {
    ($cells:expr, $runs:expr, $way:ident) => {{
        let cells = $cells.or($cells.$way(1).and($runs.0[0]));
        let cells = cells.or(cells.$way(2).and($runs.0[1]));
        let cells = cells.or(cells.$way(4).and($runs.0[2]));
        cells.or(cells.$way(8).and($runs.0[3]))
    }};
}

/// All that `cells` reach, given the cells that may be entered going each way.
#[inline(always)]
fn fill<B: Bits>(mut cells: B, [west, east, north, south]: [B; 4]) -> B {
    let (west, east) = (runs!(west, west), runs!(east, east));
    let (north, south) = (runs!(north, north), runs!(south, south));
    loop {
        cells = slide!(cells, west, west).or(slide!(cells, east, east));
        cells = slide!(cells, north, north).or(slide!(cells, south, south));
        let beside = cells.west(1).and(west.0[0]).or(cells.east(1).and(east.0[0]));
        if beside.without(cells).is_empty() {
            return cells;
        }
    }
}

impl Tile {
    /// `stops` is full if wires turn the wave back, and else empty.
    #[inline(always)]
    fn closed<B: Bits>(&self, stops: B) -> B {
        B::load(&self.fixed).or(B::load(&self.seen)).or(B::load(&self.wire).and(stops))
    }
}

impl<const MODE: u8> Level<'_, MODE> {
    /// Labels every cell of the level, and makes their other neighbours pending.
    #[inline(always)]
    pub(super) fn run<B: Bits>(self) {
        let Self { grid: Tiles { size, row, tiles, origins }, agenda, rules, aim, number } = self;
        let Agenda { queues, touched, hits, visits } = agenda;
        let (size, row, tiles, layers) = (*size, *row, &mut tiles[..], size.layers() as usize);
        let now = if MODE == FLOOD { 0 } else { number as usize % 3 };
        let later = (now + [2, 1, 0][MODE as usize]) % 3;
        let stops: B = all_if(rules.at_wire == AtWire::Stop);
        let touches: B = all_if(rules.at_wire == AtWire::Touch);
        let level: [B; 2] = [all_if(number & 1 != 0), all_if(number & 2 != 0)];

        let mut done = 0;
        while done < queues[now].len {
            let index = queues[now].slots[done] as usize;
            done += 1;
            let tile = &mut tiles[index];
            let seen = B::load(&tile.seen);
            let mut new = B::load(&std::mem::take(&mut tile.pending[now])).without(seen);
            if new.is_empty() {
                continue;
            }
            let origin = origins[index];
            let (x, y, layer) = (i32::from(origin.x), i32::from(origin.y), i32::from(origin.layer));
            let along_x: B = all_if(rules.along_x.contains(layer));
            let along_y: B = all_if(rules.along_y.contains(layer));
            let open = B::load(&Plane::FULL).without(tile.closed(stops));
            let mut absorbed = B::load(&Plane::EMPTY);
            if MODE == AIMED {
                let first =
                    |prefixes: &[Plane; 17], n: i32| B::load(&prefixes[n.clamp(0, SIDE) as usize]);
                let (across, down) = (open.and(along_x), open.and(along_y));
                let ways = [
                    across.without(first(&Plane::COLUMNS, aim.x - x)),
                    across.and(first(&Plane::COLUMNS, aim.x - x + 1)),
                    down.without(first(&Plane::ROWS, aim.y - y)),
                    down.and(first(&Plane::ROWS, aim.y - y + 1)),
                ];
                new = fill(new, ways);
            } else if MODE == FLOOD {
                let absorbs = B::load(&tile.target).or(B::load(&tile.wire).and(touches));
                let passes = open.without(absorbs);
                let (across, down) = (passes.and(along_x), passes.and(along_y));
                absorbed = new.and(absorbs);
                new = match B::load(&Plane::FULL).without(across.and(down)).is_empty() {
                    true => passes,
                    false => fill(new.without(absorbs), [across, across, down, down]),
                };
            }
            let across = new.and(along_x);
            let down = new.and(along_y);
            let beside = across.west(1).or(across.east(1)).or(down.north(1)).or(down.south(1));
            let beside = beside.and(open).without(new);

            queues[now].reserve();
            queues[later].reserve();
            touched.reserve();
            touched.push_if(seen.is_empty(), index);
            if MODE == FLOOD {
                tile.seen = seen.or(new).or(absorbed).or(beside).plane();
            } else {
                tile.seen = seen.or(new).plane();
                for (plane, bit) in tile.level.iter_mut().zip(level) {
                    *plane = B::load(plane).or(new.and(bit)).plane();
                }
                let hit = new.and(B::load(&tile.target));
                if !hit.is_empty() {
                    hits.push((index, hit.plane()));
                }
                let waiting = B::load(&tile.pending[later]);
                tile.pending[later] = waiting.or(beside).plane();
                queues[later].push_if(waiting.is_empty() & !beside.is_empty(), index);
            }

            let through = new.without(B::load(&tile.no_via));
            // A closure would not be compiled with the caller's instruction set.
            macro_rules! pass_on {
                ($cells:expr, $exists:expr, $to:expr, $nearer:expr) => {
                    let to = if $exists { $to } else { OUTSIDE };
                    let slot = if MODE == AIMED && $nearer { now } else { later };
                    let next = &mut tiles[to];
                    let cells = $cells.without(next.closed(stops));
                    let waiting = B::load(&next.pending[slot]);
                    next.pending[slot] = waiting.or(cells).plane();
                    queues[slot].push_if(waiting.is_empty() & !cells.is_empty(), to);
                };
            }
            let (right, bottom) = (x + SIDE, y + SIDE);
            if layers > 1 {
                pass_on!(through, layer > 0, index - 1, aim.layer < layer);
                pass_on!(through, layer + 1 < size.layers(), index + 1, aim.layer > layer);
            }
            pass_on!(across.east(15), x > 0, index - layers, aim.x < x);
            pass_on!(across.west(15), right < size.width(), index + layers, aim.x >= right);
            pass_on!(down.south(15), y > 0, index - row, aim.y < y);
            pass_on!(down.north(15), bottom < size.height(), index + row, aim.y >= bottom);
        }
        *visits += done;
        queues[now].clear();
    }
}
