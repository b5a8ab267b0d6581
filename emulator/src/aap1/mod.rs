//! The AAP-1 (Watanabe, Kitazawa and Sugiyama, 1986): a SIMD torus of 256×256 one-bit PEs, one for
//! each grid position, with ripple-through. Its time is a count of the operations that it executes.

mod array;
mod plane;
mod wave;

use rustc_hash::FxHashMap;
use serde::Serialize;
use wfm_router::engine::{EngineError, Expansion, Occupancy, Result, Until, WaveEngine, WaveRules};
use wfm_router::{Block, Cell, Size};

pub use array::Operations;
use array::{Array, SIDE};
use plane::Plane;
use wave::{Board, On, Wave};

use crate::Time;

/// The machine cycle in µs, with the controller's share. Fitted, so that Lee's method takes the
/// published 230 ms a net on 256×256×2 cells with three pins a net.
const CYCLE_US: f64 = 9.2;
/// The most sheets, over all layers, that a grid may be folded into.
const SHEETS: u64 = 256;

/// The load of an [`Aap1`] over a run.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Aap1Report {
    /// `aap1`.
    pub name: &'static str,
    /// PEs in the array.
    pub pes: usize,
    /// The sheets that each layer of the grid is folded into.
    pub sheets: u64,
    /// Waves seeded.
    pub waves: u64,
    /// Expansion steps, including those of failed waves. Under a reach, one covers whole lines.
    pub generations: u64,
    /// Cells labelled by them.
    pub cells_labelled: u64,
    /// All operations together.
    #[serde(rename = "time_s")]
    pub time: Time,
    /// Every PE executes every operation, so this is the useful share: cells labelled over the
    /// cells that the array stepped through, from 0 to 1.
    pub utilization: f64,
    /// The mean over the steps of the most cells that one PE labels.
    pub multiplicity_mean: f64,
    /// Its highest value.
    pub multiplicity_peak: u32,
    /// By kind.
    pub operations: Operations,
    /// The machine cycles that they take.
    pub cycles: u64,
}

/// An AAP-1. It gives the same paths as every other engine. Its count runs on through every
/// [`load`](WaveEngine::load).
#[derive(Debug, Default)]
pub struct Aap1 {
    array: Array,
    loaded: Option<(Size, Board)>,
    wave: Option<Wave>,
    counts: Aap1Report,
    multiplicities: u64,
    stepped_through: u64,
}

impl Aap1 {
    /// What `--machine` calls it.
    pub const NAME: &str = "aap1";

    /// An array that waits for a grid.
    pub fn new() -> Self {
        Self::default()
    }

    /// The load so far.
    pub fn report(&self) -> Aap1Report {
        let operations = self.array.executed.get();
        let ratio = |part: u64, whole: u64| part as f64 / whole.max(1) as f64;
        Aap1Report {
            name: Self::NAME,
            pes: SIDE * SIDE,
            sheets: self.array.sheets(),
            time: Time::from_micros(CYCLE_US) * operations.cycles(),
            utilization: ratio(self.counts.cells_labelled, self.stepped_through),
            multiplicity_mean: ratio(self.multiplicities, self.counts.generations),
            operations,
            cycles: operations.cycles(),
            ..self.counts
        }
    }

    /// The grid's size, if it has all of `cells`.
    fn size(&self, cells: &[Cell]) -> Result<Size> {
        let size = self.loaded.as_ref().ok_or_else(|| EngineError::new("no grid is loaded"))?.0;
        EngineError::unless_on_grid(size, cells).map(|()| size)
    }

    /// Writes `cells` into a plane for each layer.
    fn planes(&self, cells: &[Cell]) -> Result<Vec<Plane>> {
        let on = |layer| cells.iter().filter(|c| c.layer == layer).map(|c| (c.x, c.y)).collect();
        Ok((0..self.size(cells)?.layers()).map(|layer| self.array.write(on(layer))).collect())
    }

    fn read(&self, planes: &[Plane]) -> Vec<Cell> {
        let layer = |(plane, layer)| {
            self.array.read_all(plane).into_iter().map(move |(x, y)| Cell::new(x, y, layer))
        };
        let mut cells: Vec<Cell> = planes.iter().zip(0..).flat_map(layer).collect();
        cells.sort_unstable();
        cells
    }

    fn rectangle(&self, block: Block) -> Result<Plane> {
        let (low, high) = (block.low(), block.high());
        self.size(&[low, high]).map(|_| self.array.rectangle([low.x, low.y, high.x, high.y]))
    }

    fn change(&mut self, layer: usize, cells: &Plane, occupancy: Occupancy) {
        let Some((_, board)) = &mut self.loaded else { return };
        assign(&self.array, &mut board.unfixed[layer], cells, occupancy != Occupancy::Fixed);
        assign(&self.array, &mut board.wire[layer], cells, occupancy == Occupancy::Wire);
    }

    /// The wave, if it has reached `cell`.
    fn reached(&self, cell: Cell) -> Result<(On<'_>, &Wave)> {
        self.size(&[cell])?;
        let wave = self.wave.as_ref().filter(|wave| wave.label(&self.array, cell) > 0);
        let on = self.loaded.as_ref().map(|(_, board)| On(&self.array, board));
        on.zip(wave).ok_or_else(|| EngineError::unlabelled(cell))
    }
}

fn assign(array: &Array, plane: &mut Plane, cells: &Plane, value: bool) {
    *plane = if value { array.or(plane, cells) } else { array.without(plane, cells) };
}

