use super::brute::{Brute, Cells};
use super::{Kind, board};
use crate::ripup::{Cut, Editor, Ending, Side};
use crate::{Cell, NativeEngine, NetId, Problem, Unwatched};

fn assert_minimal(joins: impl Fn(&Cells) -> bool, separator: &[Cell], seed: u64) {
    let mut cells: Cells = separator.iter().copied().collect();
    assert!(!joins(&cells), "seed {seed}: no separator");
    for cell in separator {
        cells.remove(cell);
        assert!(joins(&cells), "seed {seed}: {cell} is not needed");
        cells.insert(*cell);
    }
}

fn check_side(
    problem: &Problem,
    brute: &Brute,
    editor: &Editor,
    net: NetId,
    cut: &Cut,
    side: &Side,
    seed: u64,
) {
    let is_source = side == &cut.source;
    let (near, far) =
        (side.pins[0].cell(), if is_source { &cut.target } else { &cut.source }.pins[0].cell());
    let region = brute.reach_past_wires(net, near, &brute.wires.keys().copied().collect());
    let drawn = editor.region(net, side).into_iter().flat_map(|run| run.cells());
    assert_eq!(drawn.chain(side.cells.iter().copied()).collect::<Cells>(), region, "seed {seed}");

    let around =
        |region: &Cells| region.iter().flat_map(|&c| brute.neighbours(net, c)).collect::<Cells>();
    let touched: Cells =
        around(&region).into_iter().filter(|cell| brute.wires.contains_key(cell)).collect();
    let expected = &around(&brute.reach_past_wires(net, far, &touched)) & &touched;
    assert_eq!(side.separator, Vec::from_iter(expected.clone()), "seed {seed}");
    assert_minimal(
        |cells| brute.reach_past_wires(net, near, cells).contains(&far),
        &side.separator,
        seed,
    );

    for other in problem.net_ids().filter(|&other| other != net && !editor.is_open(other)) {
        let pins = &problem.net(other).pins;
        let Some(first) = pins.first() else { continue };
        let reached = brute.reach_past_wires(other, first.cell(), &expected);
        let n = expected.iter().filter(|cell| brute.wires[cell] == other).count() as u32;
        let l = pins.iter().any(|pin| !reached.contains(&pin.cell()));
        let score = cut.score(&[other])[usize::from(!is_source)];
        assert_eq!((score.n, score.l), (n, l.into()), "seed {seed}, wire {other:?}");
        assert_eq!(
            side.touched.contains(&other),
            touched.iter().any(|cell| brute.wires[cell] == other)
        );
    }
}

#[test]
fn separators_and_scores_match_their_definitions() {
    let (mut walls, mut thick, mut fixed, mut several) = (0, 0, 0, 0);
    for seed in 0..2200 {
        let (problem, solution) =
            board(seed, if seed % 5 == 0 { Kind::Spaced } else { Kind::Varied });
        let brute = Brute::new(&problem, &solution);
        let mut engine = NativeEngine::new();
        let mut editor = Editor::load(&problem, &solution, &mut engine).unwrap();
        for net in editor.open_nets().into_iter().take(2) {
            let cuts = editor.analyse(net).unwrap().cuts;
            let pins = &problem.net(net).pins;
            let region =
                brute.reach_past_wires(net, pins[0].cell(), &brute.wires.keys().copied().collect());
            for pin in pins {
                let explained = cuts.iter().filter(|cut| cut.target.pins.contains(pin)).count();
                assert_eq!(explained, usize::from(!region.contains(&pin.cell())), "seed {seed}");
            }
            several += usize::from(cuts.len() > 1);
            for cut in &cuts {
                if let Some(wall) = &cut.fixed {
                    let far = cut.target.pins[0].cell();
                    assert!(
                        wall.cells.iter().all(|&cell| brute.is_fixed(net, cell)),
                        "seed {seed}"
                    );
                    let joins = |cells: &Cells| {
                        brute.reach(net, pins[0].cell(), |c| cells.contains(&c)).contains(&far)
                    };
                    assert_minimal(joins, &wall.cells, seed);
                    assert_eq!(
                        wall.cells.is_empty(),
                        wall.blocks.is_empty() && wall.pins.is_empty()
                    );
                    fixed += 1;
                    continue;
                }
                check_side(&problem, &brute, &editor, net, cut, &cut.source, seed);
                check_side(&problem, &brute, &editor, net, cut, &cut.target, seed);
                walls += 1;
                thick += usize::from(cut.source.separator != cut.target.separator);
            }
        }
    }
    assert!(
        walls > 2000 && thick > 500 && fixed > 100 && several > 100,
        "{walls} {thick} {fixed} {several}"
    );
}

#[test]
fn no_set_that_can_work_is_ruled_out() {
    let (mut workable, mut ruled_out, mut proofs, mut solvable, mut solved) = (0, 0, 0, 0, 0);
    for seed in 0..8000 {
        let (problem, solution) = board(seed, Kind::Tiny);
        let brute = Brute::new(&problem, &solution);
        let mut engine = NativeEngine::new();
        let mut editor = Editor::load(&problem, &solution, &mut engine).unwrap();
        let Some(&net) = editor.open_nets().first() else { continue };
        let analysis = editor.analyse(net).unwrap();
        let routed: Vec<NetId> = problem.net_ids().filter(|&net| !editor.is_open(net)).collect();
        let mut any_works = false;
        for mask in 1..1usize << routed.len() {
            let set: Vec<NetId> =
                (0..routed.len()).filter(|i| mask >> i & 1 == 1).map(|i| routed[i]).collect();
            let mut taken =
                brute.wires.iter().filter(|(_, net)| !set.contains(net)).map(|(&c, _)| c).collect();
            let works = brute.can_route(&[&[net], set.as_slice()].concat(), &mut taken);
            assert!(!works || analysis.admits(&set), "seed {seed}: {set:?} works");
            any_works |= works;
            workable += usize::from(works);
            ruled_out += usize::from(!analysis.admits(&set));
        }
        let ending = editor.plans(&analysis, &Unwatched).unwrap().ending;
        if ending != Ending::Limit {
            assert_eq!(ending == Ending::Found, any_works, "seed {seed}");
        }
        proofs += usize::from(ending == Ending::NoRoom);
        solvable += usize::from(any_works);
        solved += usize::from(ending == Ending::Found);
    }
    assert!(workable > 500 && ruled_out > 500 && proofs > 50, "{workable} {ruled_out} {proofs}");
    assert!(solved * 100 >= solvable * 99, "plans for {solved} of {solvable} boards that have one");
}
