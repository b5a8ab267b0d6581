//! Working on several nets at once, with the same result at any thread count.
//!
//! Nets are taken in batches of a fixed size. Each is worked out against the field as it was when
//! the batch began. The changes are then applied in order, and one that an earlier change of the
//! batch has spoiled is worked out again in the next.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;

use super::field::{Field, Route};
use super::worker::Worker;
use crate::{NetId, Watch};

const BATCH: usize = 16;
/// On smaller grids nets are seldom independent, and a search is too short to hand over.
const CELLS_TO_SHARE: usize = 1 << 16;
/// Bytes that the copies of the field for further threads may take.
const SPARE_MEMORY: usize = 400 << 20;

/// New routes that stand or fall together.
pub(super) type Change = Vec<(NetId, Arc<Route>)>;

struct Proposal {
    change: Change,
    /// The conflicts that its author saw, and accepted.
    clashes: usize,
    work: u64,
}

pub(super) struct Crew<'a> {
    /// Their fields are equal between calls.
    workers: Vec<Worker<'a>>,
    batch: usize,
    pub(super) rng: Rng,
    /// Cells expanded by all searches.
    pub(super) work: u64,
    pub(super) watch: &'a dyn Watch,
}

impl<'a> Crew<'a> {
    /// `threads` of 0 means one for each core.
    pub(super) fn new(
        field: Field<'a>,
        threads: usize,
        seed: u64,
        hire: impl Fn(Field<'a>) -> Worker<'a>,
    ) -> Self {
        let cells = field.fabric.size.cells();
        let batch = if cells < CELLS_TO_SHARE { 1 } else { BATCH };
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let affordable = 1 + SPARE_MEMORY / (8 * field.fabric.sites.len() + 9 * cells);
        let threads = if threads == 0 { cores() } else { threads };
        let threads = threads.min(batch.div_ceil(2)).min(affordable).min(field.demands.len());
        let workers: Vec<_> = std::iter::repeat_n(field, threads.max(1)).map(hire).collect();
        Self { watch: workers[0].watch, workers, batch, rng: Rng::with_seed(seed), work: 0 }
    }

    pub(super) fn lead(&mut self) -> &mut Worker<'a> {
        &mut self.workers[0]
    }

    pub(super) fn field(&self) -> &Field<'a> {
        &self.workers[0].field
    }

    pub(super) fn each_field(&mut self, change: impl Fn(&mut Field)) {
        self.workers.iter_mut().for_each(|worker| change(&mut worker.field));
    }

    pub(super) fn put(&mut self, net: NetId, route: &Arc<Route>) {
        if !Arc::ptr_eq(self.field().route(net), route) {
            self.each_field(|field| drop(field.put(net, route.clone())));
        }
    }

    pub(super) fn snapshot(&self) -> Change {
        self.field().nets().map(|net| (net, self.field().route(net).clone())).collect()
    }

    pub(super) fn apply(&mut self, change: &Change) {
        change.iter().for_each(|(net, route)| self.put(*net, route));
    }

    /// Makes all searches answer to another watch.
    pub(super) fn answer_to(&mut self, watch: &'a dyn Watch) {
        self.watch = watch;
        self.workers.iter_mut().for_each(|worker| worker.watch = watch);
    }

    /// Applies what `job` proposes for each of `nets` that is still `due` when its turn comes.
    /// A job leaves the field as it found it.
    pub(super) fn run(
        &mut self,
        nets: &[NetId],
        due: impl Fn(&Field, NetId) -> bool,
        job: impl Fn(&mut Worker, NetId) -> Change + Sync,
    ) {
        let mut waiting: VecDeque<NetId> = nets.iter().copied().collect();
        while !waiting.is_empty() && !self.watch.should_stop() {
            let mut batch = Vec::new();
            while batch.len() < self.batch
                && let Some(net) = waiting.pop_front()
            {
                if due(self.field(), net) {
                    batch.push((net, self.rng.u64(..)));
                }
            }
            let mut changed = Vec::new();
            for (proposal, (net, _)) in self.work_out(&batch, &job).into_iter().zip(batch) {
                self.work += proposal.work;
                let Proposal { change, clashes, .. } = proposal;
                if change.is_empty() || !changed.is_empty() && !due(self.field(), net) {
                    continue;
                }
                if changed.is_empty()
                    || change.iter().all(|(net, _)| !changed.contains(net))
                        && clashes_after(&mut self.workers[0].field, &change) <= clashes
                {
                    self.apply(&change);
                    changed.extend(change.iter().map(|&(net, _)| net));
                } else {
                    waiting.push_back(net);
                }
            }
        }
    }

    fn work_out(
        &mut self,
        batch: &[(NetId, u64)],
        job: &(impl Fn(&mut Worker, NetId) -> Change + Sync),
    ) -> Vec<Proposal> {
        let next = AtomicUsize::new(0);
        let take_jobs = |worker: &mut Worker| {
            let mut done = Vec::new();
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(&(net, seed)) = batch.get(index) else { return done };
                worker.rng.seed(seed);
                let before = worker.search.work;
                let change = job(worker, net);
                let clashes = if index > 0 { clashes_after(&mut worker.field, &change) } else { 0 };
                done.push((index, Proposal { change, clashes, work: worker.search.work - before }));
            }
        };
        let threads = self.workers.len().min(batch.len()).max(1);
        let mut done = match &mut self.workers[..threads] {
            [lead, others @ ..] if !others.is_empty() => std::thread::scope(|scope| {
                // If the system refuses a thread, the others take its jobs.
                let spawn = |worker| {
                    std::thread::Builder::new().spawn_scoped(scope, || take_jobs(worker)).ok()
                };
                let running: Vec<_> = others.iter_mut().filter_map(spawn).collect();
                let mut done = take_jobs(lead);
                for thread in running {
                    done.extend(thread.join().unwrap_or_else(|p| std::panic::resume_unwind(p)));
                }
                done
            }),
            alone => take_jobs(&mut alone[0]),
        };
        done.sort_by_key(|&(index, _)| index);
        done.into_iter().map(|(_, proposal)| proposal).collect()
    }
}

/// The conflicts that the nets of `change` would have.
fn clashes_after(field: &mut Field, change: &Change) -> usize {
    let old: Change =
        change.iter().map(|(net, new)| (*net, field.put(*net, new.clone()))).collect();
    let clashes = change.iter().map(|&(net, _)| field.clashes(net).count()).sum();
    old.into_iter().for_each(|(net, route)| drop(field.put(net, route)));
    clashes
}
