//! Working through all open nets of a grid problem.

use std::cmp::Reverse;
use std::collections::HashMap;

use wfm_router::engine::Result;
use wfm_router::methods::{Options, auto};
use wfm_router::ripup::{Editor, Ending, Plan, Rewiring, Unrouted};
use wfm_router::{NetId, Solution, Watch};

/// After so many nets without a plan, the board is too crowded to be mended net by net.
const SETBACKS: usize = 6;

pub(super) type Work = fn(&mut Editor, &dyn Watch) -> Result<()>;

/// All that `work` changes, as one change that has yet to be made.
pub(super) fn as_one(editor: &mut Editor, watch: &dyn Watch, work: Work) -> Result<Rewiring> {
    let before = editor.solution().clone();
    work(editor, watch)?;
    editor.apply(&towards(editor, &before))
}

fn towards(editor: &Editor, goal: &Solution) -> Rewiring {
    let differs = |&net: &NetId| editor.solution().paths(net) != goal.paths(net);
    editor.problem().net_ids().filter(differs).map(|net| (net, goal.paths(net).to_vec())).collect()
}

fn by_priority(editor: &Editor) -> Vec<NetId> {
    let mut nets = editor.open_nets();
    nets.sort_by_key(|&net| Reverse(editor.problem().net(net).priority));
    nets
}

/// Lee's method for each open net in turn.
pub(super) fn route_all(editor: &mut Editor, watch: &dyn Watch) -> Result<()> {
    let nets = by_priority(editor);
    for (done, &net) in nets.iter().enumerate() {
        watch.progress("Routing net", done + 1, nets.len());
        match editor.route(net, watch) {
            Ok(wiring) => drop(editor.apply(&wiring)?),
            Err(Unrouted::Engine(error)) => return Err(error),
            Err(Unrouted::Stopped) => break,
            Err(_) => {}
        }
    }
    Ok(())
}

/// Applies the best plan of each open net, since that moves the fewest wires. If nets stay open,
/// the method `auto` negotiates for the whole board.
pub(super) fn fix_all(editor: &mut Editor, watch: &dyn Watch) -> Result<()> {
    let connected: Vec<NetId> =
        editor.problem().net_ids().filter(|&net| !editor.is_open(net)).collect();
    route_all(editor, watch)?;
    let mut mender = Mender { watch, fixes: 0, failed: HashMap::new(), hopeless: Vec::new() };
    mender.mend(editor, SETBACKS)?;
    if editor.open_nets().len() > mender.hopeless.len() && !watch.should_stop() {
        mender.fixes += usize::from(negotiate(editor, &connected, watch)?);
        mender.mend(editor, usize::MAX)?;
    }
    Ok(())
}

struct Mender<'w> {
    watch: &'w dyn Watch,
    fixes: usize,
    /// The number of fixes at which each net last failed. It is tried again only after another.
    failed: HashMap<NetId, usize>,
    /// Cut off by fixed cells.
    hopeless: Vec<NetId>,
}

impl Mender<'_> {
    fn mend(&mut self, editor: &mut Editor, mut setbacks: usize) -> Result<()> {
        loop {
            let mut nets = by_priority(editor);
            nets.retain(|net| {
                self.failed.get(net) != Some(&self.fixes) && !self.hopeless.contains(net)
            });
            if nets.is_empty() {
                return Ok(());
            }
            for (done, &net) in nets.iter().enumerate() {
                if setbacks == 0 || self.watch.should_stop() {
                    return Ok(());
                }
                self.watch.progress("Making room for net", done + 1, nets.len());
                let analysis = editor.analyse_watched(net, self.watch)?;
                let plans = editor.plans(&analysis, self.watch)?;
                match plans.best().and_then(Plan::rewiring) {
                    Some(wiring) => {
                        editor.apply(wiring)?;
                        self.fixes += 1;
                    }
                    None if plans.ending == Ending::Fixed => self.hopeless.push(net),
                    None => {
                        self.failed.insert(net, self.fixes);
                        setbacks -= 1;
                    }
                }
            }
        }
    }
}

/// Keeps the method's result only if more nets are routed, and all of `connected` among them.
fn negotiate(editor: &mut Editor, connected: &[NetId], watch: &dyn Watch) -> Result<bool> {
    let problem = editor.problem();
    let locked: Vec<NetId> = problem.net_ids().filter(|&net| editor.is_locked(net)).collect();
    let mut options = Options::default();
    options.auto.polish = false;
    // It refuses only a grid that is too large for it, and then the plans have to do.
    let Ok(outcome) = auto::route(problem, editor.solution(), &locked, &options, watch) else {
        return Ok(false);
    };
    let better = outcome.open.len() < editor.open_nets().len()
        && outcome.open.iter().all(|open| connected.binary_search(&open.net).is_err());
    if better {
        editor.apply(&towards(editor, &outcome.solution))?;
    }
    Ok(better)
}
