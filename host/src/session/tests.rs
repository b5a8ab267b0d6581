use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use wfm_router::generate::Recipe;
use wfm_router::{NativeEngine, NetId, Size, Solution, Unwatched, Watch, check, format};

use super::{Command, Session};
use crate::context::Context;
use crate::desk::{Terms, Wiring};

const NETS: usize = 9;

/// The wiring, the locked nets and the open ones.
type Board = (Solution, Vec<NetId>, Vec<NetId>);

fn crowded(seed: u64, engine: &mut NativeEngine) -> Session {
    let size = Size::new(12, 12, 1 + seed as i64 % 2).unwrap();
    let problem = Recipe::Planted { size, nets: NETS }.generate(seed).unwrap().problem;
    let text = format::write_problem(&problem);
    let (terms, wiring) =
        Terms::from_text(&Context::default(), "test".as_ref(), &text, None).unwrap();
    Session::start(Arc::new(terms), &wiring, engine).unwrap()
}

fn board(session: &mut Session, engine: &mut NativeEngine) -> Board {
    session.edit(engine, |desk, _| {
        let locked = (0..NETS).map(NetId::new).filter(|&net| desk.is_locked(net)).collect();
        let Wiring::Grid(solution) = desk.wiring() else { panic!("it is a grid") };
        (solution, locked, desk.open_nets())
    })
}

fn any_command(rng: &mut Rng, terms: &Terms) -> Command {
    let [a, b] = [(); 2].map(|()| format!("n{}", rng.usize(1..=NETS)));
    let [p, q] = [(); 2].map(|()| format!("{},{}", rng.u8(..12), rng.u8(..12)));
    let lines = [
        format!("rip {a} {b}"),
        format!("route {a}"),
        format!("route {a} through {p} {q}"),
        format!("route {a} through {p}"),
        format!("fix {a}"),
        format!("fix {a} moving {b}"),
        format!("score {a} {b}"),
        format!("lock {a}"),
        format!("unlock {a} {b}"),
        format!("show {a}"),
        rng.choice(["lee", "auto"]).unwrap().into(),
        "undo".into(),
        "redo".into(),
    ];
    let command = Command::parse(&rng.choice(lines).unwrap(), terms).unwrap().unwrap();
    serde_json::from_value(serde_json::to_value(command).unwrap()).unwrap()
}

#[test]
fn any_commands_keep_the_board_legal_and_can_be_undone_and_redone() {
    let mut changes = 0;
    for seed in 0..16 {
        let (rng, engine) = (&mut Rng::with_seed(seed), &mut NativeEngine::new());
        let mut session = crowded(seed, engine);
        let (mut past, mut future) = (Vec::new(), Vec::new());
        for _ in 0..30 {
            let (before, revision) = (board(&mut session, engine), session.revision());
            let command = any_command(rng, &session.terms);
            let answer = session.execute(engine, &command, &Unwatched);
            let after = board(&mut session, engine);
            let verdict = check(session.terms.grid().unwrap(), &after.0);
            assert!(verdict.is_legal() && verdict.open == after.2, "seed {seed}: {command:?}");
            if answer.is_err() || session.revision() == revision {
                assert_eq!(after, before, "seed {seed}: {command:?}");
                continue;
            }
            if matches!(command, Command::Fix { .. } | Command::Auto) {
                assert!(
                    after.2.len() < before.2.len()
                        && after.2.iter().all(|net| before.2.contains(net))
                );
            }
            match command {
                Command::Undo => {
                    assert_eq!(past.pop(), Some(after), "seed {seed}");
                    future.push(before);
                }
                Command::Redo => {
                    assert_eq!(future.pop(), Some(after), "seed {seed}");
                    past.push(before);
                }
                _ => {
                    let stays = |&net: &NetId| after.0.paths(net).starts_with(before.0.paths(net));
                    assert!(
                        before.1.iter().all(stays),
                        "seed {seed}: {command:?} moved a locked wire"
                    );
                    future.clear();
                    past.push(before);
                    changes += 1;
                }
            }
        }
        while let Some(earlier) = past.pop() {
            session.execute(engine, &Command::Undo, &Unwatched).unwrap();
            assert_eq!(board(&mut session, engine), earlier, "seed {seed}");
        }
        assert!(session.execute(engine, &Command::Undo, &Unwatched).is_err());
    }
    assert!(changes > 120, "{changes}");
}

/// Stops at the given poll.
struct Fuse(AtomicUsize);

impl Watch for Fuse {
    fn should_stop(&self) -> bool {
        self.0
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1))
            .is_err()
    }
}

#[test]
fn a_command_stopped_at_any_moment_changes_nothing() {
    let engine = &mut NativeEngine::new();
    let mut session = crowded(2, engine);
    let before = board(&mut session, engine);
    let mut polls = 0;
    while let Err(refusal) = session.execute(engine, &Command::Auto, &Fuse(polls.into())) {
        assert!(refusal.unmet);
        assert_eq!(board(&mut session, engine), before);
        polls += 1;
    }
    let other = &mut NativeEngine::new();
    let mut undisturbed = crowded(2, other);
    undisturbed.execute(other, &Command::Auto, &Unwatched).unwrap();
    assert!(polls > 2 * NETS, "{polls}");
    assert_eq!(board(&mut session, engine), board(&mut undisturbed, other));
}
