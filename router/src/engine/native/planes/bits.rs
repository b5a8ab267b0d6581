//! One bit for each of the 16×16 cells of a tile, and the few operations that waves need.

/// Cells along a side of a tile.
pub(super) const SIDE: i32 = 16;

/// A tile's bits in memory. Cell (x, y) is bit `16·y + x`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(32))]
pub(super) struct Plane(pub(super) [u64; 4]);

impl Plane {
    pub(super) const EMPTY: Self = Self([0; 4]);
    pub(super) const FULL: Self = Self([u64::MAX; 4]);
    /// Entry `n` has the first `n` columns, or rows.
    pub(super) const COLUMNS: [Self; 17] = Self::prefixes(1);
    pub(super) const ROWS: [Self; 17] = Self::prefixes(16);

    const fn prefixes(stride: usize) -> [Self; 17] {
        let (mut planes, mut entry) = ([Self::EMPTY; 17], 0);
        while entry < 17 * 256 {
            let (count, bit) = (entry / 256, entry % 256);
            planes[count].0[bit / 64] |= ((bit / stride % 16 < count) as u64) << (bit % 64);
            entry += 1;
        }
        planes
    }

    #[inline(always)]
    pub(super) fn get(&self, bit: u8) -> bool {
        self.0[usize::from(bit / 64)] >> (bit % 64) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn set(&mut self, bit: u8, value: bool) {
        let word = &mut self.0[usize::from(bit / 64)];
        *word = *word & !(1 << (bit % 64)) | u64::from(value) << (bit % 64);
    }

    pub(super) fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(super) fn ones(self) -> impl Iterator<Item = u8> {
        self.0.into_iter().zip([0, 64, 128, 192]).flat_map(|(word, first)| {
            let rest = |word: &u64| Some(word & (word - 1)).filter(|&rest| rest != 0);
            std::iter::successors((word != 0).then_some(word), rest)
                .map(move |word| first + word.trailing_zeros() as u8)
        })
    }
}

/// A tile's bits in registers. A move by `n` cells, which is 1, 2, 4, 8 or 15, drops those that
/// leave the tile.
pub(super) trait Bits: Copy {
    fn load(plane: &Plane) -> Self;
    fn plane(self) -> Plane;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn without(self, other: Self) -> Self;
    fn is_empty(self) -> bool;
    fn east(self, n: u32) -> Self;
    fn west(self, n: u32) -> Self;
    fn south(self, n: u32) -> Self;
    fn north(self, n: u32) -> Self;
}

impl Plane {
    #[inline(always)]
    fn each(self, word: impl Fn(usize, u64) -> u64) -> Self {
        Self([word(0, self.0[0]), word(1, self.0[1]), word(2, self.0[2]), word(3, self.0[3])])
    }
}

/// The portable version: four words of four rows each.
impl Bits for Plane {
    #[inline(always)]
    fn load(plane: &Plane) -> Self {
        *plane
    }

    #[inline(always)]
    fn plane(self) -> Plane {
        self
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.each(|i, word| word & other.0[i])
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.each(|i, word| word | other.0[i])
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        self.each(|i, word| word & !other.0[i])
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self.0[0] | self.0[1] | self.0[2] | self.0[3] == 0
    }

    #[inline(always)]
    fn east(self, n: u32) -> Self {
        self.each(|_, word| word << n & !Self::COLUMNS[n as usize].0[0])
    }

    #[inline(always)]
    fn west(self, n: u32) -> Self {
        self.each(|_, word| (word & !Self::COLUMNS[n as usize].0[0]) >> n)
    }

    #[inline(always)]
    fn south(self, n: u32) -> Self {
        let word = |i: usize| u128::from(*self.0.get(i.wrapping_sub(n as usize / 4)).unwrap_or(&0));
        self.each(|i, _| ((word(i) << 64 | word(i.wrapping_sub(1))) << (n % 4 * 16) >> 64) as u64)
    }

    #[inline(always)]
    fn north(self, n: u32) -> Self {
        let word = |i: usize| u128::from(*self.0.get(i + n as usize / 4).unwrap_or(&0));
        self.each(|i, _| ((word(i + 1) << 64 | word(i)) >> (n % 4 * 16)) as u64)
    }
}
