//! Removing tracks and vias that lead nowhere.

use rustc_hash::FxHashSet;

use crate::copper::{Copper, Item, Thing, only};
use crate::{Board, Shape, Wiring};

pub(crate) fn remove(wiring: &mut Wiring, things: &[Thing]) {
    let things: FxHashSet<_> = things.iter().map(|&thing| Some(thing)).collect();
    let (mut tracks, mut vias) = ((0..).map(Thing::Track), (0..).map(Thing::Via));
    wiring.tracks.retain(|_| !things.contains(&tracks.next()));
    wiring.vias.retain(|_| !things.contains(&vias.next()));
}

/// Removes, among the `loose` things, tracks with a free end and vias that join fewer than two
/// layers. Returns whether there were any.
pub(crate) fn prune(
    board: &Board,
    wiring: &mut Wiring,
    loose: impl Fn(&Wiring, Thing) -> bool,
) -> bool {
    let copper = Copper::new(board, wiring);
    let mut doomed = FxHashSet::default();
    loop {
        let held = |probe: &Item, doomed: &FxHashSet<Thing>| {
            let on_plane = board.planes.iter().any(|plane| {
                (Some(plane.net) == probe.net && probe.layers.contains(plane.layer as i32))
                    && plane.shape.distance_to(probe.shape.points[0]) <= 0.0
            });
            on_plane || copper.touching(probe).any(|other| !doomed.contains(&other.thing))
        };
        let before = doomed.len();
        for (index, track) in wiring.tracks.iter().enumerate() {
            if loose(wiring, Thing::Track(index)) {
                let item = Item::of_track(index, track).swap_remove(0);
                let ends = track.ends().map(|end| Shape::disc(end, track.width / 2.0));
                if !ends.into_iter().all(|shape| held(&Item { shape, ..item.clone() }, &doomed)) {
                    doomed.insert(item.thing);
                }
            }
        }
        for (index, via) in wiring.vias.iter().enumerate() {
            if loose(wiring, Thing::Via(index)) {
                let item = Item::of_via(index, via, wiring);
                let joins =
                    |&layer: &usize| held(&Item { layers: only(layer), ..item.clone() }, &doomed);
                if item.layers(board).filter(joins).count() < 2 {
                    doomed.insert(item.thing);
                }
            }
        }
        if doomed.len() == before {
            remove(wiring, &Vec::from_iter(doomed));
            return before > 0;
        }
    }
}
