//! The checker. It reads only the problem and the paths, and shares no search, occupancy or
//! connectivity code with the methods that it judges.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grid::CellSet;
use crate::words::quoted;
use crate::{Axis, Cell, NetId, Path, Problem, Solution};

/// A broken rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// A stable name: `off_grid`, `on_block`, `short`, `direction`, `layer`, `via_site` or
    /// `via_spacing`.
    pub kind: &'static str,
    /// The net whose wire breaks the rule.
    pub net: NetId,
    /// The wire, by its place among the net's paths.
    pub path: usize,
    /// The first cell of that wire at which it does so.
    pub cell: Cell,
    /// The second net, where two are involved.
    pub other: Option<NetId>,
}

impl Violation {
    /// One sentence for a person.
    pub fn describe(&self, problem: &Problem) -> String {
        let name = |net: NetId| quoted(&problem.net(net).name);
        let other = self.other.map(name).unwrap_or_default();
        let what = match self.kind {
            "off_grid" => format!("leaves the {} grid", problem.size()),
            "on_block" => "runs over a block".into(),
            "short" => format!("shorts to net {other}"),
            "direction" => "runs against the direction of its layer".into(),
            "layer" => "runs on a layer that it may not use".into(),
            "via_site" => "has a via outside the permitted sites".into(),
            _ => format!("has a via too close to one of net {other}"),
        };
        format!("net {} {what} at {}", name(self.net), self.cell)
    }
}

/// What the checker found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// Broken rules, in file order: one for each path, kind and second net.
    pub violations: Vec<Violation>,
    /// Nets whose pins are not all connected, in file order.
    pub open: Vec<NetId>,
}

impl Verdict {
    /// Whether the wiring that is there breaks no rule.
    pub fn is_legal(&self) -> bool {
        self.violations.is_empty()
    }

    /// Whether it is legal and connects every net.
    pub fn is_complete(&self) -> bool {
        self.is_legal() && self.open.is_empty()
    }
}

/// Finds shorts, opens, wires on blocks or off the grid, and broken rules.
///
/// Cells are connected by a step of a path, by a through pin, or by being joined inside a
/// module. Lying side by side does not connect them.
pub fn check(problem: &Problem, solution: &Solution) -> Verdict {
    let open = problem.net_ids().filter(|&net| !is_connected(problem, net, solution.paths(net)));
    Verdict { violations: violations(problem, solution), open: open.collect() }
}

pub(crate) fn violations(problem: &Problem, solution: &Solution) -> Vec<Violation> {
    let (size, rules) = (problem.size(), problem.rules());
    let blocked = CellSet::of_blocks(size, problem.blocks());
    let sites = rules.via_sites.as_ref().map(|sites| CellSet::of_blocks(size, sites));
    let (along_x, along_y) = (rules.layers_along(Axis::X), rules.layers_along(Axis::Y));
    let mut owners: FxHashMap<Cell, NetId> = problem
        .net_ids()
        .flat_map(|id| problem.net(id).pin_cells(size).map(move |cell| (cell, id)))
        .collect();
    let mut holes: FxHashMap<(i32, i32), NetId> = FxHashMap::default();
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();

    for id in problem.net_ids() {
        let net = problem.net(id);
        let through: FxHashSet<_> =
            net.pins.iter().filter(|pin| pin.layer.is_none()).map(|pin| (pin.x, pin.y)).collect();
        for (index, path) in solution.paths(id).iter().enumerate() {
            let mut report = |kind: &'static str, cell: Cell, other: Option<NetId>| {
                if seen.insert((id, index, kind, other)) {
                    found.push(Violation { kind, net: id, path: index, cell, other });
                }
            };
            // Such a path may be billions of cells long, so it is not walked.
            if let Some(&corner) = path.corners().iter().find(|&&corner| !size.contains(corner)) {
                report("off_grid", corner, None);
                continue;
            }
            for cell in path.cells() {
                if blocked.contains(cell) {
                    report("on_block", cell, None);
                }
                let owner = *owners.entry(cell).or_insert(id);
                if owner != id {
                    report("short", cell, Some(owner));
                }
            }
            for (from, to) in path.segments() {
                if from.layer == to.layer {
                    if !(if from.x == to.x { along_y } else { along_x }).contains(from.layer) {
                        report("direction", from, None);
                    }
                    if !net.layers.contains(from.layer) {
                        report("layer", from, None);
                    }
                } else if !through.contains(&(from.x, from.y)) {
                    if sites.as_ref().is_some_and(|sites| !sites.contains(from)) {
                        report("via_site", from, None);
                    }
                    if let Some(&other) =
                        rules.too_close((from.x, from.y)).find_map(|near| holes.get(&near))
                    {
                        report("via_spacing", from, Some(other));
                    }
                    holes.insert((from.x, from.y), id);
                }
            }
        }
    }
    found
}

/// A flood over *conductors* (pins, module links and paths), which touch where they share a cell.
fn is_connected(problem: &Problem, id: NetId, paths: &[Path]) -> bool {
    let (net, size) = (problem.net(id), problem.size());
    if net.pins.len() < 2 {
        return true;
    }
    let on_grid = |path: &&Path| path.corners().iter().all(|&corner| size.contains(corner));
    let pins = net.pins.iter().map(|pin| pin.cells(size).collect());
    let links = net.joined.iter().map(|group| group.iter().map(|&i| net.pins[i].cell()).collect());
    let wires = paths.iter().filter(on_grid).map(|path| path.cells().collect());
    let mut conductors: Vec<Vec<Cell>> = pins.chain(links).chain(wires).collect();

    let mut at: FxHashMap<Cell, Vec<usize>> = FxHashMap::default();
    for (index, cells) in conductors.iter().enumerate() {
        cells.iter().for_each(|&cell| at.entry(cell).or_default().push(index));
    }
    let mut live = vec![net.pins[0].cell()];
    while let Some(cell) = live.pop() {
        for conductor in at.remove(&cell).unwrap_or_default() {
            live.append(&mut conductors[conductor]);
        }
    }
    conductors[..net.pins.len()].iter().all(Vec::is_empty)
}
