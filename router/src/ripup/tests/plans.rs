use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Kind, board};
use crate::ripup::{Editor, NEAR, Trial};
use crate::{Cell, NativeEngine, NetId, Pin, Solution, Unwatched, check, format};

#[test]
fn verified_plans_pass_the_checker_and_spare_locked_wires() {
    let (mut verified, mut wide) = (0, 0);
    for seed in 0..900 {
        let (problem, solution) =
            board(seed, if seed % 3 == 0 { Kind::Spaced } else { Kind::Varied });
        let mut engine = NativeEngine::new();
        let mut editor = Editor::load(&problem, &solution, &mut engine).unwrap();
        let locked = NetId::new(seed as usize % 3);
        editor.set_locked(locked, seed % 2 == 0);
        let open = editor.open_nets();
        let Some(&net) = open.iter().rfind(|&&net| net != locked) else { continue };
        let analysis = editor.analyse(net).unwrap();
        let plans = editor.plans(&analysis, &Unwatched).unwrap();
        assert_eq!(editor.solution(), &solution, "seed {seed}: the search changed the board");
        for plan in &plans.list {
            let Trial::Verified { rewiring, length, vias } = &plan.outcome else { continue };
            let undo = editor.apply(rewiring).unwrap();
            let verdict = check(&problem, editor.solution());
            assert_eq!(verdict.violations, [], "seed {seed}");
            assert_eq!(
                verdict.open,
                open.iter().copied().filter(|&n| n != net).collect::<Vec<_>>()
            );
            assert_eq!(verdict.open, editor.open_nets());
            let moved = problem
                .net_ids()
                .filter(|&n| n != net && editor.solution().paths(n) != solution.paths(n));
            assert_eq!(moved.collect::<Vec<_>>(), plan.rip, "seed {seed}");
            assert!(plan.rip.iter().all(|&wire| !editor.is_locked(wire)), "seed {seed}");
            assert!(analysis.admits(&plan.rip), "seed {seed}");
            let (before, after) = (solution.measure(&problem), editor.solution().measure(&problem));
            assert_eq!(*length, after.length as i64 - before.length as i64);
            assert_eq!(*vias, after.vias as i64 - before.vias as i64);
            editor.apply(&undo).unwrap();
            verified += 1;
            wide += usize::from(plan.rip.len() > 1);
        }
        assert_eq!(
            editor.analyse(net).unwrap(),
            analysis,
            "seed {seed}: the engine was left changed"
        );
    }
    assert!(verified > 150 && wide > 30, "{verified} {wide}");
}

#[test]
fn only_the_branch_in_the_way_is_ripped() {
    let problem = format::read_problem(
        r#"version = 1
        size = [12, 8, 1]
        [[net]]
        name = "a"
        pins = [[9, 0], [11, 7]]
        [[net]]
        name = "tree"
        pins = [[0, 5], [5, 7], [5, 0], [8, 0]]
        wires = [[[0, 5, 0], [5, 5, 0], [5, 7, 0]], [[5, 5, 0], [5, 0, 0]],
                 [[5, 3, 0], [10, 3, 0], [10, 0, 0]], [[10, 1, 0], [8, 1, 0], [8, 0, 0]]]"#,
    )
    .unwrap();
    let (before, tree) = (Solution::existing(&problem), NetId::new(1));
    let mut engine = NativeEngine::new();
    let mut editor = Editor::load(&problem, &before, &mut engine).unwrap();
    let analysis = editor.analyse(NetId::new(0)).unwrap();
    let plans = editor.plans(&analysis, &Unwatched).unwrap();
    editor.apply(plans.best().unwrap().rewiring().unwrap()).unwrap();
    assert!(check(&problem, editor.solution()).is_complete());
    assert_eq!(editor.solution().paths(tree)[..2], before.paths(tree)[..2]);
}

#[test]
fn rough_routes_pass_near_their_points_in_order_and_use_no_cell_twice() {
    let (mut routed, mut exact) = (0, 0);
    for seed in 0..1500 {
        let (problem, full) = board(seed, if seed % 4 == 0 { Kind::Spaced } else { Kind::Varied });
        let (rng, size) = (&mut Rng::with_seed(seed), problem.size());
        let mut wiring = Solution::empty(&problem);
        let kept = NetId::new(seed as usize % 2);
        wiring.replace(kept, full.paths(kept).to_vec());
        let mut engine = NativeEngine::new();
        let mut editor = Editor::load(&problem, &wiring, &mut engine).unwrap();
        let point = |_| Pin::through(rng.i32(0..size.width()), rng.i32(0..size.height()));
        let points: Vec<Pin> = (0..1 + seed % 3).map(point).collect();
        let net = NetId::new(0);
        let Ok(rewiring) = editor.route_through(net, &points, &Unwatched) else { continue };
        editor.apply(&rewiring).unwrap();
        let verdict = check(&problem, editor.solution());
        assert!(verdict.is_legal() && !verdict.open.contains(&net), "seed {seed}: {verdict:?}");
        if problem.net(net).pins.len() == 2 {
            let [path] = editor.solution().paths(net) else { panic!("seed {seed}: not one path") };
            let cells: Vec<Cell> = path.cells().collect();
            assert_eq!(cells.len(), cells.iter().collect::<BTreeSet<_>>().len(), "seed {seed}");
            let passes = |within: u32| {
                let next = |at: usize, point: &Pin| {
                    (at..cells.len()).find(|&i| cells[i].planar_distance(point.cell()) <= within)
                };
                points.iter().try_fold(0, next).is_some()
            };
            assert!(passes(NEAR), "seed {seed}");
            routed += 1;
            exact += usize::from(passes(1));
        }
    }
    // Random points often ask for a route that would cross itself, and so has to bend.
    assert!(routed > 700 && exact * 2 > routed, "{routed} {exact}");
}

#[test]
fn a_rough_route_with_room_goes_through_its_very_points() {
    let text = "version = 1\nsize = [20, 12, 2]\nnet = [{ name = 'a', pins = [[1, 5], [18, 5]] }]";
    let problem = format::read_problem(text).unwrap();
    let mut engine = NativeEngine::new();
    let mut editor = Editor::load(&problem, &Solution::empty(&problem), &mut engine).unwrap();
    let points = [Cell::new(15, 1, 0), Cell::new(4, 10, 1), Cell::new(12, 11, 0)];
    let rewiring = editor.route_through(NetId::new(0), &points.map(Pin::on), &Unwatched).unwrap();
    let passed = rewiring[0].1[0].cells().filter(|cell| points.contains(cell));
    assert_eq!(passed.collect::<Vec<_>>(), points);
}
