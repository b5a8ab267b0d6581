//! The seam between routing methods and whatever runs their waves.
//!
//! The operations of [`WaveEngine`] are the commands of the wavefront machine's control unit. A
//! method written against them gives the same paths, cell for cell, on every engine.
//!
//! # The tie rule
//!
//! 1. A planar step and a change of layer each take one generation.
//! 2. Of the targets that are first reached in the same generation, the lowest [`Cell`] wins.
//! 3. Trace-back goes from the target to a neighbour of the generation before. It keeps its
//!    heading if it can, and otherwise takes the first of west, east, north, south, up and down.

mod instructions;
pub(crate) mod native;

pub use instructions::InstructionSet;

use crate::{Axis, Block, Cell, Direction, LayerSet, Size};

/// What a cell holds. An engine knows nothing of whose it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Occupancy {
    /// Nothing.
    Free,
    /// Wiring that could be ripped up.
    Wire,
    /// A block or a pin.
    Fixed,
}

/// What a wave does at a wire.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum AtWire {
    /// It is turned back.
    #[default]
    Stop,
    /// It labels the wire's cell as a contact, and goes no further there.
    Touch,
    /// It passes over, as if the cell were free.
    Pass,
}

/// Where a wave may go. The default takes any step to a free cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WaveRules {
    /// The layers on which it may step along a row.
    pub along_x: LayerSet,
    /// The layers on which it may step along a column.
    pub along_y: LayerSet,
    /// What it does at a wire.
    pub at_wire: AtWire,
    /// How many cells one generation runs in a straight line: D of parallel adaptable routing.
    /// 1 is Lee's wave. A line goes on over cells of its own generation, and ends at older ones.
    pub reach: u32,
    /// Whether a change of layer takes no generation. It needs a `reach` of 1. Sources then
    /// spread through the layers at once, and may so make contacts before any expansion.
    pub free_vias: bool,
    /// Whether it may take only steps that the [guide](WaveEngine::keep_as_guide) took.
    pub guided: bool,
}

impl Default for WaveRules {
    fn default() -> Self {
        Self {
            along_x: LayerSet::ALL,
            along_y: LayerSet::ALL,
            at_wire: AtWire::Stop,
            reach: 1,
            free_vias: false,
            guided: false,
        }
    }
}

impl WaveRules {
    /// The same rules, with another behaviour at wires.
    #[must_use]
    pub fn with(self, at_wire: AtWire) -> Self {
        Self { at_wire, ..self }
    }

    /// Refuses rules that contradict each other.
    ///
    /// # Errors
    /// Says which do.
    pub fn check(&self) -> Result<()> {
        match self.reach {
            0 => Err(EngineError::new("a wave's reach starts at 1")),
            2.. if self.free_vias => Err(EngineError::new("free vias need a reach of 1")),
            _ => Ok(()),
        }
    }

    /// Whether a step along `axis` may end on `layer`.
    pub fn permits(&self, axis: Axis, layer: i32) -> bool {
        match axis {
            Axis::X => self.along_x.contains(layer),
            Axis::Y => self.along_y.contains(layer),
            Axis::Layer => true,
        }
    }
}

/// When [`WaveEngine::expand`] returns. It always does once the front is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Until {
    /// After one generation.
    Next,
    /// After the first generation that labels a contact.
    Contact,
    /// Only when the wave has died.
    Dead,
}

/// What one call of [`WaveEngine::expand`] did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expansion {
    /// Expansion steps, including a last one that labelled nothing.
    pub generations: u32,
    /// Cells labelled, contacts included.
    pub cells: u64,
    /// Whether any of them was a contact.
    pub contact: bool,
}

impl Expansion {
    /// Counts one more generation, and says whether `until` is met by it.
    pub fn advance(&mut self, cells: usize, contact: bool, until: Until) -> bool {
        self.generations += 1;
        self.cells += cells as u64;
        self.contact |= contact;
        match until {
            Until::Next => true,
            Until::Contact => contact,
            Until::Dead => false,
        }
    }
}

/// An engine could not carry out a command.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct EngineError {
    message: String,
}

impl EngineError {
    /// An error that says who failed, and at which generation.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into() }
    }

    /// A trace-back was to start at a cell that the wave has not reached.
    pub fn unlabelled(cell: Cell) -> Self {
        Self::new(format!("cell {cell} has no label to trace back from"))
    }

    /// Refuses cells that are not on the loaded grid.
    ///
    /// # Errors
    /// Names the first such cell.
    pub fn unless_on_grid(size: Size, cells: &[Cell]) -> Result<()> {
        match cells.iter().find(|&&cell| !size.contains(cell)) {
            Some(cell) => Err(Self::new(format!("cell {cell} is off the {size} grid"))),
            None => Ok(()),
        }
    }
}

/// The result of an engine's command.
pub type Result<T> = std::result::Result<T, EngineError>;

