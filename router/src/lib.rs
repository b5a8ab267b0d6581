//! Grid routing: problems and solutions, their files, an independent checker, the wave-engine
//! trait with its native engine, and the routing methods written against that trait.
//!
//! This crate knows nothing of processing elements, simulated time or terminals.
//!
//! ```
//! use wfm_router::methods::{Method, Options};
//! use wfm_router::{NativeEngine, Unwatched, check, format};
//!
//! let problem = format::read_problem(
//!     r#"
//!     version = 1
//!     size = [8, 5, 1]
//!     blocks = [[4, 0, 4, 3]]
//!
//!     [[net]]
//!     name = "clk"
//!     pins = [[1, 1], [7, 1]]
//!     "#,
//! )?;
//! let mut engine = NativeEngine::new();
//! let outcome = Method::Lee.route(&problem, &mut engine, &Options::default(), &Unwatched)?;
//! assert!(check(&problem, &outcome.solution).is_complete());
//! assert_eq!(outcome.solution.measure(&problem).length, 12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
pub mod engine;
mod error;
pub mod format;
pub mod generate;
mod grid;
pub mod input;
#[doc(hidden)]
pub mod internal;
mod layout;
pub mod limits;
pub mod methods;
mod nearby;
mod pieces;
mod problem;
pub mod ripup;
mod rules;
mod solution;
mod spanning;
mod union_find;
mod validate;
mod via_room;
mod watch;
mod words;

pub use check::{Verdict, Violation, check};
pub use engine::native::NativeEngine;
pub use error::ValueError;
pub use grid::{Axis, Block, Cell, Direction, LayerSet, Size};
pub use problem::{Net, NetId, Pin, Problem};
pub use rules::{LayerDirection, Rules};
pub use solution::{Measure, Path, Solution};
pub use validate::{Flaw, Site};
pub use watch::{Unwatched, Watch};
