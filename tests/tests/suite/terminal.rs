//! `wfm session` at its prompt, through a pseudo-terminal.
#![cfg(unix)]

use rexpect::process::wait::WaitStatus;
use rexpect::session::{PtySession, spawn_command};
use wfm_tests::{Sandbox, sandbox};

struct Person(PtySession);

impl Person {
    fn starts(sandbox: &Sandbox, words: &str, colour: bool) -> Self {
        let mut command = sandbox.command(words);
        command.stdin(std::process::Stdio::inherit()).env("TERM", "xterm").env_remove("NO_COLOR");
        command.envs((!colour).then_some(("NO_COLOR", "1")));
        let mut person = Self(spawn_command(command, Some(60_000)).unwrap());
        person.0.exp_string("wfm> ").unwrap();
        person
    }

    fn presses(&mut self, keys: &str) -> &mut Self {
        self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
        self
    }

    /// Waits for `text` and the next prompt, and gives all that was printed.
    fn sees(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap() + &self.0.exp_string("wfm> ").unwrap()
    }

    fn leaves(&mut self, keys: &str) -> i32 {
        self.presses(keys).0.exp_eof().unwrap();
        let WaitStatus::Exited(_, status) = self.0.process.wait().unwrap() else {
            panic!("it was killed")
        };
        status
    }
}

#[test]
fn completion_history_typos_colour_and_unsaved_work() {
    let sandbox = sandbox!();
    let mut person = Person::starts(&sandbox, "session example:rip-up/one-wall", true);
    person.presses("expl\td\t\r").sees("1. Move clock (verified)");
    person.presses("fxi data\r").sees("did you mean \"fix\"");
    assert!(person.presses("show data\r").sees("Pins: ").contains("\x1b[33m"));
    person.presses("fix data\r").sees("Every net is routed");
    person.presses("undo\r").sees("Undid: fix data");
    person.presses("\x1b[A\x1b[A\r").sees("Routed data, moving clock");
    person.presses("\x04").sees("not saved");
    person.presses("save out.json\r").sees("Saved out.json");
    assert_eq!(person.leaves("quit\r"), 0);
    sandbox.run("check example:rip-up/one-wall out.json").exits(0);
}

#[test]
fn ctrl_c_cancels_the_command_and_not_the_session() {
    let sandbox = sandbox!();
    // Every pair of these nets must cross, so that `auto` has work for minutes.
    let nets: Vec<_> = (0..300)
        .map(|n| format!("{{name = 'n{n}', pins = [[{n}, 0], [{}, 99]]}}", 299 - n))
        .collect();
    sandbox
        .write("p.toml", format!("version = 1\nsize = [300, 100, 2]\nnet = [{}]", nets.join(",")));
    let mut person = Person::starts(&sandbox, "session p.toml", false);
    person.presses("auto\r").0.exp_string("Making room").unwrap();
    person.presses("\x03").sees("stopped; the board is unchanged");
    person.presses("half a line\x03").sees("\n");
    person.presses("status\r").sees("0 of 300 nets routed");
    assert!(!person.presses("show 0,0 5,5\r").sees("Pins: ").contains("\x1b[2m"));
    assert_eq!(person.leaves("\x04"), 1);
}
