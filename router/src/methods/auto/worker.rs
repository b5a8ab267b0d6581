//! Joining the pieces of one net, the smallest first.

use std::sync::Arc;

use fastrand::Rng;

use super::fabric::Style;
use super::field::{Field, Route};
use super::patch::Patch;
use super::search::{Quest, Search, mark, span};
use super::tariff::{Fares, NEVER, STEP, Tariff};
use super::tree::{Branch, Point, Tree, gap};
use crate::{Block, Cell, NetId, Watch};

/// The most boxes that one search heads for.
const GOALS: usize = 4;
/// So few missing connections of a large net are made on its whole tree.
const FEW: usize = 16;
/// Searches for one connection whose own vias keep falling too near each other.
const VIA_RETRIES: usize = 24;
/// The work that setting up a search counts as.
const OVERHEAD: u64 = 30;

/// A patch, or a chunk of a branch.
struct Part<'a> {
    piece: usize,
    around: Block,
    points: &'a [Point],
    wired: bool,
}

/// How far a join may go.
#[derive(Clone, Copy)]
pub(super) enum Effort {
    /// Make every connection that can be made.
    All,
    /// The same, on the wiring that the net started with.
    Confined,
    /// Make `connections` for at most `budget` in all, or fail.
    Within { connections: usize, budget: u64 },
}

/// What one thread works with.
pub(super) struct Worker<'a> {
    pub(super) field: Field<'a>,
    pub(super) search: Search,
    pub(super) rng: Rng,
    pub(super) patches: &'a [Vec<Patch>],
    /// The tariff by which finished wiring is judged.
    pub(super) verdict: &'a Tariff,
    pub(super) watch: &'a dyn Watch,
}

