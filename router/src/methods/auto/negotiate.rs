//! Negotiated congestion (McMurchie and Ebeling's PathFinder): nets may overlap at a price, and
//! the price of each contested cell rises until only one net wants it.

use std::cmp::Reverse;

use super::crew::{Change, Crew};
use super::fabric::Style;
use super::field::{Field, Route};
use super::prices::Prices;
use super::satisfy::satisfy;
use super::tariff::Tariff;
use super::tree::Tree;
use super::worker::{Effort, Worker};
use crate::{Block, NetId};

/// The priority of each thing that is open, highest first. The lesser list is the better.
pub(super) fn shortfall(field: &Field) -> Vec<i32> {
    let most = if field.fabric.style == Style::Cells { 1 } else { usize::MAX };
    let of = |net: NetId| {
        let missing = field.route(net).tree.missing().min(most);
        std::iter::repeat_n(field.demands[net.index()].priority, missing)
    };
    let mut open: Vec<i32> = field.nets().flat_map(of).collect();
    open.sort_by_key(|&priority| Reverse(priority));
    open
}

fn is_open(field: &Field, net: NetId) -> bool {
    field.route(net).tree.missing() > 0
}

/// The nets by priority, and then the small ones first.
pub(super) fn in_order(field: &Field) -> Vec<NetId> {
    let mut nets: Vec<NetId> = field.nets().collect();
    nets.sort_by_cached_key(|net| {
        let demand = &field.demands[net.index()];
        let around = Block::around(demand.terminals.iter().flatten().copied());
        (Reverse(demand.priority), around.map(|b| b.low().planar_distance(b.high())))
    });
    nets
}

/// Lays the wiring that the nets start with.
pub(super) fn adopt(crew: &mut Crew) {
    for net in crew.field().nets() {
        let demand = &crew.field().demands[net.index()];
        if !demand.start.is_empty() {
            let worker = crew.lead();
            let mut tree = Tree::bare(demand.terminals.len());
            worker.join(net, &mut tree, worker.verdict, Effort::Confined);
            let route = worker.field.cast(net, tree);
            crew.put(net, &route);
        }
    }
}

/// Makes the connections that `nets` lack, as far as `tariff` permits.
pub(super) fn complete(crew: &mut Crew, nets: &[NetId], tariff: &Tariff) {
    crew.run(nets, is_open, |worker, net| {
        let route = worker.propose(net, |worker, old| {
            let mut tree = old.clone();
            let whole = worker.join(net, &mut tree, tariff, Effort::All);
            (whole || worker.field.fabric.style == Style::Copper).then_some(tree)
        });
        route.map(|route| (net, route)).into_iter().collect()
    });
}

/// Routes again the branches of `net` that are in conflict, or else one at random.
fn reroute(worker: &mut Worker, net: NetId, tariff: &Tariff) -> Change {
    let mut tree = worker.unclashed(net);
    let route = worker.propose(net, |worker, old| {
        if tree.is_same(old) {
            let doomed = worker.rng.choice(&old.branches)?;
            tree.cut(&worker.fares(net, worker.verdict), |b| std::sync::Arc::ptr_eq(b, doomed));
        }
        worker.join(net, &mut tree, tariff, Effort::All);
        (tree.missing() <= old.missing()).then_some(tree)
    });
    route.map(|route| (net, route)).into_iter().collect()
}

/// Removes conflicts by force, from the nets of lowest priority and most conflicts first, and
/// then makes what connections it can on free cells.
pub(super) fn settle(crew: &mut Crew, order: &[NetId]) {
    let field = crew.field();
    let mut clashing: Vec<NetId> = field.nets().filter(|&net| field.is_clashing(net)).collect();
    clashing.sort_by_cached_key(|&net| {
        (field.demands[net.index()].priority, Reverse(field.clashes(net).count()))
    });
    let mut cut = vec![false; field.demands.len()];
    for &net in &clashing {
        let worker = crew.lead();
        if worker.field.is_clashing(net) {
            let route = worker.field.cast(net, worker.unclashed(net));
            crew.put(net, &route);
            cut[net.index()] = true;
        }
    }
    let cut: Vec<NetId> = order.iter().copied().filter(|net| cut[net.index()]).collect();
    let verdict = crew.lead().verdict;
    complete(crew, &cut, verdict);
    if crew.field().fabric.style == Style::Cells {
        for &net in &cut {
            if is_open(crew.field(), net) {
                crew.put(net, &Route::bare(&crew.field().demands[net.index()]));
            }
        }
    }
}

