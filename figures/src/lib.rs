//! Plots, layout drawings and animations.
//!
//! Every figure becomes a [`Picture`], which is written as SVG or PNG. The font is built in, so
//! the result is the same on every computer. This crate knows nothing of how results were made,
//! and touches no file.
//!
//! ```
//! use wfm_figures::{Axis, Chart, Series};
//!
//! let points = (1..10).map(|n| (f64::from(n), f64::from(n * n)));
//! let picture = Chart::new("Squares", Axis::linear("side (cells)"), Axis::linear("area (cells)"))
//!     .with(Series::line("n²", points))
//!     .picture();
//! assert!(picture.to_svg().contains("side (cells)"));
//! assert!(picture.to_png().starts_with(b"\x89PNG"));
//! ```

mod animation;
mod axis;
mod caption;
mod colour;
mod drawing;
mod picture;
mod plot;

pub use animation::animate;
pub use axis::{Axis, number};
pub use colour::Colour;
pub use drawing::{Drawing, LayoutDrawing, Shading};
pub use picture::{Format, Picture, escape};
pub use plot::{Bars, Chart, HeatMap, Series};
