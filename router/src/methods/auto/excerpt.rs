//! Working on a large net window by window.
//!
//! Each step on a tree looks at all of its branches, so a net of thousands of pins would take
//! quadratic time. An *excerpt* is a small tree of the branches in one window. Each connected part
//! of the rest is one of its terminals, so whatever joins the excerpt joins the net.

use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::patch::Patch;
use super::search::mark;
use super::tree::{Branch, Point, Tree, gap};
use super::worker::Worker;
use crate::{Block, Cell, NetId};

/// A net of more terminals is large.
const LARGE: usize = 400;
/// The most patches in one window, unless they lie on top of each other.
const WINDOW: usize = 160;

/// Divides `area` at random until each part has few of `places`.
fn windows(area: Block, places: &mut [Cell], rng: &mut Rng, parts: &mut Vec<Block>) {
    let spread = Block::around(places.iter().copied()).filter(|_| places.len() > WINDOW);
    let Some((low, high)) =
        spread.map(|all| (all.low(), all.high())).filter(|(a, b)| a.planar_distance(*b) > 0)
    else {
        return parts.push(area);
    };
    let wide = high.x - low.x >= high.y - low.y;
    let along = |cell: &Cell| if wide { cell.x } else { cell.y };
    let moved =
        |cell: Cell, to: i32| if wide { Cell { x: to, ..cell } } else { Cell { y: to, ..cell } };
    places.sort_unstable_by_key(along);
    let border =
        along(&places[rng.usize(places.len() / 4..places.len() * 3 / 4)]).max(along(&low) + 1);
    let (before, after) = places.split_at_mut(places.partition_point(|cell| along(cell) < border));
    windows(Block::new(area.low(), moved(area.high(), border - 1)), before, rng, parts);
    windows(Block::new(moved(area.low(), border), area.high()), after, rng, parts);
}

struct Excerpt {
    tree: Tree,
    patches: Vec<Patch>,
    /// For each patch, its node in the whole tree.
    nodes: Vec<usize>,
}

impl Excerpt {
    /// Takes the branches that reach into `window` out of `whole`.
    fn take(whole: &mut Tree, patches: &[Patch], window: Block) -> Self {
        let is_inside = |around: Block| gap(around, window) == [0, 0];
        let reaches_in =
            |branch: &mut Arc<Branch>| branch.chunks().any(|(around, _)| is_inside(around));
        let inner: Vec<Arc<Branch>> = whole.branches.extract_if(.., reaches_in).collect();
        let (pieces, degrees) = (whole.pieces(), whole.degrees());
        let mut tips: Vec<(usize, Point)> = inner.iter().flat_map(|branch| branch.tips()).collect();
        tips.sort_by_key(|tip| tip.0);

        let is_held = |patch: &Patch| {
            let from = &tips[tips.partition_point(|tip| tip.0 < patch.terminal)..];
            from.iter()
                .take_while(|tip| tip.0 == patch.terminal)
                .any(|tip| patch.holds(tip.1.cell()))
        };
        let mut patches: Vec<Patch> = patches
            .iter()
            .filter(|patch| is_inside(patch.around) || is_held(patch))
            .cloned()
            .collect();
        let stays = |node: usize| {
            node < whole.terminals || degrees.get(node).is_some_and(|&degree| degree > 0)
        };
        tips.dedup_by_key(|tip| tip.0);
        for &(terminal, point) in tips.iter().filter(|tip| tip.0 >= whole.terminals && stays(tip.0))
        {
            patches.push(Patch {
                terminal,
                around: Block::new(point.cell(), point.cell()),
                points: vec![point],
            });
        }

        // Terminals are numbered first, by their pieces, and then the junctions.
        let mut numbers = FxHashMap::default();
        let mut number = |node: usize| {
            let next = numbers.len();
            *numbers.entry(if stays(node) { pieces[node] } else { node }).or_insert(next)
        };
        let nodes = patches.iter().map(|patch| patch.terminal).collect();
        patches.iter_mut().for_each(|patch| patch.terminal = number(patch.terminal));
        let mut tree =
            Tree::bare(patches.iter().map(|patch| patch.terminal + 1).max().unwrap_or(0));
        tree.branches =
            inner.iter().map(|branch| branch.between(branch.ends.map(&mut number))).collect();
        Self { tree, patches, nodes }
    }

