use fastrand::Rng;

use super::*;
use crate::methods::{Method, Options, Outcome, RouteError, test_boards};
use crate::union_find::UnionFind;
use crate::{NativeEngine, NetId, Problem, Unwatched, check};

const NEUTRAL: Multipliers = Multipliers { bend: 1.0, centroid: 1.0 };

fn graph(places: &[[f64; 2]], edges: &[(usize, usize, f64)]) -> (Graph, Vec<Vertex>) {
    let mut graph = Graph::default();
    let vertices: Vec<Vertex> = places.iter().map(|&place| graph.add_vertex(place)).collect();
    for &(a, b, length) in edges {
        graph.add_edge(vertices[a], vertices[b], length).unwrap();
    }
    (graph, vertices)
}

/// A connected graph, its vertices shuffled, and all its distances by Floyd and Warshall.
fn random_graph(rng: &mut Rng) -> (Graph, Vec<Vertex>, Vec<Vec<f64>>) {
    let count = rng.usize(6..14);
    let places: Vec<_> = (0..count).map(|_| [0, 0].map(|_| f64::from(rng.u8(..4)))).collect();
    let edges: Vec<_> = (1..3 * count)
        .map(|n| (n % count, rng.usize(..n.min(count)), f64::from(rng.u8(..10))))
        .collect();
    let mut distances = vec![vec![f64::INFINITY; count]; count];
    for (a, b, length) in edges.iter().copied().chain((0..count).map(|a| (a, a, 0.0))) {
        distances[a][b] = distances[a][b].min(length);
        distances[b][a] = distances[a][b];
    }
    for n in 0..count.pow(3) {
        let (via, a, b) = (n / count / count, n / count % count, n % count);
        distances[a][b] = distances[a][b].min(distances[a][via] + distances[via][b]);
    }
    let (graph, mut vertices) = graph(&places, &edges);
    rng.shuffle(&mut vertices);
    (graph, vertices, distances)
}

/// The exact Steiner optimum, by Dreyfus and Wagner.
fn optimum(distances: &[Vec<f64>], pins: &[usize]) -> f64 {
    let mut best = vec![vec![f64::INFINITY; distances.len()]; 1 << pins.len()];
    for set in 1..best.len() {
        let split = |at: usize| match set.is_power_of_two() {
            true => distances[pins[set.ilog2() as usize]][at],
            false => (1..set)
                .filter(|part| part & set == *part)
                .map(|part| best[part][at] + best[set ^ part][at])
                .fold(f64::INFINITY, f64::min),
        };
        let splits: Vec<f64> = (0..distances.len()).map(split).collect();
        let via = |row: &Vec<f64>| row.iter().zip(&splits).map(|(a, b)| a + b).reduce(f64::min);
        best[set] = distances.iter().filter_map(via).collect();
    }
    best[best.len() - 1][pins[0]]
}

fn singly(pins: &[Vertex]) -> Vec<Vec<Vertex>> {
    pins.iter().map(|&pin| vec![pin]).collect()
}

/// Asserts that `tree` has no cycle, joins `pins`, and has no other leaves.
fn assert_spans(tree: &Tree, pins: &[Vertex]) {
    let mut sets = UnionFind::new(20);
    assert!(tree.edges.iter().all(|(a, b)| sets.join(a.index(), b.index())), "a cycle: {tree:?}");
    let ends: Vec<Vertex> = tree.edges.iter().flat_map(|&(a, b)| [a, b]).collect();
    let root = sets.find(pins[0].index());
    assert!(pins.iter().chain(&ends).all(|vertex| sets.find(vertex.index()) == root));
    let leaves = ends.iter().filter(|&end| ends.iter().filter(|&other| other == end).count() == 1);
    leaves.for_each(|leaf| assert!(pins.contains(leaf)));
}

#[test]
fn two_pins_get_a_shortest_path() {
    for seed in 0..500 {
        let (graph, pins, distances) = random_graph(&mut Rng::with_seed(seed));
        let tree = graph.connect(&singly(&pins[..2]), NEUTRAL).unwrap();
        assert_eq!(tree.length, distances[pins[0].index()][pins[1].index()], "seed {seed}");
    }
}

#[test]
fn the_first_meeting_is_not_taken_for_the_best() {
    let edges = [(0, 1, 3.0), (1, 2, 3.0), (0, 3, 1.0), (3, 4, 3.0), (4, 2, 1.0)];
    let (graph, vertices) = graph(&[[0.0; 2]; 5], &edges);
    assert_eq!(graph.connect(&singly(&[vertices[0], vertices[2]]), NEUTRAL).unwrap().length, 5.0);
}

#[test]
fn trees_span_their_pins_within_twice_the_optimum() {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let (graph, vertices, distances) = random_graph(rng);
        let pins = &vertices[..rng.usize(3..=6)];
        let tree = graph.connect(&singly(pins), NEUTRAL).unwrap();
        assert_spans(&tree, pins);
        assert_eq!(tree.merges, pins.len() - 1);
        let least = optimum(&distances, &pins.iter().map(|pin| pin.index()).collect::<Vec<_>>());
        assert!((least..=2.0 * least).contains(&tree.length), "seed {seed}");
        assert_spans(
            &graph.connect(&singly(pins), Multipliers::new(2.5, 0.5).unwrap()).unwrap(),
            pins,
        );
    }
}

#[test]
fn joined_pins_save_merges_and_wire() {
    for seed in 0..200 {
        let (graph, pins, _) = random_graph(&mut Rng::with_seed(seed));
        let groups = [vec![pins[0]], pins[1..4].to_vec(), vec![pins[4]]];
        let mut tree = graph.connect(&groups, NEUTRAL).unwrap();
        assert_eq!(tree.merges, 2);
        // Wire between joined pins would close a cycle with the links inside their module.
        tree.edges.extend([(pins[1], pins[2]), (pins[2], pins[3])]);
        assert_spans(&tree, &pins[..5]);
    }
}

