//! Finding boxes by their planar Manhattan distance, without looking at the far ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree, RTreeNode, RTreeObject};

use crate::Block;

type Entry = GeomWithData<Rectangle<[i64; 2]>, usize>;

fn entry((around, number): (Block, usize)) -> Entry {
    let [low, high] = [around.low(), around.high()].map(|cell| [cell.x.into(), cell.y.into()]);
    Entry::new(Rectangle::from_corners(low, high), number)
}

/// Boxes with numbers.
#[derive(Default)]
pub(crate) struct Nearby(RTree<Entry>);

impl Nearby {
    pub(crate) fn new(boxes: impl Iterator<Item = (Block, usize)>) -> Self {
        Self(RTree::bulk_load(boxes.map(entry).collect()))
    }

    pub(crate) fn insert(&mut self, around: Block, number: usize) {
        self.0.insert(entry((around, number)));
    }

    pub(crate) fn remove(&mut self, around: Block, number: usize) {
        self.0.remove(&entry((around, number)));
    }

    /// The distance from `from` and the number of each box, in rising order.
    pub(crate) fn nearest_first(&self, from: Block) -> impl Iterator<Item = (u32, usize)> {
        let from = entry((from, 0)).envelope();
        let distance = move |to: AABB<[i64; 2]>| {
            let gap = |axis: usize| {
                (to.lower()[axis] - from.upper()[axis])
                    .max(from.lower()[axis] - to.upper()[axis])
                    .max(0)
            };
            (gap(0) + gap(1)) as u32
        };
        // At one distance the branches are opened first, so that the boxes come by their numbers.
        let mut branches = vec![self.0.root()];
        let mut heap = BinaryHeap::from([Reverse((0, false, 0))]);
        std::iter::from_fn(move || {
            loop {
                let Reverse((away, is_box, number)) = heap.pop()?;
                if is_box {
                    return Some((away, number));
                }
                for child in branches[number].children() {
                    let (is_box, number) = match child {
                        RTreeNode::Leaf(entry) => (true, entry.data),
                        RTreeNode::Parent(branch) => {
                            branches.push(branch);
                            (false, branches.len() - 1)
                        }
                    };
                    heap.push(Reverse((distance(child.envelope()), is_box, number)));
                }
            }
        })
    }
}
