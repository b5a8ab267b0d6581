//! The figures of the actors without the actors: recorded fronts, dealt out to their owners and
//! charged to the same clock.

use std::sync::Arc;

use wfm_mapping::{Mapping, PeId};
use wfm_router::engine::{Result, WaveEngine};

use super::bulk::Bulk;
use super::clock::Clock;
use super::histogram::Histogram;
use super::lanes::{LANES, Lanes};
use super::ledger::Ledger;
use super::recording::Event;
use super::{Batch, Command, Load};
use crate::wiring::{Axes, Wiring, axis_of};
use crate::{Description, Machine, PhaseTimes, Recording, Report, Step};

/// One mapping and timing, under which recordings are played.
#[derive(Clone, Debug)]
pub struct Replay {
    clock: Clock,
    dealer: Option<Dealer>,
}

impl Replay {
    /// A replay whose clock stands at zero.
    pub fn new(mapping: Mapping, description: Description) -> Self {
        Self { clock: Clock::new(mapping, description), dealer: None }
    }

    /// Plays the next part of a run.
    ///
    /// # Errors
    /// The mapping cannot hold the grid, or the run's start was not played first.
    pub fn feed(&mut self, recording: &Recording) -> Result<()> {
        feed_together(std::slice::from_mut(self), &mut None, recording)
    }

    /// Plays the next part of a run, and shows each step to `observe`.
    ///
    /// # Errors
    /// As for [`feed`](Self::feed).
    pub fn observe(&mut self, recording: &Recording, mut observe: impl FnMut(&Step)) -> Result<()> {
        self.clock.keep_timeline(true);
        for (event, positions, _) in recording.cues() {
            self.play(event, positions)?;
            self.clock.step().into_iter().for_each(&mut observe);
        }
        Ok(())
    }

    /// The load so far, exactly as [`Machine::report`] would give it.
    pub fn report(&self) -> Report {
        self.clock.report()
    }

    /// The time so far. Unlike a report it costs nothing for each PE.
    pub fn phases(&self) -> PhaseTimes {
        self.clock.phases()
    }

    fn bulk(&self) -> Option<&Bulk> {
        self.dealer.as_ref()?.bulk.as_ref()
    }

    /// A generation all of whose cells the next one passes on. They may be `counted` already.
    fn pass_on(
        &mut self,
        event: &Event,
        front: &[[u16; 2]],
        counted: Option<&[i16]>,
    ) -> Result<()> {
        let bulk = self.dealer.as_mut().and_then(|dealer| dealer.bulk.as_mut());
        match (bulk.filter(|bulk| bulk.suits(front.len())), counted) {
            (Some(bulk), Some(counts)) => {
                self.clock.generation_in_bulk(bulk.take(counts, front.len()))
            }
            (Some(bulk), None) => self.clock.generation_in_bulk(bulk.deal(front)),
            (None, _) => self.play(event, front)?,
        }
        Ok(())
    }

    fn play(&mut self, event: &Event, positions: &[[u16; 2]]) -> Result<()> {
        if let (Some(Dealer { bulk: Some(bulk), axes, .. }), Some(ledger)) =
            (&mut self.dealer, self.clock.ledger())
        {
            bulk.settle(ledger, *axes);
        }
        match (event, &mut self.dealer) {
            (Event::Command(command), _) => {
                self.clock.command(command)?;
                if let Command::Load(_) = command {
                    self.dealer = self.clock.ledger().map(|ledger| Dealer::new(ledger));
                }
            }
            (&Event::Front { axes, .. }, Some(dealer)) => {
                dealer.axes = axes;
                dealer.deal(positions, &[]);
                self.clock.front(axes, &dealer.loads, &dealer.batches);
            }
            (&Event::Generation { front, .. }, Some(dealer)) => {
                dealer.deal(&positions[..front], &positions[front..]);
                self.clock.generation(&dealer.loads, &dealer.batches);
            }
            (_, None) => self.clock.command(&Command::Clear)?,
        }
        Ok(())
    }
}

