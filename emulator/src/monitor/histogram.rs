//! Counts by PE or by outlet, at a cost that does not grow with the idle ones.

#[derive(Clone, Debug, Default)]
pub(super) struct Histogram {
    counts: Vec<u32>,
    /// Its first `used` entries are the bins that are not zero. It has one to spare.
    filled: Vec<u32>,
    used: usize,
}

impl Histogram {
    pub(super) fn new(bins: usize) -> Self {
        Self { counts: vec![0; bins], filled: vec![0; bins + 1], used: 0 }
    }

    /// `count` is not zero.
    #[inline(always)]
    pub(super) fn add(&mut self, bin: usize, count: u32) {
        self.filled[self.used] = bin as u32;
        self.used += usize::from(self.counts[bin] == 0);
        self.counts[bin] += count;
    }

    pub(super) fn get(&self, bin: usize) -> u32 {
        self.counts[bin]
    }

    /// Empties it, giving each bin that was not zero with its count.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = (usize, u32)> {
        let filled = &self.filled[..std::mem::take(&mut self.used)];
        filled.iter().map(|&bin| (bin as usize, std::mem::take(&mut self.counts[bin as usize])))
    }
}
