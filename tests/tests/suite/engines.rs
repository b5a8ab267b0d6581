//! The machine, its replay and the native engine, against each other and the reference search.

use std::collections::HashMap;

use fastrand::Rng;
use wfm_emulator::{Aap1, Activity, Description, Machine, Phase, Replay, Report, Time, replay_all};
use wfm_mapping::{Lattice, Mapping};
use wfm_router::engine::{AtWire, InstructionSet, Occupancy, Until, WaveEngine, WaveRules};
use wfm_router::{Block, Cell, NativeEngine, Size};
use wfm_tests::reference;

pub(crate) fn any_mapping(rng: &mut Rng) -> Mapping {
    let (w, h) = (rng.u32(1..6), rng.u32(1..6));
    let mapping = match rng.u32(..6) {
        0 => Mapping::default(),
        1 => format!("mirror:{w}x{h}").parse().unwrap(),
        2 => "cell".parse().unwrap(),
        3 => Mapping::from_fn("table", w, h, |_, _| rng.u32(..9)).unwrap(),
        _ => {
            let lattices: Vec<_> = Lattice::all(rng.u32(1..=130)).collect();
            rng.choice(lattices).unwrap().into()
        }
    };
    mapping.tiled([1, 1, 2, 3][rng.usize(..4)]).unwrap()
}

fn any_size(rng: &mut Rng, side: i64) -> Size {
    Size::new(rng.i64(1..side), rng.i64(1..side), [1, 1, 2, 3, 5][rng.usize(..5)]).unwrap()
}

fn any_cells(rng: &mut Rng, size: Size, count: usize) -> Vec<Cell> {
    (0..count).map(|_| size.cell(rng.usize(..size.cells()))).collect()
}

fn any_block(rng: &mut Rng, size: Size) -> Block {
    let corners = any_cells(rng, size, 2);
    let narrow = Cell { x: (corners[0].x + rng.i32(0..3)).min(size.width() - 1), ..corners[1] };
    Block::new(corners[0], narrow)
}

fn any_rules(rng: &mut Rng) -> WaveRules {
    let at_wire = [AtWire::Stop, AtWire::Stop, AtWire::Touch, AtWire::Pass][rng.usize(..4)];
    let mut rules = WaveRules::default().with(at_wire);
    if rng.u8(..3) == 0 {
        rules.along_x = (0..5).filter(|_| rng.u8(..3) > 0).collect();
        rules.along_y = (0..5).filter(|_| rng.u8(..3) > 0).collect();
    }
    match rng.u8(..8) {
        0 => rules.reach = [2, 3, u32::MAX][rng.usize(..3)],
        1 => rules.free_vias = true,
        _ => {}
    }
    rules.guided = rng.u8(..8) == 0;
    rules
}

/// Gives `engine` every kind of command, and returns all of its answers.
pub(crate) fn exercise(engine: &mut dyn WaveEngine, seed: u64, side: i64) -> Vec<String> {
    let (rng, mut answers) = (&mut Rng::with_seed(seed), Vec::new());
    let mut note = |answer: &dyn std::fmt::Debug| answers.push(format!("{answer:?}"));
    let mut size = any_size(rng, side);
    engine.load(size).unwrap();
    for _ in 0..12 {
        if rng.u8(..12) == 0 {
            size = if rng.bool() { any_size(rng, side) } else { size };
            engine.load(size).unwrap();
        }
        let occupancy = [Occupancy::Free, Occupancy::Wire, Occupancy::Fixed][rng.usize(..3)];
        engine.set(&any_cells(rng, size, size.cells() / 14), occupancy).unwrap();
        engine.fill(any_block(rng, size), occupancy).unwrap();
        engine.permit_vias(any_block(rng, size), rng.u8(..3) == 0).unwrap();
        let counts = [rng.usize(1..4), rng.usize(..4)];
        let [sources, mut targets] = counts.map(|count| any_cells(rng, size, count));
        targets.extend(sources.first().filter(|_| rng.u8(..10) == 0));
        let rules = any_rules(rng);
        note(&engine.connect(&sources, &targets, rules));
        note(&engine.connect(&sources, &targets[..targets.len().min(1)], rules));
        note(&engine.flood(&sources, &targets, rules));

        engine.seed(&sources, &targets, rules).unwrap();
        for until in [Until::Next, Until::Contact, Until::Next, Until::Dead] {
            note(&engine.expand(until));
            let (contacts, asked) = (engine.contacts().unwrap(), any_cells(rng, size, 3));
            note(&(
                &contacts,
                engine.labels(&asked),
                engine.trace(asked[0]),
                (rules.reach == 1).then(|| engine.area(asked[1])),
            ));
            if rng.u8(..3) == 0 {
                engine.seed(&[&contacts, &asked[2..]].concat(), &[], rules).unwrap();
            }
        }
        if rng.bool() && rules.reach == 1 {
            engine.keep_as_guide().unwrap();
        }
        engine.clear().unwrap();
    }
    answers
}