impl Worker<'_> {
    pub(super) fn fares(&self, net: NetId, tariff: &Tariff) -> Fares {
        let fabric = &self.field.fabric;
        tariff.fares(fabric.size, fabric.style, &self.field.demands[net.index()])
    }

    /// The tree of `net` without the branches that are too near other nets.
    pub(super) fn unclashed(&self, net: NetId) -> Tree {
        let mut tree = self.field.route(net).tree.clone();
        let clashes = |branch: &Arc<Branch>| self.field.clashes_of(net, branch).next().is_some();
        tree.cut(&self.fares(net, self.verdict), clashes);
        tree
    }

    /// Runs `change` with `net` off the field, and returns the route for the tree that it gives.
    pub(super) fn propose(
        &mut self,
        net: NetId,
        change: impl FnOnce(&mut Self, &Tree) -> Option<Tree>,
    ) -> Option<Arc<Route>> {
        let old = self.field.lift(net);
        let tree = change(self, &old.tree).filter(|tree| !tree.is_same(&old.tree));
        self.field.put(net, old);
        Some(self.field.cast(net, tree?))
    }

    /// Adds branches to `tree`, whose net is off the field. Returns whether it made all the
    /// connections that `effort` asks for.
    pub(super) fn join(
        &mut self,
        net: NetId,
        tree: &mut Tree,
        tariff: &Tariff,
        effort: Effort,
    ) -> bool {
        let mut missing = usize::MAX;
        while self.is_large(net) && !matches!(effort, Effort::Within { .. }) {
            // The borders of the windows move, so each round joins what the last one had parted.
            let before = std::mem::replace(&mut missing, tree.missing());
            if missing <= FEW || missing > before / 2 {
                break;
            }
            self.by_excerpts(net, tree, |worker, patches, part| {
                worker.join_among(net, patches, part, tariff, effort);
            });
        }
        self.join_among(net, &self.patches[net.index()], tree, tariff, effort)
    }

    /// The same for a tree over the terminals of `patches`, which may be an excerpt of the net's.
    pub(super) fn join_among(
        &mut self,
        net: NetId,
        patches: &[Patch],
        tree: &mut Tree,
        tariff: &Tariff,
        effort: Effort,
    ) -> bool {
        let (fares, verdict) = (self.fares(net, tariff), self.fares(net, self.verdict));
        let confined = matches!(effort, Effort::Confined);
        let (mut connections, mut budget) = match effort {
            Effort::Within { connections, budget } => (connections, Some(budget)),
            _ => (tree.missing(), None),
        };
        let fixed_marks = self.fixed_marks(net, confined);
        fixed_marks.iter().for_each(|&(place, mark)| self.search.marks[place] |= mark);
        let mut stuck = Vec::new();
        while connections > 0 && (confined || !self.watch.should_stop()) {
            let pieces = tree.pieces();
            let Some(source) = self.smallest(patches, tree, &pieces, &stuck) else { break };
            let limit = budget.unwrap_or(u64::MAX).min(u64::from(NEVER - 1)) as u32;
            match self.connect((net, patches), tree, (&pieces, source), &fares, limit, confined) {
                Some((points, cost)) => {
                    let ends = [points[0], points[points.len() - 1]].map(Point::cell);
                    let ends = nodes_at(patches, tree, ends, (&pieces, source), &verdict);
                    tree.branches.push(Branch::new(points, ends, &verdict));
                    budget = budget.map(|budget| budget - u64::from(cost));
                    connections -= 1;
                }
                None if budget.is_some() => break,
                None if self.field.fabric.style == Style::Cells && !confined => break,
                None => stuck.push(source),
            }
        }
        fixed_marks.iter().for_each(|&(place, mark)| self.search.marks[place] &= !mark);
        connections == 0
    }

    /// The places on layer 0 that are too near to the vias of `tree` for another.
    pub(super) fn near_vias(&self, net: NetId, tree: &Tree) -> Vec<usize> {
        let (fabric, mut places) = (&self.field.fabric, Vec::new());
        let halo = fabric.via_halo(&self.field.demands[net.index()]);
        for via in
            tree.branches.iter().take_while(|_| !halo.is_empty()).flat_map(|branch| branch.vias())
        {
            let around = halo.iter().filter(|&&offset| offset != [0, 0]);
            let around = around.map(|[dx, dy]| Cell::new(via.x + dx, via.y + dy, 0));
            places.extend(
                around.filter(|&near| fabric.size.contains(near)).map(|near| fabric.place(near)),
            );
        }
        places
    }

    fn fixed_marks(&self, net: NetId, confined: bool) -> Vec<(usize, u8)> {
        let (fabric, demand) = (&self.field.fabric, &self.field.demands[net.index()]);
        let necks = demand.neck.iter().flat_map(|(_, cells)| cells);
        let mut marks: Vec<_> = necks.map(|&cell| (fabric.place(cell), mark::NECK)).collect();
        for chain in demand.start.iter().filter(|_| confined) {
            marks.extend(chain.iter().map(|&cell| (fabric.place(cell), mark::OLD_TRACK)));
            let vias = chain.windows(2).filter(|pair| pair[0].layer != pair[1].layer);
            marks.extend(vias.map(|p| (fabric.place(Cell { layer: 0, ..p[0] }), mark::OLD_VIA)));
        }
        marks
    }

    /// The piece with the fewest cells, so that a search has few sources. Chance breaks ties.
    fn smallest(
        &mut self,
        patches: &[Patch],
        tree: &Tree,
        pieces: &[usize],
        stuck: &[usize],
    ) -> Option<usize> {
        let mut cells = vec![0; pieces.len()];
        for patch in patches {
            cells[pieces[patch.terminal]] += patch.points.len();
        }
        tree.branches.iter().for_each(|b| cells[pieces[b.ends[0]]] += b.points.len());
        let first = self.rng.usize(..pieces.len());
        let open: Vec<usize> = (first..pieces.len())
            .chain(0..first)
            .filter(|piece| cells[*piece] > 0 && !stuck.contains(piece))
            .collect();
        open.iter().copied().min_by_key(|&piece| cells[piece]).filter(|_| open.len() > 1)
    }

    /// The cheapest chain from any other piece to the piece `source`, with its cost.
    fn connect(
        &mut self,
        (net, patches): (NetId, &[Patch]),
        tree: &Tree,
        (pieces, source): (&[usize], usize),
        fares: &Fares,
        budget: u32,
        confined: bool,
    ) -> Option<(Vec<Point>, u32)> {
        let mut marked = self.near_vias(net, tree);
        let Self { field, search, rng, .. } = self;
        let (fabric, demand) = (&field.fabric, &field.demands[net.index()]);
        let patches = patches.iter().map(|patch| {
            let (piece, points) = (pieces[patch.terminal], &patch.points[..]);
            Part { piece, around: patch.around, points, wired: false }
        });
        let chunks = tree.branches.iter().flat_map(|branch| {
            let piece = pieces[branch.ends[0]];
            branch.chunks().map(move |(around, points)| Part { piece, around, points, wired: true })
        });
        let (sources, others): (Vec<Part>, Vec<Part>) =
            patches.chain(chunks).partition(|part| part.piece == source);
        search.work += OVERHEAD + (sources.len() + others.len()) as u64;

        let apart = |a: Block, b: Block| span(fabric.style, gap(a, b));
        let all = Block::around(sources.iter().flat_map(|s| [s.around.low(), s.around.high()]))?;
        let mut targets: Vec<(u32, &Part)> = (others.iter())
            .filter(|part| apart(part.around, all) <= budget)
            .filter_map(|part| {
                let distance = sources.iter().map(|s| apart(s.around, part.around)).min()?;
                (distance <= budget).then_some((distance, part))
            })
            .collect();
        let goals = goals(&mut targets, fares.via)?;

        let mut headings = [4, 5, 6, 7, 0, 1, 2, 3];
        rng.shuffle(&mut headings[4..]);
        let headings = &headings[if fabric.style == Style::Cells { 4 } else { 0 }..];
        let watch = if confined { &crate::Unwatched } else { self.watch };
        let quest =
            Quest { fabric, net, demand, fares, goals: &goals, budget, confined, headings, watch };

        marked.iter().for_each(|&place| search.marks[place] |= mark::NO_VIA);
        for point in targets.iter().flat_map(|(_, part)| part.points) {
            marked.push(fabric.place(point.cell()));
            search.marks[fabric.place(point.cell())] |= mark::TARGET;
        }
        let mut found = None;
        for _ in 0..VIA_RETRIES {
            let near = sources.iter().filter(|source| {
                targets.iter().any(|(_, target)| apart(source.around, target.around) <= budget)
            });
            let cells = near.flat_map(|part| part.points.iter().map(|p| (p.cell(), !part.wired)));
            found = search.run(&quest, cells);
            match found.as_ref().and_then(|(points, _)| crowded_via(&quest, points)) {
                Some(via) => {
                    let place = fabric.place(Cell { layer: 0, ..via });
                    search.marks[place] |= mark::NO_VIA;
                    marked.push(place);
                }
                None => break,
            }
            found = None;
        }
        marked.iter().for_each(|&place| search.marks[place] &= !(mark::TARGET | mark::NO_VIA));
        found
    }
}