    fn points(&self) -> impl Iterator<Item = &Point> {
        let terminals = self.patches.iter().flat_map(|patch| &patch.points);
        terminals.chain(self.tree.branches.iter().flat_map(|branch| &branch.points))
    }

    /// Puts its branches, as they are now, into the tree that it was taken from.
    fn put_back(self, whole: &mut Tree) {
        let degrees = whole.degrees();
        let unused =
            (whole.terminals..).filter(|&node| degrees.get(node).is_none_or(|&degree| degree == 0));
        let junctions: Vec<usize> = unused.take(self.tree.nodes() - self.tree.terminals).collect();
        let node = |(end, point): (usize, Point)| match end.checked_sub(self.tree.terminals) {
            Some(junction) => junctions[junction],
            None => {
                let holds = |patch: &Patch| patch.terminal == end && patch.holds(point.cell());
                self.nodes[self.patches.iter().position(holds).expect("a branch ends on a patch")]
            }
        };
        whole.branches.extend(
            self.tree.branches.iter().map(|branch| branch.between(branch.tips().map(node))),
        );
    }
}

impl Worker<'_> {
    pub(super) fn is_large(&self, net: NetId) -> bool {
        self.field.demands[net.index()].terminals.len() > LARGE
    }

    /// Has `work` change the excerpts of windows that cover the grid, one after another.
    pub(super) fn by_excerpts(
        &mut self,
        net: NetId,
        tree: &mut Tree,
        mut work: impl FnMut(&mut Self, &[Patch], &mut Tree),
    ) {
        let (patches, fares) = (&self.patches[net.index()], self.fares(net, self.verdict));
        let mut places: Vec<Cell> = patches.iter().map(|patch| patch.around.low()).collect();
        let mut parts = Vec::new();
        windows(self.field.fabric.size.whole(), &mut places, &mut self.rng, &mut parts);
        // New wire must not cross the rest of its own net, which would close a loop.
        let terminals = patches.iter().flat_map(|patch| &patch.points);
        let mut marked = self.mark_outer(
            terminals.chain(tree.branches.iter().flat_map(|branch| &branch.points)),
            true,
        );
        for window in parts {
            let mut excerpt = Excerpt::take(tree, patches, window);
            self.mark_outer(excerpt.points(), false);
            let barred = self.near_vias(net, tree);
            barred.iter().for_each(|&place| self.search.marks[place] |= mark::OUTER_VIA);
            if excerpt.tree.terminals > 1 {
                work(self, &excerpt.patches, &mut excerpt.tree);
            }
            barred.iter().for_each(|&place| self.search.marks[place] &= !mark::OUTER_VIA);
            marked.extend(self.mark_outer(excerpt.points(), true));
            excerpt.put_back(tree);
            // A junction on the border may have lost its branch in the window.
            tree.cut(&fares, |_| false);
        }
        marked.into_iter().for_each(|place| self.search.marks[place] &= !mark::OUTER);
    }

    /// Sets or clears the mark, and returns the places.
    fn mark_outer<'p>(
        &mut self,
        points: impl Iterator<Item = &'p Point>,
        outer: bool,
    ) -> Vec<usize> {
        let places: Vec<usize> =
            points.map(|point| self.field.fabric.place(point.cell())).collect();
        for &place in &places {
            let marks = &mut self.search.marks[place];
            *marks = if outer { *marks | mark::OUTER } else { *marks & !mark::OUTER };
        }
        places
    }
}
