//! PAR against searches over whole segments, and against the exact three-pin tree.

use std::collections::HashMap;
use std::num::NonZeroU32;

use fastrand::Rng;

use crate::methods::{Method, Options, Outcome, test_boards};
use crate::{
    Block, Cell, Direction, NativeEngine, Net, Path, Pin, Problem, Size, Unwatched, check,
};

fn route(method: Method, problem: &Problem, reach: u32) -> Outcome {
    let mut options = Options::default();
    options.par.reach = NonZeroU32::new(reach);
    let outcome = method.route(problem, &mut NativeEngine::new(), &options, &Unwatched).unwrap();
    let verdict = check(problem, &outcome.solution);
    assert!(verdict.is_legal(), "{:?}", verdict.violations);
    assert_eq!(verdict.open, outcome.open.iter().map(|open| open.net).collect::<Vec<_>>());
    outcome
}

/// One net of one-cell pins among scattered blocks.
fn scattered(rng: &mut Rng, pins: usize) -> Problem {
    let size = Size::new(rng.i64(4..11), rng.i64(4..11), rng.i64(1..4)).unwrap();
    let mut cells: Vec<Cell> = size.whole().cells().collect();
    rng.shuffle(&mut cells);
    let net = Net::new("n", cells[..pins].iter().copied().map(Pin::on).collect());
    let blocks =
        cells[pins..][..rng.usize(..cells.len() * 2 / 5)].iter().map(|&c| Block::new(c, c));
    Problem::new(size, blocks.collect(), vec![net]).unwrap()
}

/// The least cost of every cell, trying every straight segment from every cell until none helps.
fn costs(problem: &Problem, from: Cell, of_segment: impl Fn(u32) -> u32) -> HashMap<Cell, u32> {
    let free = |cell: &Cell| {
        problem.size().contains(*cell) && !problem.blocks().iter().any(|b| b.contains(*cell))
    };
    let (mut best, mut changed) = (HashMap::from([(from, 0)]), vec![from]);
    while let Some(start) = changed.pop() {
        for way in Direction::ALL {
            let line = std::iter::successors(Some(start.step(way)), |cell| Some(cell.step(way)));
            for (cell, length) in line.take_while(free).zip(1..) {
                let cost = best[&start] + of_segment(length);
                if best.get(&cell).is_none_or(|&known| cost < known) {
                    best.insert(cell, cost);
                    changed.insert(0, cell);
                }
            }
        }
    }
    best
}

fn paths<'a>(problem: &Problem, outcome: &'a Outcome) -> &'a [Path] {
    outcome.solution.paths(problem.net_ids().next().unwrap())
}

#[test]
fn par1_minimises_its_sum_and_without_a_reach_the_corners_of_a_shortest_path() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..150 {
        let problem = scattered(rng, 2);
        let [from, to] = [0, 1].map(|pin| problem.nets()[0].pins[pin].cell());
        for reach in [0, 1, 2, 3, 5, u32::MAX] {
            let of_segment = |n: u32| if reach == 0 { 1000 * n + 1 } else { n.div_ceil(reach) };
            let outcome = route(Method::Par1, &problem, reach);
            let found = paths(&problem, &outcome)
                .first()
                .map(|path| path.segments().map(|(a, b)| of_segment(a.distance(b))).sum::<u32>());
            assert_eq!(found, costs(&problem, from, of_segment).get(&to).copied(), "D = {reach}");
        }
    }
}

#[test]
fn a_reach_of_one_is_lee() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..100 {
        let problem = test_boards::random(rng, 3, 4, true);
        assert_eq!(route(Method::Par1, &problem, 1), route(Method::Lee, &problem, 0));
    }
}

#[test]
fn both_keep_every_rule_and_join_a_net_whenever_lee_does() {
    let rng = &mut Rng::with_seed(3);
    for round in 0..400 {
        let problem = test_boards::random(rng, 1 + round % 2 * 2, 6, false);
        let lee = route(Method::Lee, &problem, 0).open.len();
        for (method, reach) in [(Method::Par1, 0), (Method::Par1, 4), (Method::Par2, 0)] {
            let open = route(method, &problem, reach).open.len();
            assert!(problem.nets().len() > 1 || open == lee, "round {round}");
        }
        let spaced = test_boards::random(rng, 3, 4, true);
        route(Method::Par1, &spaced, 3);
        let par2 =
            Method::Par2.route(&spaced, &mut NativeEngine::new(), &Options::default(), &Unwatched);
        let must_refuse = spaced.rules().via_spacing > 1 && spaced.size().layers() > 1;
        assert_eq!(par2.is_err_and(|error| error.to_string().contains("via_spacing")), must_refuse);
    }
}

/// The best tree of three pins is three shortest paths from one cell.
#[test]
fn three_pins_get_the_best_tree_on_an_empty_grid_and_nearly_so_among_blocks() {
    let (rng, mut excess, mut total) = (&mut Rng::with_seed(4), 0, 0);
    for round in 0..400 {
        let mut problem = scattered(rng, 3);
        if round % 2 == 0 {
            problem = Problem::new(problem.size(), vec![], problem.nets().to_vec()).unwrap();
        }
        let pins = problem.nets()[0].pins.iter();
        let distances: Vec<_> = pins.map(|pin| costs(&problem, pin.cell(), |n| n)).collect();
        let star = |cell: Cell| distances.iter().map(|d| d.get(&cell)).sum::<Option<u32>>();
        let Some(best) = problem.size().whole().cells().filter_map(star).min() else { continue };
        let outcome = route(Method::Par2, &problem, 0);
        let steps = paths(&problem, &outcome).iter().map(Path::steps).sum::<u64>() as u32;
        assert!(steps == best || round % 2 == 1 && steps > best, "round {round}");
        (excess, total) = (excess + steps - best, total + best);
    }
    // So the paper's claim, that the order of three pins does not matter, fails among blocks.
    assert!(excess > 0 && excess * 100 < total, "{excess} over {total}");
}