/// The best legal state so far.
pub(super) struct Best {
    pub(super) routes: Change,
    shortfall: Vec<i32>,
}

impl Best {
    pub(super) fn of(crew: &Crew) -> Self {
        Self { routes: crew.snapshot(), shortfall: shortfall(crew.field()) }
    }

    /// Takes the present state, which is legal, unless it is worse. Returns whether it is better.
    pub(super) fn consider(&mut self, crew: &Crew) -> bool {
        let new = Self::of(crew);
        let better = new.shortfall < self.shortfall;
        if new.shortfall <= self.shortfall {
            *self = new;
        }
        better
    }
}

/// Rounds without fewer conflicts, after which the quick regime gives way to the patient ones.
const STALL: u64 = 8;
/// The same for a patient regime, after which the next starts afresh. Half on one layer.
const SPELL: u64 = 250;
/// The work after which a stalled problem goes to the SAT solver, if it is of a kind for that.
const SATISFY_AFTER: u64 = 2_000_000;
/// The most patience for each cell, since a tiny grid has few states to try.
const PATIENCE_A_CELL: u64 = 400_000;

/// Negotiates until there is no conflict, it stalls, or the watch stops it. Conflicts may remain.
pub(super) fn negotiate(
    crew: &mut Crew,
    order: &[NetId],
    opening: Tariff,
    patience: u64,
    best: &mut Best,
) {
    let fabric = &crew.field().fabric;
    let patience = (fabric.size.cells() as u64 * PATIENCE_A_CELL).min(patience);
    // On copper a sweep costs far more than it brings.
    let sweeps = fabric.style == Style::Cells;
    let patient_spell = if fabric.size.layers() == 1 { SPELL / 2 } else { SPELL };
    let mut prices = Prices::new(crew.field(), opening);
    crew.watch.progress("first routes", 0, order.len());
    complete(crew, order, &prices.tariff);

    let (mut fewest, mut progress_round, mut progress_work) = (usize::MAX, 0, 0);
    let (mut next_settling, mut next_sweep, mut next_regime) = (0, 0, 0);
    let (mut fewest_of_regime, mut spell) = (usize::MAX, 0);
    let mut satisfy_at = SATISFY_AFTER.min(patience);
    for round in 1.. {
        let field = crew.field();
        let mut nets: Vec<NetId> = field.nets().filter(|&net| field.is_clashing(net)).collect();
        if nets.is_empty() || crew.watch.should_stop() {
            return;
        }
        crew.watch.progress("nets free of conflict", order.len() - nets.len(), order.len());
        if nets.len() < fewest {
            (fewest, progress_round, progress_work) = (nets.len(), round, crew.work);
        }
        let stalled = round > progress_round + STALL;
        // Trying for a legal state takes a tenth of the work.
        if stalled && crew.work >= next_settling {
            let (state, before) = (crew.snapshot(), crew.work);
            settle(crew, order);
            if best.consider(crew) {
                progress_work = crew.work;
            }
            if best.shortfall.is_empty() {
                return;
            }
            crew.apply(&state);
            next_settling = crew.work + 10 * (crew.work - before) + 100_000;
        }
        if stalled && crew.work >= satisfy_at {
            satisfy_at = u64::MAX;
            if let Some(routes) = satisfy(crew) {
                return crew.apply(&routes);
            }
        }
        if stalled && crew.work > 2 * progress_work + patience {
            return;
        }
        if nets.len() < fewest_of_regime {
            (fewest_of_regime, next_regime) = (nets.len(), round + spell);
        }
        if stalled && round >= next_regime {
            prices.change_regime(crew);
            (fewest_of_regime, next_regime, spell) = (usize::MAX, round + STALL, patient_spell);
        }
        prices.raise(crew, &nets, round);

        // Nets without a conflict move too, now and then: they may hold room that they do not need.
        let (sweep, before) = (sweeps && stalled && crew.work >= next_sweep, crew.work);
        if sweep {
            nets = order.to_vec();
        }
        crew.rng.shuffle(&mut nets);
        crew.run(
            &nets,
            |field, net| sweep || field.is_clashing(net),
            |worker, net| prices.with_grudges(worker, net, reroute),
        );
        if sweep {
            next_sweep = crew.work + 4 * (crew.work - before);
        }
    }
}
