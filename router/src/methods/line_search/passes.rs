//! Passes over all nets, each with the failed nets of the last one first.

use std::cmp::Reverse;

use super::search::{Lane, Search};
use super::{Settings, detour};

use crate::engine::{Result, WaveEngine, WaveRules};
use crate::layout::Layout;
use crate::methods::bitmap::{Bitmap, Lines};
use crate::methods::sequential::{self, Joined, Task};
use crate::methods::{Options, Outcome, RouteError, lee};
use crate::{Axis, Path, Problem, Size, Watch};

/// Passes in a row that may fail to improve before retrying ends.
const PATIENCE: u32 = 3;

/// Routes as [`Method::LineSearch`](crate::methods::Method::LineSearch) does, and counts the grid points on
/// all runs that it scans: a measure of work that is the same on every computer.
///
/// # Errors
/// The engine, which only mirrors the wiring, broke down.
pub fn route_counting(
    problem: &Problem,
    engine: &mut dyn WaveEngine,
    options: &Options,
    watch: &dyn Watch,
) -> std::result::Result<(Outcome, u64), RouteError> {
    let (settings, mut examined) = (&options.line_search, 0);
    let mut pass = |nets: &[_]| {
        let (mut bitmap, mut flags) = (Bitmap::new(problem), Lines::new(problem.size()));
        let outcome = sequential::route_in_order(problem, engine, nets, watch, |layout, task| {
            join(layout, task, &mut bitmap, &mut flags, settings)
        });
        examined += bitmap.taken.examined.get();
        outcome
    };
    // Of two outcomes the better leaves fewer nets open at the highest priority where they differ.
    let loss = |outcome: &Outcome| {
        let mut lost: Vec<i32> =
            outcome.open.iter().map(|open| problem.net(open.net).priority).collect();
        lost.sort_unstable_by_key(|&priority| Reverse(priority));
        lost
    };
    let mut nets = options.order.nets(problem, options.seed);
    let mut best = pass(&nets)?;
    let (mut failed, mut stale) = (best.open.clone(), 0);
    for _ in 0..settings.retries {
        if failed.is_empty() || best.stopped || stale == PATIENCE {
            break;
        }
        let succeeded = |net| failed.binary_search_by_key(&net, |open| open.net).is_err();
        nets.sort_by_key(|&net| (Reverse(problem.net(net).priority), succeeded(net)));
        let outcome = pass(&nets)?;
        failed.clone_from(&outcome.open);
        best.stopped = outcome.stopped;
        (best, stale) = if loss(&outcome) < loss(&best) { (outcome, 0) } else { (best, stale + 1) };
    }
    Ok((best, examined))
}

/// Joins a net, and records its wiring in `bitmap` if that succeeds.
fn join(
    layout: &mut Layout,
    task: &Task,
    bitmap: &mut Bitmap,
    flags: &mut Lines,
    settings: &Settings,
) -> Result<Joined> {
    let own = || task.pieces.iter().flat_map(|piece| piece.cells.iter().copied());
    let lane_sets = lane_sets(bitmap.size(), task.rules);
    let mut found = Vec::new();
    bitmap.set(own(), false);
    let joined = lee::grow_tree(layout, task, |_, tree, targets| {
        let cells = lane_sets.iter().find_map(|lanes| {
            let mut search = Search::new(bitmap, flags, lanes, settings.persistence);
            let cells = search.connect(&tree.cells, targets)?;
            Some(if settings.remove_detours {
                detour::shorten(&mut search, &tree.cells, cells)
            } else {
                cells
            })
        });
        Ok(cells.map(|mut cells| {
            found.push(Path::along(&cells));
            bitmap.space_vias(task.net, &found[found.len() - 1..], true);
            cells.reverse();
            cells
        }))
    })?;
    bitmap.space_vias(task.net, &found, false);
    bitmap.set(own(), true);
    if let Joined::By(paths) = &joined {
        bitmap.lay(task.net, paths);
    }
    Ok(joined)
}

/// The lanes to try in turn: one for each layer, then all that the rules permit.
pub(super) fn lane_sets(size: Size, rules: WaveRules) -> Vec<Vec<Lane>> {
    let permitted = |lane: &Lane| rules.permits(lane.axis, lane.layer);
    let lanes = |layer| [Axis::X, Axis::Y].map(|axis| Lane { layer, axis });
    let all: Vec<Lane> = (0..size.layers()).flat_map(lanes).filter(permitted).collect();
    let plain: Vec<Lane> = (all.chunk_by(|a, b| a.layer == b.layer).enumerate())
        .map(|(place, choice)| choice[place % choice.len()])
        .collect();
    let crosses = plain.iter().any(|lane| lane.axis != plain[0].axis);
    if crosses && plain != all { vec![plain, all] } else { vec![all] }
}
