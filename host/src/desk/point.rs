//! Places, as the user gives and reads them.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use wfm_board::{Board, Waypoint};
use wfm_router::{Cell, Pin};

/// A place, on one layer or on any: `[x, y]` or `[x, y, layer]`. On a grid it counts cells, and on
/// a board millimetres, as the design tool shows them.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Vec<f64>")]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) layer: Option<i32>,
}

impl Point {
    /// The nearest position of a grid.
    pub(crate) fn pin(self) -> Pin {
        let (x, y) = (self.x.round() as i32, self.y.round() as i32);
        self.layer.map_or(Pin::through(x, y), |layer| Pin::on(Cell::new(x, y, layer)))
    }

    pub(crate) fn on_board(board: &Board, at: wfm_board::Point, layer: Option<usize>) -> Self {
        let shown = board.as_shown(at);
        Self { x: shown.x, y: shown.y, layer: layer.map(|layer| layer as i32) }
    }

    pub(crate) fn waypoint(self, board: &Board) -> Waypoint {
        (
            board.as_shown(wfm_board::Point::new(self.x, self.y)),
            self.layer.map(|layer| layer as usize),
        )
    }
}

impl From<Pin> for Point {
    fn from(pin: Pin) -> Self {
        Self { x: pin.x.into(), y: pin.y.into(), layer: pin.layer }
    }
}

impl TryFrom<Vec<f64>> for Point {
    type Error = &'static str;

    fn try_from(numbers: Vec<f64>) -> std::result::Result<Self, Self::Error> {
        match numbers[..] {
            [x, y] => Ok(Self { x, y, layer: None }),
            [x, y, layer] if layer == f64::from(layer as u8) => {
                Ok(Self { x, y, layer: Some(layer as i32) })
            }
            _ => Err("a point is [x, y] or [x, y, layer]"),
        }
    }
}

impl Serialize for Point {
    fn serialize<S: serde::Serializer>(
        &self,
        serializer: S,
    ) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(
            [self.x, self.y].map(number).into_iter().chain(self.layer.map(Value::from)),
        )
    }
}

/// To the micrometre, and without a fraction if it has none.
pub(crate) fn number(value: f64) -> Value {
    let rounded = (value * 1000.0).round() / 1000.0;
    if rounded == f64::from(rounded as i32) { json!(rounded as i32) } else { json!(rounded) }
}
