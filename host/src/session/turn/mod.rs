//! What each command does.

mod asking;
mod editing;

use wfm_router::{NetId, Watch};

use super::command::{self, Command, as_word};
use super::history::Step;
use super::{Answer, Memory, Refusal, Reply};
use crate::desk::{Desk, Terms};

/// A session, for the length of one command.
pub(super) struct Turn<'t> {
    pub(super) terms: &'t Terms,
    pub(super) desk: &'t mut dyn Desk,
    pub(super) memory: &'t mut Memory,
    pub(super) watch: &'t dyn Watch,
}

impl Turn<'_> {
    pub(super) fn take(mut self, command: &Command) -> Answer {
        let terms = self.terms;
        match command {
            Command::Status => Ok(self.status()),
            Command::Show { net, window } => self.show(net.as_deref(), *window),
            Command::Walls { net } | Command::Explain { net } => {
                let planned = matches!(command, Command::Explain { .. });
                let mut explanation = self.explain(terms.find(net)?, planned)?;
                explanation.plans.take_if(|_| !planned);
                Ok(Reply { text: explanation.text(terms), facts: explanation.json(terms) })
            }
            Command::Score { net, wires } => self.score(terms.find(net)?, &self.find_all(wires)?),
            Command::Fix { net, moving } => {
                let moving = moving.as_deref().map(|wires| self.find_all(wires)).transpose()?;
                self.fix(terms.find(net)?, moving)
            }
            Command::Auto => self.close("auto", true),
            Command::Lee => self.close("lee", false),
            Command::Route { net, through } => self.route(terms.find(net)?, through),
            Command::Rip { nets } => self.rip(&self.find_all(nets)?),
            Command::Lock { nets } => self.lock(&self.find_all(nets)?, true),
            Command::Unlock { nets } => self.lock(&self.find_all(nets)?, false),
            Command::Undo => self.travel(Step::Undo),
            Command::Redo => self.travel(Step::Redo),
            Command::Help => Ok(Reply::says(command::help())),
            Command::Load | Command::Save { .. } | Command::Quit => Ok(Reply::says("")),
        }
    }

    /// In file order, each once.
    fn find_all(&self, names: &[String]) -> Result<Vec<NetId>, Refusal> {
        let mut nets =
            names.iter().map(|name| self.terms.find(name)).collect::<Result<Vec<_>, _>>()?;
        nets.sort_unstable();
        nets.dedup();
        Ok(nets)
    }

    /// What a search found, unless it was cut short.
    fn unless_stopped<T>(&self, found: T) -> Result<T, Refusal> {
        if self.watch.should_stop() {
            Err(Refusal::unmet("stopped; the board is unchanged"))
        } else {
            Ok(found)
        }
    }

    fn unless_locked(&self, nets: &[NetId]) -> Result<(), Refusal> {
        match nets.iter().find(|&&net| self.desk.is_locked(net)) {
            Some(&net) => {
                Err(format!("net {} is locked; unlock it first", self.terms.net(net)).into())
            }
            None => Ok(()),
        }
    }

    fn label(&self, verb: &str, nets: &[NetId]) -> String {
        nets.iter().fold(verb.into(), |label, &net| label + " " + &as_word(self.terms.name(net)))
    }
}
