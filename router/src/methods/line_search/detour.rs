//! Detour removal. A search wanders into concave obstacles; aimed at their mouth, it does not.

use super::search::{Search, straighten};
use crate::Cell;

/// Each sub-target costs a search, and a route through a maze has thousands.
const MOST_SUB_TARGETS: usize = 24;

/// A route from `sources` to the end of `route` that is no longer than it.
///
/// Walking back from the target, a sub-target lies wherever the distance from the one before
/// stops growing. The part up to each is searched afresh, and kept only if it is shorter.
pub(super) fn shorten(search: &mut Search, sources: &[Cell], mut route: Vec<Cell>) -> Vec<Cell> {
    // Cells from the latest sub-target to the end. They are settled.
    let mut settled = 1;
    for _ in 0..MOST_SUB_TARGETS {
        let reference = route.len().saturating_sub(settled);
        let distance = |place: usize| route[place].planar_distance(route[reference]);
        let Some(turn) = (1..reference).rev().find(|&place| distance(place - 1) < distance(place))
        else {
            break;
        };
        settled = route.len() - turn;
        let tail = &route[turn..];
        let vias = || tail.windows(2).filter(|pair| pair[0].layer != pair[1].layer);
        vias().for_each(|pair| search.bitmap.space_via(pair[0], true));
        let head = search.connect(sources, &tail[..1]);
        vias().for_each(|pair| search.bitmap.space_via(pair[0], false));
        if let Some(head) = head {
            let other = straighten(head.into_iter().chain(tail.iter().copied()), sources);
            if other.len() < route.len() {
                route = other;
            }
        }
    }
    route
}
