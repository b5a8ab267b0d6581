//! Removing vias and length from legal wiring, by changes that each leave it legal.

use std::sync::Arc;

use super::crew::{Change, Crew};
use super::fabric::Style;
use super::patch::Patch;
use super::search::span;
use super::tariff::{STEP, Tariff};
use super::tree::{Branch, Tree, gap};
use super::worker::{Effort, Worker};
use crate::{Block, NetId};

/// The most nets that one shove may displace.
const VICTIMS: usize = 4;
/// Passes go on without a gain while they are below this work and count.
const PATIENCE: (u64, u32) = (20_000_000, 30);

/// Runs passes until they gain next to nothing.
pub(super) fn polish(crew: &mut Crew, order: &[NetId]) {
    crew.each_field(|field| field.fabric.sites.iter_mut().for_each(|site| site.history = 0));
    let standing = |crew: &Crew| {
        let trees = || order.iter().map(|&net| &crew.field().route(net).tree);
        (trees().map(Tree::missing).sum::<usize>(), trees().map(Tree::price).sum::<u64>())
    };
    let (mut before, mut work_before, mut idle) = (standing(crew), crew.work, 0);
    // Copper is pulled tight off the grid afterwards, so small gains on it are worth nothing.
    let copper = crew.field().fabric.style == Style::Copper;
    let (least_gain, patience) = if copper { (200, PATIENCE.0 / 50) } else { (1500, PATIENCE.0) };
    let mut nets = order.to_vec();
    for pass in 0.. {
        crew.watch.progress("passes to remove vias and length", pass, pass + 1);
        crew.run(&nets, |_, _| true, |worker, net| exchange(worker, net, pass > 0));
        crew.run(&nets, |_, _| true, shove);
        crew.rng.shuffle(&mut nets);

        let after = standing(crew);
        idle += 1;
        if after.0 < before.0 || after.1 + before.1 / least_gain < before.1 {
            (before, work_before, idle) = (after, crew.work, 0);
        }
        let patient = crew.work - work_before < patience && idle < PATIENCE.1;
        if idle >= 2 && !patient || crew.watch.should_stop() {
            return;
        }
    }
}

/// Replaces each branch, and then each star of branches, by one that is no dearer. Taking equally
/// dear ones flips corners, which is how better junctions come within reach.
fn exchange(worker: &mut Worker, net: NetId, stars: bool) -> Change {
    let route = worker.propose(net, |worker, old| {
        let mut tree = old.clone();
        let work = |worker: &mut Worker, patches: &[Patch], tree: &mut Tree| {
            exchange_among(worker, net, patches, tree, stars);
        };
        match worker.is_large(net) {
            true => worker.by_excerpts(net, &mut tree, work),
            false => work(worker, &worker.patches[net.index()], &mut tree),
        }
        Some(tree)
    });
    route.map(|route| (net, route)).into_iter().collect()
}

fn exchange_among(
    worker: &mut Worker,
    net: NetId,
    patches: &[Patch],
    tree: &mut Tree,
    stars: bool,
) {
    let fares = worker.fares(net, worker.verdict);
    let mut turns: Vec<bool> = vec![false; tree.branches.len()];
    if stars && turns.len() > 1 {
        turns.extend(vec![true; turns.len()]);
    }
    worker.rng.shuffle(&mut tree.branches);
    for star in turns {
        if worker.watch.should_stop() {
            break;
        }
        // New branches go to the back, so the front is always the one that waited longest.
        tree.branches.rotate_left(1);
        let Some(chosen) = tree.branches.last().cloned() else { break };
        let nodes = match worker.rng.usize(..3) {
            _ if !star => &[][..],
            2 => &chosen.ends[..],
            end => &chosen.ends[end..=end],
        };
        let mut trial = tree.clone();
        trial.cut(&fares, |branch| {
            Arc::ptr_eq(branch, &chosen) || branch.ends.iter().any(|end| nodes.contains(end))
        });
        let connections = trial.missing() - tree.missing();
        let budget = tree.price().saturating_sub(trial.price());
        let effort = Effort::Within { connections, budget };
        if worker.join_among(net, patches, &mut trial, worker.verdict, effort)
            && trial.price() <= tree.price()
        {
            *tree = trial;
        }
    }
}

