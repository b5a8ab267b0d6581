//! The PEs of a mapping: what each owns, and whom it must talk to.

use std::fmt;
use std::ops::RangeInclusive;

use serde::Serialize;

use crate::Lattice;

/// A processing element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct PeId(u32);

impl PeId {
    /// The PE at `index`, counting from 0.
    pub const fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its number.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for PeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One side of a grid position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// x − 1.
    West,
    /// x + 1.
    East,
    /// y − 1.
    North,
    /// y + 1.
    South,
}

impl Side {
    /// All four. `side as usize` indexes this array.
    pub const ALL: [Self; 4] = [Self::West, Self::East, Self::North, Self::South];

    /// The change in x and y.
    pub const fn offset(self) -> (i32, i32) {
        [(-1, 0), (1, 0), (0, -1), (0, 1)][self as usize]
    }
}

/// An array of PEs: a [period](Self::period) of sites, each with its owner.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Array {
    period: Lattice,
    owners: Vec<PeId>,
    /// The sites of PE `p` are `sites[starts[p]..starts[p + 1]]`.
    sites: Vec<u32>,
    starts: Vec<u32>,
    wraps: bool,
    two_colour: bool,
    columns: u32,
}

impl Array {
    /// `owners` has an entry for each site, and uses every number below its highest.
    pub(crate) fn new(period: Lattice, owners: Vec<PeId>, wraps: bool, columns: u32) -> Self {
        let mut sites: Vec<u32> = (0..owners.len() as u32).collect();
        sites.sort_by_key(|&site| owners[site as usize]);
        let mut starts = vec![0];
        for group in sites.chunk_by(|&a, &b| owners[a as usize] == owners[b as usize]) {
            starts.push(starts[starts.len() - 1] + group.len() as u32);
        }
        let mut array = Self { period, owners, sites, starts, wraps, two_colour: false, columns };
        array.two_colour = (period.two_colour() || !wraps)
            && (0..period.sites()).all(|site| {
                array.site_colour(site) == array.site_colour(array.first_site(array.owners[site]))
            });
        array
    }

    /// How many PEs there are.
    pub fn pes(&self) -> usize {
        self.starts.len() - 1
    }

    /// Every PE.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = PeId> + use<> {
        (0..self.pes()).map(PeId::new)
    }

    /// The lattice by which the owners repeat.
    pub fn period(&self) -> Lattice {
        self.period
    }

    /// Whether the period repeats. Under `cell` it covers the grid once, and its edges have no
    /// links.
    pub fn wraps(&self) -> bool {
        self.wraps
    }

    /// The columns and rows in which to draw the PEs, row by row. The last row may be short.
    pub fn shape(&self) -> (usize, usize) {
        (self.columns as usize, self.pes().div_ceil(self.columns as usize))
    }

    /// The owner of a position.
    pub fn owner(&self, x: i32, y: i32) -> PeId {
        self.owners[self.period.site(x, y)]
    }

    /// The owner of each site of the period.
    pub fn owners(&self) -> &[PeId] {
        &self.owners
    }

    /// The sites that `pe` owns, in rising order. Under a lattice it is the one of its own number.
    pub fn sites(&self, pe: PeId) -> impl ExactSizeIterator<Item = usize> + '_ {
        let range = self.starts[pe.index()] as usize..self.starts[pe.index() + 1] as usize;
        self.sites[range].iter().map(|&site| site as usize)
    }

    fn first_site(&self, pe: PeId) -> usize {
        self.sites[self.starts[pe.index()] as usize] as usize
    }

    /// The site next to `site`, unless that is past the edge of an array that does not wrap.
    pub fn beside(&self, site: usize, side: Side) -> Option<usize> {
        let ((x, y), (dx, dy)) = (self.period.position(site), side.offset());
        let inside =
            ((x + dx) as u32) < self.period.width() && ((y + dy) as u32) < self.period.height();
        (self.wraps || inside).then(|| self.period.site(x + dx, y + dy))
    }

    /// The positions of a rectangle that `pe` owns, found from its ID alone.
    pub fn positions(
        &self,
        pe: PeId,
        xs: RangeInclusive<i32>,
        ys: RangeInclusive<i32>,
    ) -> impl Iterator<Item = (i32, i32)> + '_ {
        let width = self.period.width() as i32;
        self.runs(pe, xs, ys)
            .flat_map(move |(x, y, count)| (0..count as i32).map(move |n| (x + n * width, y)))
    }

    /// The same positions as runs `(x, y, count)` along a row, one period's width apart.
    pub fn runs(
        &self,
        pe: PeId,
        xs: RangeInclusive<i32>,
        ys: RangeInclusive<i32>,
    ) -> impl Iterator<Item = (i32, i32, usize)> + '_ {
        let (width, height) = (self.period.width() as i32, self.period.height() as i32);
        let ((left, right), (top, bottom)) = (xs.into_inner(), ys.into_inner());
        self.sites(pe).flat_map(move |site| {
            let (column, row) = self.period.position(site);
            let rows = (top + (row - top).rem_euclid(height)..=bottom).step_by(height as usize);
            rows.filter_map(move |y| {
                let at_left = self.period.position(self.period.site(left, y)).0;
                let first = left + (column - at_left).rem_euclid(width);
                (first <= right).then(|| (first, y, ((right - first) / width) as usize + 1))
            })
        })
    }

    /// The other PEs that `pe` needs a link to, in rising order.
    pub fn neighbours(&self, pe: PeId) -> Vec<PeId> {
        let beside = |site| Side::ALL.into_iter().filter_map(move |side| self.beside(site, side));
        let mut others: Vec<PeId> =
            self.sites(pe).flat_map(beside).map(|site| self.owners[site]).collect();
        others.retain(|&other| other != pe);
        others.sort_unstable();
        others.dedup();
        others
    }

    /// The most links that any PE needs. The prototype's have four.
    pub fn degree(&self) -> usize {
        self.ids().map(|pe| self.neighbours(pe).len()).max().unwrap_or(0)
    }

    /// Whether each PE owns one colour of the checkerboard, so that the PEs form two groups and
    /// every transfer runs from one to the other.
    pub fn two_colour(&self) -> bool {
        self.two_colour
    }

    /// The group of `pe`, 0 or 1. Without two colours all are in group 0.
    pub fn group(&self, pe: PeId) -> usize {
        if self.two_colour { self.site_colour(self.first_site(pe)) } else { 0 }
    }

    fn site_colour(&self, site: usize) -> usize {
        let (x, y) = self.period.position(site);
        (x + y) as usize % 2
    }
}
