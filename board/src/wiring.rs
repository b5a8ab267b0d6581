//! Tracks and vias.

use kurbo::Point;
use serde::{Deserialize, Serialize};
use wfm_router::NetId;

use crate::Padstack;

/// A chain of straight segments of one width, with round ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Track {
    /// Its net, if it has one.
    pub net: Option<NetId>,
    /// Its layer.
    pub layer: usize,
    /// In millimetres.
    pub width: f64,
    /// Its corners, at least one.
    pub points: Vec<Point>,
    /// Whether it is a filled polygon instead. Those come only from files, and are protected.
    pub filled: bool,
    /// Whether the designer has forbidden moving it.
    pub protected: bool,
}

impl Track {
    pub(crate) fn new(net: NetId, layer: usize, width: f64, points: Vec<Point>) -> Self {
        Self { net: Some(net), layer, width, points, filled: false, protected: false }
    }

    /// In millimetres. A polygon has none.
    pub fn length(&self) -> f64 {
        let segments = self.points.windows(2).filter(|_| !self.filled);
        segments.fold(0.0, |length, pair| length + pair[0].distance(pair[1]))
    }

    pub(crate) fn ends(&self) -> [Point; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }
}

/// A plated hole.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Via {
    /// Its net, if it has one.
    pub net: Option<NetId>,
    /// Its centre.
    pub at: Point,
    /// Its place in [`Wiring::padstacks`].
    pub padstack: usize,
    /// Whether the designer has forbidden moving it.
    pub protected: bool,
}

/// All tracks and vias of a board. They need be neither complete nor legal: see
/// [`check`](crate::check()).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Wiring {
    /// The tracks.
    pub tracks: Vec<Track>,
    /// The vias.
    pub vias: Vec<Via>,
    /// The board's padstacks, and then any that a session file added.
    pub padstacks: Vec<Padstack>,
}

impl Wiring {
    /// Millimetres of track.
    pub fn length(&self) -> f64 {
        self.tracks.iter().fold(0.0, |length, track| length + track.length())
    }

    /// Removes the tracks and vias of `net` that are not protected.
    pub fn rip(&mut self, net: NetId) {
        self.tracks.retain(|track| track.protected || track.net != Some(net));
        self.vias.retain(|via| via.protected || via.net != Some(net));
    }
}
