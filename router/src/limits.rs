//! The largest inputs that are accepted. Each is checked before memory is taken for it.

/// Cells along one side of a grid.
pub const SIDE: i64 = 65_536;
/// Layers of a grid: a set of layers is one 64-bit word.
pub const LAYERS: i64 = 64;
/// Cells of a grid, over all layers.
pub const CELLS: i64 = 1 << 28;
/// Cells that the blocks and via sites of one problem may cover, counting overlaps.
pub const BLOCK_CELLS: u64 = 1 << 30;
/// Nets of a problem.
pub const NETS: usize = 1_000_000;
/// Cells that the pins and wires of one file may cover, counting repeats.
pub const WIRE_CELLS: u64 = 20_000_000;
/// Bytes of a net's name.
pub const NAME_BYTES: usize = 1024;
/// Bytes of an input file.
pub const FILE_BYTES: u64 = 64 << 20;
/// The widest via spacing, in cells.
pub const VIA_SPACING: u32 = 64;

/// Brackets inside each other, in any format.
pub const NESTING: usize = 64;
