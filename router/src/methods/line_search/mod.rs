//! Look-ahead line search (H. Kitazawa, "A Line Search Algorithm with High Wireability", 1985).
//!
//! The paper has one horizontal and one vertical layer. Here a *lane* is a layer with an axis
//! along which wires may run on it, and a bend leads to any other lane. Where the problem leaves
//! directions open, even layers first serve rows and odd layers columns; only a connection that
//! fails so may jog within a layer.

mod detour;
mod search;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use search::{Lane, Search};

use super::bitmap::{Bitmap, Lines};
use super::sequential::{self, Joined, Task};
use super::{Options, Outcome, RouteError, lee};
use crate::engine::{Result, WaveEngine, WaveRules};
use crate::layout::Layout;
use crate::{Axis, Path, Problem, Size, Watch};

/// Passes in a row that may fail to improve before retrying ends.
const PATIENCE: u32 = 3;

/// How hard a search tries: the three columns of the paper's table of completion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Persistence {
    /// It gives up when no expected point is nearer the target than the last.
    LookAhead,
    /// IEP flags let it move away from the target, but it never takes a segment back.
    Flags,
    /// It backs out of dead ends, and so finds a route whenever there is one.
    #[default]
    Backtracking,
}

/// Settings of `line-search`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// How hard each search tries.
    pub persistence: Persistence,
    /// Whether routes are shortened by way of sub-targets.
    pub remove_detours: bool,
    /// The most times that everything is erased and routed again with the failed nets first.
    pub retries: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { persistence: Persistence::default(), remove_detours: true, retries: 8 }
    }
}

/// Routes as [`Method::LineSearch`](super::Method::LineSearch) does, and counts the grid points on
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
            let cells = search.connect(tree, targets)?;
            Some(if settings.remove_detours {
                detour::shorten(&mut search, tree, cells)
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
fn lane_sets(size: Size, rules: WaveRules) -> Vec<Vec<Lane>> {
    let permitted = |lane: &Lane| rules.permits(lane.axis, lane.layer);
    let lanes = |layer| [Axis::X, Axis::Y].map(|axis| Lane { layer, axis });
    let all: Vec<Lane> = (0..size.layers()).flat_map(lanes).filter(permitted).collect();
    let plain: Vec<Lane> = (all.chunk_by(|a, b| a.layer == b.layer).enumerate())
        .map(|(place, choice)| choice[place % choice.len()])
        .collect();
    let crosses = plain.iter().any(|lane| lane.axis != plain[0].axis);
    if crosses && plain != all { vec![plain, all] } else { vec![all] }
}
