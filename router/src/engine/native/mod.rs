//! The engine that runs waves as fast as this CPU can.
//!
//! Whole waves of Lee's kind run on [bit planes](planes). Waves that are followed generation by
//! generation, waves under other rules, and waves in corridors run on a [word a cell](stepper),
//! which is set up only when it is first needed.

pub(super) mod planes;
mod stepper;

use planes::{Corridors, Planes};
use stepper::Stepper;

use super::{
    AtWire, EngineError, Expansion, InstructionSet, Occupancy, Result, Until, WaveEngine,
    WaveRules, connect_by_commands, flood_by_commands,
};
use crate::{Axis, Block, Cell, Direction, Size};

/// Runs waves directly on this CPU, and counts no simulated time.
#[derive(Clone, Debug)]
pub struct NativeEngine {
    size: Size,
    instructions: InstructionSet,
    planes: Planes,
    stepper: Option<Stepper>,
}

impl NativeEngine {
    /// An engine with the best instructions that this CPU has. It waits for
    /// [`load`](WaveEngine::load).
    pub fn new() -> Self {
        Self::empty(Size::UNIT, InstructionSet::available().last().unwrap_or_default())
    }

    /// An engine that keeps to `instructions`, if this CPU has them. No result depends on them.
    pub fn with_instructions(instructions: InstructionSet) -> Option<Self> {
        InstructionSet::available()
            .find(|&set| set == instructions)
            .map(|set| Self::empty(Size::UNIT, set))
    }

    fn empty(size: Size, instructions: InstructionSet) -> Self {
        Self { size, instructions, planes: Planes::new(size, instructions), stepper: None }
    }

    fn stepper(&mut self) -> &mut Stepper {
        self.stepper.get_or_insert_with(|| Stepper::new(self.size, |cell| self.planes.get(cell)))
    }

    fn check_wave(&self, sources: &[Cell], targets: &[Cell], rules: WaveRules) -> Result<()> {
        EngineError::unless_on_grid(self.size, sources)?;
        EngineError::unless_on_grid(self.size, targets)?;
        rules.check()
    }
}

impl Default for NativeEngine {
    fn default() -> Self {
        Self::new()
    }
}

fn is_lee(rules: &WaveRules) -> bool {
    rules.reach == 1 && !rules.free_vias && !rules.guided
}

/// The trace-back of the tie rule, for a wave that keeps labels and no predecessors. `is_of` says
/// whether a cell beside one of the generation after `generation` is of that generation.
fn trace_by_labels(
    size: Size,
    rules: &WaveRules,
    (target, generation): (Cell, u32),
    is_of: impl Fn(Cell, u32) -> bool,
    takes_via: impl Fn(Cell) -> bool,
) -> Vec<Cell> {
    let mut path = Vec::with_capacity(generation as usize + 1);
    let (mut at, mut heading) = (target, Direction::West);
    path.push(at);
    for before in (0..generation).rev() {
        let leads_back = |way: Direction| {
            size.contains(at.step(way))
                && is_of(at.step(way), before)
                && rules.permits(way.axis(), at.layer)
                && (way.axis() != Axis::Layer || takes_via(at))
        };
        if !leads_back(heading) {
            let first = Direction::ALL.into_iter().find(|&way| leads_back(way));
            heading = first.expect("every cell but a source has a predecessor");
        }
        at = at.step(heading);
        path.push(at);
    }
    path
}

impl WaveEngine for NativeEngine {
    fn load(&mut self, size: Size) -> Result<()> {
        *self = Self::empty(size, self.instructions);
        Ok(())
    }

    fn fill(&mut self, block: Block, occupancy: Occupancy) -> Result<()> {
        EngineError::unless_on_grid(self.size, &[block.low(), block.high()])?;
        self.planes.fill(block, occupancy);
        if let Some(stepper) = &mut self.stepper {
            block.cells().for_each(|cell| stepper.set(cell, occupancy));
        }
        Ok(())
    }

    fn set(&mut self, cells: &[Cell], occupancy: Occupancy) -> Result<()> {
        EngineError::unless_on_grid(self.size, cells)?;
        cells.iter().for_each(|&cell| self.planes.set(cell, occupancy));
        if let Some(stepper) = &mut self.stepper {
            cells.iter().for_each(|&cell| stepper.set(cell, occupancy));
        }
        Ok(())
    }

