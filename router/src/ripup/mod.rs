//! Why a net cannot be routed, and what to move so that it can.
//!
//! The analysis is that of Tachibana, Suzuki, Ohga, Nakajima and Ohtsuki (1986). For a failed pair
//! of pins A and B, T is the set of wire cells next to the free region around A. The separator AS
//! is the part of T that a wave from B touches when only T, blocks and pins stop it; BS is the
//! same from the other side. Each wire in them gets a [`Score`]. The scores only rule sets of
//! wires out, so a [`Plan`] is tried before it is offered.
//!
//! ```
//! use wfm_router::ripup::Editor;
//! use wfm_router::{NativeEngine, NetId, Solution, Unwatched, check, format};
//!
//! let problem = format::read_problem(
//!     r#"
//!     version = 1
//!     size = [7, 4, 1]
//!     net = [
//!       { name = "a", pins = [[3, 0], [6, 0]] },
//!       { name = "wall", pins = [[2, 0], [0, 3]], wires = [[[2, 0, 0], [2, 1, 0], [4, 1, 0],
//!           [4, 0, 0], [5, 0, 0], [5, 3, 0], [0, 3, 0]]] },
//!     ]
//!     "#,
//! )?;
//! let mut engine = NativeEngine::new();
//! let mut editor = Editor::load(&problem, &Solution::existing(&problem), &mut engine)?;
//! let analysis = editor.analyse(NetId::new(0))?;
//! assert_eq!(analysis.cuts[0].wires[0].net, NetId::new(1));
//!
//! let plans = editor.plans(&analysis, &Unwatched)?;
//! editor.apply(plans.best().and_then(|plan| plan.rewiring()).expect("the wall can move"))?;
//! assert!(check(&problem, editor.solution()).is_complete());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod branch;
mod editor;
mod join;
mod owners;
mod plan;
mod push;
mod region;
mod rough;
mod score;
mod search;
mod separator;
#[cfg(test)]
mod tests;

pub use analysis::{Analysis, Cut, FixedWall, Side, WireScore};
pub use editor::{Editor, Parked, Rewiring};
pub use join::Unrouted;
pub use owners::Owner;
pub use plan::{Ending, Plan, Plans, Trial};
pub use rough::NEAR;
pub use score::Score;
