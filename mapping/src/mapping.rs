//! A rule that gives each position to a PE, whatever the grid.

use std::fmt;

use std::sync::Arc;

use crate::{Array, Lattice, PeId};

/// A mapping cannot be made. The sentence says why, and what to do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct MappingError(String);

impl MappingError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Pattern {
    /// One PE for each site.
    Lattice(Lattice),
    /// An owner for each site of `period`. `columns` is how many PEs to draw in a row.
    Table { period: Lattice, owners: Arc<[PeId]>, columns: u32 },
    /// One PE for each position of whatever grid there is.
    Cell,
}

/// A rule that gives every grid position, with all its layers, to one PE.
///
/// It parses from any of its [`forms`](Self::forms), such as `torus:8x8`, and displays as that
/// name. The default is the prototype's `twisted:4,4,1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mapping {
    name: String,
    pattern: Pattern,
    tile: u32,
}

impl Mapping {
    pub(crate) fn new(name: String, pattern: Pattern) -> Self {
        Self { name, pattern, tile: 1 }
    }

    /// A table of `width`×`height` owners that repeats over the plane. `owner` takes x and y.
    /// PEs are renumbered from 0 without gaps, keeping their order.
    ///
    /// # Errors
    /// The table is empty or too large.
    pub fn from_fn(
        name: impl Into<String>,
        width: u32,
        height: u32,
        mut owner: impl FnMut(u32, u32) -> u32,
    ) -> Result<Self, MappingError> {
        let period = Lattice::new(width.into(), height.into(), 0)?;
        let given: Vec<u32> = (0..width * height).map(|i| owner(i % width, i / width)).collect();
        let mut used = given.clone();
        used.sort_unstable();
        used.dedup();
        let rank = |number: &u32| PeId::new(used.partition_point(|lower| lower < number));
        let columns = ((used.len() - 1).isqrt() + 1) as u32;
        let owners: Vec<PeId> = given.iter().map(rank).collect();
        let (period, owners) = as_lattice(period, &owners, used.len()).unwrap_or((period, owners));
        let pattern = Pattern::Table { period, owners: owners.into(), columns };
        Ok(Self::new(name.into(), pattern))
    }

    /// The same rule under another name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The same rule over patches of `tile`×`tile` positions, in place of any earlier tile.
    ///
    /// # Errors
    /// The tile is 0, or makes the period too large.
    pub fn tiled(self, tile: u32) -> Result<Self, MappingError> {
        if tile == 0 {
            return Err(MappingError::new("a tile is at least 1 cell a side"));
        }
        let tiled = Self { tile, ..self };
        tiled.periods(1, 1).map(|_| tiled)
    }

    /// The side of a patch.
    pub fn tile(&self) -> u32 {
        self.tile
    }

    /// Its lattice of patches, if it is a plain or twisted torus.
    pub fn lattice(&self) -> Option<Lattice> {
        match self.pattern {
            Pattern::Lattice(lattice) => Some(lattice),
            _ => None,
        }
    }

    /// The period in patches and in positions.
    fn periods(&self, width: u32, height: u32) -> Result<(Lattice, Lattice), MappingError> {
        let patches = |side: u32| u64::from(side.div_ceil(self.tile));
        let coarse = match self.pattern {
            Pattern::Lattice(period) | Pattern::Table { period, .. } => period,
            Pattern::Cell => Lattice::new(patches(width), patches(height), 0)?,
        };
        let scaled = |side: u32| u64::from(side) * u64::from(self.tile);
        let fine =
            Lattice::new(scaled(coarse.width()), scaled(coarse.height()), scaled(coarse.shift()))?;
        Ok((coarse, fine))
    }

    /// The array of PEs for a grid. Only that of `cell` depends on the grid.
    ///
    /// # Errors
    /// `cell` would need too many PEs.
    pub fn array(&self, width: u32, height: u32) -> Result<Array, MappingError> {
        let (coarse, fine) = self.periods(width, height)?;
        let owners = (0..fine.sites()).map(|site| {
            let (x, y) = fine.position(site);
            let patch = coarse.site(x / self.tile as i32, y / self.tile as i32);
            match &self.pattern {
                Pattern::Table { owners, .. } => owners[patch],
                Pattern::Lattice(_) | Pattern::Cell => PeId::new(patch),
            }
        });
        let columns = match self.pattern {
            Pattern::Table { columns, .. } => columns,
            Pattern::Lattice(_) | Pattern::Cell => coarse.width(),
        };
        Ok(Array::new(fine, owners.collect(), self.pattern != Pattern::Cell, columns))
    }
}

/// The one site of each of `pes` PEs, if the table is a lattice written out. It then gets the
/// lattice's transfer schedule, and so the same time.
fn as_lattice(table: Lattice, owners: &[PeId], pes: usize) -> Option<(Lattice, Vec<PeId>)> {
    let owner = |(x, y): (i32, i32)| owners[table.site(x, y)];
    let width = (1..=table.width() as i32).find(|&x| owner((x, 0)) == owners[0])?;
    let height = pes as i32 / width;
    let shift = (0..width).find(|&x| owner((x, height)) == owners[0])?;
    let lattice = Lattice::new(width as u64, height as u64, shift as u64).ok()?;
    let repeats = (0..table.sites()).map(|site| table.position(site)).all(|(x, y)| {
        owner((x + width, y)) == owner((x, y)) && owner((x + shift, y + height)) == owner((x, y))
    });
    repeats.then(|| (lattice, (0..pes).map(|site| owner(lattice.position(site))).collect()))
}

impl Default for Mapping {
    fn default() -> Self {
        "twisted:4,4,1".parse().expect("the prototype's mapping is valid")
    }
}

impl From<Lattice> for Mapping {
    fn from(lattice: Lattice) -> Self {
        Self::new(lattice.to_string(), Pattern::Lattice(lattice))
    }
}

impl fmt::Display for Mapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name)
    }
}
