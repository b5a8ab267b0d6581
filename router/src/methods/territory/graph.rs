//! The method on a graph of channels, with buses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Multipliers;
use super::growth::{Growth, Space};
use crate::union_find::UnionFind;

/// A junction of channels, or a pin projected onto one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Vertex(usize);

impl Vertex {
    /// Its place among the vertices in the order that they were added, counting from 0.
    pub fn index(self) -> usize {
        self.0
    }
}

/// Why a graph could not be built or connected.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// The vertex belongs to another graph.
    #[error("vertex {} is not in this graph", .0.index())]
    UnknownVertex(Vertex),
    /// An edge is negative, infinite or not a number.
    #[error("an edge has length {0}, but lengths must be finite and not negative")]
    BadLength(f64),
    /// No path leads from the first pin to this one.
    #[error("no path leads from the first pin to vertex {}", .0.index())]
    Unreachable(Vertex),
}

/// The wiring of one net.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tree {
    /// The edges that it uses.
    pub edges: Vec<(Vertex, Vertex)>,
    /// The sum of their lengths, without multipliers.
    pub length: f64,
    /// How many times two territories merged. The members of a bus all report the bus's count.
    pub merges: usize,
}

/// An undirected weighted graph.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    places: Vec<[f64; 2]>,
    edges: Vec<Vec<(usize, f64)>>,
}

impl Space for Graph {
    fn place(&self, vertex: usize) -> [f64; 3] {
        let [x, y] = self.places[vertex];
        [x, y, 0.0]
    }

    fn edges(&self, vertex: usize) -> impl Iterator<Item = (usize, f64)> {
        self.edges[vertex].iter().copied()
    }
}

impl Graph {
    /// Adds a vertex. Its place matters only to the [`Multipliers`].
    pub fn add_vertex(&mut self, place: [f64; 2]) -> Vertex {
        self.places.push(place);
        self.edges.push(Vec::new());
        Vertex(self.places.len() - 1)
    }

    /// Adds an edge that goes both ways.
    ///
    /// # Errors
    /// An end is not in this graph, or the length is negative or not finite.
    pub fn add_edge(&mut self, a: Vertex, b: Vertex, length: f64) -> Result<(), GraphError> {
        self.known([a, b].iter())?;
        if !(length.is_finite() && length >= 0.0) {
            return Err(GraphError::BadLength(length));
        }
        self.edges[a.0].push((b.0, length));
        self.edges[b.0].push((a.0, length));
        Ok(())
    }

    fn known<'a>(&self, mut vertices: impl Iterator<Item = &'a Vertex>) -> Result<(), GraphError> {
        let unknown = vertices.find(|vertex| vertex.0 >= self.places.len());
        unknown.map_or(Ok(()), |&vertex| Err(GraphError::UnknownVertex(vertex)))
    }

    /// Connects a net. Each of `groups` is one pin, or several that are already joined inside a
    /// module: any of those may be used, and the net may pass through the module.
    ///
    /// # Errors
    /// A pin is not in this graph, or cannot be reached.
    pub fn connect(
        &self,
        groups: &[Vec<Vertex>],
        multipliers: Multipliers,
    ) -> Result<Tree, GraphError> {
        self.known(groups.iter().flatten())?;
        let mut sets = UnionFind::new(groups.len());
        let (mut group_of, mut pins) = (FxHashMap::default(), Vec::new());
        for (number, group) in groups.iter().enumerate() {
            for pin in group {
                match group_of.insert(pin.0, number) {
                    Some(earlier) => drop(sets.join(earlier, number)),
                    None => pins.push(pin.0),
                }
            }
        }
        let mut territories = vec![Vec::new(); groups.len()];
        pins.iter().for_each(|pin| territories[sets.find(group_of[pin])].push(*pin));
        territories.retain(|roots| !roots.is_empty());
        let first_roots: Vec<usize> = territories.iter().map(|roots| roots[0]).collect();

        let mut growth = Growth::new(self, territories, &pins, multipliers);
        let (mut edges, mut merges) = (Vec::new(), 0);
        while let Some(apart) = growth.apart() {
            let Some(link) = growth.merge() else {
                return Err(GraphError::Unreachable(Vertex(first_roots[apart])));
            };
            edges.extend(link.windows(2).map(|pair| (Vertex(pair[0]), Vertex(pair[1]))));
            merges += 1;
        }
        Ok(self.tree(edges, merges))
    }

    /// Connects the members of a bus so that they share channels: all their pins are routed as
    /// one net, and each member keeps the part of that tree which joins its own.
    ///
    /// # Errors
    /// As [`connect`](Self::connect).
    pub fn connect_bus(
        &self,
        members: &[Vec<Vertex>],
        multipliers: Multipliers,
    ) -> Result<Vec<Tree>, GraphError> {
        let pins: Vec<Vec<Vertex>> = members.iter().flatten().map(|&pin| vec![pin]).collect();
        let shared = self.connect(&pins, multipliers)?;
        Ok(members.iter().map(|own| self.tree(prune(&shared.edges, own), shared.merges)).collect())
    }

    fn tree(&self, edges: Vec<(Vertex, Vertex)>, merges: usize) -> Tree {
        let shortest = |&(a, b): &(Vertex, Vertex)| {
            let parallel = self.edges[a.0].iter().filter(|edge| edge.0 == b.0);
            parallel.map(|edge| edge.1).fold(f64::INFINITY, f64::min)
        };
        Tree { length: edges.iter().map(shortest).fold(0.0, |sum, edge| sum + edge), edges, merges }
    }
}

/// The edges of a tree that are left when dead ends other than `pins` are cut until none remains.
fn prune(edges: &[(Vertex, Vertex)], pins: &[Vertex]) -> Vec<(Vertex, Vertex)> {
    let mut neighbours: FxHashMap<Vertex, FxHashSet<Vertex>> = FxHashMap::default();
    for (from, to) in edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        neighbours.entry(from).or_default().insert(to);
    }
    let pins: FxHashSet<&Vertex> = pins.iter().collect();
    let mut suspects: Vec<Vertex> = neighbours.keys().copied().collect();
    while let Some(vertex) = suspects.pop() {
        if !pins.contains(&vertex) && neighbours.get(&vertex).is_some_and(|near| near.len() < 2) {
            for next in neighbours.remove(&vertex).unwrap_or_default() {
                neighbours.entry(next).or_default().remove(&vertex);
                suspects.push(next);
            }
        }
    }
    let kept = |(a, b): &(Vertex, Vertex)| neighbours.contains_key(a) && neighbours.contains_key(b);
    edges.iter().copied().filter(kept).collect()
}
