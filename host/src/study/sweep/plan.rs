//! The points of a sweep, in the one order that every shard and every resumed run agrees on.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::ops::Range;
use std::str::FromStr;

use serde_json::{Value, json};
use wfm_emulator::Description;
use wfm_mapping::Mapping;
use wfm_router::Size;
use wfm_router::generate::Recipe;
use wfm_router::methods::{Method, Options, Order};

use crate::failure::Result;
use crate::report::document::table::{Row, row};
use crate::report::machine::described;
use crate::workload::{Setup, Task, Workload};

/// Points that share one routing. More would route less often, but lose more to a kill and spread
/// less evenly over cores and shards.
const POINTS_A_JOB: usize = 32;

pub(super) enum Board {
    Given(Box<Workload>),
    Generated(Recipe),
}

pub(super) struct Source {
    pub(super) name: String,
    pub(super) board: Board,
    pub(super) size: Size,
}

/// A method, with the D of `par1:D`.
#[derive(Clone, Copy)]
pub(super) struct Routing {
    method: Method,
    reach: Option<NonZeroU32>,
}

impl FromStr for Routing {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let (name, reach) =
            text.split_once(':').map_or((text, None), |(name, reach)| (name, Some(reach)));
        let method = name.parse()?;
        let reach = reach.map(crate::args::reach);
        match reach.transpose() {
            Ok(reach) if reach.is_none() || method == Method::Par1 => Ok(Self { method, reach }),
            _ => Err("only par1 takes a setting, its reach; write par1:8 or par1:inf".into()),
        }
    }
}

impl Routing {
    fn name(self) -> String {
        match self.reach {
            None => self.method.name().into(),
            Some(NonZeroU32::MAX) => "par1:inf".into(),
            Some(reach) => format!("par1:{reach}"),
        }
    }
}

/// What a run's waves go through.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Engine {
    /// A point for each machine, mapping and set of parameters.
    Wavefront,
    /// A single point.
    Aap1,
    /// A single point without a load, for a method that sends no waves.
    Native,
}

/// A study that has been checked.
#[derive(Default)]
pub(crate) struct Plan {
    pub(super) name: String,
    pub(super) sources: Vec<Source>,
    pub(super) seeds: Vec<u64>,
    pub(super) methods: Vec<Routing>,
    pub(super) orders: Vec<Order>,
    pub(super) machines: Vec<Description>,
    pub(super) aap1: bool,
    /// Tiled, each with the name of its family.
    pub(super) mappings: Vec<(String, Mapping)>,
    pub(super) parameters: Vec<(&'static str, Vec<f64>)>,
    pub(super) inputs: BTreeMap<String, String>,
}

/// One routing, or one run of a script.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    source: &'a Source,
    /// None for a script.
    routing: Option<(Routing, Order)>,
    pub(super) engine: Engine,
    /// None where nothing is random.
    seed: Option<u64>,
}

/// Consecutive points of one run.
pub(super) struct Job<'a> {
    pub(super) run: Run<'a>,
    /// The number of the run's first point.
    pub(super) origin: usize,
    pub(super) points: Range<usize>,
}

impl Run<'_> {
    pub(super) fn workload(&self) -> Result<Workload> {
        let (name, seed) = (self.source.name.clone(), self.seed.unwrap_or(0));
        let mut workload = match &self.source.board {
            Board::Given(workload) => Workload { name, ..(**workload).clone() },
            Board::Generated(recipe) => {
                let generated =
                    recipe.generate(seed).map_err(|why| format!("{name}, seed {seed}: {why}"))?;
                Workload::lee(name, generated.problem)
            }
        };
        if let Some((Routing { method, reach }, order)) = self.routing {
            let mut options = Options::default();
            (options.order, options.seed, options.par.reach) = (order, seed, reach);
            workload.task = Task::Route(method, options);
        }
        Ok(workload)
    }

    pub(super) fn columns(&self) -> Row {
        row!(
            "workload": self.source.name,
            "seed": self.seed,
            "method": self.routing.map_or("script".into(), |(method, _)| method.name()),
            "order": self.routing.map(|(_, order)| order.name()),
        )
    }
}

