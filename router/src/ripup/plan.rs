//! Plans: sets of wires to move, each tried out before it is offered.

use super::editor::{Editor, Rewiring};
use super::join::IfStuck;
use crate::engine::Result;
use crate::{Measure, NetId, Solution, Watch};

/// A way to make room for a net.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The other nets whose wiring changes, in file order.
    pub rip: Vec<NetId>,
    /// What trying it showed.
    pub outcome: Trial,
}

/// The result of trying a [`Plan`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trial {
    /// The failed net and all that moved ended connected.
    #[non_exhaustive]
    Verified {
        /// What to [`apply`](Editor::apply).
        rewiring: Rewiring,
        /// The change in the board's length, the failed net's own wiring included.
        length: i64,
        /// The change in its vias, likewise.
        vias: i64,
    },
    /// This net was left without a way.
    Stuck(NetId),
}

impl Plan {
    /// The change that carries it out, if it is verified.
    pub fn rewiring(&self) -> Option<&Rewiring> {
        match &self.outcome {
            Trial::Verified { rewiring, .. } => Some(rewiring),
            Trial::Stuck(_) => None,
        }
    }

    pub(super) fn rank(&self) -> (bool, usize, i64, i64) {
        match self.outcome {
            Trial::Verified { length, vias, .. } => (false, self.rip.len(), length, vias),
            Trial::Stuck(_) => (true, self.rip.len(), 0, 0),
        }
    }
}

/// How a search for plans ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// A plan is verified. It moves nothing if the net is connected or has a free path.
    Found,
    /// Proved: blocks, pins or rules cut the net off.
    Fixed,
    /// Proved: the wires of a separator all have P = 0, so that none can make room.
    NoRoom,
    /// Proved: only locked wires could make room.
    Locked,
    /// The search reached its limit. A plan may exist all the same.
    Limit,
    /// The [`Watch`] stopped the search.
    Stopped,
}

/// The plans for one net.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plans {
    /// Verified ones first: by wires moved, then by added length, then by added vias.
    pub list: Vec<Plan>,
    /// Why the search ended.
    pub ending: Ending,
}

impl Plans {
    /// The first plan, if it is verified.
    pub fn best(&self) -> Option<&Plan> {
        self.list.first().filter(|plan| plan.rewiring().is_some())
    }
}

impl Editor<'_> {
    /// Tries one set of wires as it stands: rips them up, routes `net`, and reroutes them, moving
    /// nothing else.
    ///
    /// # Errors
    /// The engine broke down.
    pub fn try_set(&mut self, net: NetId, wires: &[NetId], watch: &dyn Watch) -> Result<Plan> {
        let before = self.solution().clone();
        let outcome = self.reroute_around(net, wires, watch)?;
        Ok(plan_of(self, &before, net, wires, outcome))
    }

    /// Routes `net` over `wires`, of which it rips the branches that it runs over.
    pub(super) fn route_over(
        &mut self,
        net: NetId,
        wires: &[NetId],
        watch: &dyn Watch,
    ) -> Result<bool> {
        let lifted: Rewiring = wires.iter().map(|&wire| (wire, Vec::new())).collect();
        let lifted = self.replace(&lifted)?;
        let whole = self.join(net, IfStuck::GiveUp, watch)?;
        lifted.iter().try_for_each(|(wire, paths)| self.put_back(*wire, paths))?;
        Ok(whole)
    }

    /// A wire that finds no way goes first in the next round.
    pub(super) fn reroute_around(
        &mut self,
        net: NetId,
        wires: &[NetId],
        watch: &dyn Watch,
    ) -> Result<Outcome> {
        let mut order = wires.to_vec();
        let mut rounds = wires.len();
        loop {
            let outcome = self.trial(|editor| {
                if !editor.route_over(net, wires, watch)? {
                    return Ok(Err(net));
                }
                for &wire in &order {
                    if !editor.join(wire, IfStuck::GiveUp, watch)? {
                        return Ok(Err(wire));
                    }
                }
                Ok(Ok(()))
            })?;
            match order.iter().position(|wire| outcome.as_ref().err() == Some(wire)) {
                Some(place @ 1..) if rounds > 1 => order[..=place].rotate_right(1),
                _ => return Ok(outcome),
            }
            rounds -= 1;
        }
    }

    /// Returns each evicted wire to where it was, if its cells have become free again.
    pub(super) fn undo_needless_moves(&mut self, net: NetId) -> Result<()> {
        let mut moved: Rewiring = self.changed().map(|(wire, old)| (wire, old.to_vec())).collect();
        moved.retain(|&(wire, _)| wire != net && !self.is_open(wire));
        loop {
            let count = moved.len();
            for (wire, old) in std::mem::take(&mut moved) {
                let new = self.rewire(wire, Vec::new())?;
                let mut steps = old.iter().flat_map(|path| path.cells().zip(path.cells().skip(1)));
                if steps.any(|(a, b)| self.clashes(wire, a, b)) {
                    self.lay(wire, new)?;
                    moved.push((wire, old.clone()));
                } else {
                    self.lay(wire, old.clone())?;
                }
            }
            if moved.len() == count {
                return Ok(());
            }
        }
    }
}

/// A verified change, or the net that was left open.
pub(super) type Outcome = std::result::Result<Rewiring, NetId>;

pub(super) fn plan_of(
    editor: &Editor,
    before: &Solution,
    net: NetId,
    set: &[NetId],
    outcome: Outcome,
) -> Plan {
    let rewiring = match outcome {
        Ok(rewiring) => rewiring,
        Err(stuck) => return Plan { rip: set.to_vec(), outcome: Trial::Stuck(stuck) },
    };
    let (mut length, mut vias) = (0, 0);
    for (moved, new) in &rewiring {
        for (paths, sign) in [(new.as_slice(), 1), (before.paths(*moved), -1)] {
            let measure = Measure::of(editor.problem().net(*moved), paths);
            length += sign * measure.length as i64;
            vias += sign * measure.vias as i64;
        }
    }
    let rip = rewiring.iter().map(|&(moved, _)| moved).filter(|&moved| moved != net).collect();
    Plan { rip, outcome: Trial::Verified { rewiring, length, vias } }
}
