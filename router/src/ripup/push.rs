//! Pushing a net through other wires, which are then rerouted and may push in their turn.
//!
//! A wave cannot weigh one wire against another, so the way through them is found here, by A*.
//! A cell that was fought over stays dearer, which makes two nets that each block the other's
//! shortest path try longer ones (after McMurchie and Ebeling's negotiated congestion).

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::editor::Editor;
use super::join::IfStuck;
use super::owners::Owner;
use crate::engine::Result;

use crate::{Axis, Cell, Direction, LayerSet, NetId, Watch};

/// Costs, in planar steps: of a via, of a cell of another wire, and of each past fight for a cell.
const VIA: u32 = 2;
const CROSSING: u32 = 16;
const FIGHT: u32 = 4;
/// A net that was evicted more often no longer takes the shortest free path, but the cheapest.
const PATIENCE: u32 = 1;

/// The state of one negotiation.
pub(super) struct Pusher {
    /// One more than the cost of each cell reached in the current search, or zero.
    cost: Vec<u32>,
    arrival: Vec<u8>,
    reached: Vec<u32>,
    fights: Vec<u16>,
    evictions: FxHashMap<NetId, u32>,

    /// Pushes and searched cells that may still be spent.
    pushes: usize,
    cells: u64,
}

impl Pusher {
    pub(super) fn new(editor: &Editor, pushes: usize, cells: u64) -> Self {
        let size = editor.problem().size();

        Self {
            cost: vec![0; size.cells()],
            arrival: vec![0; size.cells()],
            reached: Vec::new(),
            fights: vec![0; size.cells()],
            evictions: FxHashMap::default(),

            pushes,
            cells,
        }
    }

    /// Joins `nets` and all that they evict. Gives the net that it had to leave open, if any.
    pub(super) fn settle(
        &mut self,
        editor: &mut Editor,
        nets: &[NetId],
        watch: &dyn Watch,
    ) -> Result<std::result::Result<(), NetId>> {
        let mut waiting: VecDeque<NetId> = nets.iter().copied().collect();
        while let Some(net) = waiting.pop_front() {
            let patient = self.evictions.get(&net).is_none_or(|&count| count <= PATIENCE);
            let whole = editor.join_by(net, IfStuck::GiveUp, watch, |editor, from, to| {
                if patient && let Some(cells) = editor.free_path(net, from, to)? {
                    return Ok(Some(cells));
                }
                let Some(cells) = self.way_through(editor, net, from, to) else { return Ok(None) };
                self.note_fights(editor, net, &cells);
                for victim in editor.evict(net, &cells)? {
                    *self.evictions.entry(victim).or_default() += 1;
                    if !waiting.contains(&victim) {
                        waiting.push_back(victim);
                    }
                }
                Ok(Some(cells))
            })?;
            if !whole {
                return Ok(Err(net));
            }
        }
        Ok(Ok(()))
    }

    fn note_fights(&mut self, editor: &Editor, net: NetId, cells: &[Cell]) {
        let size = editor.problem().size();
        for step in cells.windows(2) {
            if editor.clashes(net, step[0], step[1]) {
                let fights = &mut self.fights[size.index(step[1])];
                *fights = fights.saturating_add(1);
            }
        }
    }

    /// The cheapest chain from a target back to a source whose own vias keep their distance.
    fn way_through(
        &mut self,
        editor: &Editor,
        net: NetId,
        from: &[Cell],
        to: &[Cell],
    ) -> Option<Vec<Cell>> {
        self.pushes = self.pushes.checked_sub(1)?;

        let mut barred = FxHashSet::default();
        loop {
            let cells = self.search(editor, net, from, to, &barred)?;
            match editor.layout.crowded_via(net, &cells) {
                Some(via) => barred.insert(via),
                None => return Some(cells),
            };
        }
    }

    fn search(
        &mut self,
        editor: &Editor,
        net: NetId,
        from: &[Cell],
        to: &[Cell],
        barred: &FxHashSet<(i32, i32)>,
    ) -> Option<Vec<Cell>> {
        const SOURCE: u8 = u8::MAX;
        let size = editor.problem().size();
        let rules = editor.layout.wave_rules(net, LayerSet::ALL);
        let targets: FxHashSet<Cell> = to.iter().copied().collect();
        let aim = *to.iter().min_by_key(|cell| cell.planar_distance(from[0]))?;
        self.reached.drain(..).for_each(|index| self.cost[index as usize] = 0);
        let mut heap = BinaryHeap::new();
        for &cell in from {
            let index = size.index(cell);
            (self.cost[index], self.arrival[index]) = (1, SOURCE);
            self.reached.push(index as u32);
            heap.push((Reverse(1 + cell.planar_distance(aim)), 1, index as u32));
        }
        // Among equal estimates the cell furthest along comes first.
        while let Some((_, cost, index)) = heap.pop() {
            if cost > self.cost[index as usize] {
                continue;
            }
            self.cells = self.cells.checked_sub(1)?;
            let cell = size.cell(index as usize);
            let arrival = Direction::ALL.get(self.arrival[index as usize] as usize).copied();
            if arrival.is_some()
                && matches!(editor.owner(cell), Owner::Pin(own) | Owner::Wire(own) if own == net)
            {
                let back = |&cell: &Cell| {
                    let way = Direction::ALL.get(self.arrival[size.index(cell)] as usize)?;
                    Some(cell.step(way.opposite()))
                };
                return Some(std::iter::successors(Some(cell), back).collect());
            }
            let via = (size.layers() > 1 && !barred.contains(&(cell.x, cell.y)))
                .then(|| self.via_cost(editor, net, cell))
                .flatten();
            // Going straight on is tried first, and so wins ties.
            for way in arrival.into_iter().chain(Direction::ALL) {
                let next = cell.step(way);
                let step = match way.axis() {
                    Axis::Layer => via,
                    axis => rules.permits(axis, cell.layer).then_some(1),
                };
                let Some(step) = step else { continue };
                let toll = match editor.owner(next) {
                    Owner::Free => 0,
                    Owner::Pin(own) | Owner::Wire(own) if own == net && targets.contains(&next) => {
                        0
                    }
                    Owner::Wire(other) if other != net && !editor.is_locked(other) => {
                        self.toll(other)
                    }
                    _ => continue,
                };
                let index = size.index(next);
                let cost = cost.saturating_add(step + toll + FIGHT * u32::from(self.fights[index]));
                if self.cost[index] == 0 || cost < self.cost[index] {
                    (self.cost[index], self.arrival[index]) = (cost, way as u8);
                    self.reached.push(index as u32);
                    heap.push((
                        Reverse(cost.saturating_add(next.planar_distance(aim))),
                        cost,
                        index as u32,
                    ));
                }
            }
        }
        None
    }

    fn toll(&self, wire: NetId) -> u32 {
        CROSSING + self.evictions.get(&wire).copied().unwrap_or(0)
    }

    /// `None` where no via can be, whatever is ripped up.
    fn via_cost(&self, editor: &Editor, net: NetId, cell: Cell) -> Option<u32> {
        if !editor.layout.vias.is_site(cell) {
            return None;
        }
        editor.crowding((cell.x, cell.y)).try_fold(VIA, |cost, (owner, _)| {
            (owner != net && !editor.is_locked(owner)).then(|| cost + self.toll(owner))
        })
    }
}
