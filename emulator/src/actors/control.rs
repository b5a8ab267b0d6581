//! The control unit: it turns each request of the host into bus commands, runs the generation
//! loop, and tells the monitor what went over the bus.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use wfm_mapping::{Mapping, PeId};
use wfm_router::engine::{EngineError, Expansion, Occupancy, Result, Until, WaveEngine, WaveRules};
use wfm_router::{Block, Cell, Size};

use super::fabric::Fabric;
use super::mail::Token;
use super::pe::{Order, Pe};
use super::pe_set::PeSet;
use super::pulse::Pulse;
use super::rom::Rom;
use super::state::{VERTICAL, Wave};
use crate::monitor::clock::Clock;
use crate::monitor::{Command, Visit};
use crate::{Description, Recording};

/// PEs below which a shard is not worth a thread.
const SMALLEST_SHARD: usize = 4;

#[derive(Debug)]
pub(crate) struct ControlUnit {
    pub(crate) clock: Clock,
    /// What has happened since the host last fetched it, if it asked for that.
    pub(crate) recording: Option<Recording>,
    pulse: Arc<Pulse>,
    fabric: Option<Fabric>,
    /// `None` between waves.
    wave: Option<Wave>,
    tick: u64,
    /// The PEs that hold part of the guide.
    guides: PeSet,
    /// A link that carries nothing.
    #[cfg(test)]
    pub(super) cut: Option<[PeId; 2]>,
}

impl ControlUnit {
    pub(crate) fn new(mapping: Mapping, description: Description, pulse: Arc<Pulse>) -> Self {
        Self {
            clock: Clock::new(mapping, description),
            recording: None,
            pulse,
            fabric: None,
            wave: None,
            tick: 0,
            guides: PeSet::default(),
            #[cfg(test)]
            cut: None,
        }
    }

    /// Puts a command on the bus, and returns the PEs for it to act in.
    fn issue(&mut self, command: Command) -> Result<&mut Fabric> {
        self.fabric()?;
        self.pulse.beat(self.clock.generations());
        self.recording.iter_mut().for_each(|recording| recording.command(&command));
        self.clock.command(&command)?;
        self.fabric()
    }

    fn fabric(&mut self) -> Result<&mut Fabric> {
        self.fabric.as_mut().ok_or_else(|| EngineError::new("no grid is loaded"))
    }

    /// Broadcasts a box. Only the PEs that own some of it are visited.
    fn in_box(&mut self, block: Block, command: impl Fn(&mut Pe, &Rom)) -> Result<()> {
        let fabric = self.issue(Command::Box(block))?;
        let wiring = Arc::clone(&fabric.rom.wiring);
        let (low, high) = (block.low(), block.high());
        let owners: Vec<PeId> =
            if block.width() * ((high.y - low.y) as usize + 1) < wiring.array.owners().len() {
                let positions = Block::new(low, Cell { layer: low.layer, ..high }).cells();
                let owners = positions.map(|cell| wiring.array.owner(cell.x, cell.y));
                owners.collect::<FxHashSet<_>>().into_iter().collect()
            } else {
                wiring.array.ids().collect()
            };
        owners.into_iter().for_each(|id| fabric.tell(id, &command));
        Ok(())
    }

    /// Runs one phase, and returns the cells labelled and whether any is a contact.
    fn phase(&mut self, order: Order, wave: &mut Wave) -> (usize, bool) {
        let Some(fabric) = &mut self.fabric else { return (0, false) };
        let expands = order == Order::Expand;
        self.tick += u64::from(expands);
        wave.tick = self.tick;
        self.pulse.beat(self.clock.generations() + u64::from(expands));
        fabric.phase(order, *wave);
        if expands {
            self.clock.generation(&fabric.loads, &fabric.batches);
        } else {
            self.clock.front(wave.axes(), &fabric.loads, &fabric.batches);
        }
        if let Some(recording) = &mut self.recording {
            let shards = fabric.shards().iter();
            let front = shards.clone().flat_map(|shard| &shard.front);
            match expands {
                true => recording.generation(front, shards.flat_map(|shard| &shard.absorbed)),
                false => recording.front(wave.axes(), front),
            }
        }
        let labelled = fabric.loads.iter().map(|load| load.labelled as usize).sum();
        (labelled, labelled > fabric.front)
    }

    /// One generation of a wave with a reach: lines along x, along y and through the layers.
    fn run_lines(&mut self, wave: &mut Wave) -> (usize, bool) {
        let layered = self.fabric.as_ref().is_some_and(|fabric| fabric.rom.layers() > 1);
        let axes = [(Order::StartLines, 0b11), (Order::TurnLines, 0b1100)];
        for (order, ways) in axes.into_iter().chain(layered.then_some((Order::TurnLines, VERTICAL)))
        {
            wave.ways = ways;
            self.phase(order, wave);
            for _ in 0..wave.rules.reach {
                if self.front() == 0 {
                    break;
                }
                self.phase(Order::Expand, wave);
            }
        }
        self.phase(Order::SettleLines, wave)
    }

    fn front(&self) -> usize {
        self.fabric.as_ref().map_or(0, |fabric| fabric.front)
    }

