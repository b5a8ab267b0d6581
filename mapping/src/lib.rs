//! Which processing element (PE) owns a cell, which PEs are linked, and how good that is.
//!
//! A [`Mapping`] is a rule, such as the paper's `twisted:4,4,1`. Laid over a grid, it gives an
//! [`Array`]. This crate knows nothing of actors, nets or files.
//!
//! ```
//! use wfm_mapping::{Mapping, PeId};
//!
//! let mapping: Mapping = "twisted:4,4,1".parse()?;
//! let array = mapping.array(128, 128)?;
//! assert_eq!(array.pes(), 64);
//! assert_eq!(array.owner(2, 8), PeId::new(0));
//! assert_eq!(array.repeats().diagonal, Some(32));
//! # Ok::<(), wfm_mapping::MappingError>(())
//! ```

mod array;
mod families;
mod lattice;
mod mapping;
mod quality;

pub use array::{Array, PeId, Side};
pub use lattice::{GcdCondition, Lattice};
pub use mapping::{Mapping, MappingError};
pub use quality::Repeats;

/// The most PEs of an array, and the most positions in one period of a mapping.
pub const MAX_PES: u32 = 1 << 21;
