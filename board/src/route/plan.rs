//! Making room for an open net: which nets to route again, tried on the real board.

use kurbo::Rect;
use rustc_hash::FxHashSet;
use wfm_router::ripup::{Analysis, Ending};
use wfm_router::{NetId, ValueError, Watch};

use super::view::View;
use super::{Settings, route};
use crate::check::{self, Open};
use crate::copper::{Copper, Thing};
use crate::finish::{prune, remove};
use crate::pour::Fill;
use crate::{Board, Wiring};

/// Wires that are tried alone.
const SINGLES: usize = 4;
/// The sizes of the sets that are tried after them.
const SETS: [usize; 4] = [2, 4, 8, 16];
/// A net with more pads loses only the tracks and vias in the wall.
const SMALL_NET: usize = 6;
/// The work without progress after which a trial fails.
const PATIENCE: u64 = 4_000_000;

/// A way to make room for a net, and what came of trying it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The other nets that move, in file order.
    pub rip: Vec<NetId>,
    /// The whole board with the net connected and no other the worse, or else a net left open.
    pub outcome: Result<Wiring, NetId>,
}

/// The plans for one net.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plans {
    /// Those that work come first, the shortest wiring first among them.
    pub list: Vec<Plan>,
    /// Why the search ended.
    pub ending: Ending,
}

/// Rips up `wires`, and routes them together with what `net` lacks. Protected wiring stays.
///
/// # Errors
/// A sentence saying that the grid is past a limit.
pub fn try_set(
    board: &Board,
    wiring: &Wiring,
    net: NetId,
    wires: &[NetId],
    watch: &dyn Watch,
) -> Result<Plan, ValueError> {
    let mut ripped = wiring.clone();
    wires.iter().for_each(|&wire| ripped.rip(wire));
    trial(board, wiring, ripped, net, wires, watch)
}

fn trial(
    board: &Board,
    before: &Wiring,
    ripped: Wiring,
    net: NetId,
    wires: &[NetId],
    watch: &dyn Watch,
) -> Result<Plan, ValueError> {
    let mut rip = wires.to_vec();
    rip.sort_unstable();
    let mut settings = Settings { nets: Some([wires, &[net]].concat()), ..Settings::default() };
    (settings.auto.patience, settings.attempts) = (PATIENCE, 2);
    let routed = route(board, &ripped, &settings, watch)?;
    let was = check::open(&Copper::new(board, before), Fill::Close);
    let worse = |open: &&Open| {
        let known = was.iter().find(|old| old.net == open.net).map_or(0, |old| old.gaps.len());
        open.net == net || open.gaps.len() > known
    };
    let stuck = routed.open.iter().find(worse).map(|open| open.net);
    Ok(Plan { rip, outcome: stuck.map_or(Ok(routed.wiring), Err) })
}

/// `wiring` without those of `wires` that are small, and without the others' parts in the walls.
fn opened(
    board: &Board,
    wiring: &Wiring,
    view: &View,
    analysis: &Analysis,
    wires: &[NetId],
) -> Wiring {
    let copper = Copper::new(board, wiring);
    let loose = |wiring: &Wiring, thing: Thing| {
        let (net, protected) = match thing {
            Thing::Track(index) => (wiring.tracks[index].net, wiring.tracks[index].protected),
            Thing::Via(index) => (wiring.vias[index].net, wiring.vias[index].protected),
            _ => return false,
        };
        !protected && net.is_some_and(|net| wires.contains(&net))
    };
    let reach = 2.0 * board.rule_of(Some(analysis.net)).pitch();
    let mut doomed = FxHashSet::default();
    for cut in &analysis.cuts {
        for &cell in cut.tighter() {
            let at = view.point(cell);
            let near = copper.near(Rect::from_points(at, at), reach).map(|(_, item)| item);
            let near = near.filter(|i| loose(wiring, i.thing) && i.shape.distance_to(at) < reach);
            doomed.extend(near.map(|item| item.thing));
        }
    }
    let mut opened = wiring.clone();
    remove(&mut opened, &Vec::from_iter(doomed));
    let small = wires.iter().filter(|wire| board.nets[wire.index()].pads.len() <= SMALL_NET);
    small.for_each(|&wire| opened.rip(wire));
    prune(board, &mut opened, loose);
    opened
}

/// Tries sets of the wires that `analysis`, made on `view`, blames: single ones, and then larger
/// sets until one works.
///
/// # Errors
/// A sentence saying that the grid is past a limit.
pub fn plans(
    board: &Board,
    wiring: &Wiring,
    view: &View,
    analysis: &Analysis,
    locked: &[NetId],
    watch: &dyn Watch,
) -> Result<Plans, ValueError> {
    if analysis.cuts.iter().any(|cut| cut.fixed.is_some()) {
        // A finer grid than the view's may still find a way.
        let plan = try_set(board, wiring, analysis.net, &[], watch)?;
        return Ok(if plan.outcome.is_ok() {
            Plans { list: vec![plan], ending: Ending::Found }
        } else {
            Plans { list: Vec::new(), ending: Ending::Fixed }
        });
    }
    let mut blamed = Vec::new();
    for rank in 0..analysis.cuts.iter().map(|cut| cut.wires.len()).max().unwrap_or(0) {
        for wire in analysis.cuts.iter().filter_map(|cut| cut.wires.get(rank)) {
            if !locked.contains(&wire.net) && !blamed.contains(&wire.net) {
                blamed.push(wire.net);
            }
        }
    }
    let walls_alone = |&net: &NetId| {
        let cuts = analysis.cuts.iter();
        cuts.into_iter().all(|cut| cut.wires.iter().any(|w| w.net == net && w.touched_by_both))
    };
    let singles = blamed.iter().copied().filter(walls_alone).take(SINGLES).map(|wire| vec![wire]);
    let mut sets: Vec<Vec<NetId>> = singles.collect();
    sets.extend(SETS.map(|size| blamed[..size.min(blamed.len())].to_vec()));
    sets.dedup();

    let mut plans: Vec<Plan> = Vec::new();
    for (done, set) in sets.iter().enumerate() {
        if watch.should_stop() || set.len() > 1 && plans.iter().any(|plan| plan.outcome.is_ok()) {
            break;
        }
        watch.progress("plans", done, sets.len());
        let ripped = opened(board, wiring, view, analysis, set);
        plans.push(trial(board, wiring, ripped, analysis.net, set, watch)?);
    }
    let length = |plan: &Plan| plan.outcome.as_ref().map_or(f64::MAX, Wiring::length);
    plans.sort_by(|a, b| length(a).total_cmp(&length(b)));
    let ending = match plans.first() {
        Some(Plan { outcome: Ok(_), .. }) => Ending::Found,
        _ if watch.should_stop() => Ending::Stopped,
        _ if blamed.is_empty() && !analysis.cuts.is_empty() => Ending::Locked,
        _ => Ending::Limit,
    };
    Ok(Plans { list: plans, ending })
}
