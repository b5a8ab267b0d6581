//! Files as people save them, and files that are wrong.

use wfm_tests::{sample, sandbox};

/// The same text as other editors and systems would save it.
fn everyday_forms(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(order).collect()
    };
    vec![
        format!("\u{feff}{text}").into(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', " \t\n").into(),
        format!("\n{}\n\n", text.replace('\n', "\n\n")).into(),
        text.trim_end().into(),
    ]
}

#[test]
fn every_reader_gives_the_clean_files_result() {
    let sandbox = sandbox!();
    sandbox.write("p.toml", sample("problem-v1.toml"));
    let emulate = "emulate --json file";
    for (name, words, is_line_format) in [
        ("problem-v1.toml", emulate, false),
        ("formats/lee-tm.txt", emulate, true),
        ("formats/labyrinth.txt", emulate, true),
        ("formats/numberlink.txt", emulate, true),
        ("formats/moving-ai.map", "wave --json --from 0,0 file", true),
        ("solution-v1.json", "check --json p.toml file", false),
        ("machine-v1.toml", "emulate --json p.toml --machine file", false),
        ("table-v1.csv", "mapping show --json table:file", true),
    ] {
        let text = sample(name);
        let clean = sandbox.write("file", &text).run(words).exits(0).out;
        let mut forms = everyday_forms(&text);
        if is_line_format {
            forms.extend(
                [text.to_lowercase(), text.to_uppercase(), text.replace(' ', "\t")].map(Vec::from),
            );
        }
        for (form, bytes) in forms.iter().enumerate() {
            let run = sandbox.write("file", bytes).run(words);
            assert_eq!(run.out, clean, "{name} in form {form}: {}", run.err);
        }
    }
}

#[test]
fn names_survive_legacy_encodings_with_a_warning() {
    for (bytes, name) in
        [(&b"Gr\xf6\xdfe \x80"[..], "Größe €"), (b"\x83\x4e\x83\x8d\x83\x62\x83\x4e", "クロック")]
    {
        let head = b"version = 1\nsize = [3, 1, 1]\nblocks = [[1, 0, 1, 0]]\n[[net]]\npins = [[0, 0], [2, 0]]\nname = \"";
        let run =
            sandbox!().write("p", [head, bytes, b"\""].concat()).run("route p --json").exits(1);
        assert_eq!(run.json()["unrouted"][0], name);
        assert!(run.err.contains("is not Unicode"));
    }
}

#[test]
fn tables_may_come_from_a_spreadsheet() {
    let sandbox = sandbox!();
    for table in [
        "0;1;2\n3;4;5\n",
        "0\t1\t2\n3\t4\t5\n",
        "0 1 2\n3 4 5\n",
        "sep=;\n\"0\";\"1\";\"2\";\n\"3\";\"4\";\"5\";\n",
        "My mapping for 6 PEs,,\n,,\n0,1,2\n3,4,5\n",
        "Draft, 2\nx0,x1,x2\n0,1,2\n3,4,5\n",
        "y\\x,0,1,2\n0,0,1,2\n1,3,4,5\n",
        "1,2,3\n4,5,6\n",
        "# A comment, with a comma\n0.0,1.0,2E+00\n3,4,5\n",
    ] {
        let shown = sandbox.write("t.csv", table).run("mapping show table:t.csv --json").exits(0);
        assert_eq!(shown.json()["owners"], serde_json::json!([[0, 1, 2], [3, 4, 5]]), "{table}");
    }
}

