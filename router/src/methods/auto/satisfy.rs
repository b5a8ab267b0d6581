//! Small one-layer problems of two-pin nets as a Boolean formula.
//!
//! Negotiation moves one wire at a time, so it seldom finds solutions in which whole bundles wind
//! round each other. A SAT solver does, once the formula leaves it one shape for each wire: no
//! needless U-turn, and every corner pushed down as far as it goes.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use super::crew::{Change, Crew};
use super::fabric::Style;
use super::tree::{Branch, Point, Tree};
use crate::{Cell, Direction, NetId, Watch};

/// The largest grid that is tried.
const CELLS: usize = 2_500;
/// For each try: whether wires must fill every free cell, and the clauses that it may learn.
/// Filling is quickly settled either way, and holds in the tightest problems.
const TRIES: [(bool, u64); 2] = [(true, 3_000), (false, 30_000)];

struct Budget<'a>(u64, &'a dyn Watch);

impl Callbacks for Budget<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.0 = self.0.saturating_sub(u64::from(kind == ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        self.0 == 0 || self.1.should_stop()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Free,
    Closed,
    /// A pin of the net at this place in the list.
    Pin(usize),
}

/// Routes without conflict for all nets that have one now, if the problem is of this kind and the
/// solver finds some in time.
pub(super) fn satisfy(crew: &mut Crew) -> Option<Change> {
    let field = crew.field();
    let (fabric, size) = (&field.fabric, field.fabric.size);
    (fabric.style == Style::Cells && size.layers() == 1 && size.cells() <= CELLS).then_some(())?;
    let nets: Vec<NetId> =
        field.nets().filter(|&n| !field.route(n).tree.branches.is_empty()).collect();
    let (track, nobody) = (field.demands.first()?.track, NetId::new(field.demands.len()));
    let role = |cell| if fabric.admits(track, cell, nobody) { Role::Free } else { Role::Closed };
    let mut roles: Vec<Role> = size.whole().cells().map(role).collect();
    for (place, net) in nets.iter().enumerate() {
        let terminals = &field.demands[net.index()].terminals;
        (terminals.len() == 2 && terminals.iter().all(|cells| cells.len() == 1)).then_some(())?;
        terminals.iter().for_each(|cells| roles[size.index(cells[0])] = Role::Pin(place));
    }
    let neighbours = |cell: Cell| {
        Direction::PLANAR.map(|way| {
            let open = fabric.site(track, cell).barred() >> way as usize & 1 == 0;
            let next = open.then(|| size.index(cell.step(way)));
            next.filter(|&next| ![roles[next], roles[size.index(cell)]].contains(&Role::Closed))
        })
    };
    let neighbours: Vec<_> = size.whole().cells().map(neighbours).collect();
    let wired = TRIES.into_iter().find_map(|(fill, clauses)| {
        solve(&roles, &neighbours, nets.len(), fill, Budget(clauses, crew.watch))
    })?;

    let worker = crew.lead();
    let route = |net: NetId| {
        let ends = &worker.field.demands[net.index()].terminals;
        let mut cells = vec![size.index(ends[0][0])];
        while let Some(next) = (wired[cells[cells.len() - 1]].into_iter().flatten())
            .find(|next| cells.iter().nth_back(1) != Some(next))
        {
            cells.push(next);
        }
        let points = cells.into_iter().map(|index| Point::new(size.cell(index), track)).collect();
        let mut tree = Tree::bare(2);
        tree.branches.push(Branch::new(points, [0, 1], &worker.fares(net, worker.verdict)));
        (net, worker.field.cast(net, tree))
    };
    Some(nets.into_iter().map(route).collect())
}

/// For each cell, its neighbours to the west, east, north and south.
type Links = [Option<usize>; 4];

/// The links that carry a wire. Beside the wires from pin to pin there may be idle loops.
fn solve(
    roles: &[Role],
    links: &[Links],
    nets: usize,
    fill: bool,
    budget: Budget,
) -> Option<Vec<Links>> {
    let mut solver = Solver::new(SolverOpts::default(), budget);
    let mut fresh = || Lit::new(solver.new_var_default(), true);
    let never = fresh();
    let bits = nets.next_power_of_two().ilog2();
    // The number of the net on each cell, in binary.
    let numbers: Vec<Vec<Lit>> =
        roles.iter().map(|_| (0..bits).map(|_| fresh()).collect()).collect();
    let mut wires: Vec<[Lit; 4]> = Vec::new();
    for &[west, east, north, south] in links {
        let [east, south] = [east, south].map(|next| next.map_or(never, |_| fresh()));
        let (west, north) =
            (west.map_or(never, |w| wires[w][1]), north.map_or(never, |n| wires[n][3]));
        wires.push([west, east, north, south]);
    }

    let mut add = |clause: &[Lit]| {
        solver.add_clause_reuse(&mut clause.to_vec());
    };
    add(&[!never]);
    let no_three =
        |four: [Lit; 4]| [0, 1, 2, 3].map(|skip| [1, 2, 3].map(|n| !four[(skip + n) % 4]));
    for (cell, (&role, &own)) in roles.iter().zip(&wires).enumerate() {
        if let Role::Pin(net) = role {
            add(&own);
            (0..4).for_each(|a| (0..a).for_each(|b| add(&[!own[a], !own[b]])));
            for (bit, &lit) in numbers[cell].iter().enumerate() {
                add(&[if net >> bit & 1 == 1 { lit } else { !lit }]);
            }
        } else if role == Role::Free {
            (0..4).for_each(|a| add(&[0, 1, 2, 3].map(|b| if a == b { !own[b] } else { own[b] })));
            no_three(own).iter().for_each(|clause| add(clause));
            if fill {
                add(&own);
            }
        }
        let [_, _, _, south] = links[cell];
        for way in [1, 3] {
            for (&ours, &theirs) in
                links[cell][way].iter().flat_map(|&n| numbers[cell].iter().zip(&numbers[n]))
            {
                add(&[!own[way], !ours, theirs]);
                add(&[!own[way], ours, !theirs]);
            }
        }
        for side in [0, 1] {
            let beside = links[cell][side].and_then(|next| links[next][3]);
            let Some(across) =
                south.and_then(|next| links[next][side]).filter(|&n| Some(n) == beside)
            else {
                continue;
            };
            // A corner that opens downwards could be pushed through the cell across from it, unless
            // that is a pin or has the same corner.
            let (corner, far) = ([own[side], own[3]], wires[across]);
            if roles[across] == Role::Free {
                [far[side], far[3]].iter().for_each(|&leg| add(&[!corner[0], !corner[1], leg]));
            }
            if side == 1 {
                no_three([corner[0], corner[1], far[0], far[2]])
                    .iter()
                    .for_each(|clause| add(clause));
            }
        }
    }
    (solver.solve_limited(&[]) == lbool::TRUE).then_some(())?;
    let carried = |(links, wires): (&Links, &[Lit; 4])| {
        [0, 1, 2, 3].map(|way| links[way].filter(|_| solver.value_lit(wires[way]) == lbool::TRUE))
    };
    Some(links.iter().zip(&wires).map(carried).collect())
}
