//! Real circuit boards: a Specctra design (DSN) comes in, and a session (SES) goes out.
//!
//! Lengths are millimetres, and y grows downwards. The router works on a grid, but a [`Wiring`] is
//! exact, and [`check()`] measures it without one. This crate knows nothing of processing elements
//! or terminals. Its [`Point`] and [`Rect`] are those of `kurbo` 0.12.
//!
//! ```
//! use wfm_board::{Settings, check, read_dsn, route, write_ses};
//!
//! let board = read_dsn(
//!     "(pcb demo (resolution um 10)
//!        (structure (layer Top) (boundary (rect pcb 0 0 10000 6000))
//!          (rule (width 250) (clearance 200)))
//!        (placement (component dot (place A 2000 3000 front 0) (place B 8000 3000 front 0)))
//!        (library (image dot (pin round 1 0 0)) (padstack round (shape (circle Top 1000))))
//!        (network (net clk (pins A-1 B-1))))",
//! )?;
//! let routed = route(&board, board.wiring(), &Settings::default(), &wfm_router::Unwatched)?;
//! assert_eq!(check(&board, &routed.wiring), Default::default());
//! assert_eq!(routed.wiring.length().round(), 6.0);
//! assert!(write_ses(&board, &routed.wiring).contains("(wire (path Top 2500"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod board;
mod check;
mod coarse;
mod copper;
mod finish;
mod lattice;
mod pieces;
mod pour;
mod route;
mod rule;
mod shape;
mod specctra;
mod wiring;

pub use board::{Board, Keepout, Layer, Net, Pad, Padstack, Plane};
pub use check::{Open, Verdict, Violation, check};
pub use coarse::Coarse;
pub use kurbo::{Point, Rect};
pub use route::{
    Obstacles, Plan, Plans, Routed, Settings, View, Waypoint, obstacles, plans, route, try_set,
};
pub use shape::Shape;
pub use specctra::{is_dsn, is_ses, read_dsn, read_ses, write_ses};
pub use wiring::{Track, Via, Wiring};
