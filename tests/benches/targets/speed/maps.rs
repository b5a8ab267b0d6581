//! Distances and reachability on the Moving AI maps: 100 queries each, without the loading.

use wfm_router::engine::{InstructionSet, WaveEngine, WaveRules};
use wfm_router::{Cell, NativeEngine, Problem, Solution};
use wfm_tests::{MAPS, queries};

use super::tight_queue::TightQueue;
use super::{faster, race};

pub(crate) fn run() {
    for (map, sum) in MAPS {
        let (problem, queries) = queries(map);
        let (maze, rules) = (map.starts_with("maze"), WaveRules::default());
        let mut queue = TightQueue::new(&problem);
        let ends: Vec<Vec<usize>> = queries.iter().map(|&query| queue.indices(query)).collect();
        for set in InstructionSet::available() {
            println!("{map}, {set:?}");
            // Targets are for the instructions that the program chooses.
            let chosen = Some(set) == InstructionSet::available().last();
            let target = |ratio: Option<f64>| ratio.filter(|_| chosen);
            let mut engine = NativeEngine::with_instructions(set).unwrap();
            problem.load_into(&mut engine, &Solution::empty(&problem)).unwrap();
            let mut ours = || {
                let mut path =
                    |[from, to]: [Cell; 2]| engine.connect(&[from], &[to], rules).unwrap();
                assert_eq!(steps(queries.iter().map(|&query| path(query))), sum);
            };
            let mut theirs =
                || assert_eq!(steps(ends.iter().map(|end| queue.query(&end[..1], &end[1..]))), sum);
            let times = race([&mut ours, &mut theirs]);
            faster(
                "  distances, against the queue",
                times,
                target(Some(if maze { 0.9 } else { 3.0 })),
            );
            if chosen {
                against_pathfinding(&problem, &queries, sum, &mut ours);
            }

            // The whole region is flooded, as the separators need it to be.
            let mut ours = || {
                for &[from, to] in queries.iter().filter(|[from, to]| from != to) {
                    assert_eq!(engine.flood(&[from], &[to], rules).unwrap(), [to]);
                }
            };
            let mut theirs = || {
                for end in ends.iter().filter(|end| end[0] != end[1]) {
                    queue.query(&end[..1], &[]);
                }
            };
            faster(
                "  reachability, against the queue",
                race([&mut ours, &mut theirs]),
                target((!maze).then_some(20.0)),
            );
        }
    }
}

fn steps<T>(paths: impl Iterator<Item = Option<Vec<T>>>) -> usize {
    paths.flatten().map(|path| path.len() - 1).sum()
}

#[cfg(feature = "peers")]
fn against_pathfinding(map: &Problem, queries: &[[Cell; 2]], sum: usize, ours: &mut dyn FnMut()) {
    let size = map.size();
    let mut free = vec![true; size.cells()];
    map.blocks().iter().flat_map(|b| b.cells()).for_each(|cell| free[size.index(cell)] = false);
    let is_free = |&(x, y): &(i32, i32)| {
        size.contains(Cell::new(x, y, 0)) && free[size.index(Cell::new(x, y, 0))]
    };
    let beside = |&(x, y): &(i32, i32)| {
        [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)].into_iter().filter(is_free)
    };
    let search = |&[from, to]: &[Cell; 2]| {
        pathfinding::prelude::bfs(&(from.x, from.y), beside, |&at| at == (to.x, to.y))
    };
    let mut theirs = || assert_eq!(steps(queries.iter().map(search)), sum);
    faster("  distances, against pathfinding", race([ours, &mut theirs]), 20.0);
}

#[cfg(not(feature = "peers"))]
fn against_pathfinding(_: &Problem, _: &[[Cell; 2]], _: usize, _: &mut dyn FnMut()) {
    super::needs_peers("  distances, against pathfinding");
}
