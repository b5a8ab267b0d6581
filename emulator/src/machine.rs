//! The host's end of the line to the control unit, which is an actor on a thread of its own.

use std::mem::take;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use crossbeam::channel::{Receiver, RecvTimeoutError, Sender, bounded};
use wfm_mapping::Mapping;
use wfm_router::engine::{EngineError, Expansion, Occupancy, Result, Until, WaveEngine, WaveRules};
use wfm_router::{Block, Cell, Size};

use crate::actors::control::ControlUnit;
use crate::actors::pulse::Pulse;
use crate::actors::requests::{Reply, Request, Seeds, serve};
use crate::{Description, Recording, Report};

/// The host looks at the pulse this often, and gives up after this many looks without a change.
/// Counting looks, not the clock, lets the process be suspended.
const LOOK: Duration = Duration::from_millis(if cfg!(test) { 30 } else { 1000 });
const LOOKS: u32 = 60;
/// Requests without an answer that travel together.
const QUEUE: usize = 1024;
/// The most threads that step PEs.
const THREADS: usize = 64;

/// A wavefront machine. Its clock runs on through every [`load`](WaveEngine::load).
#[derive(Debug)]
pub struct Machine {
    requests: Sender<Vec<Request>>,
    replies: Receiver<Result<Reply>>,
    pub(crate) pulse: Arc<Pulse>,
    queue: Vec<Request>,
    size: Option<Size>,
    /// Why it no longer answers.
    broken: Option<EngineError>,
    recording: Recording,
    /// Who gets the recording piece by piece, in place of `recording`.
    taps: Vec<Sender<Arc<Recording>>>,
}

impl Machine {
    /// A machine that uses further cores in the phases that are large enough to pay.
    pub fn new(mapping: Mapping, description: Description) -> Self {
        let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
        Self::with_threads(mapping, description, cores.min(4))
    }

    /// A machine whose PEs run on at most `threads` threads. No result depends on it.
    pub fn with_threads(mapping: Mapping, description: Description, threads: usize) -> Self {
        let pulse = Arc::new(Pulse::new(threads.clamp(1, THREADS)));
        let mut unit = ControlUnit::new(mapping, description, Arc::clone(&pulse));
        let ((requests, inbox), (outbox, replies)) = (bounded(1), bounded(1));
        let watched = Arc::clone(&pulse);
        let act = move || {
            for batch in inbox {
                let served = catch_unwind(AssertUnwindSafe(|| serve(&mut unit, batch)));
                let alive = served.is_ok();
                let blame = |_| Err(EngineError::new(watched.blame("panicked")));
                if outbox.send(served.unwrap_or_else(blame)).is_err() || !alive {
                    break;
                }
            }
        };
        let spawned = thread::Builder::new().name("control unit".into()).spawn(act);
        let no_thread = |why| EngineError::new(format!("the control unit cannot start: {why}"));
        Self {
            requests,
            replies,
            pulse,
            queue: Vec::new(),
            size: None,
            broken: spawned.err().map(no_thread),
            recording: Recording::default(),
            taps: Vec::new(),
        }
    }

    /// The same machine, recording all that it does. Call it before the first load.
    #[must_use]
    pub fn recording(mut self) -> Self {
        self.queue.push(Request::Record);
        self
    }

    /// The machine that gets to a recording soonest. Its own load means nothing.
    pub fn recorder() -> Self {
        let single = "torus:1x1".parse().expect("one PE is a valid mapping");
        Self::with_threads(single, Description::prototype(), 1)
    }

