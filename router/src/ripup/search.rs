//! The search for plans.
//!
//! Any set that works holds a wire that the enclosed side's wave touches, and its last wire is
//! touched by both waves once the others are lifted. So sets grow one wire at a time, smallest
//! first, and those that the scores admit are tried. If none of them works as it stands, the
//! nets negotiate, and further wires move.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::analysis::Analysis;
use super::editor::Editor;
use super::join::IfStuck;
use super::plan::{Ending, Outcome, Plan, Plans, plan_of};
use super::push::Pusher;
use super::separator::{Waves, without_via_spacing};
use crate::engine::Result;
use crate::{NetId, Solution, Watch};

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
                let source = analysis.cuts.first().map(|cut| &cut.source);
                for side in source.into_iter().chain(analysis.cuts.iter().map(|cut| &cut.target)) {
                    editor.join_side(net, side, watch)?;
                }
                editor.join(net, IfStuck::JoinTheRest, watch)?;
                search.by_sets(editor)?;
                search.by_negotiation(editor).map(Ok::<_, ()>)
            })?;
        }
        Ok(search.finish())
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
}

struct Search<'s> {
    analysis: &'s Analysis,
    watch: &'s dyn Watch,
    net: NetId,
    before: Solution,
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
            let enclaves = without_via_spacing(&mut editor.layout, |layout| {
                waves.enclaves(layout, 2, self.watch)
            })?;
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