/// What a branch costs beyond the straight way between its ends.
fn excess(style: Style, branch: &Branch) -> u64 {
    let [a, b] = [0, branch.points.len() - 1].map(|end| branch.points[end].cell());
    branch.price.saturating_sub(span(style, gap(Block::new(a, a), Block::new(b, b))).into())
}

/// Sends a wasteful branch, or the missing ones, across other nets, and routes those around it.
fn shove(worker: &mut Worker, net: NetId) -> Change {
    let mut undo = Change::new();
    let paid = try_shove(worker, net, &mut undo).is_some();
    let change = undo.into_iter().map(|(net, old)| (net, worker.field.put(net, old)));
    let change: Change = change.collect();
    if paid { change } else { Change::new() }
}

/// Changes the field, notes the old routes in `undo`, and succeeds if the whole is no dearer.
fn try_shove(worker: &mut Worker, net: NetId, undo: &mut Change) -> Option<()> {
    let style = worker.field.fabric.style;
    let old = worker.field.route(net).clone();
    let mut tree = old.tree.clone();
    let missing = tree.missing();
    let completes = missing > 0 && (style == Style::Cells || worker.rng.bool());
    let effort = if completes {
        let connections = if style == Style::Cells { missing } else { 1 };
        Effort::Within { connections, budget: u64::MAX }
    } else {
        let wasteful = |branch: &&Arc<Branch>| excess(style, branch) >= u64::from(4 * STEP);
        let wasteful: Vec<_> = old.tree.branches.iter().filter(wasteful).collect();
        let chosen = worker.rng.choice(wasteful)?;
        tree.cut(&worker.fares(net, worker.verdict), |branch| Arc::ptr_eq(branch, chosen));
        let budget = old.tree.price().saturating_sub(tree.price() + 1);
        Effort::Within { connections: 1, budget }
    };
    // A wire that is crossed is in the way for as many cells as its halo is wide.
    let crossing =
        worker.rng.u32(STEP..=worker.verdict.via.max(STEP)) * if completes { 4 } else { 1 };
    let conflict = Some(crossing / (1 + worker.field.reach));
    let tariff = Tariff { conflict, ..worker.verdict.clone() };
    undo.push((net, worker.field.lift(net)));
    worker.join(net, &mut tree, &tariff, effort).then_some(())?;
    let mut gain = match completes {
        true => u64::MAX / 2,
        false => old.tree.price().checked_sub(tree.price())?,
    };
    let route = worker.field.cast(net, tree);
    worker.field.put(net, route);

    let mut victims = worker.field.rivals(net);
    (victims.len() <= VICTIMS).then_some(())?;
    worker.rng.shuffle(&mut victims);
    let stumps: Vec<Tree> = victims.iter().map(|&victim| worker.unclashed(victim)).collect();
    for (&victim, stump) in victims.iter().zip(&stumps) {
        let route = worker.field.cast(victim, stump.clone());
        undo.push((victim, worker.field.put(victim, route)));
    }
    for ((victim, old), mut tree) in undo[1..].iter().zip(stumps) {
        let connections = tree.missing() - old.tree.missing();
        let budget = (gain + old.tree.price()).checked_sub(tree.price())?;
        worker.field.lift(*victim);
        let effort = Effort::Within { connections, budget };
        worker.join(*victim, &mut tree, worker.verdict, effort).then_some(())?;
        gain = (gain + old.tree.price()).checked_sub(tree.price())?;
        let route = worker.field.cast(*victim, tree);
        worker.field.put(*victim, route);
    }
    (!worker.field.is_clashing(net)).then_some(())
}