    /// Starts a token at `from`, and follows the PEs' reports of where they passed it.
    fn walk(&mut self, from: Cell, every: bool) -> Result<Vec<Cell>> {
        let fabric = self.fabric()?;
        let (first, address) = fabric.rom.locate(from);
        if fabric.tell(first, |pe, _| pe.label(address)) == 0 {
            return Err(EngineError::unlabelled(from));
        }
        let (mut visits, mut seen) = (Vec::new(), FxHashSet::default());
        let mut in_flight = vec![(from, first, Token::encode(address, None))];
        while let Some((cell, holder, token)) = in_flight.pop() {
            if !every || seen.insert(cell) {
                let carry = |way, peer, token| in_flight.push((cell.step(way), peer, token));
                let ways = fabric.tell(holder, |pe, rom| pe.pass_token(token, every, rom, carry));
                visits.push(Visit { cell, ways });
            }
        }
        self.issue(Command::Walk(visits.as_slice().into()))?;
        Ok(visits.iter().map(|visit| visit.cell).collect())
    }
}

impl WaveEngine for ControlUnit {
    fn load(&mut self, size: Size) -> Result<()> {
        (self.fabric, self.wave) = (None, None);
        let (wiring, addresses) = self.clock.load(size)?;
        self.recording.iter_mut().for_each(|recording| recording.command(&Command::Load(size)));
        let pes = wiring.array.pes();
        let shards = self.pulse.shards().min(pes.div_ceil(SMALLEST_SHARD));
        let rom = Rom::new(wiring, addresses, shards);
        #[cfg(test)]
        let rom = super::tests::without_link(rom, self.cut);
        self.guides = PeSet::new(pes);
        self.fabric = Some(Fabric::new(rom, Arc::clone(&self.pulse), self.recording.is_some()));
        Ok(())
    }

    fn fill(&mut self, block: Block, occupancy: Occupancy) -> Result<()> {
        self.in_box(block, |pe, rom| pe.fill(block, occupancy, rom))
    }

    fn set(&mut self, cells: &[Cell], occupancy: Occupancy) -> Result<()> {
        let fabric = self.issue(Command::Store(cells.into()))?;
        for &cell in cells {
            let (owner, address) = fabric.rom.locate(cell);
            fabric.tell(owner, |pe, _| pe.store(address, occupancy));
        }
        Ok(())
    }

    fn permit_vias(&mut self, block: Block, permitted: bool) -> Result<()> {
        let (low, high) = (block.low(), block.high());
        let size = self.fabric()?.rom.addresses.size;
        let block = Block::through([low.x, low.y, high.x, high.y], size);
        self.in_box(block, |pe, rom| pe.permit_vias(block, permitted, rom))
    }

    fn seed(&mut self, sources: &[Cell], targets: &[Cell], rules: WaveRules) -> Result<()> {
        let mut wave = Wave::new(rules, self.tick);
        wave.stamp = self.wave.map_or(wave.stamp, |running| running.stamp);
        let fabric = self.issue(Command::Seed([sources, targets].concat().into()))?;
        for (at, &cell) in sources.iter().chain(targets).enumerate() {
            let (owner, address) = fabric.rom.locate(cell);
            fabric.involved.insert(owner);
            fabric.tell(owner, |pe, _| match at < sources.len() {
                true => pe.add_source(address, &wave),
                false => pe.add_target(address),
            });
        }
        self.phase(Order::Post, &mut wave);
        self.wave = Some(wave);
        Ok(())
    }

    fn expand(&mut self, until: Until) -> Result<Expansion> {
        let mut expansion = Expansion::default();
        let Some(mut wave) = self.wave else { return Ok(expansion) };
        while self.front() > 0 {
            wave.next_label();
            let (cells, contact) = match wave.rules.reach {
                1 => self.phase(Order::Expand, &mut wave),
                _ => self.run_lines(&mut wave),
            };
            if expansion.advance(cells, contact, until) {
                break;
            }
        }
        self.wave = Some(wave);
        Ok(expansion)
    }

    fn contacts(&mut self) -> Result<Vec<Cell>> {
        let mut cells = Vec::new();
        self.fabric()?.tell_involved(|id, pe, rom| {
            cells.extend(pe.take_contacts().map(|address| rom.cell(id, address)));
        });
        cells.sort_unstable();
        self.issue(Command::Read(cells.len()))?;
        Ok(cells)
    }

    fn trace(&mut self, from: Cell) -> Result<Vec<Cell>> {
        self.walk(from, false)
    }

    fn area(&mut self, from: Cell) -> Result<Vec<Cell>> {
        let mut cells = self.walk(from, true)?;
        cells.sort_unstable();
        Ok(cells)
    }

    fn labels(&mut self, cells: &[Cell]) -> Result<Vec<u8>> {
        let fabric = self.issue(Command::Read(cells.len()))?;
        let ask = |&cell| {
            let (owner, address) = fabric.rom.locate(cell);
            fabric.tell(owner, |pe, _| pe.label(address))
        };
        Ok(cells.iter().map(ask).collect())
    }

    fn keep_as_guide(&mut self) -> Result<()> {
        let old = self.guides.clone();
        let fabric = self.issue(Command::KeepAsGuide)?;
        old.each(|id| fabric.tell(id, |pe, _| pe.drop_guide()));
        fabric.tell_involved(|_, pe, _| pe.keep_as_guide());
        self.guides = fabric.involved.clone();
        Ok(())
    }

    fn clear(&mut self) -> Result<()> {
        self.issue(Command::Clear)?.clear();
        self.wave = None;
        Ok(())
    }
}