#[test]
fn every_command_has_one_answer_on_every_engine_and_replay_has_the_actors_figures() {
    let rng = &mut Rng::with_seed(2);
    for seed in 0..300 {
        let mapping = any_mapping(rng);
        let expected = exercise(&mut NativeEngine::new(), seed, 30);
        let mut machine =
            Machine::with_threads(mapping.clone(), Description::prototype(), rng.usize(1..5));
        assert_eq!(exercise(&mut machine, seed, 30), expected, "seed {seed}, {mapping}");

        let mut replays = [Replay::new(mapping, Description::prototype())];
        replay_all(&mut replays, 1, |engine| exercise(engine, seed, 30)).unwrap();
        assert_eq!(replays[0].report(), machine.report().unwrap(), "seed {seed}");
    }
}

#[test]
fn every_instruction_set_has_the_answers_of_the_machine_across_many_tiles() {
    for seed in 1000..1080 {
        let machine = &mut Machine::new(Mapping::default(), Description::prototype());
        let expected = exercise(machine, seed, 90);
        for set in InstructionSet::available() {
            let engine = &mut NativeEngine::with_instructions(set).unwrap();
            assert_eq!(exercise(engine, seed, 90), expected, "seed {seed}, {set:?}");
        }
    }
}

#[test]
fn the_aap1_has_the_same_answers_folded_or_not() {
    for (seed, side) in (0..120).map(|seed| (seed, 30)).chain([(0, 140), (1, 140), (5, 330)]) {
        let expected = exercise(&mut NativeEngine::new(), seed, side);
        let answers = exercise(&mut Aap1::new(), seed, side);
        answers
            .iter()
            .zip(&expected)
            .for_each(|(is, should)| assert_eq!(is, should, "seed {seed}"));
    }
}

#[test]
fn paths_follow_the_documented_tie_rule() {
    let rng = &mut Rng::with_seed(3);
    for round in 0..150 {
        let size = any_size(rng, if round % 10 == 0 { 200 } else { 50 });
        let blocked = any_cells(rng, size, size.cells() * (round % 7) / 10);
        let ends = any_cells(rng, size, 3);
        let (sources, target) = (&ends[..2], ends[2]);
        let mut engine = NativeEngine::new();
        engine.load(size).and_then(|()| engine.set(&blocked, Occupancy::Wire)).unwrap();
        let found = engine.connect(sources, &[target], WaveRules::default()).unwrap();

        let blocked: std::collections::HashSet<Cell> = blocked.into_iter().collect();
        let fronts = reference::fronts(size, sources, |c| c == target || !blocked.contains(&c));
        let distances: HashMap<Cell, usize> = fronts
            .iter()
            .zip(0..)
            .flat_map(|(front, d)| front.iter().map(move |&c| (c, d)))
            .collect();
        let expected = distances.get(&target).filter(|&&d| d > 0).map(|&distance| {
            let (mut path, mut heading) = (vec![target], None);
            for before in (0..distance).rev() {
                let beside = reference::neighbours(path[path.len() - 1]);
                let fits = |&way: &usize| distances.get(&beside[way]) == Some(&before);
                heading = heading.into_iter().chain(0..6).find(fits);
                path.push(beside[heading.unwrap()]);
            }
            path
        });
        assert_eq!(found, expected, "round {round}");
    }
}