#[test]
fn a_bad_file_gets_its_name_its_line_and_a_remedy() {
    let sandbox = sandbox!();
    let (route, table) = ("route bad", "mapping show table:bad");
    let (machine, check) = ("emulate example:layout-a --machine bad", "check example:layout-a bad");
    let native =
        |rest: &str| format!("version = 1\nsize = [9, 9, 1]\nblocks = [[4, 4, 5, 5]]\n{rest}");
    let net = |name: &str, pins: &str| format!("[[net]]\nname = \"{name}\"\npins = [{pins}]\n");
    for (words, text, line, says) in [
        (route, native(&net("a", "[0, 0], [9, 0]")), 6, "keep x in 0..=8"),
        (route, native(&net("a", "[0, 0], [4, 5]")), 6, "is on a block"),
        (route, native(&(net("a", "[1, 1]") + &net("b", "[1, 1]"))), 9, "a cell holds one net"),
        (route, native(&(net("a", "[1, 1]") + &net("a", "[2, 1]"))), 8, "two nets are named"),
        (route, native(&(net("a", "[1, 1]") + "wires = [[[3, 4, 0], [6, 4, 0]]]")), 7, "block"),
        (route, native("[[net]]\nname = \"a\"\npnis = []"), 6, "did you mean \"pins\""),
        (route, "version = 2\nnew = true".into(), 1, "upgrade wfm"),
        (route, "size = [9, 9, 1]".into(), 1, "version = 1"),
        (route, "B 9 9\nJ 1 1 2\nE".into(), 2, "cut short"),
        (route, "B 9 9\nJ 1 1 2 2\n".into(), 2, "add a last line: E"),
        (route, "B 9 9\nP 1 1\nJ 1 1 2 9\nE".into(), 3, "off the 9×9×2 grid"),
        (route, "d 4 4 1\nw 1 1 0\np 0 0 0 1 1 0".into(), 3, "is on a block"),
        (route, "d 4 4 1\np 0 0 0 1 x 0".into(), 2, "no whole number"),
        (route, "SIZE 4X4\nLINE_NUM 2\nLINE#1 (0,0)-(1,1)".into(), 2, "correct the count"),
        (route, "SIZE 4X4X2\nLINE_NUM 1\nLINE#1 (0,0,0) (1,1,1)".into(), 3, "count from 1"),
        (route, "SIZE 4X4\nLINE_NUM 1\nLINE#1 (0,0)-(1,".into(), 3, "cut short"),
        (route, "type octile\nheight 2\nwidth 3\nmap\n...\n..".into(), 6, "the width is 3"),
        (route, "type octile\nheight 2\nwidth 3\nmap\n...".into(), 5, "cut short"),
        (route, String::new(), 1, "empty"),
        (table, "0,1\n2,3,4\n".into(), 2, "same length"),
        (table, "0,x\n2,3\n".into(), 1, "no PE number"),
        (table, "n/a,1,2\n3,4,5\n".into(), 1, "no PE number"),
        (table, "0,1\n#DIV/0!,3\n4,5\n".into(), 2, "no PE number"),
        (table, "0,1.5\n2,3\n".into(), 1, "no PE number"),
        (table, "x,7\n2,3\n".into(), 1, "no PE number"),
        (table, "# version = 2\n0,1\n".into(), 1, "upgrade wfm"),
        (machine, "version = 1\nlink_bytes_us = 3".into(), 2, "did you mean \"link_byte_us\""),
        (machine, "version = 1\nscan_us = -1".into(), 2, "from 0"),
        (machine, "version = 1\n\nscan_us = nan".into(), 3, "from 0"),
        (machine, "version = 1\nbase = \"idael\"".into(), 2, "did you mean \"ideal\""),
        (
            check,
            "{\"version\": 1,\n\"nets\": [{\"name\": \"x\", \"paths\": []}]}".into(),
            2,
            "no net",
        ),
        (check, "{\"version\": 1,\n\"nets\": [".into(), 2, "cut short"),
    ] {
        sandbox.write("bad", &text).run(words).refused(&[&format!("bad, line {line}: "), says]);
    }
}

#[test]
fn a_name_that_only_looks_right_is_refused_with_the_cause() {
    let sandbox = sandbox!();
    sandbox
        .write("p", "version = 1\nsize = [4, 4, 1]\nnet = [{name = 'entr\u{e9}e', pins = []}]")
        .write("s", "{\"version\": 1, \"nets\": [{\"name\": \"entre\u{301}e\", \"paths\": []}]}");
    sandbox.run("check p s").refused(&["accents as separate characters"]);
}
