//! The mapping lab: which mapping is best for a workload, and why.

mod anneal;
pub(crate) mod families;
pub(crate) mod rank;
pub(crate) mod search;

use wfm_mapping::{Array, Mapping};

/// A rectangular table of PE numbers that repeats over the plane.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Owners {
    width: u32,
    /// Row by row. Every number below the highest occurs.
    owners: Vec<u32>,
}

impl Owners {
    /// The sides of the smallest rectangle by which `array` repeats.
    fn extent(array: &Array) -> (u32, u64) {
        let period = array.period();
        let bands = (1..=u64::from(period.width())).find(|bands| {
            (bands * u64::from(period.shift())).is_multiple_of(period.width().into())
        });
        (period.width(), u64::from(period.height()) * bands.unwrap_or(1))
    }

    /// `array` written out over its smallest rectangle, doubled until that has `least` sites.
    fn of(array: &Array, least: u64) -> Self {
        let (width, height) = Self::extent(array);
        let (mut width, mut height) = (width, height as u32);
        while u64::from(width) * u64::from(height) < least {
            *if width <= height { &mut width } else { &mut height } *= 2;
        }
        let owner =
            |site: u32| array.owner((site % width) as i32, (site / width) as i32).index() as u32;
        Self { width, owners: (0..width * height).map(owner).collect() }
    }

    fn height(&self) -> u32 {
        self.owners.len() as u32 / self.width
    }

    fn site(&self, x: u32, y: u32) -> usize {
        (y % self.height() * self.width + x % self.width) as usize
    }

    fn mapping(&self, name: &str) -> Mapping {
        Mapping::from_fn(name, self.width, self.height(), |x, y| self.owners[self.site(x, y)])
            .expect("the search keeps its tables far below the limit")
    }

    /// The file that `table:` reads.
    pub(crate) fn to_csv(&self) -> String {
        let line =
            |row: &[u32]| row.iter().map(u32::to_string).collect::<Vec<_>>().join(",") + "\n";
        self.owners.chunks(self.width as usize).map(line).collect()
    }
}