/// Plays a part of a run on up to [`LANES`] replays in step. `lanes` lasts from part to part.
fn feed_together(
    replays: &mut [Replay],
    lanes: &mut Option<Lanes>,
    recording: &Recording,
) -> Result<()> {
    replays.iter_mut().for_each(|replay| replay.clock.keep_timeline(false));
    for (event, positions, passed_on) in recording.cues() {
        if passed_on {
            let suited = replays[0].bulk().is_some_and(|bulk| bulk.suits(positions.len()));
            let mut counts = lanes.as_mut().filter(|_| suited).map(|lanes| lanes.count(positions));
            for replay in &mut *replays {
                replay.pass_on(event, positions, counts.as_mut().and_then(Iterator::next))?;
            }
            continue;
        }
        replays.iter_mut().try_for_each(|replay| replay.play(event, positions))?;
        if let Event::Command(Command::Load(size)) = *event {
            let bulks: Option<Vec<&Bulk>> = replays.iter().map(Replay::bulk).collect();
            *lanes = bulks.and_then(|bulks| Lanes::new(&bulks, size));
        }
    }
    Ok(())
}

/// Works out what each PE and outlet would hold.
#[derive(Clone, Debug)]
struct Dealer {
    wiring: Arc<Wiring>,
    bulk: Option<Bulk>,
    /// By y: the first site of its row, and the column at x = 0.
    rows: Vec<(u32, u32)>,
    /// `n mod W`, looked up since it is needed for every cell.
    columns: Vec<u32>,
    axes: Axes,
    by_pe: Histogram,
    absorbed_by_pe: Histogram,
    by_outlet: Histogram,
    loads: Vec<Load>,
    batches: Vec<Batch>,
}

impl Dealer {
    fn new(ledger: &Ledger) -> Self {
        let (wiring, size) = (&ledger.wiring, ledger.addresses.size);
        let period = wiring.array.period();
        let row = |y| {
            let site = period.site(0, y) as u32;
            (site - site % period.width(), site % period.width())
        };
        Self {
            bulk: Bulk::new(ledger, size),
            rows: (0..size.height()).map(row).collect(),
            columns: (0..size.width() as u32 + period.width())
                .map(|n| n % period.width())
                .collect(),
            axes: 0,
            by_pe: Histogram::new(wiring.array.pes()),
            absorbed_by_pe: Histogram::new(wiring.array.pes()),
            by_outlet: Histogram::new(wiring.outlets()),
            loads: Vec::new(),
            batches: Vec::new(),
            wiring: Arc::clone(wiring),
        }
    }

    fn deal(&mut self, front: &[[u16; 2]], absorbed: &[[u16; 2]]) {
        let site = |&[x, y]: &[u16; 2]| {
            let (first, column) = self.rows[usize::from(y)];
            (first + self.columns[column as usize + usize::from(x)]) as usize
        };
        let owners = self.wiring.array.owners();
        for site in absorbed.iter().map(site) {
            self.by_pe.add(owners[site].index(), 1);
            self.absorbed_by_pe.add(owners[site].index(), 1);
        }
        front.iter().map(site).for_each(|site| self.by_pe.add(owners[site].index(), 1));
        self.loads.clear();
        self.loads.extend(self.by_pe.drain().map(|(pe, labelled)| Load {
            pe: PeId::new(pe),
            labelled,
            front: labelled - self.absorbed_by_pe.get(pe),
        }));
        self.absorbed_by_pe.drain().for_each(drop);

        self.batches.clear();
        if self.wiring.uniform {
            let batch = |load: &Load| Batch { outlet: load.pe.index() as u32, cells: load.front };
            return self.batches.extend(self.loads.iter().filter(|load| load.front > 0).map(batch));
        }
        for site in front.iter().map(site) {
            for (side, route) in self.wiring.routes[site].iter().enumerate() {
                if let Some(route) = route.filter(|_| axis_of(side) & self.axes != 0) {
                    self.by_outlet.add(route.outlet as usize, 1);
                }
            }
        }
        let batch = |(outlet, cells)| Batch { outlet: outlet as u32, cells };
        self.batches.extend(self.by_outlet.drain().map(batch));
    }
}

/// Runs `work` once, on a machine, and feeds all that it does to each of `replays`, on up to
/// `threads` threads. The recording is never held whole, so a run may be of any length.
///
/// # Errors
/// The machine broke down, or a mapping cannot hold the grid.
pub fn replay_all<T>(
    replays: &mut [Replay],
    threads: usize,
    work: impl FnOnce(&mut dyn WaveEngine) -> T,
) -> Result<T> {
    let share = replays.len().div_ceil(threads.max(1)).max(1);
    let players = replays.chunks_mut(share).map(|replays| {
        let mut teams: Vec<_> = replays.chunks_mut(LANES).map(|team| (team, None)).collect();
        move |part: &Recording| {
            teams.iter_mut().try_for_each(|(team, lanes)| feed_together(team, lanes, part))
        }
    });
    Machine::recorder().stream(players, |machine| work(machine))
}
