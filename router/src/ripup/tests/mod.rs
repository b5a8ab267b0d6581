//! Seeded small boards, judged by searches that share nothing with the waves.

mod brute;
mod plans;
mod separators;

use fastrand::Rng;

use crate::methods::{Method, Options};
use crate::{
    Block, Cell, LayerDirection, NativeEngine, Net, Pin, Problem, Rules, Size, Solution, Unwatched,
};

/// What a board may have, beyond blocks and nets of two pins on one layer.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Few enough cells to try every path.
    Tiny,
    /// Layers, through pins, nets of many pins, modules, directions and via sites.
    Varied,
    /// Via spacing as well.
    Spaced,
}

/// A crowded board, and what Lee's method makes of it.
fn board(seed: u64, kind: Kind) -> (Problem, Solution) {
    let rng = &mut Rng::with_seed(seed);
    let tiny = kind == Kind::Tiny;
    let layers = if tiny { 1 } else { rng.i64(1..=2) + i64::from(rng.u8(..8) == 0) };
    let side = |rng: &mut Rng| if tiny { rng.i64(4..=5) } else { rng.i64(5..=11) };
    let size = Size::new(side(rng), side(rng), layers).unwrap();
    let mut spots: Vec<Cell> = size.whole().cells().filter(|cell| cell.layer == 0).collect();
    rng.shuffle(&mut spots);
    let area = spots.len();
    let mut spot =
        |rng: &mut Rng| spots.pop().map(|cell| Cell { layer: rng.i32(0..size.layers()), ..cell });
    let blocks =
        (0..rng.usize(..=area / 8)).filter_map(|_| spot(rng)).map(|c| Block::new(c, c)).collect();
    let count = if tiny { 3 } else { rng.usize(3..=3 + area * layers as usize / 16) };
    let nets = (0..count).map(|index| {
        let count = if tiny || rng.u8(..4) > 0 { 2 } else { rng.usize(3..=4) };
        let pins = (0..count).filter_map(|_| {
            spot(rng)
                .map(|cell| if rng.bool() { Pin::on(cell) } else { Pin::through(cell.x, cell.y) })
        });
        let mut net = Net::new(format!("n{index}"), pins.collect());
        if net.pins.len() == 4 && rng.bool() {
            net.joined = vec![vec![1, 3]];
        }
        net
    });
    let nets: Vec<Net> = nets.collect();
    let mut rules = Rules::default();
    if layers == 2 && rng.u8(..4) == 0 {
        rules.directions = vec![LayerDirection::Horizontal, LayerDirection::Vertical];
    }
    if layers > 1 && rng.u8(..5) == 0 {
        rules.via_sites = Some(vec![Block::through([1, 1, 3, 3], size)]);
    }
    if kind == Kind::Spaced {
        rules.via_spacing = rng.u32(2..=3);
    }
    let problem = Problem::with_rules(size, blocks, nets, rules).unwrap();
    let outcome =
        Method::Lee.route(&problem, &mut NativeEngine::new(), &Options::default(), &Unwatched);
    (problem, outcome.unwrap().solution)
}
