//! Reading `raylint.toml`: its mistakes and its encodings.

use raylint_harness::{Case, scenario};

use crate::folder::*;
use crate::sources::*;

pub fn cases() -> Vec<Case> {
    vec![
        scenario("each mistake in a pipeline is named with its line", |_| {
            let folder = Folder::of_two();
            folder.write("kept.jsonl", "kept");
            for (lines, says) in [
                ("dpeth = 2", "5: unknown key `dpeth`; did you mean `depth`?"),
                (
                    "\ndepth = -1",
                    "6: depth takes a whole number from 0 to 4294967295, not -1",
                ),
                ("depth = 'two'", "5: depth takes a whole number"),
                ("version = 1", "5: the key `version` belongs above"),
                (
                    "payload_size = 8\npayload-size = 8",
                    "sets payload_size a second time",
                ),
                (
                    "allow = ['RAYLINT-triangle-atribute']",
                    "5: \"RAYLINT-triangle-atribute\" in allow is not",
                ),
                ("allow = ['11855@']", "5: \"11855@\" in allow lacks"),
                (
                    "profiles = ['gone.json']",
                    "5: cannot use the profile gone.json",
                ),
                ("profiles = [1]", "5: profiles takes text in quotes, not 1"),
                ("depth 2", "5: this is not TOML"),
                ("name = 'again'", "5: this is not TOML: duplicate key"),
                (r#"profiles = "C:\gpus\deck.json""#, "'single quotes'"),
                (
                    r#"profiles = "build\reflect\new.json""#,
                    "5: this text holds a control character",
                ),
                ("allow = [“11855”]", "straight quotes"),
            ] {
                folder.describe(lines);
                let ran = folder.run("check --report kept.jsonl");
                ran.exits(2)
                    .says(&["error: raylint.toml:", says])
                    .says_times("error:", 1);
                assert_eq!((&*ran.stdout, &*folder.read("kept.jsonl")), ("", "kept"));
            }
            folder.describe("constants = { SHADOWS = true }");
            folder
                .run("check")
                .exits(2)
                .says(&["raylint.toml:5: no shader has a specialization constant `SHADOWS`"]);
        }),
        scenario("each mistake in the whole file is named", |_| {
            let folder = Folder::of_two();
            for (text, says) in [
                (
                    TWO_PIPELINES.replace("version = 1", "version = 2\nnew = 1"),
                    ":1: this raylint reads version 1",
                ),
                (TWO_PIPELINES.replace("version = 1", ""), "`version = 1`"),
                (
                    TWO_PIPELINES.replace("version = 1", "version = 1\ndepth = 1"),
                    ":2: the key `depth` belongs below",
                ),
                (
                    TWO_PIPELINES.replace("\"camera\"", "\"reflections\""),
                    ":7: the pipeline at line 3 is named",
                ),
                (
                    TWO_PIPELINES.replace("name = \"camera\"", ""),
                    ":7: this pipeline has no `name`",
                ),
                (
                    "version = 1\n[[pipeline]]\nname = 'a'\nshaders = []".into(),
                    ":2: this pipeline has no `shaders`",
                ),
                (
                    "version = 1\n[[pipline]]\nname = 'a'".into(),
                    ":2: unknown key `pipline`",
                ),
                ("version = 1".into(), "has no [[pipeline]]"),
            ] {
                folder.write("raylint.toml", text);
                folder
                    .run("check")
                    .exits(2)
                    .says(&[says])
                    .says_times("error:", 1);
            }
            folder
                .run("check gone.toml")
                .exits(2)
                .says(&["cannot read gone.toml"]);
        }),
        scenario(
            "every pattern that matches nothing is named with its line",
            |_| {
                let folder = Folder::of_two();
                folder.write("build/empty/notes.txt", "none");
                let text = "version = 1\n[[pipeline]]\nname = 'a'\nshaders = [\n'build/camera',\n\
                'build/*/*.rint.spv',\n'build/gone.spv',\n'build/empty',\n'build/camera/camera.rgen.spv:mian',\n'',\n]\nkey = 1";
                folder.write("raylint.toml", text);
                folder.run("check").exits(2).says_times("error:", 6).says(&[
                "raylint.toml:6: `build/*/*.rint.spv` matches no SPIR-V file",
                "raylint.toml:7: `build/gone.spv` matches no",
                "raylint.toml:8: `build/empty` matches no",
                "raylint.toml:9: build/camera/camera.rgen.spv:mian: there is no ray tracing entry point `mian`; there are: main",
                "raylint.toml:10: `` matches no",
                "raylint.toml:12: unknown key `key`",
            ]);
            },
        ),
        scenario(
            "the file loads in every encoding, with the same lines",
            |_| {
                let folder = Folder::of_two();
                folder.add("Größe/fog.spv", &miss(LONGER_PATH));
                let text = TWO_PIPELINES.replacen("build/common/sky.rmiss.spv", "Größe/fog.spv", 1);
                for (text, status, says) in [
                    (text.clone(), 1, MISMATCH),
                    (text + "key = 1\n", 2, "raylint.toml:10:"),
                ] {
                    let dos = text.replace('\n', "\r\n");
                    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| {
                        text.encode_utf16().flat_map(bytes).collect()
                    };
                    let marked = format!("\u{feff}{dos}");
                    let encodings: [Vec<u8>; 7] = [
                        marked.clone().into(),
                        text.replace('\n', "\r").into(),
                        dos.chars().map(|character| character as u8).collect(),
                        wide(&marked, u16::to_le_bytes),
                        wide(&marked, u16::to_be_bytes),
                        wide(&dos, u16::to_le_bytes),
                        wide(&dos, u16::to_be_bytes),
                    ];
                    for bytes in encodings {
                        folder.write("raylint.toml", bytes);
                        folder.run("check").exits(status).says(&[says]);
                    }
                }
            },
        ),
    ]
}
