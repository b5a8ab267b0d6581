//! The flags that choose a machine and its mapping.

use wfm_emulator::{Description, Machine};
use wfm_mapping::Mapping;

use super::Threads;
use crate::context::Context;
use crate::failure::Result;
use crate::files::mapping_forms;
use crate::workload::Setup;

/// The help of an argument that names a mapping, after `purpose`.
pub(crate) fn mapping_help(purpose: &str) -> String {
    format!("{purpose}: {}", mapping_forms().collect::<Vec<_>>().join(", "))
}

/// The help of `--machine`.
pub(crate) fn machine_help() -> String {
    let names: Vec<String> = Description::presets().map(|preset| preset.name().into()).collect();
    format!(
        "The costs: {} or a TOML file [default: {}]",
        names.join(", "),
        Description::prototype().name()
    )
}

#[derive(clap::Args, Clone, Copy, Debug)]
pub(crate) struct Tile {
    /// Give each PE patches of K×K positions instead of single ones
    #[arg(long, value_name = "K")]
    tile: Option<u32>,
}

impl Tile {
    pub(crate) fn apply(self, mapping: Mapping) -> Result<Mapping> {
        Ok(mapping.tiled(self.tile.unwrap_or(1))?)
    }
}

#[derive(clap::Args, Clone, Debug)]
pub(crate) struct MappingArgs {
    #[arg(long, value_name = "M")]
    #[arg(help = format!("{} [default: {}]", mapping_help("Which PE owns which cell"), Mapping::default()))]
    mapping: Option<String>,
    #[command(flatten)]
    tile: Tile,
}

impl MappingArgs {
    pub(crate) fn are_given(&self) -> bool {
        self.mapping.is_some() || self.tile.tile.is_some()
    }

    pub(crate) fn read(&self, cx: &Context) -> Result<Mapping> {
        let named = self.mapping.as_deref().map(|name| cx.read_mapping(name)).transpose()?;
        self.tile.apply(named.unwrap_or_default())
    }
}

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Machine")]
pub(crate) struct MachineArgs {
    #[command(flatten)]
    pub(crate) mapping: MappingArgs,
    #[arg(long, value_name = "NAME|FILE", help = machine_help())]
    pub(crate) machine: Option<String>,
    #[command(flatten)]
    threads: Threads,
}

/// The machine that the flags describe.
pub(crate) struct Hardware {
    pub(crate) mapping: Mapping,
    pub(crate) description: Description,
    /// Whether the flags say anything about it.
    pub(crate) is_named: bool,
    threads: Threads,
}

impl MachineArgs {
    pub(crate) fn read(&self, cx: &Context) -> Result<Hardware> {
        Ok(Hardware {
            mapping: self.mapping.read(cx)?,
            description: cx.read_machine_if(self.machine.as_deref())?,
            is_named: self.mapping.are_given() || self.machine.is_some(),
            threads: self.threads,
        })
    }
}

impl Hardware {
    pub(crate) fn setup(&self) -> Setup {
        (self.mapping.clone(), self.description.clone())
    }

    pub(crate) fn machine(&self) -> Machine {
        self.machine_under(self.mapping.clone())
    }

    /// The same costs under another mapping.
    pub(crate) fn machine_under(&self, mapping: Mapping) -> Machine {
        match self.threads.given() {
            Some(threads) => Machine::with_threads(mapping, self.description.clone(), threads),
            None => Machine::new(mapping, self.description.clone()),
        }
    }
}
