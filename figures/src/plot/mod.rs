//! Plots of numbers.

mod bars;
mod chart;
mod heat_map;

pub use bars::Bars;
pub use chart::{Chart, Series};
pub use heat_map::HeatMap;