/// The cells of a generation, and the most in one PE. The monitor sees them at no cost.
fn census(planes: &[Plane]) -> (usize, u32) {
    let mut held: FxHashMap<(u8, u8), u32> = FxHashMap::default();
    for (x, y) in planes.iter().flat_map(Plane::ones) {
        *held.entry(((x as usize % SIDE) as u8, (y as usize % SIDE) as u8)).or_default() += 1;
    }
    (held.values().sum::<u32>() as usize, held.into_values().max().unwrap_or(0))
}

impl WaveEngine for Aap1 {
    fn load(&mut self, size: Size) -> Result<()> {
        (self.loaded, self.wave) = (None, None);
        self.array.fold(size);
        if self.array.sheets() * size.layers() as u64 > SHEETS {
            return Err(EngineError::new(format!(
                "a {size} grid is past the AAP-1's limit of {SHEETS} sheets of {SIDE}×{SIDE} \
                 cells; use the wavefront machine"
            )));
        }
        let all = self.array.rectangle([0, 0, size.width() - 1, size.height() - 1]);
        let layers = 0..size.layers();
        let unfixed = layers.clone().map(|_| self.array.copy(&all)).collect();
        let wire = layers.map(|_| self.array.zero()).collect();
        self.loaded = Some((size, Board { unfixed, wire, takes_via: all, guide: None }));
        Ok(())
    }

    fn fill(&mut self, block: Block, occupancy: Occupancy) -> Result<()> {
        let (cells, layers) = (self.rectangle(block)?, block.low().layer..=block.high().layer);
        layers.for_each(|layer| self.change(layer as usize, &cells, occupancy));
        Ok(())
    }

    fn set(&mut self, cells: &[Cell], occupancy: Occupancy) -> Result<()> {
        let planes = self.planes(cells)?;
        planes.iter().enumerate().for_each(|(layer, cells)| self.change(layer, cells, occupancy));
        Ok(())
    }

    fn permit_vias(&mut self, block: Block, permitted: bool) -> Result<()> {
        let positions = self.rectangle(block)?;
        if let Some((_, board)) = &mut self.loaded {
            assign(&self.array, &mut board.takes_via, &positions, permitted);
        }
        Ok(())
    }

    fn seed(&mut self, sources: &[Cell], targets: &[Cell], rules: WaveRules) -> Result<()> {
        rules.check()?;
        let (sources, targets) = (self.planes(sources)?, self.planes(targets)?);
        if let Some((_, board)) = &self.loaded {
            let on = On(&self.array, board);
            self.counts.waves += u64::from(self.wave.is_none());
            self.wave.get_or_insert_with(|| Wave::new(on, rules)).seed(on, &sources, &targets);
        }
        Ok(())
    }

    fn expand(&mut self, until: Until) -> Result<Expansion> {
        let mut expansion = Expansion::default();
        let (Some((size, board)), Some(wave)) = (&self.loaded, &mut self.wave) else {
            return Ok(expansion);
        };
        let (array, longest) = (&self.array, size.width().max(size.height()).max(size.layers()));
        while array.any(wave.front.iter()) {
            let new = wave.advance(On(array, board), longest as u32);
            let absorbed =
                new.iter().zip(&wave.front).map(|(new, front)| array.without(new, front));
            let contact = array.any(absorbed.collect::<Vec<_>>().iter());

            let (cells, multiplicity) = census(&new);
            self.counts.generations += 1;
            self.counts.cells_labelled += cells as u64;
            self.counts.multiplicity_peak = self.counts.multiplicity_peak.max(multiplicity);
            self.multiplicities += u64::from(multiplicity);
            self.stepped_through += array.sheets() * (SIDE * SIDE * new.len()) as u64;
            if expansion.advance(cells, contact, until) {
                break;
            }
        }
        Ok(expansion)
    }

    fn contacts(&mut self) -> Result<Vec<Cell>> {
        let planes = self.wave.iter_mut().flat_map(|wave| &mut wave.contacts);
        let contacts = planes.map(|plane| std::mem::replace(plane, self.array.zero()));
        let contacts: Vec<Plane> = contacts.collect();
        Ok(self.read(&contacts))
    }

    fn trace(&mut self, from: Cell) -> Result<Vec<Cell>> {
        Ok(self.reached(from)?.1.trace(&self.array, from))
    }

    fn area(&mut self, from: Cell) -> Result<Vec<Cell>> {
        let (on, wave) = self.reached(from)?;
        Ok(self.read(&wave.grow_backwards(on, self.planes(&[from])?)))
    }

    fn labels(&mut self, cells: &[Cell]) -> Result<Vec<u8>> {
        self.size(cells)?;
        let label = |&cell| self.wave.as_ref().map_or(0, |wave| wave.label(&self.array, cell));
        Ok(cells.iter().map(label).collect())
    }

    fn keep_as_guide(&mut self) -> Result<()> {
        let copy =
            |planes: &Vec<Plane>| planes.iter().map(|plane| self.array.copy(plane)).collect();
        if let Some((_, board)) = &mut self.loaded {
            board.guide = self.wave.as_ref().map(|wave| wave.arrivals.each_ref().map(copy));
        }
        Ok(())
    }

    /// The next wave zeroes its planes, in constant time.
    fn clear(&mut self) -> Result<()> {
        self.wave = None;
        Ok(())
    }
}
