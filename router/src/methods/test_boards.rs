//! Small problems for the methods' tests.

use fastrand::Rng;

use crate::{Block, Cell, LayerDirection, Net, Pin, Problem, Rules, Size};

/// One layer drawn as text: `#` is a block, and each letter a pin of the net of that name.
pub(super) fn drawn(rows: &[&str]) -> Problem {
    let size = Size::new(rows[0].len() as i64, rows.len() as i64, 1).unwrap();
    let holding = |wanted: u8| {
        size.whole()
            .cells()
            .filter(move |at| rows[at.y as usize].as_bytes()[at.x as usize] == wanted)
    };
    let net = |name: u8| Net::new(char::from(name), holding(name).map(Pin::on).collect());
    let nets = (b'a'..=b'z').map(net).filter(|net| !net.pins.is_empty()).collect();
    Problem::new(size, holding(b'#').map(|cell| Block::new(cell, cell)).collect(), nets).unwrap()
}

/// Up to 14×14×4 cells with scattered blocks, `nets` nets of 2 to `pins` pins, and a random
/// choice of rules. Via spacing is among them only if `spaced`.
pub(super) fn random(rng: &mut Rng, nets: usize, pins: usize, spaced: bool) -> Problem {
    let size = Size::new(rng.i64(5..=14), rng.i64(5..=14), rng.i64(1..=4)).unwrap();
    let single = |cell: Cell| Block::new(cell, cell);
    let mut positions: Vec<Cell> = size.whole().cells().filter(|cell| cell.layer == 0).collect();
    let mut rules = Rules::default();
    if rng.bool() {
        let choice = [LayerDirection::Any, LayerDirection::Horizontal, LayerDirection::Vertical];
        rules.directions = (0..size.layers()).map(|_| choice[rng.usize(..3)]).collect();
    }
    if rng.u8(..4) == 0 {
        let sites = positions.iter().filter(|_| rng.u8(..3) == 0);
        rules.via_sites =
            Some(sites.map(|at| Block::through([at.x, at.y, at.x, at.y], size)).collect());
    }
    rules.via_spacing = if spaced { rng.u32(..4) } else { 0 };

    rng.shuffle(&mut positions);
    let mut net = |index: usize| {
        let ends = positions.split_off(positions.len() - rng.usize(2..=pins));
        let pin = |at: Cell| match rng.bool() {
            true => Pin::through(at.x, at.y),
            false => Pin::on(Cell { layer: rng.i32(0..size.layers()), ..at }),
        };
        let mut net = Net::new(format!("n{index}"), ends.into_iter().map(pin).collect());
        if net.pins.len() > 2 && rng.u8(..4) == 0 {
            net.joined.push(vec![1, 2]);
        }
        if rng.u8(..4) == 0 {
            net.layers = (0..size.layers()).filter(|&layer| layer == 0 || rng.bool()).collect();
        }
        net
    };
    let nets: Vec<Net> = (0..nets).map(&mut net).collect();
    let taken: Vec<Cell> = nets.iter().flat_map(|net| net.pin_cells(size)).collect();
    let density = rng.f64() * 0.5 / nets.len() as f64;
    let blocked = size.whole().cells().filter(|cell| rng.f64() < density && !taken.contains(cell));
    Problem::with_rules(size, blocked.map(single).collect(), nets, rules).unwrap()
}
