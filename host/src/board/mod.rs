//! A real circuit board, in words and in pictures.

pub(crate) mod picture;

use wfm_board::Rect;
use wfm_board::{Board, Open};
use wfm_router::NetId;
use wfm_router::internal::printable;

use crate::failure::{Failure, Result};

/// The net that the user called `name`.
pub(crate) fn net(board: &Board, name: &str) -> Result<NetId> {
    let names = board.nets().iter().map(|net| net.name.as_str());
    let remedy = "give its name as in the DSN file";
    board.find_net(name).ok_or_else(|| Failure::no_net(name, names, remedy))
}

/// The first missing connection of a net, in words.
pub(crate) fn gaps(board: &Board, open: &Open) -> String {
    let [from, to] = open.gaps[0].map(|pad| {
        let pad = &board.pads()[pad];
        format!("{} at {}", printable(&pad.name), board.place(pad.centre, None))
    });
    match open.gaps.len() - 1 {
        0 => format!("{from} is not joined to {to}"),
        more => format!("{from} is not joined to {to}, with {more} more missing"),
    }
}

/// Where the board lies, for a message about a place that is off it.
pub(crate) fn extent(board: &Board) -> String {
    let Rect { x0, y0, x1, y1 } = board.bounds();
    let [from, to] = [(x0, y0), (x1, y1)].map(|corner| board.place(corner.into(), None));
    format!("the board, which reaches from {from} to {to}")
}

/// How many connections the `open` nets lack.
pub(crate) fn missing(open: &[Open]) -> usize {
    open.iter().map(|open| open.gaps.len()).sum()
}