    fn permit_vias(&mut self, block: Block, permitted: bool) -> Result<()> {
        EngineError::unless_on_grid(self.size, &[block.low(), block.high()])?;
        let (low, high) = (block.low(), block.high());
        let column = Block::through([low.x, low.y, high.x, high.y], self.size);
        self.planes.permit_vias(column, permitted);
        if let Some(stepper) = &mut self.stepper {
            column.cells().for_each(|cell| stepper.permit_via(cell, permitted));
        }
        Ok(())
    }

    fn seed(&mut self, sources: &[Cell], targets: &[Cell], rules: WaveRules) -> Result<()> {
        self.check_wave(sources, targets, rules)?;
        self.stepper().seed(sources, targets, rules);
        Ok(())
    }

    fn expand(&mut self, until: Until) -> Result<Expansion> {
        Ok(self.stepper().expand(until))
    }

    fn contacts(&mut self) -> Result<Vec<Cell>> {
        Ok(self.stepper().contacts())
    }

    fn trace(&mut self, from: Cell) -> Result<Vec<Cell>> {
        EngineError::unless_on_grid(self.size, &[from])?;
        self.stepper().trace(from)
    }

    fn area(&mut self, from: Cell) -> Result<Vec<Cell>> {
        EngineError::unless_on_grid(self.size, &[from])?;
        self.stepper().area(from)
    }

    fn labels(&mut self, cells: &[Cell]) -> Result<Vec<u8>> {
        EngineError::unless_on_grid(self.size, cells)?;
        let stepper = self.stepper();
        Ok(cells.iter().map(|&cell| stepper.label(cell)).collect())
    }

    fn keep_as_guide(&mut self) -> Result<()> {
        self.stepper().keep_as_guide();
        Ok(())
    }

    fn clear(&mut self) -> Result<()> {
        self.stepper.iter_mut().for_each(Stepper::clear);
        Ok(())
    }

    fn is_measured(&self) -> bool {
        false
    }

    fn connect(
        &mut self,
        sources: &[Cell],
        targets: &[Cell],
        rules: WaveRules,
    ) -> Result<Option<Vec<Cell>>> {
        self.check_wave(sources, targets, rules)?;
        if is_lee(&rules) && rules.at_wire != AtWire::Touch {
            match self.planes.connect(sources, targets, rules) {
                Ok(path) => return Ok(path),
                Err(Corridors) if Stepper::connects(&rules) => {
                    return Ok(self.stepper().connect(sources, targets, rules));
                }
                Err(Corridors) => {}
            }
        }
        connect_by_commands(self, sources, targets, rules)
    }

    fn flood(&mut self, sources: &[Cell], targets: &[Cell], rules: WaveRules) -> Result<Vec<Cell>> {
        self.check_wave(sources, targets, rules)?;
        match is_lee(&rules) {
            true => Ok(self.planes.flood(sources, targets, rules)),
            false => flood_by_commands(self, sources, targets, rules),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Few waves run into corridors by chance, so here every one is sent there.
    #[test]
    fn waves_from_both_ends_give_the_path_of_a_wave_from_one() {
        let (rng, mut found) = (&mut fastrand::Rng::with_seed(1), 0);
        for round in 0..400 {
            let size = Size::new(rng.i64(1..25), rng.i64(1..25), rng.i64(1..4)).unwrap();
            let mut cells = |count| -> Vec<Cell> {
                (0..count).map(|_| size.cell(rng.usize(..size.cells()))).collect()
            };
            let engine = &mut NativeEngine::new();
            engine.load(size).unwrap();
            engine.set(&cells(size.cells() * (round % 5) / 8), Occupancy::Wire).unwrap();
            engine.set(&cells(size.cells() / 9), Occupancy::Fixed).unwrap();
            for cell in cells(size.cells() / 5) {
                engine.permit_vias(Block::new(cell, cell), false).unwrap();
            }
            for wave in 0..6 {
                let (sources, targets) = (cells(1 + wave % 3), cells(1 + wave / 2));
                let rules = WaveRules::default().with([AtWire::Stop, AtWire::Pass][wave / 5]);
                let expected = connect_by_commands(engine, &sources, &targets, rules).unwrap();
                assert_eq!(engine.stepper().connect(&sources, &targets, rules), expected);
                found += usize::from(expected.is_some());
            }
        }
        assert!((1000..2400).contains(&found), "{found} of 2400 waves found a path");
    }
}
