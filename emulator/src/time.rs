//! Simulated time.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Sub};

use serde::{Serialize, Serializer};

/// A span of simulated time, in whole nanoseconds. It serializes as seconds. Like an unsigned
/// integer, it must not be made negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u128);

impl Time {
    /// No time.
    pub const ZERO: Self = Self(0);

    /// To the nearest nanosecond.
    pub(crate) fn from_micros(micros: f64) -> Self {
        Self((micros * 1e3).round() as u128)
    }

    /// The exact value.
    pub const fn nanos(self) -> u128 {
        self.0
    }

    /// The value in seconds.
    pub fn seconds(self) -> f64 {
        self.0 as f64 / 1e9
    }

    /// This as a share of `whole`, or 0 if that is no time.
    pub fn share_of(self, whole: Self) -> f64 {
        if whole.0 == 0 { 0.0 } else { self.0 as f64 / whole.0 as f64 }
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Time {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul<u64> for Time {
    type Output = Self;

    fn mul(self, count: u64) -> Self {
        Self(self.0 * u128::from(count))
    }
}

impl Sum for Time {
    fn sum<I: Iterator<Item = Self>>(times: I) -> Self {
        times.fold(Self::ZERO, Add::add)
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.seconds())
    }
}

impl fmt::Display for Time {
    /// At least three digits, in seconds or a smaller unit.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (value, unit) = match self.0 {
            0 => return f.pad("0 s"),
            1..1_000 => return f.pad(&format!("{} ns", self.0)),
            1_000..1_000_000 => (self.seconds() * 1e6, "µs"),
            1_000_000..1_000_000_000 => (self.seconds() * 1e3, "ms"),
            _ => (self.seconds(), "s"),
        };
        let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
        f.pad(&format!("{value:.decimals$} {unit}"))
    }
}