/// Rule 3 of the tie rule: the next step of a trace-back.
///
/// Bit `d as usize` of `predecessors` is set if the neighbour in direction `d` belongs to the
/// generation before. A source has none, and ends the trace.
pub fn trace_step(predecessors: u8, heading: Option<Direction>) -> Option<Direction> {
    heading
        .filter(|&heading| predecessors >> heading as u8 & 1 == 1)
        .or_else(|| Direction::ALL.get(predecessors.trailing_zeros() as usize).copied())
}

/// Something that holds a grid and runs waves on it.
///
/// Later releases may add methods, each with a default.
///
/// A wave is: [`seed`](Self::seed), [`expand`](Self::expand), [`contacts`](Self::contacts),
/// [`trace`](Self::trace), [`clear`](Self::clear). Cells are changed only between waves.
///
/// # Errors
/// Every command fails on a cell that is off the grid, or if the engine has broken down. An
/// engine that queues commands may report the failure from a later one.
pub trait WaveEngine {
    /// Starts afresh with an empty grid.
    fn load(&mut self, size: Size) -> Result<()>;

    /// Changes every cell of a box.
    fn fill(&mut self, block: Block, occupancy: Occupancy) -> Result<()>;

    /// Changes single cells.
    fn set(&mut self, cells: &[Cell], occupancy: Occupancy) -> Result<()>;

    /// Permits or forbids vias at the positions of a box, on all layers. They start permitted.
    fn permit_vias(&mut self, block: Block, permitted: bool) -> Result<()>;

    /// Starts a wave. `sources` are generation 0, whatever they hold. `targets` can be entered
    /// whatever they hold; they become contacts and do not pass the wave on. A cell that is both
    /// is a source only.
    ///
    /// Called again during a wave, with the same rules, it adds sources to the present
    /// generation. A target that becomes a source passes the wave on, even if it was a contact.
    fn seed(&mut self, sources: &[Cell], targets: &[Cell], rules: WaveRules) -> Result<()>;

    /// Advances the wave, generation by generation.
    fn expand(&mut self, until: Until) -> Result<Expansion>;

    /// The contacts labelled since the last call, in rising order.
    fn contacts(&mut self) -> Result<Vec<Cell>>;

    /// Every cell from the labelled cell `from` back to a source, by the tie rule.
    fn trace(&mut self, from: Cell) -> Result<Vec<Cell>>;

    /// Every cell on any trace-back from the labelled cell `from`, in rising order: the
    /// *restricted area*, which for Lee's wave is the union of all shortest paths. Engines
    /// agree on it only for a reach of 1.
    fn area(&mut self, from: Cell) -> Result<Vec<Cell>>;

    /// The label of each cell: 0 if the wave has not reached it, else its generation modulo 3,
    /// plus 1.
    fn labels(&mut self, cells: &[Cell]) -> Result<Vec<u8>>;

    /// Remembers the steps that the present wave took, for [guided](WaveRules::guided) waves, in
    /// place of any earlier guide. Engines agree on a guide only if its wave had a reach of 1.
    fn keep_as_guide(&mut self) -> Result<()>;

    /// Ends the wave: removes its labels and targets.
    fn clear(&mut self) -> Result<()>;

    /// Whether what a wave does on its way counts, as it does on a machine whose load is studied.
    /// If not, a method may leave out the sources that are too far away to affect its path.
    fn is_measured(&self) -> bool {
        true
    }

    /// One whole wave: every cell from the first target reached back to a source.
    ///
    /// An engine may override this with any search that gives the same path.
    fn connect(
        &mut self,
        sources: &[Cell],
        targets: &[Cell],
        rules: WaveRules,
    ) -> Result<Option<Vec<Cell>>> {
        connect_by_commands(self, sources, targets, rules)
    }

    /// One whole wave, run until it dies: all of its contacts, in rising order.
    ///
    /// An engine may override this with any search that gives the same cells.
    fn flood(&mut self, sources: &[Cell], targets: &[Cell], rules: WaveRules) -> Result<Vec<Cell>> {
        flood_by_commands(self, sources, targets, rules)
    }
}

/// What [`WaveEngine::flood`] does unless an engine overrides it.
fn flood_by_commands<E: WaveEngine + ?Sized>(
    engine: &mut E,
    sources: &[Cell],
    targets: &[Cell],
    rules: WaveRules,
) -> Result<Vec<Cell>> {
    engine.seed(sources, targets, rules)?;
    engine.expand(Until::Dead)?;
    let contacts = engine.contacts()?;
    engine.clear()?;
    Ok(contacts)
}

/// What [`WaveEngine::connect`] does unless an engine overrides it.
fn connect_by_commands<E: WaveEngine + ?Sized>(
    engine: &mut E,
    sources: &[Cell],
    targets: &[Cell],
    rules: WaveRules,
) -> Result<Option<Vec<Cell>>> {
    engine.seed(sources, targets, rules)?;
    let mut contacts = if rules.free_vias { engine.contacts()? } else { Vec::new() };
    if contacts.is_empty() && engine.expand(Until::Contact)?.contact {
        contacts = engine.contacts()?;
    }
    let path = contacts.first().map(|&first| engine.trace(first)).transpose()?;
    engine.clear()?;
    Ok(path)
}
