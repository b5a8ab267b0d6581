//! A problem, with the names and units in which its user knows it.

use std::path::Path;

use wfm_router::input::{nearest, quoted};
use wfm_router::{Measure, NetId, Pin, Problem, Solution, format};

use super::words::list;
use crate::args;
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::report::text::{count, counted};
use crate::session::as_word;

pub(crate) struct Terms {
    /// The name of its file.
    pub(crate) file: String,
    pub(crate) problem: Problem,
}

impl Terms {
    /// A problem in any format, and its legal wiring: that in `solution`, or else its own.
    pub(crate) fn read(
        cx: &Context,
        path: &Path,
        solution: Option<&Path>,
    ) -> Result<(Self, Solution)> {
        Self::from_text(cx, path, &cx.read_text(path)?, solution)
    }

    /// The same for a problem that has been read already. `path` only names it.
    pub(crate) fn from_text(
        cx: &Context,
        path: &Path,
        text: &str,
        solution: Option<&Path>,
    ) -> Result<(Self, Solution)> {
        let file = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let problem = format::read_problem(text).map_err(|error| Failure::in_file(path, &error))?;
        let wiring = cx.read_wiring(solution, &problem)?;
        Ok((Self { file, problem }, wiring))
    }

    /// The text of a solution file.
    pub(crate) fn write(&self, wiring: &Solution) -> String {
        format::write_solution(&self.problem, wiring)
    }

    /// A name for that file which is safe on any system.
    pub(crate) fn solution_file(&self) -> String {
        let stem = Path::new(&self.file).file_stem().unwrap_or_default().to_string_lossy();
        stem.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_") + ".json"
    }

    /// The net that the user called `name`.
    pub(crate) fn find(&self, name: &str) -> Result<NetId> {
        self.problem.find_net(name).ok_or_else(|| {
            let names = || self.problem.nets().iter().map(|net| net.name.as_str());
            let remedy = match nearest(name, names()) {
                Some(close) => format!("did you mean {}?", quoted(close)),
                None if self.problem.nets().is_empty() => "the problem has none".into(),
                None => format!("the problem has {}", list(names().map(as_word))),
            };
            Failure::new(format_args!("there is no net {}; {remedy}", quoted(name)))
        })
    }

    /// A net's name as it is, for JSON.
    pub(crate) fn name(&self, net: NetId) -> &str {
        &self.problem.net(net).name
    }

    pub(crate) fn names(&self, nets: &[NetId]) -> Vec<&str> {
        nets.iter().map(|&net| self.name(net)).collect()
    }

    /// A net's name in a sentence, where a bare number would be taken for a count.
    pub(crate) fn net(&self, net: NetId) -> String {
        match self.name(net) {
            name if name.parse::<f64>().is_ok_and(f64::is_finite) => format!("\"{name}\""),
            name => as_word(name),
        }
    }

    pub(crate) fn nets(&self, nets: &[NetId]) -> String {
        list(nets.iter().map(|&net| self.net(net)))
    }

    pub(crate) fn pin(&self, _net: NetId, pin: Pin) -> String {
        format!("pin {}", self.place(pin))
    }

    pub(crate) fn place(&self, point: Pin) -> String {
        point.to_string()
    }

    pub(crate) fn block(&self, index: usize) -> String {
        let block = self.problem.blocks()[index];
        let [low, high] = [block.low(), block.high()].map(|cell| Pin::through(cell.x, cell.y));
        if low == high {
            format!("the block at {low}")
        } else {
            format!("the block from {low} to {high}")
        }
    }

    pub(crate) fn layer(&self, layer: i32) -> String {
        format!("Layer {layer}")
    }

    pub(crate) fn abscissa(&self, x: i32) -> String {
        x.to_string()
    }

    pub(crate) fn ordinate(&self, y: i32) -> String {
        y.to_string()
    }

    pub(crate) fn measure(&self, measure: Measure) -> String {
        format!("length {}, {}", count(measure.length), counted(measure.vias, "via"))
    }

    /// A change in length and vias.
    pub(crate) fn growth(&self, length: i64, vias: i64) -> String {
        let vias = if self.problem.size().layers() > 1 {
            format!(", vias {vias:+}")
        } else {
            String::new()
        };
        format!("length {length:+}{vias}").replace('-', "−")
    }

    /// A point that the user typed, on the grid.
    pub(crate) fn point(&self, text: &str) -> std::result::Result<Pin, String> {
        let point = args::point(text)?;
        args::on_grid("the point", point, self.problem.size())
            .map_err(|failure| failure.to_string())?;
        Ok(point)
    }
}