/// A wave whose front is large enough for the PEs to be shared among threads.
fn wide_wave(mapping: &Mapping, threads: usize) -> (Vec<Cell>, Report) {
    let (rng, size) = (&mut Rng::with_seed(4), Size::new(300, 200, 2).unwrap());
    let mut machine = Machine::with_threads(mapping.clone(), Description::prototype(), threads);
    machine
        .load(size)
        .and_then(|()| machine.set(&any_cells(rng, size, 900), Occupancy::Wire))
        .unwrap();
    let rules = WaveRules::default().with(AtWire::Touch);
    (machine.flood(&any_cells(rng, size, 4000), &[], rules).unwrap(), machine.report().unwrap())
}

#[test]
fn figures_are_identical_at_any_thread_count() {
    let rng = &mut Rng::with_seed(5);
    for mapping in (0..8).map(|_| any_mapping(rng)) {
        let alone = wide_wave(&mapping, 1);
        assert!(alone.1.cells_labelled > 100_000);
        for threads in [2, 3, 7] {
            assert!(wide_wave(&mapping, threads) == alone, "{mapping} on {threads} threads");
        }
    }
}

#[test]
fn the_timeline_adds_up_to_the_report_and_no_pe_does_two_things_at_once() {
    let rng = &mut Rng::with_seed(6);
    for seed in 0..25 {
        let mapping = any_mapping(rng);
        if mapping.to_string() == "cell" {
            continue; // Its PEs come and go with the size of the grid.
        }
        let mut machine = Machine::new(mapping.clone(), Description::prototype()).recording();
        exercise(&mut machine, seed, 16);
        let report = machine.report().unwrap();
        let mut busy = vec![[Time::ZERO; 3]; report.pes];
        let (mut free_at, mut now, mut steps) = (vec![Time::ZERO; report.pes], Time::ZERO, 0);
        let mut replay = Replay::new(mapping, Description::prototype());
        let recording = machine.take_recording().unwrap();
        let played = replay.observe(&recording, |step| {
            assert_eq!(step.start, now);
            (now, steps) = (now + step.duration, steps + u64::from(step.phase == Phase::Label));
            for slice in &step.slices {
                for pe in slice.pe.map_or(0..report.pes, |pe| pe.index()..pe.index() + 1) {
                    assert!(free_at[pe] <= slice.start && slice.start + slice.duration <= now);
                    free_at[pe] = slice.start + slice.duration;
                    let kind = [Activity::Compute, Activity::Bus]
                        .iter()
                        .position(|&a| a == slice.activity);
                    busy[pe][kind.unwrap_or(2)] += slice.duration;
                }
            }
        });
        played.unwrap();
        assert_eq!((now, steps, &replay.report()), (report.time, report.generations, &report));
        for (load, busy) in report.per_pe.iter().zip(busy) {
            assert_eq!([load.split.compute, load.split.bus, load.split.link], busy);
            assert_eq!(load.split.active() + load.split.idle(), report.time);
        }
    }
}

/// From the middle of 3×3 cells on as many PEs, to a side, with only the published costs.
#[test]
fn the_time_of_a_tiny_wave_is_what_the_cost_model_says() {
    let mut description: Description = "ideal".parse().unwrap();
    for (key, value) in [("label_us", 0.0), ("link_byte_us", 85.0), ("bus_word_us", 650.0)] {
        description.set(key, value).unwrap();
    }
    let mut machine = Machine::new("cell".parse().unwrap(), description);
    machine.load(Size::new(3, 3, 1).unwrap()).unwrap();
    machine.connect(&[Cell::new(1, 1, 0)], &[Cell::new(2, 1, 0)], WaveRules::default()).unwrap();
    let report = machine.report().unwrap();
    let micros = |phase| report.phases.of(phase).nanos() / 1000;
    // A command and a status word, and one address of two bytes to each side in turn.
    assert_eq!(micros(Phase::Label), 2 * 650 + 4 * 2 * 85);
    // Read one contact; name it; two cells report, and one token of three bytes passes.
    assert_eq!(micros(Phase::Trace), (3 + 2 + 2) * 650 + 3 * 85);
    assert_eq!((report.link_bytes, report.generations, report.cells_labelled), (11, 1, 4));
}
