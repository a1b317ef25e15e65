//! Programs as people save them, and programs in several files.

use std::fs;

use crate::support::{command, feed, ncheck, ncheck_on};

const OPTIONS: [&str; 4] = ["--solver=embedded", "--format=json", "--ordered", "-n3"];

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let latin = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    // A string keeps its own spaces, and none of these programs has one with a space.
    let pasted = text.replace(' ', "\u{a0}");
    vec![
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", latin(text)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no final newline", text.trim_end().into()),
        ("no-break spaces", pasted.clone().into()),
        ("no-break spaces in Windows-1252", latin(&pasted)),
    ]
}

#[test]
fn each_form_gives_the_result_of_the_clean_file() {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/programs")).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path());
    let programs = paths.filter(|path| path.extension().is_some_and(|kind| kind == "lp"));
    let mut texts: Vec<String> = programs.map(|path| fs::read_to_string(path).unwrap()).collect();
    assert!(texts.len() >= 5);
    texts.push("% café\nname(\"Zoë€\").\n".into());
    for text in texts {
        let run = |bytes: &[u8]| feed(command(&[&OPTIONS[..], &["-cn=8", "-"]].concat()), bytes);
        let clean = run(text.as_bytes()).exits(0).json();
        for (form, bytes) in forms(&text) {
            let report = run(&bytes).exits(0).json();
            for field in ["verdict", "universe", "stable"] {
                assert_eq!(report[field], clean[field], "{form} of\n{text}");
            }
        }
    }
}

#[test]
fn typographic_characters_are_named() {
    let cases = [
        ("p(\u{201c}a\u{201d}).", "U+201C"),
        ("p :\u{2013} q.", "U+2013"),
        ("p(X\u{2019}).", "U+2019"),
    ];
    for (program, name) in cases {
        let run = ncheck_on(program, &OPTIONS).exits(2);
        assert!(run.stderr.contains(name), "{}", run.stderr);
    }
}

#[test]
fn files_and_includes_make_one_program() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).display().to_string()
    };
    write("data.lp", "p(1..n). #program other. p(9).");
    let main = write("main.lp", "#include \"data.lp\". #include \"main.lp\". q(X) :- p(X).");
    let more = write("more.lp", "#const n = 2. #show q/1.");
    let run = ncheck(&[&OPTIONS[..], &[&main, &more]].concat()).exits(0);
    assert_eq!(run.json()["standard"]["models"], serde_json::json!([["q(1)", "q(2)"]]));
    assert!(run.stderr.contains("is already included"), "{}", run.stderr);
}
