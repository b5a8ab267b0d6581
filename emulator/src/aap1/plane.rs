//! One bit for each grid position.

use wfm_router::Direction;

/// Rows of whole words. The bits past the end of a row are zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Plane {
    width: usize,
    words: Vec<u64>,
}

impl Plane {
    pub(super) fn empty(width: usize, height: usize) -> Self {
        Self { width, words: vec![0; width.div_ceil(64) * height] }
    }

    fn row(&self) -> usize {
        self.width.div_ceil(64)
    }

    pub(super) fn get(&self, x: i32, y: i32) -> bool {
        self.words[y as usize * self.row() + x as usize / 64] >> (x % 64) & 1 == 1
    }

    pub(super) fn set(&mut self, x: i32, y: i32, value: bool) {
        let at = y as usize * self.row() + x as usize / 64;
        self.words[at] = self.words[at] & !(1 << (x % 64)) | u64::from(value) << (x % 64);
    }

    pub(super) fn any(&self) -> bool {
        self.words.iter().any(|&word| word != 0)
    }

    pub(super) fn ones(&self) -> impl Iterator<Item = (i32, i32)> {
        let row = self.row();
        self.words.iter().enumerate().filter(|(_, word)| **word != 0).flat_map(
            move |(at, &word)| {
                let rest = |word: &u64| Some(word & (word - 1)).filter(|&rest| rest != 0);
                let (x, y) = ((at % row * 64) as i32, (at / row) as i32);
                std::iter::successors(Some(word), rest)
                    .map(move |w| (x + w.trailing_zeros() as i32, y))
            },
        )
    }

    /// `function` must give zero for two zeros.
    pub(super) fn combine(&self, other: &Self, function: impl Fn(u64, u64) -> u64) -> Self {
        let words = self.words.iter().zip(&other.words).map(|(&a, &b)| function(a, b));
        Self { width: self.width, words: words.collect() }
    }

    /// Moved by `cells` in a planar direction. What leaves the grid is lost.
    pub(super) fn moved(&self, way: Direction, cells: usize) -> Self {
        let (row, all) = (self.row(), self.words.len());
        let mut words = vec![0; all];
        let by_rows = (cells * row).min(all);
        match way {
            Direction::North => words[..all - by_rows].copy_from_slice(&self.words[by_rows..]),
            Direction::South => words[by_rows..].copy_from_slice(&self.words[..all - by_rows]),
            _ => {
                for (new, old) in words.chunks_exact_mut(row).zip(self.words.chunks_exact(row)) {
                    let word = |at: usize| u128::from(*old.get(at).unwrap_or(&0));
                    let pair = |high: usize| word(high) << 64 | word(high.wrapping_sub(1));
                    for (at, new) in new.iter_mut().enumerate() {
                        *new = match way {
                            Direction::East => {
                                pair(at.wrapping_sub(cells / 64)) << (cells % 64) >> 64
                            }
                            _ => pair(at + cells / 64 + 1) >> (cells % 64),
                        } as u64;
                    }
                    new[row - 1] &= u64::MAX >> (row * 64 - self.width);
                }
            }
        }
        Self { width: self.width, words }
    }

    /// Its bits, and all that they run through in `open` going `way`.
    pub(super) fn rippled(&self, way: Direction, open: &Self) -> Self {
        let (mut reached, mut open, mut cells) = (self.clone(), open.clone(), 1);
        while open.any() {
            let entered = reached.moved(way, cells).combine(&open, |moved, open| moved & open);
            reached = reached.combine(&entered, |old, new| old | new);
            open = open.combine(&open.moved(way, cells), |here, behind| here & behind);
            cells *= 2;
        }
        reached
    }
}
