//! Signs of life, so that an actor that stalls or panics can be named from outside.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use crossbeam::utils::CachePadded;
use wfm_mapping::PeId;

const NOBODY: usize = usize::MAX;

#[derive(Debug)]
pub(crate) struct Pulse {
    beats: AtomicU64,
    generation: AtomicU64,
    /// By shard: the PE that is acting. A panic leaves it set.
    acting: Vec<CachePadded<AtomicUsize>>,
    /// Runs in each PE as its turn starts, to make it fail.
    #[cfg(test)]
    pub(crate) fault: std::sync::OnceLock<fn(PeId, u64)>,
}

impl Pulse {
    pub(crate) fn new(shards: usize) -> Self {
        Self {
            beats: 0.into(),
            generation: 0.into(),
            acting: (0..shards).map(|_| CachePadded::new(NOBODY.into())).collect(),
            #[cfg(test)]
            fault: std::sync::OnceLock::new(),
        }
    }

    pub(crate) fn shards(&self) -> usize {
        self.acting.len()
    }

    /// Only the control unit beats.
    pub(super) fn beat(&self, generation: u64) {
        self.beats.store(self.beats.load(Relaxed) + 1, Relaxed);
        self.generation.store(generation, Relaxed);
    }

    pub(super) fn enter(&self, shard: usize, pe: PeId) {
        self.acting[shard].store(pe.index(), Relaxed);
        #[cfg(test)]
        self.fault.get().inspect(|fault| fault(pe, self.generation.load(Relaxed)));
    }

    pub(super) fn leave(&self, shard: usize) {
        self.acting[shard].store(NOBODY, Relaxed);
    }

    /// Changes whenever the machine makes progress.
    pub(crate) fn reading(&self) -> (u64, Vec<usize>) {
        (self.beats.load(Relaxed), self.acting.iter().map(|pe| pe.load(Relaxed)).collect())
    }

    /// A sentence that names who is acting, what happened to it, and when.
    pub(crate) fn blame(&self, happened: &str) -> String {
        let actor = match self.reading().1.into_iter().find(|&pe| pe != NOBODY) {
            Some(pe) => format!("PE {pe}"),
            None => "the control unit".into(),
        };
        format!("{actor} {happened} in generation {}", self.generation.load(Relaxed))
    }
}
