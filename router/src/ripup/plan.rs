//! Plans: sets of wires to move, each tried out before it is offered.
//!
//! Any set that works holds a wire that the enclosed side's wave touches, and its last wire is
//! touched by both waves once the others are lifted. So sets grow one wire at a time, smallest
//! first, and those that the scores admit are tried. If none of them works as it stands, the
//! nets negotiate, and further wires move.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::analysis::Analysis;
use super::editor::{Editor, Rewiring};
use super::join::IfStuck;
use super::push::Pusher;
use super::separator::{Waves, without_via_spacing};
use crate::engine::Result;
use crate::{NetId, Watch};

/// The search's limits are counts of work, so its answer does not depend on the clock.
const LARGEST_SET: usize = 3;
/// For each size of set: how many smaller sets are extended, and how many sets are tried.
const EXTENDED: usize = 8;
const TRIED: usize = 10;
/// Negotiations start from nothing, and then from this many of the sets that failed.
const NEGOTIATED: usize = 2;
/// A negotiation may push this often, and as often again for every eight pins of the failed net.
const PUSHES: usize = 200;
const CELLS_A_PUSH: u64 = 20_000;
/// Plans that are reported.
const KEPT: usize = 6;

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

    fn rank(&self) -> (bool, usize, i64, i64) {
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

type Set = Vec<NetId>;

impl Editor<'_> {
    /// Searches for plans, given the analysis of the board as it stands. No plan moves a locked
    /// wire.
    ///
    /// # Errors
    /// The engine broke down.
    pub fn plans(&mut self, analysis: &Analysis, watch: &dyn Watch) -> Result<Plans> {
        if let Some(ending) = self.disproof(analysis) {
            return Ok(Plans { list: Vec::new(), ending });
        }
        let net = analysis.net;
        let mut search =
            Search { analysis, watch, net, plans: Vec::new(), before: self.solution().clone() };
        if analysis.cuts.is_empty()
            && let Ok(rewiring) = self.trial(|editor| editor.lay_by_lee(net, watch))?
        {
            search.record(self, &[], Ok(rewiring));
        } else {
            // What can be joined without moving anything is common to all plans.
            let _ = self.trial(|editor| {
                editor.join(net, IfStuck::JoinTheRest, watch)?;
                search.by_sets(editor)?;
                search.by_negotiation(editor).map(Ok::<_, ()>)
            })?;
        }
        Ok(search.finish())
    }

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

    fn disproof(&self, analysis: &Analysis) -> Option<Ending> {
        let hopeless = |movable: &dyn Fn(NetId) -> bool| {
            analysis.cuts.iter().any(|cut| {
                let wires = || cut.wires.iter().filter(|wire| movable(wire.net));
                wires().all(|wire| wire.source.p() < 1) || wires().all(|wire| wire.target.p() < 1)
            })
        };
        if analysis.cuts.iter().any(|cut| cut.fixed.is_some()) {
            Some(Ending::Fixed)
        } else if hopeless(&|_| true) {
            Some(Ending::NoRoom)
        } else {
            hopeless(&|net| !self.is_locked(net)).then_some(Ending::Locked)
        }
    }

    /// Routes `net` over `wires`, of which it rips the branches that it runs over.
    fn route_over(&mut self, net: NetId, wires: &[NetId], watch: &dyn Watch) -> Result<bool> {
        let lifted: Rewiring = wires.iter().map(|&wire| (wire, Vec::new())).collect();
        let lifted = self.replace(&lifted)?;
        let whole = self.join(net, IfStuck::GiveUp, watch)?;
        lifted.iter().try_for_each(|(wire, paths)| self.put_back(*wire, paths))?;
        Ok(whole)
    }

    /// A wire that finds no way goes first in the next round.
    fn reroute_around(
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
    fn undo_needless_moves(&mut self, net: NetId) -> Result<()> {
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
type Outcome = std::result::Result<Rewiring, NetId>;

fn plan_of(
    editor: &Editor,
    before: &crate::Solution,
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
            length += sign * paths.iter().map(|path| path.length() as i64).sum::<i64>();
            vias += sign
                * editor.problem().net(*moved).vias(paths).map(|(_, n)| i64::from(n)).sum::<i64>();
        }
    }
    let rip = rewiring.iter().map(|&(moved, _)| moved).filter(|&moved| moved != net).collect();
    Plan { rip, outcome: Trial::Verified { rewiring, length, vias } }
}

struct Search<'s> {
    analysis: &'s Analysis,
    watch: &'s dyn Watch,
    net: NetId,
    before: crate::Solution,
    plans: Vec<Plan>,
}

