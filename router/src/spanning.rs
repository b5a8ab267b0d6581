//! Prim's method: which group of pins is nearest to a tree that grows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::nearby::Nearby;
use crate::{Block, Cell};

/// The pins that are still apart from a tree. Distances are planar.
pub(crate) struct Waiting {
    /// Each with its group, in the order of the groups.
    pins: Vec<(usize, Cell)>,
    joined: Vec<bool>,
    apart: Nearby,
    /// The boxes that the tree is made of.
    parts: Vec<Block>,
    /// For each part: the distance and place of the pin that was nearest when it last looked, and
    /// its own place. Pins only leave, so an entry is too low at worst.
    offers: BinaryHeap<Reverse<(u32, Option<usize>, usize)>>,
}

impl Waiting {
    /// `pins` have the numbers of their groups, in rising order. The tree is empty.
    pub(crate) fn new(pins: Vec<(usize, Cell)>) -> Self {
        let apart = Nearby::new(pins.iter().map(|&(_, pin)| Block::new(pin, pin)).zip(0..));
        let joined = vec![false; pins.len()];
        Self { pins, joined, apart, parts: Vec::new(), offers: BinaryHeap::new() }
    }

    /// Takes the pins of `group` off the list, and returns them.
    pub(crate) fn remove(&mut self, group: usize) -> Vec<Cell> {
        let first = self.pins.partition_point(|pin| pin.0 < group);
        let own = self.pins[first..].iter().take_while(|pin| pin.0 == group).zip(first..);
        let remove = |(&(_, pin), place): (&(usize, Cell), usize)| {
            self.joined[place] = true;
            self.apart.remove(Block::new(pin, pin), place);
            pin
        };
        own.map(remove).collect()
    }

    /// Adds a box to the tree.
    pub(crate) fn grow(&mut self, part: Block) {
        self.offers.push(Reverse((0, None, self.parts.len())));
        self.parts.push(part);
    }

    /// The nearest group, the lowest of equals, and the link from the tree to its nearest pin.
    pub(crate) fn nearest(&mut self) -> Option<(usize, [Cell; 2])> {
        loop {
            let &Reverse((_, place, part)) = self.offers.peek()?;
            if let Some(place) = place.filter(|&place| !self.joined[place]) {
                let (group, pin) = self.pins[place];
                return Some((group, [self.parts[part].nearest(pin), pin]));
            }
            let (distance, place) = self.apart.nearest_first(self.parts[part]).next()?;
            self.offers.pop();
            self.offers.push(Reverse((distance, Some(place), part)));
        }
    }
}

/// The shortest straight links between pins that would join their groups. `pins` have the numbers
/// of their groups, in rising order.
pub fn shortest_links(pins: Vec<(usize, Cell)>) -> Vec<[Cell; 2]> {
    let mut next = pins.first().map(|pin| pin.0);
    let (mut waiting, mut links) = (Waiting::new(pins), Vec::new());
    while let Some(group) = next {
        waiting.remove(group).into_iter().for_each(|pin| waiting.grow(Block::new(pin, pin)));
        next = waiting.nearest().inspect(|&(_, link)| links.push(link)).map(|(group, _)| group);
    }
    links
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_the_groups_in_the_order_of_a_scan_of_all_pairs() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for side in [3, 12, 60, 60_000] {
            let pin = |n: usize| (n / 3, Cell::new(rng.i32(0..side), rng.i32(0..side), 0));
            let pins: Vec<_> = (0..150).map(pin).collect();
            let (mut waiting, mut joined) = (Waiting::new(pins.clone()), vec![0]);
            while joined.len() < 50 {
                for pin in waiting.remove(joined[joined.len() - 1]) {
                    waiting.grow(Block::new(pin, pin));
                }
                let (inside, outside): (Vec<&(usize, Cell)>, Vec<_>) =
                    pins.iter().partition(|pin| joined.contains(&pin.0));
                let pairs = inside
                    .iter()
                    .flat_map(|a| outside.iter().map(|b| (a.1.planar_distance(b.1), b.0)));
                let (group, [from, to]) = waiting.nearest().unwrap();
                assert_eq!(Some((from.planar_distance(to), group)), pairs.min());
                joined.push(group);
            }
            assert_eq!(shortest_links(pins).len(), 49);
        }
    }
}
