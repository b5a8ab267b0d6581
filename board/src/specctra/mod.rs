//! Specctra's files: a design (DSN) comes in, and a session (SES) goes out.

mod dsn;
mod list;
mod network;
mod parts;
mod reader;
mod ses;
mod structure;

pub use dsn::{is_dsn, read_dsn};
pub use ses::{is_ses, read_ses, write_ses};

/// What a session file must repeat of its design.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Source {
    name: String,
    /// The name of the resolution's unit, and its millimetres.
    unit: (String, f64),
    per_unit: f64,
    /// Whether the design tool shows y growing downwards.
    pub(crate) y_down: bool,
    placements: Vec<parts::Placement>,
}

impl Source {
    /// The millimetres in one step of a session file.
    pub(crate) fn resolution(&self) -> f64 {
        self.unit.1 / self.per_unit
    }
}
