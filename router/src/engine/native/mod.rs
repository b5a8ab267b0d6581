//! The engine that runs waves as fast as this CPU can.

mod stepper;

use stepper::Stepper;

use super::{EngineError, Expansion, Occupancy, Result, Until, WaveEngine, WaveRules};
use crate::{Block, Cell, Size};

/// Runs waves directly on this CPU, and counts no simulated time.
#[derive(Clone, Debug)]
pub struct NativeEngine {
    size: Size,
    stepper: Stepper,
}

impl NativeEngine {
    /// An engine that waits for [`load`](WaveEngine::load).
    pub fn new() -> Self {
        Self { size: Size::UNIT, stepper: Stepper::new(Size::UNIT) }
    }
}

impl Default for NativeEngine {
    fn default() -> Self {
        Self::new()
    }
}

impl WaveEngine for NativeEngine {
    fn load(&mut self, size: Size) -> Result<()> {
        *self = Self { size, stepper: Stepper::new(size) };
        Ok(())
    }

    fn fill(&mut self, block: Block, occupancy: Occupancy) -> Result<()> {
        EngineError::unless_on_grid(self.size, &[block.low(), block.high()])?;
        block.cells().for_each(|cell| self.stepper.set(cell, occupancy));
        Ok(())
    }

    fn set(&mut self, cells: &[Cell], occupancy: Occupancy) -> Result<()> {
        EngineError::unless_on_grid(self.size, cells)?;
        cells.iter().for_each(|&cell| self.stepper.set(cell, occupancy));
        Ok(())
    }

    fn permit_vias(&mut self, block: Block, permitted: bool) -> Result<()> {
        EngineError::unless_on_grid(self.size, &[block.low(), block.high()])?;
        let (low, high) = (block.low(), block.high());
        let column = Block::through([low.x, low.y, high.x, high.y], self.size);
        column.cells().for_each(|cell| self.stepper.permit_via(cell, permitted));
        Ok(())
    }

    fn seed(&mut self, sources: &[Cell], targets: &[Cell], rules: WaveRules) -> Result<()> {
        EngineError::unless_on_grid(self.size, sources)?;
        EngineError::unless_on_grid(self.size, targets)?;
        rules.check()?;
        self.stepper.seed(sources, targets, rules);
        Ok(())
    }

    fn expand(&mut self, until: Until) -> Result<Expansion> {
        Ok(self.stepper.expand(until))
    }

    fn contacts(&mut self) -> Result<Vec<Cell>> {
        Ok(self.stepper.contacts())
    }

    fn trace(&mut self, from: Cell) -> Result<Vec<Cell>> {
        EngineError::unless_on_grid(self.size, &[from])?;
        self.stepper.trace(from)
    }

    fn area(&mut self, from: Cell) -> Result<Vec<Cell>> {
        EngineError::unless_on_grid(self.size, &[from])?;
        self.stepper.area(from)
    }

    fn labels(&mut self, cells: &[Cell]) -> Result<Vec<u8>> {
        EngineError::unless_on_grid(self.size, cells)?;
        Ok(cells.iter().map(|&cell| self.stepper.label(cell)).collect())
    }

    fn keep_as_guide(&mut self) -> Result<()> {
        self.stepper.keep_as_guide();
        Ok(())
    }

    fn clear(&mut self) -> Result<()> {
        self.stepper.clear();
        Ok(())
    }
}
