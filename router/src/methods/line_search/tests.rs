use fastrand::Rng;

use super::passes::lane_sets;
use super::search::Search;
use super::{Persistence, Settings};
use crate::engine::WaveRules;
use crate::methods::bitmap::{Bitmap, Lines};
use crate::methods::{Method, test_boards};
use crate::methods::{Options, Outcome};
use crate::{Cell, NativeEngine, Unwatched, check};
use crate::{Path, Problem};

fn run(problem: &Problem, settings: Settings) -> Outcome {
    let options = Options { line_search: settings, ..Options::default() };
    let outcome = Method::LineSearch.route(problem, &mut NativeEngine::new(), &options, &Unwatched);
    let outcome = outcome.unwrap();
    let verdict = check(problem, &outcome.solution);
    assert!(verdict.is_legal(), "{:?} in {problem:?}", verdict.violations);
    assert_eq!(verdict.open, outcome.open.iter().map(|open| open.net).collect::<Vec<_>>());
    outcome
}

fn routes(problem: &Problem, persistence: Persistence) -> bool {
    run(problem, Settings { persistence, ..Settings::default() }).open.is_empty()
}

#[test]
fn one_connection_succeeds_exactly_when_lee_does() {
    let mut routable = 0;
    for seed in 0..4000 {
        let problem = test_boards::random(&mut Rng::with_seed(seed), 1, 2, false);
        let lee =
            Method::Lee.route(&problem, &mut NativeEngine::new(), &Options::default(), &Unwatched);
        let expected = lee.unwrap().open.is_empty();
        assert_eq!(routes(&problem, Persistence::Backtracking), expected, "seed {seed}");
        routable += usize::from(expected);
    }
    assert!((1000..3500).contains(&routable), "{routable} is a one-sided sample");
}

#[test]
fn many_nets_keep_every_rule() {
    for seed in 0..1500 {
        run(&test_boards::random(&mut Rng::with_seed(seed), 4, 4, true), Settings::default());
    }
}

#[test]
fn an_empty_grid_takes_one_bend_and_no_detour() {
    let rng = &mut Rng::with_seed(1);
    for layers in [1, 2, 3].repeat(50) {
        let [x0, y0, x1, y1] = [0..70, 0..150, 70..150, 0..150].map(|range| rng.i32(range));
        let text = format!(
            "version = 1\nsize = [150, 150, {layers}]\n[[net]]\nname = 'a'\n\
             pins = [[{x0}, {y0}], [{x1}, {y1}]]"
        );
        let problem = crate::format::read_problem(&text).unwrap();
        let solution = run(&problem, Settings::default()).solution;
        let path = &solution.paths(crate::NetId::new(0))[0];
        assert_eq!(path.length(), u64::from(x0.abs_diff(x1) + y0.abs_diff(y1)));
        assert!(path.segments().filter(|(from, to)| from.layer == to.layer).count() <= 2);
    }
}

#[test]
fn no_free_run_is_probed_twice() {
    for seed in 0..300 {
        let problem = test_boards::random(&mut Rng::with_seed(seed), 1, 2, false);
        let ends: Vec<Cell> = problem.nets()[0].pins.iter().map(|pin| pin.cell()).collect();
        let (mut bitmap, mut flags) = (Bitmap::new(&problem), Lines::new(problem.size()));
        bitmap.set(ends.clone(), false);
        let lanes = lane_sets(problem.size(), WaveRules::default()).pop().unwrap();
        let mut search = Search::new(&mut bitmap, &mut flags, &lanes, Persistence::Backtracking);
        search.connect(&ends[..1], &ends[1..]);
        let probes = &search.probes;
        assert!((0..probes.len()).all(|index| !probes[..index].contains(&probes[index])));
    }
}

#[test]
fn flags_lead_away_from_the_target() {
    let problem = test_boards::drawn(&[
        ".......", //
        ".#####.", //
        ".#...#.", //
        ".#.#a#a", //
        "...####",
    ]);
    assert!(!routes(&problem, Persistence::LookAhead));
    assert!(routes(&problem, Persistence::Flags));
}

#[test]
fn backtracking_leaves_a_dead_end() {
    let problem = test_boards::drawn(&[
        ".........", //
        ".#######.", //
        "..a....#.", //
        "######.#.", //
        "######.#a",
    ]);
    assert!(!routes(&problem, Persistence::Flags));
    assert!(routes(&problem, Persistence::Backtracking));
}

#[test]
fn sub_targets_shorten_the_way_round_a_trap_and_never_lengthen_a_route() {
    let length = |problem: &Problem, remove_detours| {
        let solution = run(problem, Settings { remove_detours, ..Settings::default() }).solution;
        solution.paths(crate::NetId::new(0)).iter().map(Path::steps).sum::<u64>()
    };
    let trap = test_boards::drawn(&[
        "...#######..",
        "...#######..",
        "...#######..",
        "a........#..",
        "...#####.#.a",
        ".........#..",
        "...#######..",
        "............",
    ]);
    assert!(length(&trap, false) > 18);
    assert_eq!(length(&trap, true), 18);
    for seed in 0..500 {
        let problem = test_boards::random(&mut Rng::with_seed(seed), 1, 2, false);
        assert!(length(&problem, true) <= length(&problem, false));
    }
}

#[test]
fn a_promoted_net_gets_its_way() {
    let problem = test_boards::drawn(&[
        ".....", //
        "..b..", //
        "a...a", //
        "##b##",
    ]);
    assert_eq!(run(&problem, Settings { retries: 0, ..Settings::default() }).open.len(), 1);
    assert!(run(&problem, Settings::default()).open.is_empty());
}
