//! What the host actor owns during a session: the session, its engine and its files.

use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};
use wfm_emulator::{Machine, Report};
use wfm_router::engine::WaveEngine;
use wfm_router::{NativeEngine, Watch};

use super::{Answer, Command, Reply, Session};
use crate::args::Hardware;
use crate::context::Context;
use crate::desk::{Desk, Terms, Wiring};
use crate::failure::Result;
use crate::files::Output;
use crate::report::machine;
use crate::report::text::Table;

/// What runs the waves.
pub(crate) enum Engine {
    Native(Box<NativeEngine>),
    Machine(Box<Machine>),
}

impl Engine {
    /// The machine if the flags say anything about one, and otherwise this CPU.
    pub(crate) fn new(hardware: &Hardware) -> Self {
        match hardware.is_named {
            true => Self::Machine(Box::new(hardware.machine())),
            false => Self::Native(Box::default()),
        }
    }

    fn waves(&mut self) -> &mut dyn WaveEngine {
        match self {
            Self::Native(engine) => engine.as_mut(),
            Self::Machine(machine) => machine.as_mut(),
        }
    }
}

pub(crate) struct Console {
    pub(crate) session: Session,
    engine: Engine,
    cx: Context,
    /// The wiring that was last read or written.
    saved: Wiring,
}

impl Console {
    pub(crate) fn open(
        cx: &Context,
        terms: Terms,
        wiring: &Wiring,
        mut engine: Engine,
        journal: Option<&Path>,
    ) -> Result<Self> {
        let terms = Arc::new(terms);
        let mut session = match journal {
            Some(path) => Session::journalled(cx, terms, wiring, path, engine.waves())?,
            None => Session::start(terms, wiring, engine.waves())?,
        };
        let saved = session.wiring(engine.waves());
        Ok(Self { session, engine, cx: cx.clone(), saved })
    }

    pub(crate) fn execute(&mut self, command: &Command, watch: &dyn Watch) -> Answer {
        match command {
            Command::Load => self.load(),
            Command::Save { file } => {
                let output = self.cx.output(Path::new(file))?;
                self.save(&output)?;
                Ok(Reply::says(format!("Saved {}.", output.shown())))
            }
            _ => self.session.execute(self.engine.waves(), command, watch),
        }
    }

    /// Looks at the board.
    pub(crate) fn inspect<T>(&mut self, look: impl FnOnce(&mut dyn Desk) -> T) -> T {
        self.session.edit(self.engine.waves(), |desk, _| look(desk))
    }

    pub(crate) fn save(&mut self, output: &Output) -> Result<()> {
        let wiring = self.inspect(|desk| desk.wiring());
        output.write(self.session.terms.write(&wiring)?)?;
        self.saved = wiring;
        Ok(())
    }

    /// Whether ending now would lose wiring.
    pub(crate) fn is_unsaved(&mut self) -> bool {
        let Self { session, engine, saved, .. } = self;
        session.edit(engine.waves(), |desk, memory| {
            memory.journal.is_none() && desk.wiring() != *saved
        })
    }

    /// The board's totals, and the machine's load if there is one.
    pub(crate) fn totals(&mut self) -> Result<Value> {
        let mut totals = json!(self.inspect(|desk| desk.totals()));
        if let Some(report) = self.report()? {
            totals["machine"] = json!(machine::listed(&report, false));
        }
        Ok(totals)
    }

    /// The machine's load so far.
    pub(crate) fn report(&mut self) -> Result<Option<Report>> {
        match &mut self.engine {
            Engine::Native(_) => Ok(None),
            Engine::Machine(machine) => Ok(Some(machine.report()?)),
        }
    }

    fn load(&mut self) -> Answer {
        let Some(report) = self.report()? else {
            return Ok(Reply::says(
                "This session runs natively. Start it with --machine or --mapping to see a machine's load.",
            ));
        };
        let mut table = Table::fields();
        machine::add_to(&mut table, &report);
        Ok(Reply {
            text: table.to_string().trim_end().into(),
            facts: json!({ "machine": machine::listed(&report, false) }),
        })
    }
}
