//! What the net-by-net methods share: the order, preferred layers, and committing or taking back.

use super::{OpenNet, Options, Outcome, RouteError};
use crate::engine::{Result, WaveEngine, WaveRules};
use crate::layout::Layout;
use crate::pieces::{Piece, is_whole};
use crate::{LayerSet, NetId, Path, Pin, Problem, Solution, Watch};

/// A net that is to be joined.
pub(crate) struct Task<'a> {
    pub(crate) net: NetId,
    /// At least two have pins.
    pub(crate) pieces: &'a [Piece],
    pub(crate) rules: WaveRules,
    pub(crate) watch: &'a dyn Watch,
}

/// What became of a [`Task`].
pub(crate) enum Joined {
    /// New wiring that connects the whole net.
    By(Vec<Path>),
    /// This pin could not be reached from the first.
    Unreached(Pin),
    /// The watch stopped the search.
    Stopped,
}

/// Routes each net once with `join`, which leaves the layout as it found it.
pub(crate) fn route(
    problem: &Problem,
    engine: &mut dyn WaveEngine,
    options: &Options,
    watch: &dyn Watch,
    join: impl FnMut(&mut Layout, &Task) -> Result<Joined>,
) -> std::result::Result<Outcome, RouteError> {
    route_in_order(problem, engine, &options.order.nets(problem, options.seed), watch, join)
}

/// As [`route`], taking the nets in the order given.
pub(crate) fn route_in_order(
    problem: &Problem,
    engine: &mut dyn WaveEngine,
    nets: &[NetId],
    watch: &dyn Watch,
    mut join: impl FnMut(&mut Layout, &Task) -> Result<Joined>,
) -> std::result::Result<Outcome, RouteError> {
    let mut layout = Layout::load(problem, &Solution::existing(problem), engine)?;
    let (mut open, mut stopped) = (Vec::new(), false);
    for (done, &net) in nets.iter().enumerate() {
        watch.progress("nets", done, nets.len());
        match complete(&mut layout, net, watch, &mut join)? {
            Joined::By(paths) => layout.lay(net, paths)?,
            Joined::Unreached(pin) => {
                let first = problem.net(net).pins[0];
                let reason = format!("no free path from pin {first} to pin {pin}");
                open.push(OpenNet { net, reason });
            }
            Joined::Stopped => {
                stopped = true;
                open.push(OpenNet { net, reason: "the run was stopped before its turn".into() });
            }
        }
    }
    open.sort_by_key(|open| open.net);
    Ok(Outcome { solution: layout.into_solution(), open, stopped })
}

/// Finds the wiring that `net` lacks, without laying it: on its preferred layers if they
/// suffice, and otherwise on all that it may use.
pub(crate) fn complete(
    layout: &mut Layout,
    net: NetId,
    watch: &dyn Watch,
    join: impl FnMut(&mut Layout, &Task) -> Result<Joined>,
) -> Result<Joined> {
    join_pieces(layout, net, &layout.pieces(net), watch, join)
}

/// The same for some of its pieces, which cannot reach the others.
pub(crate) fn join_pieces(
    layout: &mut Layout,
    net: NetId,
    pieces: &[Piece],
    watch: &dyn Watch,
    mut join: impl FnMut(&mut Layout, &Task) -> Result<Joined>,
) -> Result<Joined> {
    if is_whole(pieces) {
        return Ok(Joined::By(Vec::new()));
    }
    if watch.should_stop() {
        return Ok(Joined::Stopped);
    }
    let preferred = layout.wave_rules(net, layout.problem.net(net).preferred_layers);
    let allowed = layout.wave_rules(net, LayerSet::ALL);
    let mut attempt = |rules| join(layout, &Task { net, pieces, rules, watch });
    match attempt(preferred)? {
        Joined::Unreached(_) if preferred != allowed => attempt(allowed),
        joined => Ok(joined),
    }
}
