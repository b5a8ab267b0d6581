//! Between a [`Problem`] and the router's own model.

use rustc_hash::FxHashSet;

use super::Woven;
use super::fabric::{Demand, Fabric, Style};
use crate::grid::CellSet;
use crate::pieces::pieces;
use crate::{Axis, Cell, NetId, Path, Problem, Solution, ValueError};

/// The fabric and the nets of `problem`. The wiring of `start` is fixed for the nets that are
/// `kept`, and a first guess for the others.
pub(super) fn model(
    problem: &Problem,
    start: &Solution,
    kept: &[bool],
) -> Result<(Fabric, Vec<Demand>), ValueError> {
    let (size, rules) = (problem.size(), problem.rules());
    let mut fabric = Fabric::new(size, Style::Cells);
    let track = fabric.add_track()?;
    fabric.keep_apart(track, track, vec![[0, 0]]);
    for (axis, heading) in [(Axis::X, 0), (Axis::Y, 2)] {
        let along = rules.layers_along(axis);
        if (0..size.layers()).any(|layer| !along.contains(layer)) {
            let barred = size.whole().cells().filter(|cell| !along.contains(cell.layer));
            barred.for_each(|cell| fabric.bar(track, cell, heading));
        }
    }
    if !problem.blocks().is_empty() {
        let blocked = CellSet::of_blocks(size, problem.blocks());
        let cells = size.whole().cells().filter(|&cell| blocked.contains(cell));
        cells.for_each(|cell| fabric.close(track, cell, None));
    }
    let via = (size.layers() > 1).then(|| fabric.add_via()).transpose()?;
    if let Some(via) = via {
        fabric.keep_apart(via, via, rules.too_close((0, 0)).map(|(x, y)| [x, y]).collect());
        if let Some(sites) = &rules.via_sites {
            let sites = CellSet::of_blocks(size, sites);
            let positions = size.whole().cells().take_while(|cell| cell.layer == 0);
            positions.filter(|&at| !sites.contains(at)).for_each(|at| fabric.close(via, at, None));
        }
    }

    let mut demands = Vec::new();
    for id in problem.net_ids() {
        let net = problem.net(id);
        let (fixed, loose) = match kept[id.index()] {
            true => (start.paths(id), &[][..]),
            false => (&[][..], start.paths(id)),
        };
        let pieces = pieces(size, net, fixed);
        for &cell in pieces.iter().flat_map(|piece| &piece.cells) {
            fabric.close(track, cell, Some(id));
        }
        for (x, y) in net.vias(fixed).flat_map(|(at, _)| rules.too_close(at)) {
            if let Some(via) = via.filter(|_| size.contains(Cell::new(x, y, 0))) {
                fabric.close(via, Cell::new(x, y, 0), None);
            }
        }
        let terminals = pieces.into_iter().filter(|piece| !piece.pins.is_empty());
        let mut demand = Demand::new(terminals.map(|piece| piece.cells).collect(), track, via);
        (demand.layers, demand.preferred_layers) = (net.layers, net.preferred_layers);
        demand.priority = net.priority;
        demand.start = loose.iter().map(|path| path.cells().collect()).collect();
        demands.push(demand);
    }
    Ok((fabric, demands))
}

/// The kept wiring with the new. A net that stays open gets back what it started with, where
/// nothing has taken its place.
pub(super) fn solution(
    problem: &Problem,
    start: &Solution,
    kept: &[bool],
    woven: &[Woven],
) -> Solution {
    let mut solution = Solution::empty(problem);
    let mut unfinished: Vec<NetId> = Vec::new();
    for (net, woven) in problem.net_ids().zip(woven) {
        if kept[net.index()] {
            solution.replace(net, start.paths(net).to_vec());
        } else if woven.missing() > 0 && !start.paths(net).is_empty() {
            unfinished.push(net);
            continue;
        }
        for strand in &woven.strands {
            let cells: Vec<Cell> = strand.iter().map(|&(cell, _)| cell).collect();
            solution.push(net, Path::along(&cells));
        }
    }
    if unfinished.is_empty() {
        return solution;
    }
    let paths = problem.net_ids().flat_map(|net| solution.paths(net));
    let taken: FxHashSet<Cell> = paths.flat_map(Path::cells).collect();
    let vias = problem.net_ids().flat_map(|net| problem.net(net).vias(solution.paths(net)));
    let no_via: FxHashSet<_> = vias.flat_map(|(at, _)| problem.rules().too_close(at)).collect();
    for net in unfinished {
        let fits = |path: &&Path| {
            let mut vias = problem.net(net).vias(std::slice::from_ref(path));
            !path.cells().any(|cell| taken.contains(&cell)) && !vias.any(|v| no_via.contains(&v.0))
        };
        solution.replace(net, start.paths(net).iter().filter(fits).cloned().collect());
    }
    solution
}