/// The boxes of the few nearest targets, leaving out those that are much farther than the first.
fn goals(targets: &mut [(u32, &Part)], via: u32) -> Option<Vec<Block>> {
    let count = targets.len().min(GOALS);
    targets.select_nth_unstable_by_key(count.checked_sub(1)?, |&(distance, _)| distance);
    targets[..count].sort_by_key(|&(distance, _)| distance);
    let limit = targets[0].0 * 3 / 2 + 8 * STEP + 2 * via;
    Some(targets[..count].iter().filter(|t| t.0 <= limit).map(|t| t.1.around).collect())
}

/// A via of a chain that is too near another of the same chain.
fn crowded_via(quest: &Quest, points: &[Point]) -> Option<Cell> {
    quest.fabric.via_halo(quest.demand).first()?;
    let changes = points.windows(2).filter(|pair| pair[0].layer != pair[1].layer);
    let vias: Vec<Cell> = changes.map(|pair| pair[0].cell()).collect();
    let crowded = |&i: &usize| vias[i + 1..].iter().any(|&other| quest.vias_clash(vias[i], other));
    (0..vias.len()).find(crowded).map(|i| vias[i])
}

/// The nodes at the target's and the source's end of a new branch.
fn nodes_at(
    patches: &[Patch],
    tree: &mut Tree,
    [target, start]: [Cell; 2],
    (pieces, source): (&[usize], usize),
    fares: &Fares,
) -> [usize; 2] {
    let terminal = |cell: Cell, of_source: bool| {
        let mut patches = patches.iter();
        let found = patches.find(|p| (pieces[p.terminal] == source) == of_source && p.holds(cell));
        found.map(|patch| patch.terminal)
    };
    [(target, false), (start, true)].map(|(cell, of_source)| {
        let node = terminal(cell, of_source).or_else(|| tree.fork(cell, fares));
        node.expect("a search starts and ends on its net")
    })
}
