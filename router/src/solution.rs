//! Wiring: paths, and a whole board of them.

use serde::{Deserialize, Serialize};

use crate::{Cell, Net, NetId, Problem, ValueError};

/// A run of wire, kept as its corners. Consecutive corners differ in exactly one coordinate.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "Vec<Cell>")]
pub struct Path(Vec<Cell>);

impl Path {
    /// The path through `cells`, which may be its corners or every cell. Repeats and points
    /// inside a straight run are dropped.
    ///
    /// # Errors
    /// A sentence saying that there is no cell, or which two are not in line.
    pub fn new(cells: impl IntoIterator<Item = Cell>) -> Result<Self, ValueError> {
        let mut corners: Vec<Cell> = Vec::new();
        let mut heading = None;
        for cell in cells {
            match corners.last() {
                Some(&last) if last == cell => continue,
                Some(&last) => {
                    let direction = last.direction_to(cell).ok_or_else(|| {
                        format!("corners {last} and {cell} differ in more than one coordinate")
                    })?;
                    if heading.replace(direction) == Some(direction) {
                        corners.pop();
                    }
                }
                None => {}
            }
            corners.push(cell);
        }
        if corners.is_empty() { Err("a path has no corners".into()) } else { Ok(Self(corners)) }
    }

    /// The path along cells that a search produced, each in line with the one before.
    pub(crate) fn along(cells: &[Cell]) -> Self {
        Self::new(cells.iter().copied()).expect("a search yields a chain of cells")
    }

    /// Its ends and bends, at least one.
    pub fn corners(&self) -> &[Cell] {
        &self.0
    }

    /// Its straight runs, as pairs of corners.
    pub fn segments(&self) -> impl Iterator<Item = (Cell, Cell)> + '_ {
        self.0.windows(2).map(|pair| (pair[0], pair[1]))
    }

    /// Every cell, from the first corner to the last.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + '_ {
        std::iter::once(self.0[0]).chain(self.segments().flat_map(|(from, to)| {
            let [dx, dy, dl] = from.direction_to(to).map_or([0; 3], |heading| heading.offset());
            (1..=from.distance(to) as i32)
                .map(move |n| Cell::new(from.x + n * dx, from.y + n * dy, from.layer + n * dl))
        }))
    }

    /// Planar steps.
    pub fn length(&self) -> u64 {
        self.segments().map(|(from, to)| u64::from(from.planar_distance(to))).sum()
    }

    /// Planar steps and changes of layer.
    pub fn steps(&self) -> u64 {
        self.segments().map(|(from, to)| u64::from(from.distance(to))).sum()
    }
}

impl TryFrom<Vec<Cell>> for Path {
    type Error = ValueError;

    fn try_from(cells: Vec<Cell>) -> Result<Self, ValueError> {
        Self::new(cells)
    }
}

/// How much wire there is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Measure {
    /// Planar steps.
    pub length: u64,
    /// Steps between adjacent layers, except inside a through pin.
    pub vias: u64,
}

impl Measure {
    /// That of `paths`, as the wiring of `net`.
    pub fn of(net: &Net, paths: &[Path]) -> Self {
        let vias = net.vias(paths).map(|(_, steps)| u64::from(steps)).sum();
        Self { length: paths.iter().map(Path::length).sum(), vias }
    }
}

/// All wiring of a problem, old and new. It need be neither complete nor legal: see
/// [`check`](crate::check()).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Solution {
    paths: Vec<Vec<Path>>,
}

impl Solution {
    /// No wiring at all.
    pub fn empty(problem: &Problem) -> Self {
        Self { paths: vec![Vec::new(); problem.nets().len()] }
    }

    /// The wiring that the problem comes with.
    pub fn existing(problem: &Problem) -> Self {
        Self { paths: problem.nets().iter().map(|net| net.wires.clone()).collect() }
    }

    /// How many nets its problem has.
    pub fn nets(&self) -> usize {
        self.paths.len()
    }

    /// The wiring of one net.
    pub fn paths(&self, net: NetId) -> &[Path] {
        &self.paths[net.index()]
    }

    /// Gives a net other wiring, and returns what it had.
    pub fn replace(&mut self, net: NetId, paths: Vec<Path>) -> Vec<Path> {
        std::mem::replace(&mut self.paths[net.index()], paths)
    }

    /// Adds a path to a net.
    pub fn push(&mut self, net: NetId, path: Path) {
        self.paths[net.index()].push(path);
    }

    /// The length and vias of one net.
    pub fn measure_net(&self, problem: &Problem, net: NetId) -> Measure {
        Measure::of(problem.net(net), self.paths(net))
    }

    /// The length and vias of all nets.
    pub fn measure(&self, problem: &Problem) -> Measure {
        problem.net_ids().map(|net| self.measure_net(problem, net)).fold(
            Measure::default(),
            |sum, net| Measure { length: sum.length + net.length, vias: sum.vias + net.vias },
        )
    }
}
