//! The board crate through its public calls.

mod reading;
mod routing;

use wfm_board::{Board, read_dsn};

/// A two-layer design of 20 × 10 mm in millimetres, with `dot` (a pad of 1 mm through both layers)
/// and `chip` (the same on top alone). Each argument is added to its section.
fn design(structure: &str, placement: &str, library: &str, network: &str, wiring: &str) -> String {
    format!(
        "(pcb test (resolution mm 10000)
(structure (layer Top) (layer Bottom) (via hole) (rule (width 0.2) (clearance 0.2))
  (boundary (rect pcb 0 0 20 10)) {structure})
(placement {placement})
(library (image dot (pin round 1 0 0)) (image chip (pin flat 1 0 0))
  (padstack round (shape (circle signal 1))) (padstack flat (shape (circle Top 1)))
  (padstack hole (shape (circle signal 0.6))) {library})
(network {network})
(wiring {wiring}))
"
    )
}

fn board(structure: &str, placement: &str, library: &str, network: &str, wiring: &str) -> Board {
    read_dsn(&design(structure, placement, library, network, wiring)).unwrap()
}

/// Pads A and B, 16 mm apart across the middle of the board.
const A_AND_B: &str = "(component chip (place A 2 5 front 0) (place B 18 5 front 0))";
const NET: &str = "(net n (pins A-1 B-1))";
