//! The thesis's worked example, its labels against a 0/1 search, and its guarantees.

use std::collections::{HashMap, HashSet, VecDeque};

use fastrand::Rng;

use super::{Copper, forward};
use crate::engine::{WaveEngine, WaveRules};
use crate::methods::{Method, Options, Outcome, test_boards};
use crate::pieces::pieces;
use crate::{
    Axis, Block, Cell, Direction, NativeEngine, Net, NetId, Path, Pin, Problem, Size, Solution,
    Unwatched, check,
};

fn route(method: Method, problem: &Problem) -> Outcome {
    let outcome = method.route(problem, &mut NativeEngine::new(), &Options::default(), &Unwatched);
    let outcome = outcome.unwrap();
    let verdict = check(problem, &outcome.solution);
    assert!(verdict.is_legal(), "{:?}", verdict.violations);
    assert_eq!(verdict.open, outcome.open.iter().map(|open| open.net).collect::<Vec<_>>());
    outcome
}

#[test]
fn the_example_of_the_thesis() {
    // Sides A and B, from y = 9 down to y = 1, with x = 1 at the left.
    let board = [
        ["....wwwwwwx...", "...wwwww..xwww"],
        [".o.owo.o.o.o.o", ".o.o.o.owowo.o"],
        ["...ww.........", ".....w..w.w..."],
        ["...wxwwwxwwwww", "wwwwxww.x.w..."],
        [".o.o.o...o.o.o", "wo.o.ow..owowo"],
        [".........wwww.", "wwwww.w...w.w."],
        ["......xwww..w.", "w...w.x...w.w."],
        [".o.o.o.o.o.owo", "wo.owo.o.owowo"],
        [".....wwwwwwwx.", "....wwww....x."],
    ];
    let at = |x: i32, y: i32, side: i32| Cell::new(x - 1, y - 1, side);
    let path = |corners: &[Cell]| Path::new(corners.iter().copied()).unwrap();
    let pins = [(12, 8), (2, 5), (4, 2), (8, 2)].map(|(x, y)| Pin::through(x - 1, y - 1));
    let mut net = Net::new("n", pins.to_vec());
    net.wires
        .push(path(&[(8, 2), (8, 1), (5, 1), (5, 4), (2, 4), (2, 5)].map(|(x, y)| at(x, y, 1))));
    let size = Size::new(14, 9, 2).unwrap();
    let own: HashSet<Cell> = net.pin_cells(size).chain(net.wires[0].cells()).collect();
    let drawn = |c: &Cell| board[8 - c.y as usize][c.layer as usize].as_bytes()[c.x as usize];
    let others = || size.whole().cells().filter(|cell| !own.contains(cell));
    let blocks = others().filter(|cell| drawn(cell) == b'w').map(|c| Block::new(c, c));
    let holes = others().filter(|cell| cell.layer == 0 && b"ox".contains(&drawn(cell)));
    let holes = holes.map(|at| Net::new(at.to_string(), vec![Pin::through(at.x, at.y)]));
    let problem = Problem::new(size, blocks.collect(), [net].into_iter().chain(holes).collect());

    let mut options = Options::default();
    options.one_wave.space_holes = true;
    let engine = &mut NativeEngine::new();
    let outcome = Method::OneWave.route(&problem.unwrap(), engine, &options, &Unwatched).unwrap();
    let first = [at(8, 2, 1), at(8, 7, 1), at(7, 7, 1), at(7, 7, 0), at(12, 7, 0), at(12, 8, 0)];
    let branches = &outcome.solution.paths(NetId::new(0))[1..];
    assert_eq!(branches, [path(&first), path(&[at(4, 2, 1), at(5, 2, 1)])]);
}

#[test]
fn labels_are_the_distances_of_a_search_in_which_vias_and_own_copper_are_free() {
    let (rng, mut compared) = (&mut Rng::with_seed(1), 0);
    for _ in 0..200 {
        let problem = test_boards::random(rng, 1, 5, false);
        let (size, net) = (problem.size(), &problem.nets()[0]);
        let (engine, pieces) = (&mut NativeEngine::new(), pieces(size, net, &[]));
        let rules = problem.load_into(engine, &Solution::empty(&problem)).unwrap();
        let copper = Copper::new(&pieces);
        let done = forward(engine, &copper, WaveRules { free_vias: true, ..rules }).unwrap();

        let sites = problem.rules().via_sites.as_ref();
        let (mut distances, mut queue) =
            (HashMap::new(), VecDeque::from([(pieces[0].cells[0], 0)]));
        while let Some((cell, distance)) = queue.pop_front() {
            let blocked = !size.contains(cell) || problem.blocks().iter().any(|b| b.contains(cell));
            if blocked || distances.contains_key(&cell) {
                continue;
            }
            distances.insert(cell, distance);
            let piece = copper.piece_of.get(&cell).map_or(&[][..], |&piece| &pieces[piece].cells);
            piece.iter().for_each(|&same| queue.push_front((same, distance)));
            for way in
                Direction::ALL.into_iter().filter(|way| rules.permits(way.axis(), cell.layer))
            {
                if way.axis() != Axis::Layer {
                    queue.push_back((cell.step(way), distance + 1));
                } else if sites.is_none_or(|sites| sites.iter().any(|site| site.contains(cell))) {
                    queue.push_front((cell.step(way), distance));
                }
            }
        }
        let farthest = net.pins.iter().map(|pin| distances.get(&pin.cell()).unwrap_or(&u32::MAX));
        let farthest = *farthest.max().unwrap();
        assert_eq!(done.is_ok(), farthest < u32::MAX);
        for cell in size.whole().cells() {
            let expected =
                distances.get(&cell).filter(|&&d| d <= farthest).map_or(0, |d| d % 3 + 1);
            assert_eq!(u32::from(engine.labels(&[cell]).unwrap()[0]), expected, "{cell}");
            compared += usize::from(expected > 0);
        }
    }
    assert!(compared > 10_000);
}

#[test]
fn it_makes_a_tree_exactly_when_lee_can_join_the_net() {
    let rng = &mut Rng::with_seed(2);
    for round in 0..600 {
        let problem = test_boards::random(rng, 1, 7, false);
        let outcome = route(Method::OneWave, &problem);
        assert_eq!(outcome.open.len(), route(Method::Lee, &problem).open.len(), "round {round}");
        // In a tree, each step joins two parts that were apart.
        let (net, paths) = (&problem.nets()[0], outcome.solution.paths(NetId::new(0)));
        let pins: HashSet<Cell> = net.pin_cells(problem.size()).collect();
        let all: HashSet<Cell> = paths.iter().flat_map(Path::cells).collect();
        let steps: HashSet<(Cell, Cell)> =
            (paths.iter()).flat_map(|path| path.cells().zip(path.cells().skip(1))).collect();
        let parts = pieces(problem.size(), net, &[]).len() + all.difference(&pins).count();
        assert!(!outcome.open.is_empty() || steps.len() == parts - 1, "round {round}");
    }
}

#[test]
fn holes_keep_their_distance_between_branches_and_between_nets() {
    let (rng, mut vias) = (&mut Rng::with_seed(3), 0);
    for _ in 0..600 {
        let problem = test_boards::random(rng, 3, 6, true);
        let measure = route(Method::OneWave, &problem).solution.measure(&problem);
        vias += if problem.rules().via_spacing > 1 { measure.vias } else { 0 };
    }
    assert!(vias > 500);
}
