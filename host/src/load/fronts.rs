//! One wave, cell by cell: for drawing its generations, and for animating its front.

use wfm_emulator::{Machine, Recording};
use wfm_figures::{Colour, LayoutDrawing, Shading, animate};
use wfm_mapping::Array;
use wfm_router::engine::{Until, WaveEngine};
use wfm_router::{Cell, Problem, Size, Solution, Watch};

use crate::failure::{Failure, Result};

/// Frames of an animation, and the cells that all of them may show together.
const MOST_FRAMES: usize = 130;
const MOST_CELLS_SHOWN: usize = 1 << 27;

const UNREACHED: u32 = u32::MAX;

/// The generation in which a wave labels each cell.
pub(crate) struct Fronts {
    size: Size,
    generations: Vec<u32>,
    last: u32,
}

/// Colours cells by their PE, as far as `shown` lets it.
pub(crate) fn by_owner<'a>(array: &'a Array, shown: impl Fn(Cell) -> bool + 'a) -> Shading<'a> {
    let owner = move |cell: Cell| shown(cell).then(|| array.owner(cell.x, cell.y).index() as u32);
    Shading::new("owner (PE number)", array.pes() as u32 - 1, owner)
}

impl Fronts {
    /// The wave from `sources`, up to the first of `targets` or until it dies.
    pub(crate) fn of(
        problem: &Problem,
        wiring: &Solution,
        sources: &[Cell],
        targets: &[Cell],
    ) -> Result<Self> {
        let size = problem.size();
        let (mut generations, mut generation, mut last) = (vec![UNREACHED; size.cells()], 0, 0);
        let note = |part: &Recording| {
            for front in part.fronts() {
                generation += u32::from(front.expanded());
                for cell in front.cells() {
                    (generations[size.index(cell)], last) = (generation, generation);
                }
            }
            Ok(())
        };
        Machine::recorder().stream([note], |machine| {
            let rules = problem.load_into(machine, wiring)?;
            machine.seed(sources, targets, rules)?;
            let mut going = !sources.iter().any(|source| targets.contains(source));
            while going {
                let step = machine.expand(Until::Next)?;
                going = step.cells > 0 && !step.contact;
            }
            Ok::<_, Failure>(())
        })??;
        Ok(Self { size, generations, last })
    }

    fn generation(&self, cell: Cell) -> Option<u32> {
        Some(self.generations[self.size.index(cell)]).filter(|&generation| generation != UNREACHED)
    }

    pub(crate) fn shading(&self) -> Shading<'_> {
        Shading::new("generation (steps from the source)", self.last, |cell| self.generation(cell))
    }

    /// A GIF of the front, coloured by owner. A long wave shows every so many generations.
    pub(crate) fn animation(
        &self,
        problem: &Problem,
        wiring: &Solution,
        array: &Array,
        watch: &dyn Watch,
    ) -> Result<Vec<u8>> {
        let frames = (MOST_CELLS_SHOWN / self.size.cells())
            .clamp(8, MOST_FRAMES)
            .min(self.last as usize + 1);
        let frame = |number: usize| {
            watch.progress("frames", number, frames);
            let now = (number as u64 * u64::from(self.last) / (frames as u64 - 1).max(1)) as u32;
            let (mut behind, mut held) = (Vec::new(), vec![0; array.pes()]);
            for (index, &generation) in
                self.generations.iter().enumerate().filter(|(_, own)| **own <= now)
            {
                let cell = self.size.cell(index);
                match generation == now {
                    true => held[array.owner(cell.x, cell.y).index()] += 1,
                    false => behind.push(cell),
                }
            }
            let (cells, most) = (held.iter().sum::<u32>(), held.iter().max().unwrap_or(&0));
            LayoutDrawing::new(
                format!("Generation {now}: front {cells}, multiplicity {most}"),
                problem,
                wiring,
            )
            .pixels(640)
            .shade(by_owner(array, move |cell| self.generation(cell) == Some(now)))
            .region(behind, Colour::rgb(190, 190, 190), "labelled earlier")
            .picture()
        };
        let gif = animate((0..frames).take_while(|_| !watch.should_stop()).map(frame));
        if watch.should_stop() { Err(Failure::stopped()) } else { Ok(gif) }
    }
}