    /// Runs `work`, which starts with a load, and hands its recording piece by piece to each of
    /// `sinks`, on a thread of its own. It is never held whole, so a run may be of any length.
    ///
    /// # Errors
    /// The machine broke down, or a sink failed.
    pub fn stream<T>(
        &mut self,
        sinks: impl IntoIterator<Item = impl FnMut(&Recording) -> Result<()> + Send>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Result<T> {
        /// Closes the taps even if `work` panics, so that the sinks' threads end.
        struct Tapped<'a>(&'a mut Machine);
        impl Drop for Tapped<'_> {
            fn drop(&mut self) {
                self.0.taps.clear();
            }
        }
        thread::scope(|scope| {
            let (tapped, mut players) = (Tapped(self), Vec::new());
            for mut sink in sinks {
                let (tap, parts) = bounded::<Arc<Recording>>(4);
                tapped.0.taps.push(tap);
                players.push(scope.spawn(move || parts.iter().try_for_each(|part| sink(&part))));
            }
            if players.is_empty() {
                return Ok(work(tapped.0));
            }
            tapped.0.queue.push(Request::Record);
            let result = work(tapped.0);
            let flushed = tapped.0.take_recording();
            drop(tapped);
            for player in players {
                player.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            }
            flushed.map(|_| result)
        })
    }

    /// What was recorded since the last call. It takes five bytes a labelled cell.
    ///
    /// # Errors
    /// The machine has broken down.
    pub fn take_recording(&mut self) -> Result<Recording> {
        self.ask(Request::Recording)?;
        Ok(take(&mut self.recording))
    }

    /// The load so far.
    ///
    /// # Errors
    /// The machine has broken down.
    pub fn report(&mut self) -> Result<Report> {
        Ok(*self.ask(Request::Report)?.report.expect("a request for a report gets one"))
    }

    fn on_grid(&self, cells: &[Cell]) -> Result<()> {
        let size = self.size.ok_or_else(|| EngineError::new("no grid is loaded"))?;
        EngineError::unless_on_grid(size, cells)
    }

    fn seeds(&self, sources: &[Cell], targets: &[Cell], rules: WaveRules) -> Result<Seeds> {
        self.on_grid(sources).and(self.on_grid(targets)).and(rules.check())?;
        Ok((sources.to_vec(), targets.to_vec(), rules))
    }

    fn tell(&mut self, request: Request) -> Result<()> {
        if self.queue.len() >= QUEUE {
            return self.ask(request).map(drop);
        }
        self.queue.push(request);
        Ok(())
    }

    fn ask(&mut self, request: Request) -> Result<Reply> {
        self.broken.clone().map_or(Ok(()), Err)?;
        self.queue.push(request);
        let _ = self.requests.send(take(&mut self.queue));
        let mut reply = self.wait()?;
        match reply.recorded.take() {
            Some(chunk) if self.taps.is_empty() => self.recording.append(chunk),
            Some(chunk) => {
                let chunk = Arc::new(chunk);
                self.taps.iter().for_each(|tap| drop(tap.send(Arc::clone(&chunk))));
            }
            None => {}
        }
        Ok(reply)
    }

    fn wait(&mut self) -> Result<Reply> {
        let (mut last, mut unchanged) = (None, 0);
        let happened = loop {
            match self.replies.recv_timeout(LOOK) {
                Ok(reply) => return reply,
                Err(RecvTimeoutError::Disconnected) => break "panicked",
                Err(RecvTimeoutError::Timeout) => {
                    let reading = Some(self.pulse.reading());
                    unchanged = if reading == last { unchanged + 1 } else { 0 };
                    last = reading;
                    if unchanged == LOOKS {
                        break "stalled";
                    }
                }
            }
        };
        Err(self.broken.insert(EngineError::new(self.pulse.blame(happened))).clone())
    }
}

impl WaveEngine for Machine {
    fn load(&mut self, size: Size) -> Result<()> {
        self.size = None;
        self.ask(Request::Load(size))?;
        self.size = Some(size);
        Ok(())
    }

    fn fill(&mut self, block: Block, occupancy: Occupancy) -> Result<()> {
        self.on_grid(&[block.low(), block.high()])?;
        self.tell(Request::Fill(block, occupancy))
    }

    fn set(&mut self, cells: &[Cell], occupancy: Occupancy) -> Result<()> {
        self.on_grid(cells)?;
        self.tell(Request::Set(cells.to_vec(), occupancy))
    }

    fn permit_vias(&mut self, block: Block, permitted: bool) -> Result<()> {
        self.on_grid(&[block.low(), block.high()])?;
        self.tell(Request::PermitVias(block, permitted))
    }

    fn seed(&mut self, sources: &[Cell], targets: &[Cell], rules: WaveRules) -> Result<()> {
        self.tell(Request::Seed(self.seeds(sources, targets, rules)?))
    }

    fn expand(&mut self, until: Until) -> Result<Expansion> {
        Ok(self.ask(Request::Expand(until))?.expansion)
    }

    fn contacts(&mut self) -> Result<Vec<Cell>> {
        Ok(self.ask(Request::Contacts)?.cells)
    }

    fn trace(&mut self, from: Cell) -> Result<Vec<Cell>> {
        self.on_grid(&[from])?;
        Ok(self.ask(Request::Trace(from))?.cells)
    }

    fn area(&mut self, from: Cell) -> Result<Vec<Cell>> {
        self.on_grid(&[from])?;
        Ok(self.ask(Request::Area(from))?.cells)
    }

    fn labels(&mut self, cells: &[Cell]) -> Result<Vec<u8>> {
        self.on_grid(cells)?;
        Ok(self.ask(Request::Labels(cells.to_vec()))?.labels)
    }

    fn keep_as_guide(&mut self) -> Result<()> {
        self.on_grid(&[])?;
        self.tell(Request::KeepAsGuide)
    }

    fn clear(&mut self) -> Result<()> {
        self.on_grid(&[])?;
        self.tell(Request::Clear)
    }

    fn connect(
        &mut self,
        sources: &[Cell],
        targets: &[Cell],
        rules: WaveRules,
    ) -> Result<Option<Vec<Cell>>> {
        let path = self.ask(Request::Connect(self.seeds(sources, targets, rules)?))?.cells;
        Ok((!path.is_empty()).then_some(path))
    }

    fn flood(&mut self, sources: &[Cell], targets: &[Cell], rules: WaveRules) -> Result<Vec<Cell>> {
        Ok(self.ask(Request::Flood(self.seeds(sources, targets, rules)?))?.cells)
    }
}
