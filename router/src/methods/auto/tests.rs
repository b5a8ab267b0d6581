use std::sync::atomic::{AtomicU32, Ordering};

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::*;
use crate::generate::Recipe;
use crate::methods::Method;
use crate::{Block, Cell, Net, Pin, Rules, Size, Unwatched, check, format};

fn size(width: i64, height: i64, layers: i64) -> Size {
    Size::new(width, height, layers).unwrap()
}

/// Routes, and holds the outcome against the checker.
fn run(problem: &Problem, options: &Options, watch: &dyn Watch) -> Outcome {
    let outcome = route(problem, &Solution::existing(problem), &[], options, watch).unwrap();
    let verdict = check(problem, &outcome.solution);
    assert_eq!(verdict.violations, [], "{}", format::write_problem(problem));
    assert_eq!(verdict.open, outcome.open.iter().map(|open| open.net).collect::<Vec<_>>());
    outcome
}

fn read(nets: &str, size: &str) -> Problem {
    format::read_problem(&format!("version = 1\nsize = {size}\n{nets}")).unwrap()
}

/// Stops at the given poll.
struct Fuse(AtomicU32);

impl Watch for Fuse {
    fn should_stop(&self) -> bool {
        self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |n| n.checked_sub(1)).is_err()
    }
}

#[test]
fn completes_planted_problems_that_lee_does_not() {
    for (size, nets) in [(size(24, 24, 1), 30), (size(16, 16, 2), 40), (size(12, 12, 4), 40)] {
        let problem = Recipe::Planted { size, nets }.generate(1).unwrap().problem;
        let options = Options::default();
        let lee = Method::Lee.route(&problem, &mut NativeEngine::new(), &options, &Unwatched);
        assert!(!lee.unwrap().open.is_empty());
        assert_eq!(run(&problem, &options, &Unwatched).open, []);
    }
}

fn with_random_rules(rng: &mut Rng) -> Problem {
    let size = size(rng.i64(6..16), rng.i64(6..16), rng.i64(1..4));
    let mut spots: Vec<Cell> = size.whole().cells().filter(|cell| cell.layer == 0).collect();
    rng.shuffle(&mut spots);
    let blocks = spots.drain(..3).map(|cell| Block::new(cell, cell)).collect();
    let nets = (0..rng.usize(1..6)).map(|n| {
        let pins = spots.drain(..rng.usize(1..6)).map(|at| match rng.bool() {
            true => Pin::through(at.x, at.y),
            false => Pin::on(Cell { layer: rng.i32(0..size.layers()), ..at }),
        });
        let mut net = Net::new(format!("n{n}"), pins.collect());
        if net.pins.len() > 2 && rng.bool() {
            net.joined.push(vec![0, 2]);
        }
        if rng.u8(..4) == 0 {
            net.layers = [rng.i32(0..size.layers())].into_iter().collect();
        }
        net.priority = rng.i32(0..2);
        net
    });
    let nets = nets.collect();
    let ways = [LayerDirection::Any, LayerDirection::Horizontal, LayerDirection::Vertical];
    let site = Block::through([0, 0, size.width() / 2, size.height() - 1], size);
    let rules = Rules {
        directions: (0..size.layers()).map(|_| ways[rng.usize(..3)]).collect(),
        via_spacing: rng.u32(..5),
        via_sites: (rng.u8(..4) == 0).then(|| vec![site]),
    };
    Problem::with_rules(size, blocks, nets, rules).unwrap()
}

#[test]
fn is_legal_under_any_rules_wherever_it_is_stopped_and_never_loses_a_net() {
    let rng = &mut Rng::with_seed(5);
    let mut routed = 0;
    for _ in 0..300 {
        let problem = with_random_rules(rng);
        let first = run(&problem, &Options::default(), &Fuse(rng.u32(..2000).into()));
        let fuse = Fuse(rng.u32(..200).into());
        let second = route(&problem, &first.solution, &[], &Options::default(), &fuse).unwrap();
        assert!(check(&problem, &second.solution).is_legal());
        assert!(!first.open.is_empty() || second.open.is_empty());
        routed += problem.nets().len() - first.open.len();
    }
    assert!(routed > 400, "{routed}");
}

#[test]
fn gives_the_same_result_at_any_thread_count() {
    let recipe = Recipe::Random { size: size(190, 190, 2), blocks: 20, nets: 40, pins: 2 };
    let problem = recipe.generate(2).unwrap().problem;
    let [one, three] = [1, 3].map(|threads| {
        let auto = Settings { threads, ..Settings::default() };
        run(&problem, &Options { auto, ..Options::default() }, &Unwatched)
    });
    assert!(one.open.is_empty() && one == three);
}

