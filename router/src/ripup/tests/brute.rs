//! The definitions, written down as plainly as possible.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Axis, Cell, Direction, NetId, Problem, Solution};

pub(super) type Cells = BTreeSet<Cell>;

pub(super) struct Brute<'a> {
    problem: &'a Problem,
    pins: BTreeMap<Cell, NetId>,
    pub(super) wires: BTreeMap<Cell, NetId>,
}

impl<'a> Brute<'a> {
    pub(super) fn new(problem: &'a Problem, solution: &Solution) -> Self {
        let (mut pins, mut wires) = (BTreeMap::new(), BTreeMap::new());
        for net in problem.net_ids() {
            pins.extend(problem.net(net).pin_cells(problem.size()).map(|cell| (cell, net)));
            wires.extend(
                solution.paths(net).iter().flat_map(|path| path.cells()).map(|cell| (cell, net)),
            );
        }
        wires.retain(|cell, _| !pins.contains_key(cell));
        Self { problem, pins, wires }
    }

    /// Where `net` can get to in one step from `cell`, whatever is there.
    pub(super) fn neighbours(&self, net: NetId, cell: Cell) -> Vec<Cell> {
        let (size, rules, net) = (self.problem.size(), self.problem.rules(), self.problem.net(net));
        let allowed = |way: &Direction| match way.axis() {
            Axis::Layer => {
                rules.via_sites.as_ref().is_none_or(|s| s.iter().any(|s| s.contains(cell)))
            }
            axis => rules.layers_along(axis).contains(cell.layer),
        };
        let mut cells: Vec<Cell> =
            Direction::ALL.into_iter().filter(allowed).map(|way| cell.step(way)).collect();
        if let Some(pin) = net.pins.iter().position(|pin| pin.cells(size).any(|own| own == cell)) {
            let group = net.joined.iter().filter(|group| group.contains(&pin)).flatten();
            cells.extend(group.chain([&pin]).flat_map(|&pin| net.pins[pin].cells(size)));
        }
        cells.retain(|&cell| size.contains(cell));
        cells
    }

    pub(super) fn is_fixed(&self, net: NetId, cell: Cell) -> bool {
        self.pins.get(&cell).is_some_and(|&owner| owner != net)
            || self.problem.blocks().iter().any(|block| block.contains(cell))
    }

    /// All that `net` reaches from `from` without entering a cell that is `closed`.
    pub(super) fn reach(&self, net: NetId, from: Cell, closed: impl Fn(Cell) -> bool) -> Cells {
        let (mut seen, mut stack) = (Cells::from([from]), vec![from]);
        while let Some(cell) = stack.pop() {
            let open = self.neighbours(net, cell).into_iter().filter(|&next| !closed(next));
            stack.extend(open.filter(|&next| seen.insert(next)));
        }
        seen
    }

    /// All that `net` reaches when only fixed cells and `stops` are in its way.
    pub(super) fn reach_past_wires(&self, net: NetId, from: Cell, stops: &Cells) -> Cells {
        self.reach(net, from, |cell| self.is_fixed(net, cell) || stops.contains(&cell))
    }

    /// Whether `nets`, of two pins each, can all be routed off the cells `taken`. Tries every path
    /// that does not run beside itself, which any path can be shortened to.
    pub(super) fn can_route(&self, nets: &[NetId], taken: &mut Cells) -> bool {
        let Some(&net) = nets.first() else { return true };
        self.walk(nets, &mut vec![self.problem.net(net).pins[0].cell()], taken)
    }

    fn walk(&self, nets: &[NetId], path: &mut Vec<Cell>, taken: &mut Cells) -> bool {
        let (net, head) = (nets[0], path[path.len() - 1]);
        if head == self.problem.net(net).pins[1].cell() {
            return self.can_route(&nets[1..], taken);
        }
        self.neighbours(net, head).into_iter().any(|next| {
            let beside = path[..path.len() - 1].iter().any(|cell| cell.distance(next) <= 1);
            if next == head || beside || self.is_fixed(net, next) || !taken.insert(next) {
                return false;
            }
            path.push(next);
            let done = self.walk(nets, path, taken);
            path.pop();
            taken.remove(&next);
            done
        })
    }
}
