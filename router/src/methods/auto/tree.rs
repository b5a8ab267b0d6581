//! The wiring of one net: branches that run between terminals and junctions.

use std::sync::Arc;

use super::fabric::{Gauge, HEADINGS};
use super::tariff::Fares;
use crate::union_find::UnionFind;
use crate::{Block, Cell};

/// Points under one bounding box. Smaller boxes guide a search better, and take longer to compare.
const CHUNK: usize = 32;

/// A cell of a wire, with the gauge of track that it has there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Point {
    pub(super) x: u16,
    pub(super) y: u16,
    pub(super) layer: u8,
    pub(super) gauge: Gauge,
}

impl Point {
    pub(super) fn new(cell: Cell, gauge: Gauge) -> Self {
        Self { x: cell.x as u16, y: cell.y as u16, layer: cell.layer as u8, gauge }
    }

    pub(super) fn cell(self) -> Cell {
        Cell::new(self.x.into(), self.y.into(), self.layer.into())
    }

    /// The heading of the step to a neighbour, or `None` for a change of layer.
    pub(super) fn heading_to(self, next: Self) -> Option<usize> {
        let (from, to) = (self.cell(), next.cell());
        HEADINGS.iter().position(|&offset| offset == [to.x - from.x, to.y - from.y])
    }
}

/// The columns and rows between two boxes.
pub(super) fn gap(a: Block, b: Block) -> [u32; 2] {
    let x = (a.low().x - b.high().x).max(b.low().x - a.high().x);
    let y = (a.low().y - b.high().y).max(b.low().y - a.high().y);
    [x.max(0) as u32, y.max(0) as u32]
}

/// A chain of neighbouring points without a fork.
#[derive(Debug)]
pub(super) struct Branch {
    pub(super) points: Vec<Point>,
    /// The nodes at its first and last point. Nodes are the terminals, and then the junctions.
    pub(super) ends: [usize; 2],
    /// Its cost under the final tariff.
    pub(super) price: u64,
    boxes: Vec<Block>,
}

impl Branch {
    pub(super) fn new(points: Vec<Point>, ends: [usize; 2], fares: &Fares) -> Arc<Self> {
        let around = |chunk: &[Point]| Block::around(chunk.iter().map(|point| point.cell()));
        let boxes = points.chunks(CHUNK).filter_map(around).collect();
        Arc::new(Self { price: fares.price(&points), points, ends, boxes })
    }

    /// The same chain between nodes of other numbers.
    pub(super) fn between(&self, ends: [usize; 2]) -> Arc<Self> {
        Arc::new(Self {
            points: self.points.clone(),
            ends,
            price: self.price,
            boxes: self.boxes.clone(),
        })
    }

    /// Each of its nodes, with the point that it has there.
    pub(super) fn tips(&self) -> [(usize, Point); 2] {
        [(self.ends[0], self.points[0]), (self.ends[1], self.points[self.points.len() - 1])]
    }

    pub(super) fn chunks(&self) -> impl Iterator<Item = (Block, &[Point])> {
        self.boxes.iter().copied().zip(self.points.chunks(CHUNK))
    }

    /// The cells from which it changes layer.
    pub(super) fn vias(&self) -> impl Iterator<Item = Cell> {
        self.points.windows(2).filter(|pair| pair[0].layer != pair[1].layer).map(|p| p[0].cell())
    }

    fn find(&self, cell: Cell) -> Option<usize> {
        let mut near = self.chunks().enumerate().filter(|(_, (around, _))| around.contains(cell));
        near.find_map(|(chunk, (_, points))| {
            Some(chunk * CHUNK + points.iter().position(|point| point.cell() == cell)?)
        })
    }
}

/// A forest over the terminals of a net. Cloning shares the branches.
#[derive(Clone, Debug)]
pub(super) struct Tree {
    pub(super) terminals: usize,
    pub(super) branches: Vec<Arc<Branch>>,
}

impl Tree {
    pub(super) fn bare(terminals: usize) -> Self {
        Self { terminals, branches: Vec::new() }
    }

    pub(super) fn price(&self) -> u64 {
        self.branches.iter().map(|branch| branch.price).sum()
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.branches.len() == other.branches.len()
            && self.branches.iter().zip(&other.branches).all(|(a, b)| Arc::ptr_eq(a, b))
    }

    pub(super) fn nodes(&self) -> usize {
        self.branches.iter().flat_map(|b| b.ends).fold(self.terminals, |n, end| n.max(end + 1))
    }

    pub(super) fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.nodes()];
        self.branches.iter().flat_map(|branch| branch.ends).for_each(|end| degrees[end] += 1);
        degrees
    }

    /// For each node, the lowest terminal that it is connected to.
    pub(super) fn pieces(&self) -> Vec<usize> {
        let nodes = self.nodes();
        let mut sets = UnionFind::new(nodes);
        for branch in &self.branches {
            sets.join(branch.ends[0], branch.ends[1]);
        }
        (0..nodes).map(|node| sets.find(node)).collect()
    }

    /// How many connections it lacks.
    pub(super) fn missing(&self) -> usize {
        let pieces = self.pieces();
        (1..self.terminals).filter(|&terminal| pieces[terminal] == terminal).count()
    }

    /// The node at `cell`, if a branch passes there. It is made by a split if need be.
    pub(super) fn fork(&mut self, cell: Cell, fares: &Fares) -> Option<usize> {
        let mut branches = self.branches.iter().enumerate();
        let (index, at) = branches.find_map(|(index, branch)| Some((index, branch.find(cell)?)))?;
        let old = self.branches[index].clone();
        if at == 0 || at + 1 == old.points.len() {
            return Some(old.ends[usize::from(at > 0)]);
        }
        let degrees = self.degrees();
        let node = (self.terminals..degrees.len()).find(|&n| degrees[n] == 0);
        let node = node.unwrap_or(degrees.len());
        self.branches[index] = Branch::new(old.points[..=at].to_vec(), [old.ends[0], node], fares);
        self.branches.push(Branch::new(old.points[at..].to_vec(), [node, old.ends[1]], fares));
        Some(node)
    }

    /// Removes the `doomed` branches and all that then lead nowhere, and joins the branches that
    /// are left alone at a junction.
    pub(super) fn cut(&mut self, fares: &Fares, mut doomed: impl FnMut(&Arc<Branch>) -> bool) {
        self.branches.retain(|branch| !doomed(branch));
        let mut degrees = self.degrees();
        while let Some(node) = (self.terminals..degrees.len()).find(|&node| degrees[node] == 1) {
            self.take_at(node).ends.into_iter().for_each(|end| degrees[end] -= 1);
        }
        for node in (self.terminals..degrees.len()).filter(|&node| degrees[node] == 2) {
            let [(mut points, first), (onward, last)] = [(); 2].map(|()| {
                let branch = self.take_at(node);
                let mut points = branch.points.clone();
                if branch.ends[0] == node {
                    points.reverse();
                }
                (points, branch.ends[usize::from(branch.ends[0] == node)])
            });
            points.extend(onward.iter().rev().skip(1));
            self.branches.push(Branch::new(points, [first, last], fares));
        }
    }

    fn take_at(&mut self, node: usize) -> Arc<Branch> {
        let index = self.branches.iter().position(|branch| branch.ends.contains(&node));
        self.branches.swap_remove(index.expect("the node has a branch"))
    }
}