/// The rectilinear Steiner length on an empty plane, by Dreyfus and Wagner's recursion.
fn steiner_optimum(pins: &[Cell]) -> u32 {
    let hanan: Vec<Cell> =
        pins.iter().flat_map(|a| pins.iter().map(|b| Cell::new(a.x, b.y, 0))).collect();
    let mut best = vec![vec![0; hanan.len()]; 1 << pins.len()];
    for set in 1usize..1 << pins.len() {
        let fork = |at: usize| {
            let parts = (1..set).filter(|part| part & set == *part);
            let split = parts.map(|part| best[part][at] + best[set ^ part][at]).min();
            split.unwrap_or_else(|| pins[set.ilog2() as usize].distance(hanan[at]))
        };
        let forks: Vec<u32> = (0..hanan.len()).map(fork).collect();
        let reach = |to: &Cell| hanan.iter().zip(&forks).map(|(at, f)| f + at.distance(*to)).min();
        best[set] = hanan.iter().filter_map(reach).collect();
    }
    best.pop().unwrap().into_iter().min().unwrap()
}

#[test]
fn trees_come_within_one_per_cent_of_the_exact_optimum() {
    let (mut ours, mut exact) = (0, 0);
    for seed in 0..20 {
        let recipe = Recipe::Random { size: size(50, 50, 1), blocks: 0, nets: 1, pins: 7 };
        let problem = recipe.generate(seed).unwrap().problem;
        let pins: Vec<Cell> = problem.nets()[0].pins.iter().map(|pin| pin.cell()).collect();
        ours += run(&problem, &Options::default(), &Unwatched).solution.measure(&problem).length;
        exact += u64::from(steiner_optimum(&pins));
    }
    assert!(exact <= ours && ours * 100 <= exact * 101, "{ours} against {exact}");
}

#[test]
fn leaves_the_net_of_lower_priority_open_and_names_the_wire() {
    for (priorities, loser, winner) in [([0, 1], 0, "\"b\""), ([1, 0], 1, "\"a\"")] {
        let [a, b] = priorities;
        let nets = format!(
            "net = [{{ name = 'a', pins = [[0, 1], [2, 1]], priority = {a} }},
                    {{ name = 'b', pins = [[1, 0], [1, 2]], priority = {b} }}]"
        );
        let open = run(&read(&nets, "[3, 3, 1]"), &Options::default(), &Unwatched).open;
        assert_eq!((open.len(), open[0].net.index()), (1, loser));
        assert!(open[0].reason.starts_with(&format!("wires of {winner} part")), "{open:?}");
    }
}

#[test]
fn gives_up_at_once_on_a_net_that_blocks_cut_off() {
    let nets = "blocks = [[9, 0, 9, 19]]\nnet = [{ name = 'a', pins = [[0, 0], [19, 0]] }]";
    let outcome = run(&read(nets, "[20, 20, 2]"), &Options::default(), &Fuse(500.into()));
    assert!(!outcome.stopped);
    assert_eq!(outcome.open[0].reason, "pin (19, 0) is cut off from pin (0, 0) by blocks");
}

#[test]
fn moves_existing_wiring_unless_it_is_kept() {
    let nets = "net = [{ name = 'a', pins = [[2, 0], [2, 3]] }, { name = 'wall', pins = [[0, 1], \
                [4, 1]], wires = [[[0, 1, 0], [4, 1, 0]]] }]";
    let (problem, wall) = (read(nets, "[5, 5, 1]"), NetId::new(1));
    assert_eq!(run(&problem, &Options::default(), &Unwatched).open, []);
    let start = Solution::existing(&problem);
    let kept = route(&problem, &start, &[wall], &Options::default(), &Unwatched).unwrap();
    assert_eq!(kept.solution, start);
    assert!(kept.open[0].reason.ends_with("only fixed wiring could make room"), "{kept:?}");
}