#[test]
fn bus_members_are_subtrees_of_one_route() {
    for seed in 0..200 {
        let (graph, pins, _) = random_graph(&mut Rng::with_seed(seed));
        let members = [pins[..2].to_vec(), pins[2..5].to_vec(), pins[5..6].to_vec()];
        let shared = graph.connect(&singly(&pins[..6]), NEUTRAL).unwrap();
        for (tree, own) in graph.connect_bus(&members, NEUTRAL).unwrap().iter().zip(&members) {
            assert_spans(tree, own);
            assert!(tree.edges.iter().all(|edge| shared.edges.contains(edge)));
        }
    }
}

#[test]
fn multipliers_choose_among_channels() {
    let length = |places: &[[f64; 2]], edges: &[_], multipliers| {
        let (graph, vertices) = graph(places, edges);
        graph.connect(&singly(&vertices[..2]), multipliers).unwrap().length
    };
    // A straight channel of 10 and a bent one of 8.
    let places = [[0.0, 0.0], [8.0, 0.0], [4.0, 0.0], [4.0, 9.0]];
    let edges = [(0, 2, 5.0), (2, 1, 5.0), (0, 3, 4.0), (3, 1, 4.0)];
    assert_eq!(length(&places, &edges, NEUTRAL), 8.0);
    assert_eq!(length(&places, &edges, Multipliers::new(2.0, 1.0).unwrap()), 10.0);
    assert_eq!(length(&places, &edges, Multipliers::new(1.0, 0.4).unwrap()), 10.0);
}

#[test]
fn bad_graphs_are_refused() {
    let (mut graph, vertices) = graph(&[[0.0; 2]; 3], &[(0, 1, 1.0)]);
    assert_eq!(
        graph.connect(&singly(&vertices), NEUTRAL),
        Err(GraphError::Unreachable(vertices[2]))
    );
    assert_eq!(graph.add_edge(vertices[0], vertices[1], -1.0), Err(GraphError::BadLength(-1.0)));
    let foreign = Graph::default().connect(&singly(&vertices), NEUTRAL);
    assert_eq!(foreign, Err(GraphError::UnknownVertex(vertices[0])));
    assert!(Multipliers::new(0.5, 1.0).is_err() && Multipliers::new(1.0, f64::NAN).is_err());
}

fn run(problem: &Problem, territory: Multipliers) -> Result<Outcome, RouteError> {
    let options = Options { territory, ..Options::default() };
    let outcome =
        Method::Territory.route(problem, &mut NativeEngine::new(), &options, &Unwatched)?;
    let verdict = check(problem, &outcome.solution);
    assert!(verdict.is_legal(), "{:?} in {problem:?}", verdict.violations);
    assert_eq!(verdict.open, outcome.open.iter().map(|open| open.net).collect::<Vec<_>>());
    Ok(outcome)
}

#[test]
fn grids_keep_every_rule_or_refuse_it_by_name() {
    for seed in 0..1000 {
        let problem = test_boards::random(&mut Rng::with_seed(seed), 3, 6, true);
        run(&problem, NEUTRAL).unwrap();
        let refusal = run(&problem, Multipliers::new(2.0, 0.8).unwrap()).err();
        let named = refusal.is_some_and(|refusal| refusal.to_string().contains("via_spacing"));
        assert_eq!(named, problem.rules().via_spacing > 1);
    }
}

#[test]
fn waves_join_the_same_nets_as_lee_and_as_growth() {
    for seed in 0..1000 {
        let problem = test_boards::random(&mut Rng::with_seed(seed), 1, 6, false);
        let lee =
            Method::Lee.route(&problem, &mut NativeEngine::new(), &Options::default(), &Unwatched);
        let expected = lee.unwrap().open.len();
        for multipliers in [NEUTRAL, Multipliers::new(1.5, 0.9).unwrap()] {
            assert_eq!(run(&problem, multipliers).unwrap().open.len(), expected, "seed {seed}");
        }
    }
}

#[test]
fn trees_on_an_empty_grid_are_within_one_and_a_half_times_the_optimum() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let mut cells = [b'.'; 49];
        cells[..rng.usize(3..=6)].fill(b'a');
        rng.shuffle(&mut cells);
        let rows: Vec<&str> = cells.chunks(7).map(|row| str::from_utf8(row).unwrap()).collect();
        let problem = test_boards::drawn(&rows);
        let apart = |a: usize, b: usize| ((a % 7).abs_diff(b % 7) + (a / 7).abs_diff(b / 7)) as f64;
        let distances: Vec<Vec<f64>> =
            (0..49).map(|a| (0..49).map(|b| apart(a, b)).collect()).collect();
        let least =
            optimum(&distances, &(0..49).filter(|&at| cells[at] == b'a').collect::<Vec<_>>());
        let length = run(&problem, NEUTRAL).unwrap().solution.measure(&problem).length as f64;
        assert!((least..=1.5 * least).contains(&length), "seed {seed}: {length} against {least}");
    }
}

#[test]
fn a_bend_penalty_straightens_a_grid_route() {
    let problem = test_boards::drawn(&[
        "a....", //
        "..#..", //
        "#..#.", //
        ".#...", //
        "..#.a",
    ]);
    let solution = run(&problem, Multipliers::new(3.0, 1.0).unwrap()).unwrap().solution;
    assert_eq!(solution.paths(NetId::new(0))[0].corners().len(), 3);
}
