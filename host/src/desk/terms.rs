//! A design, with the names and units in which its user knows it.

use std::collections::HashMap;
use std::path::Path;
use std::sync::OnceLock;

use wfm_board::Board;
use wfm_router::internal::quoted;
use wfm_router::{NetId, Problem, format};

use super::{Amount, Point, Wiring};
use crate::args;
use crate::context::Context;
use crate::design::Design;

use crate::failure::{Failure, Result};
use crate::report::text::{count, counted, list};
use crate::session::as_word;

pub(crate) struct Terms {
    /// The name of its file.
    pub(crate) file: String,
    pub(crate) design: Design,
    by_name: OnceLock<HashMap<String, NetId>>,
}

impl Terms {
    pub(crate) fn new(file: String, design: Design) -> Self {
        Self { file, design, by_name: OnceLock::new() }
    }

    /// A design in any format, and its wiring: that in `solution`, or else its own.
    pub(crate) fn read(
        cx: &Context,
        path: &Path,
        solution: Option<&Path>,
    ) -> Result<(Self, Wiring)> {
        Self::from_text(cx, path, &cx.read_text(path)?, solution)
    }

    /// The same for a design that has been read already. `path` only names it.
    pub(crate) fn from_text(
        cx: &Context,
        path: &Path,
        text: &str,
        solution: Option<&Path>,
    ) -> Result<(Self, Wiring)> {
        let file = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let design = cx.parse_design(path, text)?;
        let wiring = match &design {
            Design::Grid(problem) => Wiring::Grid(cx.read_wiring(solution, problem)?),
            Design::Board(board) => Wiring::Board(cx.read_session(solution, board)?),
        };
        Ok((Self::new(file, design), wiring))
    }

    pub(crate) fn grid(&self) -> Option<&Problem> {
        if let Design::Grid(problem) = &self.design { Some(problem) } else { None }
    }

    pub(crate) fn board(&self) -> Option<&Board> {
        if let Design::Board(board) = &self.design { Some(board) } else { None }
    }

    /// The wiring that it comes with.
    pub(crate) fn own_wiring(&self) -> Wiring {
        match &self.design {
            Design::Grid(problem) => Wiring::Grid(wfm_router::Solution::existing(problem)),
            Design::Board(board) => Wiring::Board(board.wiring().clone()),
        }
    }

    /// The text of a solution file: JSON for a grid, and SES for a board.
    pub(crate) fn write(&self, wiring: &Wiring) -> Result<String> {
        match (&self.design, wiring) {
            (Design::Grid(problem), Wiring::Grid(wiring)) => {
                Ok(format::write_solution(problem, wiring))
            }
            (Design::Board(board), Wiring::Board(wiring)) => {
                Ok(wfm_board::write_ses(board, wiring))
            }
            _ => Err(super::other_kind()),
        }
    }

    /// A name for that file which is safe on any system.
    pub(crate) fn solution_file(&self) -> String {
        let stem = Path::new(&self.file).file_stem().unwrap_or_default().to_string_lossy();
        stem.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_")
            + self.board().map_or(".json", |_| ".ses")
    }

    pub(crate) fn net_count(&self) -> usize {
        match &self.design {
            Design::Grid(problem) => problem.nets().len(),
            Design::Board(board) => board.nets().len(),
        }
    }

    pub(crate) fn net_ids(&self) -> impl Iterator<Item = NetId> + use<> {
        (0..self.net_count()).map(NetId::new)
    }

    /// A net's name as it is, for JSON.
    pub(crate) fn name(&self, net: NetId) -> &str {
        match &self.design {
            Design::Grid(problem) => &problem.net(net).name,
            Design::Board(board) => &board.nets()[net.index()].name,
        }
    }

    pub(crate) fn names(&self, nets: &[NetId]) -> Vec<&str> {
        nets.iter().map(|&net| self.name(net)).collect()
    }

