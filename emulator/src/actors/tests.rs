//! Tests that reach inside the machine: one PE alone, a cut link, and actors that fail.

use std::sync::Arc;
use std::time::Duration;

use wfm_mapping::{Mapping, PeId};
use wfm_router::engine::{Occupancy, Until, WaveEngine, WaveRules};
use wfm_router::{Cell, Direction, Size};

use super::control::ControlUnit;
use super::mail::{Mail, Token};
use super::pe::{Desk, Order, Pe};
use super::pulse::Pulse;
use super::rom::Rom;
use super::state::Wave;
use crate::addresses::Addresses;
use crate::wiring::Wiring;
use crate::{Description, Machine};

/// Unplugs the link between two PEs of a uniform array.
pub(super) fn without_link(mut rom: Rom, cut: Option<[PeId; 2]>) -> Rom {
    for [near, far] in cut.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
        for port in &mut rom.ports[near.index()] {
            port.take_if(|port| port.peer == far);
        }
    }
    rom
}

fn size(side: i64) -> Size {
    Size::new(side, side, 1).unwrap()
}

#[test]
fn one_pe_between_a_scripted_source_and_a_checker() {
    let array = Mapping::default().array(32, 32).unwrap();
    let addresses = Addresses::new(&array, size(32)).unwrap();
    let rom = Rom::new(Arc::new(Wiring::new(array)), Arc::new(addresses), 1);
    let at = |x, y| rom.locate(Cell::new(x, y, 0));
    // PE 9 owns (1, 1), (9, 1), (17, 1) and (25, 1). PE 8 is to its west and PE 1 to its north.
    let mut pe = Pe::new(PeId::new(9), &rom);
    pe.store(at(9, 1).1, Occupancy::Wire);
    pe.add_target(at(25, 1).1);

    let mut source = [Mail::new(0..64)];
    source[0].send::<2>(8, &[at(0, 1).1, at(8, 1).1, at(24, 1).1]);
    source[0].send::<2>(1, &[at(1, 0).1]);
    let (mut checker, wave) = (Mail::new(0..64), Wave::new(WaveRules::default(), 1));
    let channels = (&source[..], &mut checker);
    let load = pe.run::<2, false>((Order::Expand, &wave), &rom, channels, &mut Desk::default());

    assert_eq!((load.labelled, load.front), (2, 1));
    assert_eq!(checker.receive::<2>(9).collect::<Vec<_>>(), [at(1, 1).1]);
    assert_eq!(pe.take_contacts().collect::<Vec<_>>(), [at(25, 1).1]);
    assert_eq!((pe.label(at(9, 1).1), pe.label(at(17, 1).1)), (0, 0));
    for (heading, expected) in [(None, at(0, 1)), (Some(Direction::North), at(1, 0))] {
        let mut sent = Vec::new();
        let token = Token::encode(at(1, 1).1, heading);
        pe.pass_token(token, false, &rom, |_, peer, token| sent.push((peer, token.decode().0)));
        assert_eq!(sent, [expected]);
    }
}

#[test]
fn a_cut_link_changes_the_wave() {
    let path = |cut| {
        let pulse = Arc::new(Pulse::new(1));
        let mut unit = ControlUnit::new(Mapping::default(), Description::prototype(), pulse);
        unit.cut = cut;
        unit.load(size(16)).unwrap();
        let (from, to) = (Cell::new(0, 0, 0), Cell::new(5, 0, 0));
        unit.connect(&[from], &[to], WaveRules::default()).unwrap().unwrap().len()
    };
    assert_eq!(path(None), 6);
    assert_eq!(path(Some([PeId::new(2), PeId::new(3)])), 8);
}

/// The error of a wave, from every fourth cell, in which `fault` strikes.
fn failure(threads: usize, fault: fn(PeId, u64)) -> String {
    let mut machine = Machine::with_threads(Mapping::default(), Description::prototype(), threads);
    machine.pulse.fault.set(fault).unwrap();
    machine.load(size(256)).unwrap();
    let sources: Vec<_> = size(256).whole().cells().filter(|c| (c.x | c.y) % 4 == 0).collect();
    machine.seed(&sources, &[], WaveRules::default()).unwrap();
    let error = machine.expand(Until::Dead).unwrap_err();
    assert_eq!(machine.report().unwrap_err(), error);
    error.to_string()
}

#[test]
fn an_actor_that_panics_or_stalls_is_named() {
    for threads in [1, 2] {
        let panics = |pe: PeId, generation| assert!(pe.index() != 9 || generation != 2);
        assert_eq!(failure(threads, panics), "PE 9 panicked in generation 2");
        let stalls = |pe: PeId, generation| {
            if pe.index() == 9 && generation == 2 {
                std::thread::sleep(Duration::from_secs(600));
            }
        };
        assert_eq!(failure(threads, stalls), "PE 9 stalled in generation 2");
    }
}
