//! Joining the pieces of one net, and clearing other nets out of its way.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::analysis::Side;
use super::branch::without_branches;
use super::editor::{Editor, Rewiring};
use super::owners::Owner;
use crate::engine::{EngineError, Result};
use crate::methods::lee;
use crate::methods::sequential::{Joined, complete, join_pieces};
use crate::{Cell, LayerSet, NetId, Path, Pin, Watch};

const MANY_PIECES: usize = 256;

/// Why a net was not routed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unrouted {
    /// The engine broke down.
    #[error(transparent)]
    Engine(#[from] EngineError),
    /// No free path leads to this pin.
    #[error("no free path leads to pin {0}")]
    Pin(Pin),
    /// No free path leads near this point of a rough route, counting from 0.
    #[error("no free path leads near point {} of the rough route", .0 + 1)]
    Point(usize),
    /// The [`Watch`] stopped the search.
    #[error("the search was stopped")]
    Stopped,
}

/// What to do about a piece that cannot be joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum IfStuck {
    GiveUp,
    JoinTheRest,
}

impl Editor<'_> {
    /// The wiring that completes `net` by Lee's method, over free cells alone.
    ///
    /// # Errors
    /// A pin that cannot be reached.
    pub fn route(
        &mut self,
        net: NetId,
        watch: &dyn Watch,
    ) -> std::result::Result<Rewiring, Unrouted> {
        self.trial(|editor| editor.lay_by_lee(net, watch))?
    }

    pub(super) fn lay_by_lee(
        &mut self,
        net: NetId,
        watch: &dyn Watch,
    ) -> Result<std::result::Result<(), Unrouted>> {
        Ok(match complete(&mut self.layout, net, watch, lee::join)? {
            Joined::By(paths) => Ok(self.lay(net, paths)?),
            Joined::Unreached(pin) => Err(Unrouted::Pin(pin)),
            Joined::Stopped => Err(Unrouted::Stopped),
        })
    }

    /// Joins the pieces on one side of a cut, if they are so many that [`join`](Self::join), whose
    /// every wave looks for all of them, would be slow.
    pub(super) fn join_side(&mut self, net: NetId, side: &Side, watch: &dyn Watch) -> Result<()> {
        if side.pins.len() > MANY_PIECES {
            let (pins, mut pieces) = (FxHashSet::from_iter(&side.pins), self.layout.pieces(net));
            pieces.retain(|piece| piece.pins.first().is_none_or(|pin| pins.contains(pin)));
            if pieces.len() > MANY_PIECES
                && let Joined::By(paths) =
                    join_pieces(&mut self.layout, net, &pieces, watch, lee::join)?
            {
                self.lay(net, paths)?;
            }
        }
        Ok(())
    }

    /// Joins `net` over free cells, and says whether it is then whole.
    pub(super) fn join(
        &mut self,
        net: NetId,
        if_stuck: IfStuck,
        watch: &dyn Watch,
    ) -> Result<bool> {
        self.join_by(net, if_stuck, watch, |editor, from, to| editor.free_path(net, from, to))
    }

    /// Lays what `connect` finds from the smallest piece to any other, until one is left. A small
    /// piece is the likeliest to be walled in, and its wave then dies at once.
    pub(super) fn join_by(
        &mut self,
        net: NetId,
        if_stuck: IfStuck,
        watch: &dyn Watch,
        mut connect: impl FnMut(&mut Self, &[Cell], &[Cell]) -> Result<Option<Vec<Cell>>>,
    ) -> Result<bool> {
        let mut pieces = self.layout.pieces(net);
        let mut whole = true;
        while pieces.iter().filter(|piece| !piece.pins.is_empty()).count() > 1 {
            if watch.should_stop() {
                return Ok(false);
            }
            pieces.sort_by_key(|piece| (!piece.pins.is_empty(), Reverse(piece.cells.len())));
            let from = pieces.pop().unwrap_or_default();
            let to: Vec<Cell> = pieces.iter().flat_map(|piece| &piece.cells).copied().collect();
            let Some(cells) = connect(self, &from.cells, &to)? else {
                whole = false;
                if if_stuck == IfStuck::GiveUp {
                    break;
                }
                continue;
            };
            if let Some(met) = pieces.iter_mut().find(|piece| piece.cells.contains(&cells[0])) {
                met.pins.extend(from.pins);
                met.cells.extend(from.cells);
                met.cells.extend(&cells[1..cells.len() - 1]);
            }
            self.lay(net, vec![Path::along(&cells)])?;
        }
        Ok(whole)
    }

    /// A shortest chain of free cells from a target back to a source, on the net's preferred
    /// layers if they serve.
    pub(super) fn free_path(
        &mut self,
        net: NetId,
        from: &[Cell],
        to: &[Cell],
    ) -> Result<Option<Vec<Cell>>> {
        let preferred = self.layout.wave_rules(net, self.problem().net(net).preferred_layers);
        let allowed = self.layout.wave_rules(net, LayerSet::ALL);
        let mut search = |rules| {
            self.layout.with_spaced_vias(net, |layout| layout.engine.connect(from, to, rules))
        };
        match search(preferred)? {
            None if preferred != allowed => search(allowed),
            found => Ok(found),
        }
    }

    /// Gives a lifted wire back the branches of `paths` that nothing has run over since.
    pub(super) fn put_back(&mut self, wire: NetId, paths: &[Path]) -> Result<()> {
        let kept =
            without_branches(self.problem().size(), self.problem().net(wire), paths, |a, b| {
                self.clashes(wire, a, b)
            });
        self.lay(wire, kept)
    }

    /// Whether `wire` can no longer take the step from `a` to `b`.
    pub(super) fn clashes(&self, wire: NetId, a: Cell, b: Cell) -> bool {
        let taken = |cell| matches!(self.owner(cell), Owner::Wire(net) if net != wire);
        let is_via = || !self.problem().net(wire).pins.contains(&Pin::through(a.x, a.y));
        taken(a)
            || taken(b)
            || a.layer != b.layer && self.crowding((a.x, a.y)).next().is_some() && is_via()
    }

    /// Rips up the branches of other nets that are in the way of `cells`, and returns those nets.
    pub(super) fn evict(&mut self, net: NetId, cells: &[Cell]) -> Result<Vec<NetId>> {
        let problem = self.problem();
        let mut victims = self.owners.wires(cells);
        let mut holes = FxHashSet::default();
        for (via, _) in problem.net(net).vias(&[Path::along(cells)]) {
            for (owner, at) in self.crowding(via) {
                victims.push(owner);
                holes.insert(at);
            }
        }
        victims.sort_unstable();
        victims.dedup();
        victims.retain(|&victim| victim != net);
        let cells: FxHashSet<Cell> = cells.iter().copied().collect();
        let doomed = |a: Cell, b: Cell| {
            cells.contains(&a)
                || cells.contains(&b)
                || a.layer != b.layer && holes.contains(&(a.x, a.y))
        };
        for &victim in &victims {
            let paths = self.solution().paths(victim);
            let kept = without_branches(problem.size(), problem.net(victim), paths, doomed);
            self.rewire(victim, kept)?;
        }
        Ok(victims)
    }
}
