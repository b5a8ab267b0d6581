//! The open list of the search: a ring of buckets, each last in, first out.
//!
//! Taking the newest of equal entries makes the search dive across a plateau instead of filling it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const RING: usize = 4096;
const END: u32 = u32::MAX;

pub(super) struct Queue<T> {
    /// Each item with the next of its bucket.
    items: Vec<(T, u32)>,
    heads: Box<[u32; RING]>,
    filled: [u64; RING / 64],
    /// The key of the last item taken. The ring holds keys below `floor + RING`.
    floor: u32,
    in_ring: usize,
    beyond: BinaryHeap<Reverse<(u32, u32)>>,
}

impl<T: Copy> Queue<T> {
    pub(super) fn new() -> Self {
        Self {
            items: Vec::new(),
            heads: Box::new([END; RING]),
            filled: [0; RING / 64],
            floor: 0,
            in_ring: 0,
            beyond: BinaryHeap::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.items.clear();
        self.beyond.clear();
        (self.filled, self.floor, self.in_ring) = ([0; RING / 64], 0, 0);
    }

    /// A key below the last one taken counts as equal to it.
    #[inline]
    pub(super) fn push(&mut self, key: u32, item: T) {
        let (key, index) = (key.max(self.floor), self.items.len() as u32);
        let next = if ((key - self.floor) as usize) < RING {
            self.link(key, index)
        } else {
            self.beyond.push(Reverse((key, index)));
            END
        };
        self.items.push((item, next));
    }

    /// Makes `index` the head of its bucket, and returns the old head.
    #[inline]
    fn link(&mut self, key: u32, index: u32) -> u32 {
        let bucket = key as usize % RING;
        let was_filled = self.filled[bucket / 64] >> (bucket % 64) & 1 == 1;
        self.filled[bucket / 64] |= 1 << (bucket % 64);
        self.in_ring += 1;
        let old = std::mem::replace(&mut self.heads[bucket], index);
        if was_filled { old } else { END }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<T> {
        let mut bucket = self.floor as usize % RING;
        if self.filled[bucket / 64] >> (bucket % 64) & 1 == 0 {
            self.advance()?;
            bucket = self.floor as usize % RING;
        }
        let (item, next) = self.items[self.heads[bucket] as usize];
        self.heads[bucket] = next;
        self.filled[bucket / 64] &= !(u64::from(next == END) << (bucket % 64));
        self.in_ring -= 1;
        Some(item)
    }

    /// Raises the floor to the least key.
    fn advance(&mut self) -> Option<()> {
        if self.in_ring == 0 {
            self.floor = self.beyond.peek()?.0.0;
        } else {
            loop {
                let bucket = self.floor as usize % RING;
                let ahead = self.filled[bucket / 64] >> (bucket % 64);
                if ahead != 0 {
                    self.floor += ahead.trailing_zeros();
                    break;
                }
                self.floor += 64 - bucket as u32 % 64;
            }
        }
        while let Some(&Reverse((key, index))) = self.beyond.peek()
            && ((key - self.floor) as usize) < RING
        {
            self.beyond.pop();
            self.items[index as usize].1 = self.link(key, index);
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn yields_keys_in_the_order_of_a_heap() {
        let (mut rng, mut queue) = (fastrand::Rng::with_seed(1), Queue::new());
        for spread in [3, 500, 20_000] {
            let (mut heap, mut floor) = (BinaryHeap::new(), 0);
            queue.clear();
            for _ in 0..20_000 {
                if rng.u8(..100) < 52 {
                    let key = floor + rng.u32(..spread);
                    queue.push(key, key);
                    heap.push(Reverse(key));
                } else {
                    let least = heap.pop().map(|Reverse(key)| key);
                    assert_eq!(queue.pop(), least);
                    floor = least.unwrap_or(floor);
                }
            }
        }
    }
}