#[test]
fn weighs_vias_directions_and_preferred_layers() {
    let measure = |nets: &str, auto: Settings| {
        let problem = read(nets, "[9, 9, 2]");
        let outcome = run(&problem, &Options { auto, ..Options::default() }, &Unwatched);
        let measure = outcome.solution.measure(&problem);
        (measure.length, measure.vias)
    };
    let cheap = Settings { via_cost: 1, ..Settings::default() };
    let wall = "blocks = [[4, 0, 4, 7, 0]]\nnet = [{ name = 'a', pins = [[0, 0, 0], [8, 0, 0]] }]";
    assert_eq!(measure(wall, Settings::default()), (24, 0));
    assert_eq!(measure(wall, cheap.clone()), (8, 2));

    let net = "net = [{ name = 'a', pins = [[0, 0, 0], [8, 0, 0]] }]";
    let directions = Directions::Given(vec![LayerDirection::Vertical, LayerDirection::Horizontal]);
    assert_eq!(measure(net, cheap.clone()), (8, 0));
    assert_eq!(measure(net, Settings { directions, ..cheap.clone() }), (8, 2));
    assert_eq!(measure(&net.replace(" }", ", preferred_layers = [1] }"), cheap), (8, 2));
}

/// Pins in two rows, joined in reverse order, so that all wires must wind round as one bundle.
#[test]
fn a_winding_bundle_is_found_with_no_patience_for_negotiation() {
    let net = |n: i32| {
        let pins = [Cell::new(n + 5, 6, 0), Cell::new(10 - n, 13, 0)].map(Pin::on);
        Net::new(format!("n{n}"), pins.to_vec())
    };
    let block = Block::new(Cell::new(17, 2, 0), Cell::new(18, 3, 0));
    let problem = Problem::new(size(20, 20, 1), vec![block], (0..6).map(net).collect()).unwrap();
    let auto = Settings { patience: 0, polish: false, ..Settings::default() };
    let (fabric, demands) =
        plain::model(&problem, &Solution::empty(&problem), &[false; 6]).unwrap();
    let woven = weave(fabric, &demands, &auto, 0, &Unwatched);
    let solution = plain::solution(&problem, &Solution::empty(&problem), &[false; 6], &woven);
    assert!(check(&problem, &solution).is_complete());
}

/// A net that is worked on by excerpts, among small nets, with modules and spaced vias.
fn with_a_large_net(rng: &mut Rng) -> Problem {
    let size = size(rng.i64(60..90), rng.i64(60..90), rng.i64(2..4));
    let mut spots: Vec<Cell> = size.whole().cells().filter(|cell| cell.layer == 0).collect();
    rng.shuffle(&mut spots);
    let mut net = |(n, pins): (usize, usize)| {
        let pin = |at: Cell| Pin::on(Cell { layer: rng.i32(0..size.layers()), ..at });
        Net::new(format!("n{n}"), spots.drain(..pins).map(pin).collect())
    };
    let mut nets: Vec<Net> = [450, 2, 2, 3, 2, 2].into_iter().enumerate().map(&mut net).collect();
    nets[0].joined = vec![(0..20).collect(), vec![30, 31]];
    let rules = Rules { via_spacing: rng.u32(..4), ..Rules::default() };
    Problem::with_rules(size, Vec::new(), nets, rules).unwrap()
}

#[test]
fn a_large_net_ends_as_a_legal_tree_that_is_shorter_than_lees() {
    let rng = &mut Rng::with_seed(3);
    for _ in 0..4 {
        let (problem, large) = (with_a_large_net(rng), NetId::new(0));
        let options =
            Options { auto: Settings { via_cost: 1, ..Settings::default() }, ..Options::default() };
        let outcome = run(&problem, &options, &Fuse(20_000.into()));
        assert_eq!(outcome.open, []);
        let steps =
            |solution: &Solution| solution.paths(large).iter().map(crate::Path::steps).sum::<u64>();
        let cells = outcome.solution.paths(large).iter().flat_map(crate::Path::cells);
        let cells: FxHashSet<Cell> =
            cells.chain(problem.net(large).pin_cells(problem.size())).collect();
        // A tree has one step fewer than cells, and the modules stand in for 20 steps.
        assert_eq!(steps(&outcome.solution) + 21, cells.len() as u64);

        let nets = vec![problem.net(large).clone()];
        let alone = Problem::new(problem.size(), Vec::new(), nets).unwrap();
        let lee =
            Method::Lee.route(&alone, &mut NativeEngine::new(), &options, &Unwatched).unwrap();
        let own = run(&alone, &options, &Fuse(20_000.into()));
        assert!(steps(&own.solution) < steps(&lee.solution));

        let no_polish = Options { auto: Settings { polish: false, ..options.auto }, ..options };
        let adopted = route(&problem, &outcome.solution, &[], &no_polish, &Unwatched).unwrap();
        assert_eq!(steps(&adopted.solution), steps(&outcome.solution));
    }
}