impl Plan {
    /// Runs that differ only in their seed, with those seeds.
    fn series(&self) -> impl Iterator<Item = (Run<'_>, &[u64])> {
        self.sources.iter().flat_map(move |source| {
            let scripted = matches!(&source.board, Board::Given(given) if !matches!(given.task, Task::Route(..)));
            let pairs = self.methods.iter().flat_map(|&method| self.orders.iter().map(move |&order| Some((method, order))));
            let routings: Vec<_> = if scripted { vec![None] } else { pairs.collect() };
            routings.into_iter().flat_map(move |routing: Option<(Routing, Order)>| {
                let method = routing.map(|(routing, _)| routing.method);
                let random = matches!(source.board, Board::Generated(_))
                    || routing.is_some_and(|(_, order)| order == Order::Random)
                    || method == Some(Method::Auto);
                let seeds = if random { &self.seeds[..] } else { &[] };
                let waves = method.is_none_or(Method::runs_on_engine);
                [(Engine::Wavefront, waves), (Engine::Aap1, waves && self.aap1), (Engine::Native, !waves)]
                    .into_iter()
                    .filter(|&(_, wanted)| wanted)
                    .map(move |(engine, _)| (Run { source, routing, engine, seed: None }, seeds))
            })
        })
    }

    fn points_of(&self, run: &Run) -> u128 {
        let factors = self.parameters.iter().map(|(_, levels)| levels.len());
        let factors = factors.chain([self.machines.len(), self.mappings.len()]);
        let setups = factors.fold(1u128, |product, levels| product.saturating_mul(levels as u128));
        if run.engine == Engine::Wavefront { setups.min(u64::MAX.into()) } else { 1 }
    }

    pub(super) fn count(&self) -> u128 {
        self.series().map(|(run, seeds)| self.points_of(&run) * seeds.len().max(1) as u128).sum()
    }

    pub(super) fn jobs(&self) -> Vec<Job<'_>> {
        let (mut jobs, mut origin) = (Vec::new(), 0);
        for (run, seeds) in self.series() {
            for place in 0..seeds.len().max(1) {
                let run = Run { seed: seeds.get(place).copied(), ..run };
                let end = origin + self.points_of(&run) as usize;
                let job = |first| Job { run, origin, points: first..end.min(first + POINTS_A_JOB) };
                jobs.extend((origin..end).step_by(POINTS_A_JOB).map(job));
                origin = end;
            }
        }
        jobs
    }

    /// The mapping and costs of a run's point, with the columns that name them.
    pub(super) fn setup(&self, mut number: usize) -> Result<(Setup, Row)> {
        let mut digit = |base: usize| {
            let digit = number % base;
            number /= base;
            digit
        };
        let mut levels: Vec<_> =
            self.parameters.iter().rev().map(|(key, all)| (*key, all[digit(all.len())])).collect();
        levels.reverse();
        let (family, mapping) = &self.mappings[digit(self.mappings.len())];
        let mut machine = self.machines[digit(self.machines.len())].clone();
        let mut columns = row!("machine": machine.name(), "family": family, "mapping": mapping.to_string(), "tile": mapping.tile());
        for (key, level) in levels {
            machine.set(key, level)?;
            columns.insert(key.into(), level.into());
        }
        Ok(((mapping.clone(), machine), columns))
    }

    /// Everything in a study that decides the results, and nothing that does not. Saved folders
    /// hold its hash, so a later release must give the same value for the same study.
    pub(super) fn settings(&self) -> Value {
        let workload = |source: &Source| match &source.board {
            Board::Given(given) => json!({ "name": source.name, "files": given.name }),
            Board::Generated(Recipe::Paper(layout)) => {
                json!({ "name": source.name, "generator": "paper", "layout": layout.name() })
            }
            Board::Generated(Recipe::Random { size, blocks, nets, pins }) => json!({
                "name": source.name, "generator": "random", "size": size.to_string(),
                "blocks": blocks, "nets": nets, "pins": pins,
            }),
            Board::Generated(Recipe::Planted { size, nets }) => {
                json!({ "name": source.name, "generator": "planted", "size": size.to_string(), "nets": nets })
            }
            Board::Generated(other) => {
                json!({ "name": source.name, "generator": format!("{other:?}") })
            }
        };

        let mapping = |(family, mapping): &(String, Mapping)| json!({ "family": family, "mapping": mapping.to_string(), "tile": mapping.tile() });
        json!({

            "workloads": self.sources.iter().map(workload).collect::<Value>(),
            "seeds": self.seeds,
            "methods": self.methods.iter().map(|method| method.name()).collect::<Value>(),
            "orders": self.orders.iter().map(|order| order.name()).collect::<Value>(),
            "machines": self.machines.iter().map(described).collect::<Value>(),
            "aap1": self.aap1,
            "mappings": self.mappings.iter().map(mapping).collect::<Value>(),
            "parameters": self.parameters.iter().map(|(key, levels)| json!({ "key": key, "levels": levels })).collect::<Value>(),
            "input_sha256": self.inputs,
        })
    }
}
