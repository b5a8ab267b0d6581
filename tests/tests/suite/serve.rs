//! The workbench's server, over plain sockets. `tests/browser` tests the page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::{Value, json};
use wfm_tests::{Sandbox, sandbox};

const UPGRADE: &str = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n\
                       Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";

struct Server {
    child: Child,
    /// As `127.0.0.1:PORT`.
    address: String,
}

impl Server {
    fn start(sandbox: &Sandbox, words: &str) -> Self {
        let mut child = sandbox
            .command(&format!("serve --port 0 {words}"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let address = line.split_once("http://").unwrap().1.trim_end_matches('/').to_owned();
        assert!(address.starts_with("127.0.0.1:"), "{line}");
        Self { child, address }
    }

    /// The status, and the connection with the rest of the answer unread.
    fn raw(&self, line: &str, headers: &str, body: &[u8]) -> (u16, BufReader<TcpStream>) {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let head = format!("{line} HTTP/1.1\r\n{headers}Content-Length: {}\r\n\r\n", body.len());
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        let (mut reader, mut status) = (BufReader::new(stream), String::new());
        reader.read_line(&mut status).unwrap();
        (status[9..12].parse().unwrap(), reader)
    }

    fn ask(&self, line: &str, body: impl ToString) -> (u16, String) {
        let headers = format!("Host: {}\r\nConnection: close\r\n", self.address);
        let (status, mut reader) = self.raw(line, &headers, body.to_string().as_bytes());
        let mut answer = String::new();
        reader.read_to_string(&mut answer).unwrap();
        (status, answer.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn json(&self, line: &str, body: Value) -> Value {
        serde_json::from_str(&self.ask(line, body).1).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn it_answers_only_its_own_page() {
    let sandbox = sandbox!();
    let server = Server::start(&sandbox, "example:rip-up/one-wall");
    let (address, port) = (&server.address, server.address.split_once(':').unwrap().1);
    let fix = br#"{"command": "fix", "net": "data"}"#;
    for foreign in [
        format!("Host: example.test:{port}\r\n"),
        format!(
            "Host: 127.0.0.1.example.test:{port}\r\nOrigin: http://127.0.0.1.example.test:{port}\r\n"
        ),
        format!("Host: {address}\r\nOrigin: http://example.test\r\n"),
        format!("Host: {address}\r\nOrigin: http://127.0.0.1:1\r\n"),
        format!("Host: {address}\r\nOrigin: null\r\n"),
        String::new(),
    ] {
        assert_eq!(server.raw("GET /", &foreign, b"").0, 403, "{foreign}");
        assert_eq!(server.raw("POST /api/command", &foreign, fix).0, 403, "{foreign}");
        assert_eq!(
            server.raw("GET /api/events", &format!("{foreign}{UPGRADE}"), b"").0,
            403,
            "{foreign}"
        );
    }
    assert_eq!(server.json("GET /api/state", json!({}))["undo"], Value::Null);
    let own = format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}\r\n{UPGRADE}");
    assert_eq!(server.raw("GET /api/events", &own, b"").0, 101);
    sandbox.run(&format!("serve --port {port}")).refused(&["--port 0"]);
}

#[test]
fn no_request_names_a_file_or_passes_the_size_limit() {
    let sandbox = sandbox!();
    sandbox.write("t.csv", "0,1\n1,0\n").write("p.toml", "version = 1\nsize = [3, 3, 1]");
    let server = Server::start(&sandbox, "");
    assert!(server.json("POST /api/open?name=p.toml", json!(""))["error"].is_string());
    assert_eq!(server.ask("POST /api/example", json!({"name": "p.toml"})).0, 404);
    assert_eq!(server.json("POST /api/example", json!({"name": "rip-up/one-wall"})), json!({}));
    assert_eq!(
        server.ask("POST /api/command", json!({"command": "save", "file": "out.json"})).0,
        403
    );
    assert!(!sandbox.path("out.json").exists());
    let wave = |mapping| server.json("POST /api/wave", json!({"net": "data", "mapping": mapping}));
    assert!(wave("table:t.csv")["error"].as_str().unwrap().contains("cannot read a table"));
    assert_eq!(wave("torus:2x2")["pes"], 4);
    for path in ["/p.toml", "/../p.toml", "/%2e%2e/p.toml"] {
        assert_eq!(server.ask(&format!("GET {path}"), "").0, 404);
    }
    assert_eq!(server.ask("POST /api/command", " ".repeat((1 << 20) + 1)).0, 413);
    assert_eq!(server.ask("POST /api/command", "{").0, 400);
    let far = json!({"command": "route", "net": "data", "through": [[i32::MAX, 0]]});
    assert!(server.json("POST /api/command", far)["error"].as_str().unwrap().contains("off the"));

    for example in server.json("GET /api/problem", json!({}))["examples"].as_array().unwrap() {
        assert_eq!(server.json("POST /api/example", json!({"name": example["name"]})), json!({}));
    }
}

#[test]
fn a_tab_that_reads_nothing_stalls_nobody_and_a_kill_loses_nothing() {
    let sandbox = sandbox!();
    // This problem is megabytes long, which no socket's buffer holds.
    let name = |n: usize| format!("{n}{}", "x".repeat(1000));
    let nets: Vec<_> = (0..9000)
        .map(|n| format!("{{name = '{}', pins = [[0, {n}], [2, {n}]]}}", name(n)))
        .collect();
    sandbox
        .write("p.toml", format!("version = 1\nsize = [3, 9000, 1]\nnet = [{}]", nets.join(",")));
    let server = Server::start(&sandbox, "p.toml --journal j");
    let host = format!("Host: {}\r\n", server.address);
    let _stalled = [
        server.raw("GET /api/events", &format!("{host}{UPGRADE}"), b""),
        server.raw("GET /api/problem", &host, b""),
    ];
    for n in 0..3 {
        let answer = server.json("POST /api/command", json!({"command": "route", "net": name(n)}));
        assert_eq!(answer["routed"], n + 1);
    }
    drop(server);
    assert_eq!(sandbox.run("session p.toml --journal j --json").json()["routed"], 3);
}
