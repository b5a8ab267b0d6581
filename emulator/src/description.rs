//! What each operation of a machine costs. A new built-in machine needs a line in `PRESETS`.

use std::str::FromStr;

use serde::Serialize;
use wfm_router::ValueError;
use wfm_router::internal;

use crate::Time;

/// Where the prototype's value of a parameter comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Provenance {
    /// Stated in the paper.
    Published,
    /// Chosen so that the paper's results come out. It is no evidence for the model.
    Fitted,
    /// An estimate of ours.
    Assumed,
}

/// One number of a [`Description`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name in files, which ends in its unit.
    pub key: &'static str,
    /// The operation that it prices.
    pub meaning: &'static str,
    /// Where the prototype's value comes from.
    pub provenance: Provenance,
}

const fn parameter(key: &'static str, provenance: Provenance, meaning: &'static str) -> Parameter {
    Parameter { key, meaning, provenance }
}

const COUNT: usize = 10;

const PARAMETERS: [Parameter; COUNT] = [
    parameter("link_byte_us", Provenance::Published, "one byte on a serial link"),
    parameter("bus_word_us", Provenance::Published, "one word of two bytes on the bus"),
    parameter("port_switch_us", Provenance::Assumed, "switching the port to a neighbour"),
    parameter("command_us", Provenance::Assumed, "decoding a broadcast command"),
    parameter("scan_us", Provenance::Fitted, "testing one owned cell for being on the front"),
    parameter("label_us", Provenance::Fitted, "labelling one cell"),
    parameter("trace_us", Provenance::Assumed, "one step of a trace-back"),
    parameter("store_us", Provenance::Assumed, "changing one cell on command"),
    parameter("clear_us", Provenance::Assumed, "clearing the label of one owned cell"),
    parameter("ram_bytes", Provenance::Published, "the memory of one PE"),
];

/// Values in the order of `PARAMETERS`.
const PRESETS: &[(&str, [f64; COUNT])] = &[
    ("prototype", [85.0, 650.0, 50.0, 100.0, 54.0, 1580.0, 200.0, 50.0, 15.0, 2048.0]),
    ("ideal", [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, LARGEST]),
    // Small 1 GHz cores on one chip, whose firmware keeps its front in a list. All assumed.
    ("modern", [0.001, 0.01, 0.002, 0.005, 0.0, 0.02, 0.02, 0.002, 0.001, 262_144.0]),
];

/// The limit of every parameter. It keeps all sums of time far inside 128 bits.
const LARGEST: f64 = 1e12;

/// The link, bus and firmware costs of a machine, and the RAM of a PE.
///
/// It parses from the name of a built-in machine.
#[derive(Clone, Debug, PartialEq)]
pub struct Description {
    name: String,
    values: [f64; COUNT],
}

impl Description {
    /// Every parameter.
    pub const PARAMETERS: &[Parameter] = &PARAMETERS;

    /// The 1986 prototype.
    pub fn prototype() -> Self {
        Self { name: PRESETS[0].0.into(), values: PRESETS[0].1 }
    }

    /// The built-in machines.
    pub fn presets() -> impl Iterator<Item = Self> {
        PRESETS.iter().map(|&(name, values)| Self { name: name.into(), values })
    }

    /// What reports call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same costs under another name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The value of the parameter `key`.
    pub fn get(&self, key: &str) -> Option<f64> {
        PARAMETERS.iter().position(|parameter| parameter.key == key).map(|at| self.values[at])
    }

    /// Changes the parameter `key`. Times count to the nearest nanosecond.
    ///
    /// # Errors
    /// A sentence that suggests the nearest valid key, or gives the range of values.
    pub fn set(&mut self, key: &str, value: f64) -> Result<(), ValueError> {
        let keys = PARAMETERS.iter().map(|parameter| parameter.key).zip(0..);
        let at: usize = internal::choose("machine parameter", key, keys)?;
        if !(0.0..=LARGEST).contains(&value) {
            return Err(format!("{key} is {value}; give a number from 0 to {LARGEST:e}").into());
        }
        self.values[at] = value;
        Ok(())
    }

    pub(crate) fn costs(&self) -> Costs {
        let [link_byte, bus_word, port_switch, command, scan, label, trace, store, clear, _] =
            self.values.map(Time::from_micros);
        Costs { link_byte, bus_word, port_switch, command, scan, label, trace, store, clear }
    }

    pub(crate) fn ram_bytes(&self) -> u64 {
        self.values[COUNT - 1] as u64
    }
}

impl FromStr for Description {
    type Err = ValueError;

    fn from_str(name: &str) -> Result<Self, ValueError> {
        internal::choose(
            "machine",
            name,
            PRESETS.iter().map(|preset| preset.0).zip(Self::presets()),
        )
    }
}

/// The times of `PARAMETERS`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Costs {
    pub(crate) link_byte: Time,
    pub(crate) bus_word: Time,
    pub(crate) port_switch: Time,
    pub(crate) command: Time,
    pub(crate) scan: Time,
    pub(crate) label: Time,
    pub(crate) trace: Time,
    pub(crate) store: Time,
    pub(crate) clear: Time,
}

impl Costs {
    /// How long the ports at both ends are busy with `messages` that hold `bytes` in all.
    pub(crate) fn on_link(&self, messages: u64, bytes: u64) -> Time {
        self.port_switch * messages + self.link_byte * bytes
    }
}
