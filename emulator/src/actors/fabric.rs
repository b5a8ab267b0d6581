//! The PEs and their channels, stepped in lock-step phases on as many threads as pay off.
//!
//! A phase reads only the mail of the phase before, so no result depends on the order in which
//! PEs are visited. A shard is moved to a worker and back, so no two threads ever share a PE.

use std::mem::{swap, take};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::thread;

use crossbeam::channel::{Receiver, Sender, bounded};
use wfm_mapping::PeId;
use wfm_router::engine::WaveRules;

use super::pe::{Order, Pe};
use super::pe_set::PeSet;
use super::pulse::Pulse;
use super::rom::Rom;
use super::shard::{Broadcast, Shard};
use super::state::Wave;
use crate::monitor::{Batch, Load};

/// The front cells for each thread from which a phase outweighs handing it over.
const WORTH_A_THREAD: usize = 1500;

#[derive(Debug)]
struct Worker {
    jobs: Sender<(Shard, Arc<Broadcast>)>,
    done: Receiver<thread::Result<Shard>>,
}

impl Worker {
    /// It ends when it is dropped. `None` if the system has no thread to give.
    fn spawn(rom: Arc<Rom>, pulse: Arc<Pulse>) -> Option<Self> {
        let ((jobs, inbox), (outbox, done)) = (bounded::<(Shard, Arc<Broadcast>)>(1), bounded(1));
        let work = move || {
            for (mut shard, broadcast) in inbox {
                let ran = catch_unwind(AssertUnwindSafe(|| shard.run(&broadcast, &rom, &pulse)));
                drop(broadcast);
                let _ = outbox.send(ran.map(|()| shard));
            }
        };
        thread::Builder::new().name("PEs".into()).spawn(work).ok().map(|_| Self { jobs, done })
    }
}

#[derive(Debug)]
pub(super) struct Fabric {
    pub(super) rom: Arc<Rom>,
    pulse: Arc<Pulse>,
    shards: Vec<Shard>,
    workers: Vec<Worker>,
    /// Shared with the workers during a phase, and with nobody between phases.
    broadcast: Arc<Broadcast>,
    /// The PEs that have taken part in this wave.
    pub(super) involved: PeSet,
    /// What the last phase produced, by PE and by outlet.
    pub(super) loads: Vec<Load>,
    pub(super) batches: Vec<Batch>,
    /// Cells on the front.
    pub(super) front: usize,
}

impl Fabric {
    pub(super) fn new(rom: Rom, pulse: Arc<Pulse>, recording: bool) -> Self {
        let pes = rom.wiring.array.pes();
        let indices = 0..pes.div_ceil(rom.chunk);
        let broadcast = Broadcast {
            order: Order::Post,
            wave: Wave::new(WaveRules::default(), 0),
            awake: PeSet::new(pes),
            mail: indices.clone().map(|index| Shard::mail(index, &rom)).collect(),
            recording,
        };
        Self {
            shards: indices.map(|index| Shard::new(index, &rom, &pulse)).collect(),
            rom: Arc::new(rom),
            pulse,
            workers: Vec::new(),
            broadcast: Arc::new(broadcast),
            involved: PeSet::new(pes),
            loads: Vec::new(),
            batches: Vec::new(),
            front: 0,
        }
    }

    /// A bus command that names one PE.
    pub(super) fn tell<T>(&mut self, id: PeId, command: impl FnOnce(&mut Pe, &Rom) -> T) -> T {
        self.pulse.enter(0, id);
        let answer = command(self.shards[id.index() / self.rom.chunk].pe(id), &self.rom);
        self.pulse.leave(0);
        answer
    }

    /// A broadcast that concerns the PEs of this wave.
    pub(super) fn tell_involved(&mut self, mut command: impl FnMut(PeId, &mut Pe, &Rom)) {
        let involved = take(&mut self.involved);
        involved.each(|id| self.tell(id, |pe, rom| command(id, pe, rom)));
        self.involved = involved;
    }

    pub(super) fn shards(&self) -> &[Shard] {
        &self.shards
    }

    /// Runs one phase in the PEs that have work in it.
    pub(super) fn phase(&mut self, order: Order, wave: Wave) {
        let broadcast = Arc::get_mut(&mut self.broadcast).expect("no phase is running");
        (broadcast.order, broadcast.wave) = (order, wave);
        broadcast.awake.clear();
        if order == Order::Expand {
            self.shards.iter().for_each(|shard| broadcast.awake.add(&shard.wakes));
        } else {
            broadcast.awake.add(&self.involved);
        }

        let hired = self.hire();
        for (worker, shard) in self.workers[..hired].iter().zip(&mut self.shards) {
            let _ = worker.jobs.send((take(shard), Arc::clone(&self.broadcast)));
        }
        for shard in &mut self.shards[hired..] {
            shard.run(&self.broadcast, &self.rom, &self.pulse);
        }
        for (worker, shard) in self.workers[..hired].iter().zip(&mut self.shards) {
            let done = worker.done.recv().expect("a worker lives as long as its fabric");
            *shard = done.unwrap_or_else(|panic| resume_unwind(panic));
        }

        let broadcast = Arc::get_mut(&mut self.broadcast).expect("every worker is done");
        self.involved.add(&broadcast.awake);
        self.loads.clear();
        self.batches.clear();
        for (shard, posted) in self.shards.iter_mut().zip(&mut broadcast.mail) {
            self.loads.extend_from_slice(&shard.loads);
            self.batches.extend_from_slice(&shard.mail.batches);
            swap(&mut shard.mail, posted);
        }
        self.front = self.loads.iter().map(|load| load.front as usize).sum();
    }

    /// How many shards go to workers in this phase. The calling thread runs the rest.
    fn hire(&mut self) -> usize {
        let wanted = self.shards.len() - 1;
        if self.front < WORTH_A_THREAD * self.shards.len() {
            return 0;
        }
        let spawn = || Worker::spawn(Arc::clone(&self.rom), Arc::clone(&self.pulse));
        let missing = wanted - self.workers.len();
        self.workers.extend(std::iter::from_fn(spawn).take(missing));
        self.workers.len()
    }

    /// Ends the wave in every PE that took part.
    pub(super) fn clear(&mut self) {
        self.tell_involved(|_, pe, _| pe.clear());
        self.involved.clear();
        self.front = 0;
    }
}
