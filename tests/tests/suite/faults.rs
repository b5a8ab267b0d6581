//! Limits, places that cannot be written, closed pipes, and names that try to be more than text.

#![cfg(unix)]

use std::fs;
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

use wfm_tests::{Run, Sandbox, sandbox};

/// Runs the program after `setup` has run in its shell.
fn after(setup: &str, sandbox: &Sandbox, words: &str) -> Run {
    let program = sandbox.command(words);
    let mut shell = Command::new("sh");
    shell.current_dir(sandbox.path("")).args(["-c", &format!("{setup}; exec \"$0\" \"$@\"")]);
    Run::of(shell.arg(program.get_program()).args(program.get_args()).stdin(Stdio::null()))
}

#[test]
#[cfg(target_os = "linux")]
fn past_a_limit_it_is_named_without_taking_a_gigabyte() {
    let (sandbox, brackets) = (sandbox!(), "[".repeat(500_000));
    let blanket = format!(
        "version = 1\nsize = [16000, 16000, 1]\nblocks = [{}]",
        "[0, 0, 15999, 15999],".repeat(9000)
    );
    for (words, text) in [
        ("route file", "version = 1\nsize = [900000, 900000, 9]".into()),
        ("route file", "version = 1\nsize = [65536, 65536, 64]".into()),
        ("route file", "version = 1\nsize = [9223372036854775807, 2, 2]".into()),
        ("route file", "d 4294967296 4294967296 1".into()),
        ("route file", "B 99999999999999999999 1\nE".into()),
        ("route file", "SIZE 9X9X65\nLINE_NUM 0".into()),
        ("route file", "type octile\nheight 900000\nwidth 900000\nmap\n".into()),
        ("route file", format!("version = 1\nsize = {brackets}")),
        ("route file", format!("(pcb {}", "(".repeat(500_000))),
        ("route file", blanket),
        ("route /dev/zero", String::new()),
        ("emulate example:layout-a --machine file", format!("version = 1\nname = {brackets}")),
        ("emulate example:layout-a --mapping torus:100000x100000", String::new()),
        ("emulate example:layout-a --tile 4294967295", String::new()),
        ("emulate file --mapping cell", "d 4000 4000 1".into()),
        ("emulate file --machine aap1", "d 9000 9000 2".into()),
        ("generate random --nets 99999999999", String::new()),
        ("generate empty --size 900000x900000x9", String::new()),
    ] {
        after("ulimit -v 1048576", sandbox.write("file", &text), words).refused(&["limit"]);
    }
    let deep = format!("{{\"version\": 1, \"x\": {brackets}");
    after("ulimit -v 1048576", sandbox.write("file", deep), "check example:layout-a file").exits(2);
}

#[test]
fn an_output_that_cannot_be_written_is_refused_and_nothing_is_lost() {
    let sandbox = sandbox!();
    sandbox.write("p", "d 4 4 1\np 0 0 0 3 3 0\n").write("kept", "old");
    symlink("p", sandbox.path("link")).unwrap();
    fs::set_permissions(sandbox.path("kept"), fs::Permissions::from_mode(0o444)).unwrap();
    for (output, says) in [
        ("p", "is an input"),
        ("./link", "is an input"),
        ("missing/out", "create its folder"),
        ("p/out", "create its folder"),
        (".", "not a folder"),
        ("kept", "may write"),
    ] {
        for command in ["route", "emulate"] {
            sandbox.run(&format!("{command} p -o {output}")).refused(&[output, says]);
        }
    }
    assert_eq!((sandbox.read("kept").as_str(), sandbox.read("p").len()), ("old", 22));
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 3);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_leaves_the_old_file() {
    let sandbox = sandbox!();
    sandbox.run("emulate example:layout-a -o /dev/full").refused(&["free some space"]);
    after("exec >/dev/full", &sandbox, "mapping show").refused(&["standard output"]);
    let no_room = "trap '' XFSZ; ulimit -f 1";
    after(no_room, sandbox.write("out", "old"), "emulate example:layout-a -o out")
        .refused(&["out"]);
    assert_eq!(
        (sandbox.read("out").as_str(), sandbox.path("").read_dir().unwrap().count()),
        ("old", 1)
    );
}

#[test]
fn writing_through_a_link_keeps_the_link_and_the_permissions() {
    let sandbox = sandbox!();
    symlink("real", sandbox.write("real", "old").path("link")).unwrap();
    fs::set_permissions(sandbox.path("real"), fs::Permissions::from_mode(0o640)).unwrap();
    sandbox.run("generate empty -o link").exits(0);
    assert!(sandbox.path("link").is_symlink() && sandbox.read("real").contains("size"));
    assert_eq!(sandbox.path("real").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = sandbox!();
    let mut command = sandbox.command("mapping show torus:200x200 --json");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr.len()), (Some(0), 0));
}

#[test]
fn a_name_cannot_drive_the_terminal_or_the_picture() {
    let sandbox = sandbox!();
    let net = "[[net]]\nname = \"\\u001b[2J<script>\"\npins = [[0, 0], [2, 0]]";
    sandbox.write("p", format!("version = 1\nsize = [3, 1, 1]\nblocks = [[1, 0, 1, 0]]\n{net}"));
    for words in ["route p -o s", "emulate p", "check p s"] {
        let out = sandbox.run(words).exits(1).out;
        assert!(out.contains("[2J<script>") && !out.contains('\u{1b}'), "{out}");
    }
    sandbox.run("draw p -o p.svg").exits(0);
    assert!(
        !sandbox.read("p.svg").contains("<script") && !sandbox.read("p.svg").contains('\u{1b}')
    );
}

#[test]
fn a_time_limit_says_so_and_quiet_silences_warnings() {
    let sandbox = sandbox!();
    let cut = sandbox.run("emulate example:layout-a --time-limit 0 --json").exits(1).json();
    assert_eq!((&cut["stopped"], &cut["routed"]), (&"time limit".into(), &0.into()));
    let too_big = "emulate example:layout-a --mapping torus:2x2";
    assert!(sandbox.run(too_big).exits(0).err.contains("would not fit"));
    assert_eq!(sandbox.run(&format!("{too_big} --quiet")).exits(0).err, "");
}
