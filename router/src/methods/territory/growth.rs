//! Growing all territories at once, cheapest leaf first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Multipliers;

/// Numbered vertices with places, joined by edges that go both ways.
pub(super) trait Space {
    fn place(&self, vertex: usize) -> [f64; 3];

    /// The neighbours of `vertex`, each with the length of the edge to it.
    fn edges(&self, vertex: usize) -> impl Iterator<Item = (usize, f64)>;
}

/// A root or trunk of one territory's search tree.
#[derive(Clone, Copy)]
struct Record {
    vertex: usize,
    cost: f64,
    /// The record that it grew from. A root has none.
    parent: Option<usize>,
    territory: usize,
    /// The next older record on the same vertex.
    sibling: Option<usize>,
}

/// The state of one net, from merge to merge.
pub(super) struct Growth<'a, S> {
    space: &'a S,
    multipliers: Multipliers,
    centroid: [f64; 3],
    /// The roots of each territory. One that has been merged into another is empty.
    territories: Vec<Vec<usize>>,
    records: Vec<Record>,
    /// The newest record on each vertex.
    newest: FxHashMap<usize, usize>,
}

impl<'a, S: Space> Growth<'a, S> {
    /// `territories` must share no vertex. `pins` decide the centroid.
    pub(super) fn new(
        space: &'a S,
        territories: Vec<Vec<usize>>,
        pins: &[usize],
        multipliers: Multipliers,
    ) -> Self {
        let sum = |axis: usize| pins.iter().map(|&pin| space.place(pin)[axis]).sum::<f64>();
        let centroid = [0, 1, 2].map(|axis| sum(axis) / pins.len() as f64);
        let (records, newest) = Default::default();
        Self { space, multipliers, centroid, territories, records, newest }
    }

    /// A territory that is still apart from the first, by its original number.
    pub(super) fn apart(&self) -> Option<usize> {
        (1..self.territories.len()).find(|&number| !self.territories[number].is_empty())
    }

    /// Merges the two closest territories, and returns every vertex of the link between them.
    pub(super) fn merge(&mut self) -> Option<Vec<usize>> {
        let (one, other) = self.closest_pair()?;
        let back = |from| std::iter::successors(Some(from), |&at: &usize| self.records[at].parent);
        let mut chain: Vec<usize> = back(one).collect();
        chain.reverse();
        // With a bend penalty the two halves may cross; the loop between is dropped.
        let mut link: Vec<usize> = Vec::new();
        for vertex in chain.into_iter().chain(back(other)).map(|at| self.records[at].vertex) {
            if self.multipliers.bend > 1.0 {
                link.truncate(link.iter().position(|&at| at == vertex).unwrap_or(link.len()));
            }
            link.push(vertex);
        }
        let (a, b) = (self.records[one].territory, self.records[other].territory);
        let merged = std::mem::take(&mut self.territories[a.max(b)]);
        self.territories[a.min(b)].extend(merged.iter().chain(&link[1..link.len() - 1]));
        Some(link)
    }

    /// The records at both ends of the edge where the cheapest link passes between territories.
    ///
    /// The first meeting need not lie on that link. But any cheaper one has an edge with both
    /// ends nearer than half its cost, so growth goes on until the frontier is past that.
    fn closest_pair(&mut self) -> Option<(usize, usize)> {
        self.records.clear();
        self.newest.clear();
        for territory in 0..self.territories.len() {
            for root in 0..self.territories[territory].len() {
                self.settle(self.territories[territory][root], 0.0, None, territory);
            }
        }
        // Costs are not negative, so their bits sort as they do.
        let mut leaves: BinaryHeap<Reverse<(u64, usize, usize)>> = BinaryHeap::new();
        let (mut best, mut least) = (None, f64::INFINITY);
        let mut grown = 0;
        loop {
            for from in grown..self.records.len() {
                let Record { vertex, cost, territory, .. } = self.records[from];
                for (next, length) in self.space.edges(vertex) {
                    let step = length * self.bias(vertex, next);
                    for met in self.on(next).filter(|&at| self.records[at].territory != territory) {
                        let bend = self.bend(from, next).max(self.bend(met, vertex));
                        let total = cost + step * bend + self.records[met].cost;
                        if total < least {
                            (best, least) = (Some((met, from)), total);
                        }
                    }
                    if self.is_open(next, vertex) {
                        let cost = cost + step * self.bend(from, next);
                        leaves.push(Reverse((cost.to_bits(), from, next)));
                    }
                }
            }
            grown = self.records.len();
            let Some(Reverse((bits, parent, vertex))) = leaves.pop() else { return best };
            let cost = f64::from_bits(bits);
            if 2.0 * cost >= least {
                return best;
            }
            if self.is_open(vertex, self.records[parent].vertex) {
                self.settle(vertex, cost, Some(parent), self.records[parent].territory);
            }
        }
    }

    fn settle(&mut self, vertex: usize, cost: f64, parent: Option<usize>, territory: usize) {
        let sibling = self.newest.insert(vertex, self.records.len());
        self.records.push(Record { vertex, cost, parent, territory, sibling });
    }

    fn on(&self, vertex: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.newest.get(&vertex).copied(), |&at| self.records[at].sibling)
    }

    /// Whether `vertex` can take a trunk that arrives from `from`. With a bend penalty the way of
    /// arrival matters, so it keeps one for each.
    fn is_open(&self, vertex: usize, from: usize) -> bool {
        let differs = |parent: usize| self.records[parent].vertex != from;
        self.on(vertex)
            .all(|at| self.multipliers.bend > 1.0 && self.records[at].parent.is_some_and(differs))
    }

    /// The multiplier for growing from a record to the vertex `to`, for its change of direction.
    fn bend(&self, record: usize, to: usize) -> f64 {
        let Record { vertex, parent, .. } = self.records[record];
        let Some(parent) = parent.filter(|_| self.multipliers.bend > 1.0) else { return 1.0 };
        let [a, b, c] = [self.records[parent].vertex, vertex, to].map(|at| self.space.place(at));
        let straight = distance(a, b) + distance(b, c) <= distance(a, c) * (1.0 + 1e-12);
        if straight { 1.0 } else { self.multipliers.bend }
    }

    fn bias(&self, from: usize, to: usize) -> f64 {
        let away = |vertex| distance(self.space.place(vertex), self.centroid);
        let factor = self.multipliers.centroid;
        if factor < 1.0 && away(to) < away(from) { factor } else { 1.0 }
    }
}

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}