impl Search<'_> {
    fn is_done(&self) -> bool {
        self.watch.should_stop() || self.plans.iter().any(|plan| plan.rewiring().is_some())
    }

    fn record(&mut self, editor: &Editor, set: &[NetId], mut outcome: Outcome) {
        // The failed net may have been joined wholly by the part that all plans share.
        if let Ok(rewiring) = &mut outcome
            && let Err(place) = rewiring.binary_search_by_key(&self.net, |&(net, _)| net)
            && editor.solution().paths(self.net) != self.before.paths(self.net)
        {
            rewiring.insert(place, (self.net, editor.solution().paths(self.net).to_vec()));
        }
        self.plans.push(plan_of(editor, &self.before, self.net, set, outcome));
    }

    fn by_sets(&mut self, editor: &mut Editor) -> Result<()> {
        let mut sets: Vec<Set> = vec![Vec::new()];
        for _ in 0..LARGEST_SET {
            let (mut larger, mut opening) = (BTreeSet::new(), BTreeSet::new());
            for set in sets.iter().take(EXTENDED) {
                if self.is_done() {
                    return Ok(());
                }
                for (wire, by_both) in self.next_wires(editor, set)? {
                    let mut grown = [set.as_slice(), &[wire]].concat();
                    grown.sort_unstable();
                    if by_both && self.analysis.admits(&grown) {
                        &mut opening
                    } else {
                        &mut larger
                    }
                    .insert(grown);
                }
            }
            for set in self.by_promise(opening).iter().take(TRIED) {
                let outcome = editor.reroute_around(self.net, set, self.watch)?;
                match outcome {
                    Err(stuck) if stuck == self.net => drop(larger.insert(set.clone())),
                    outcome => self.record(editor, set, outcome),
                }
            }
            sets = self.by_promise(larger);
        }
        Ok(())
    }

    /// With `set` lifted: the movable wires around the tighter of two enclaves, each with whether
    /// the other's wave touches it too.
    fn next_wires(&self, editor: &mut Editor, set: &[NetId]) -> Result<Vec<(NetId, bool)>> {
        let mut sides = Vec::new();
        let _ = editor.trial(|editor| {
            set.iter().try_for_each(|&wire| editor.rewire(wire, Vec::new()).map(drop))?;
            let waves = Waves::new(&editor.layout, self.net);
            let enclaves =
                without_via_spacing(&mut editor.layout, |layout| waves.enclaves(layout, 2))?;
            sides = enclaves.iter().map(|enclave| editor.owners.wires(&enclave.touched)).collect();
            Ok(Ok::<_, ()>(()))
        })?;
        sides.sort_by_key(Vec::len);
        let [tight, other] = sides.as_slice() else { return Ok(Vec::new()) };
        let movable = tight.iter().filter(|&&wire| !editor.is_locked(wire));
        Ok(movable.map(|&wire| (wire, other.binary_search(&wire).is_ok())).collect())
    }

    /// Sets that leave room in more separators come first, and then those that leave more.
    fn by_promise(&self, sets: BTreeSet<Set>) -> Vec<Set> {
        let mut sets: Vec<Set> = sets.into_iter().collect();
        sets.sort_by_cached_key(|set| {
            let room = || self.analysis.cuts.iter().flat_map(|cut| cut.score(set)).map(|s| s.p());
            Reverse((room().filter(|&p| p >= 1).count(), room().min(), room().sum::<i64>()))
        });
        sets
    }

    fn by_negotiation(&mut self, editor: &mut Editor) -> Result<()> {
        let failed = self.plans.iter().take(NEGOTIATED).map(|plan| plan.rip.clone());
        let starts: Vec<Set> = std::iter::once(Vec::new()).chain(failed).collect();
        let (net, watch) = (self.net, self.watch);
        let pushes = PUSHES + PUSHES * editor.problem().net(net).pins.len() / 8;
        for set in starts {
            if self.is_done() {
                break;
            }
            let mut pusher = Pusher::new(editor, pushes, pushes as u64 * CELLS_A_PUSH);
            let outcome = editor.trial(|editor| {
                editor.route_over(net, &set, watch)?;
                let settled = pusher.settle(editor, &[&[net], set.as_slice()].concat(), watch)?;
                if settled.is_ok() {
                    editor.undo_needless_moves(net)?;
                }
                Ok(settled)
            })?;
            if outcome.is_ok() {
                self.record(editor, &set, outcome);
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Plans {
        self.plans.sort_by_key(Plan::rank);
        let mut seen = BTreeSet::new();
        self.plans.retain(|plan| seen.insert(plan.rip.clone()));
        self.plans.truncate(KEPT);
        let ending = match self.plans.first().and_then(Plan::rewiring) {
            _ if self.watch.should_stop() => Ending::Stopped,
            Some(_) => Ending::Found,
            None => Ending::Limit,
        };
        Plans { list: self.plans, ending }
    }
}