    /// The number of its pins or pads.
    pub(crate) fn pins(&self, net: NetId) -> usize {
        match &self.design {
            Design::Grid(problem) => problem.net(net).pins.len(),
            Design::Board(board) => board.nets()[net.index()].pads.len(),
        }
    }

    /// The net that the user called `name`.
    pub(crate) fn find(&self, name: &str) -> Result<NetId> {
        let index = || self.net_ids().map(|net| (self.name(net).into(), net)).collect();
        self.by_name.get_or_init(index).get(name).copied().ok_or_else(|| {
            let names = || self.net_ids().map(|net| self.name(net));
            let otherwise = match self.net_count() {
                0 => "the problem has none".into(),
                _ => format!("the problem has {}", list(names().map(as_word))),
            };
            Failure::no_net(name, names(), &otherwise)
        })
    }

    /// A net's name in a sentence, where a bare number would be taken for a count.
    pub(crate) fn net(&self, net: NetId) -> String {
        match self.name(net) {
            name if name.starts_with(|c: char| c.is_ascii_digit())
                && name.parse::<f64>().is_ok() =>
            {
                format!("\"{name}\"")
            }
            name => as_word(name),
        }
    }

    pub(crate) fn nets(&self, nets: &[NetId]) -> String {
        list(nets.iter().map(|&net| self.net(net)))
    }

    pub(crate) fn layers(&self) -> Vec<String> {
        match &self.design {
            Design::Grid(problem) => {
                (0..problem.size().layers()).map(|layer| format!("Layer {layer}")).collect()
            }
            Design::Board(board) => board.layers().iter().map(|layer| layer.name.clone()).collect(),
        }
    }

    pub(crate) fn place(&self, point: Point) -> String {
        self.board().map_or_else(
            || point.pin().to_string(),
            |board| {
                let (at, layer) = point.waypoint(board);
                board.place(at, layer)
            },
        )
    }

    pub(crate) fn amount(&self, Amount { length, vias }: Amount) -> String {
        let vias = counted(vias.unsigned_abs(), "via");
        match self.design {
            Design::Grid(_) => format!("length {}, {vias}", count(length as u64)),
            Design::Board(_) => format!("{length:.1} mm, {vias}"),
        }
    }

    /// A change in length and vias.
    pub(crate) fn growth(&self, Amount { length, vias }: Amount) -> String {
        let length =
            self.board().map_or(format!("{:+}", length as i64), |_| format!("{length:+.1} mm"));
        let vias = if self.layers().len() > 1 { format!(", vias {vias:+}") } else { String::new() };
        format!("length {length}{vias}").replace('-', "−")
    }

    /// A point as the user types it. A board's layer may be named.
    pub(crate) fn point(&self, text: &str) -> std::result::Result<Point, String> {
        let Some(board) = self.board() else { return args::point(text).map(Point::from) };
        let mut parts = text.splitn(3, ',');
        let mut number = || parts.next()?.parse::<f64>().ok().filter(|number| number.is_finite());
        let (x, y) = number().zip(number()).ok_or_else(|| {
            format!("{} is no point; write X,Y or X,Y,LAYER in millimetres", quoted(text))
        })?;
        let layer = parts.next().map(|name| board.find_layer(name).map(|layer| layer as i32));
        Ok(Point { x, y, layer: layer.transpose()? })
    }

    /// Refuses a point that is off the grid or the board.
    pub(crate) fn within(&self, point: Point) -> Result<Point> {
        let board = match &self.design {
            Design::Grid(problem) => {
                return args::on_grid("the point", point.pin(), problem.size()).map(|()| point);
            }
            Design::Board(board) => board,
        };
        if point.layer.is_some_and(|layer| layer as usize >= board.layers().len()) {
            return Err(
                format!("the board has no such layer; it has {}", list(self.layers())).into()
            );
        }
        let inside = board.bounds().inflate(0.01, 0.01).contains(point.waypoint(board).0);
        let off =
            || format!("the point {} is off {}", self.place(point), crate::board::extent(board));
        inside.then_some(point).ok_or_else(|| off().into())
    }
}
