//! What separators add where negotiation gives up: the wires to rip, or the reason why none helps.

use std::cmp::Reverse;

use crate::engine::Result;
use crate::methods::OpenNet;
use crate::ripup::{Analysis, Editor, Ending, FixedWall};
use crate::words::{list, quoted};
use crate::{NetId, Problem, Watch};

/// Open nets for which plans are sought.
const PLANNED: usize = 32;
/// Cells that the analyses of open nets may cover in all, and after the run has been stopped.
const ANALYSED: [usize; 2] = [1 << 31, 1 << 25];
/// Names in one reason.
const NAMED: usize = 3;

/// Carries out the rip-up plans that work, and says why each other net stays open.
pub(super) fn mend(editor: &mut Editor, watch: &dyn Watch) -> Result<Vec<OpenNet>> {
    let problem = editor.problem();
    let mut nets = editor.open_nets();
    nets.sort_by_key(|&net| Reverse(problem.net(net).priority));
    let mut endings = vec![None; problem.nets().len()];
    for (done, &net) in nets.iter().enumerate().take(PLANNED) {
        if watch.should_stop() {
            break;
        }
        watch.progress("rip-up plans", done, nets.len().min(PLANNED));
        let analysis = editor.analyse(net)?;
        let plans = editor.plans(&analysis, watch)?;
        endings[net.index()] = Some(plans.ending);
        if let Some(rewiring) = plans.best().and_then(|plan| plan.rewiring()) {
            editor.apply(rewiring)?;
        }
    }

    let mut open = Vec::new();
    for net in editor.open_nets() {
        let stopped = watch.should_stop();
        let reason = if open.len() * problem.size().cells() <= ANALYSED[usize::from(stopped)] {
            reason(problem, &editor.analyse(net)?, endings[net.index()], stopped)
        } else if stopped {
            "the run was stopped before it had a route".into()
        } else {
            "other nets took its room; explain it to see which".into()
        };
        open.push(OpenNet { net, reason });
    }
    Ok(open)
}

fn reason(problem: &Problem, analysis: &Analysis, ending: Option<Ending>, stopped: bool) -> String {
    let fixed = analysis.cuts.iter().find(|cut| cut.fixed.is_some());
    let Some(cut) = fixed.or(analysis.cuts.first()) else {
        return match stopped {
            true => "the run was stopped before it had a route".into(),
            false => "no route was found that keeps its vias far enough apart".into(),
        };
    };
    let (from, to) = (cut.source.pins[0], cut.target.pins[0]);
    if let Some(wall) = &cut.fixed {
        return format!("pin {to} is cut off from pin {from} by {}", wall_of(problem, wall));
    }
    let wires = names(problem, cut.wires.iter().map(|wire| wire.net).collect());
    let prospect = match ending {
        Some(Ending::Locked) => "only fixed wiring could make room",
        Some(Ending::NoRoom) => "none of them can make room",
        _ if stopped => "the run was stopped before they made room",
        _ => "no rip-up that was tried made room",
    };
    format!("wires of {wires} part pin {from} from pin {to}; {prospect}")
}

fn wall_of(problem: &Problem, wall: &FixedWall) -> String {
    let mut nets: Vec<NetId> = wall.pins.iter().map(|&(net, _)| net).collect();
    nets.sort_unstable();
    nets.dedup();
    match (wall.blocks.is_empty(), nets.is_empty()) {
        (true, true) => "the rules for layers and vias".into(),
        (false, true) => "blocks".into(),
        (true, false) => format!("pins of {}", names(problem, nets)),
        (false, false) => format!("blocks and pins of {}", names(problem, nets)),
    }
}

fn names(problem: &Problem, nets: Vec<NetId>) -> String {
    list(nets.iter().map(|&net| quoted(&problem.net(net).name)), NAMED)
}
