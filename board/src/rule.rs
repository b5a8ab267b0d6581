//! The design rules of a net.

use wfm_router::LayerSet;

/// What a clearance is kept between.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Track,
    Via,
    /// A pad on several layers.
    Pin,
    Smd,
    Keepout,
    Edge,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rule {
    pub(crate) width: f64,
    /// By two kinds, either way round.
    pub(crate) clearances: [[f64; 6]; 6],
    /// Its place among the padstacks of the board's wiring.
    pub(crate) via: Option<usize>,
    /// The layers on which tracks may run.
    pub(crate) layers: LayerSet,
    pub(crate) priority: i32,
}

impl Rule {
    pub(crate) fn clearance(&self, a: Kind, b: Kind) -> f64 {
        self.clearances[a as usize][b as usize]
    }

    /// Between copper of kind `a` under this rule and of kind `b` under `other`. A keep-out and
    /// the edge have no rule of their own.
    pub(crate) fn between(&self, a: Kind, other: &Self, b: Kind) -> f64 {
        match b {
            Kind::Keepout | Kind::Edge => self.clearance(a, b),
            _ => self.clearance(a, b).max(other.clearance(a, b)),
        }
    }

    pub(crate) fn widest_clearance(&self) -> f64 {
        self.clearances.as_flattened().iter().copied().fold(0.0, f64::max)
    }

    /// From the middle of one track to that of the next.
    pub(crate) fn pitch(&self) -> f64 {
        self.width + self.clearance(Kind::Track, Kind::Track)
    }

    /// What design tools usually keep from the edge and around pours, though DSN does not say so:
    /// half a millimetre, or less on a board of very fine tracks.
    pub(crate) fn customary_gap(&self) -> f64 {
        (2.0 * self.pitch()).min(0.5)
    }
}
