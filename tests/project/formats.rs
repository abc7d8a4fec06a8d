//! A sample of each released format. The files in `samples/` never change: fields may be added to
//! what raylint writes, but none may go or change its type.

use raylint_harness::{Case, Kind, Ran, scenario, shaders};
use raylint_report::Record;
use serde_json::{Value, json};

use crate::folder::*;
use crate::sources::*;

/// Texts for people, and the release's own number.
const FREE: [&str; 6] = ["text", "subject", "message", "fix", "label", "version"];

/// Lists are compared by their first items.
#[track_caller]
fn assert_covers(now: &Value, sample: &Value, at: &str) {
    match sample {
        Value::Object(fields) => {
            for (name, field) in fields {
                assert!(now.get(name).is_some(), "{at}/{name} is gone");
                assert_covers(&now[name], field, &format!("{at}/{name}"));
            }
        }
        Value::Array(items) => {
            assert!(now.is_array(), "{at}");
            if let Some(first) = items.first() {
                assert_covers(&now[0], first, &format!("{at}/0"));
            }
        }
        Value::String(_) if at != "/version" && FREE.iter().any(|name| at.ends_with(name)) => {
            assert!(now.is_string(), "{at}");
        }
        _ => assert_eq!(now, sample, "{at}"),
    }
}

/// The fault that the sample reports were made from.
fn mismatch() -> Folder {
    let folder = Folder::with(&[]);
    for (name, source) in [
        ("path.rgen", ray_gen(PATH)),
        ("sky.rmiss", miss(LONGER_PATH)),
    ] {
        let text = format!(
            "#version 460\n#extension GL_EXT_ray_tracing : require\n{}",
            source.text()
        );
        let code = shaders::glslang(name, &text, &["-g", "--target-env", "vulkan1.2"]);
        folder.write(&format!("{name}.spv"), shaders::bytes(&code));
    }
    folder
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario("format: JSON Lines 1", |_| {
            let (folder, sample) = (mismatch(), include_str!("samples/findings-1.jsonl"));
            assert_eq!(serde_json::from_str::<Record>(sample).unwrap().id, MISMATCH);
            assert_covers(
                &folder.findings("path.rgen.spv sky.rmiss.spv")[0],
                &parse(sample),
                "",
            );
        }),
        scenario("format: SARIF", |_| {
            let folder = mismatch();
            folder
                .run("check path.rgen.spv sky.rmiss.spv --report out.sarif")
                .exits(1);
            assert_covers(
                &parse(&folder.read("out.sarif")),
                &parse(include_str!("samples/findings.sarif")),
                "",
            );
        }),
        scenario("format: raylint.toml 1", |_| {
            let constant = "layout(constant_id = 0) const bool BOUNCE = true;";
            let folder = Folder::with(&[
                ("build/reflect/reflect.rgen.spv", ray_gen(PATH)),
                (
                    "build/reflect/ball.rint.spv",
                    shader(Kind::Intersection).attribute("vec3"),
                ),
                (
                    "build/reflect/ball.rchit.spv",
                    closest_hit(PATH).attribute("vec3"),
                ),
                (
                    "build/reflect/wall.rchit.spv",
                    closest_hit(PATH)
                        .attribute("vec3")
                        .global(constant)
                        .traces_if("BOUNCE", PATH),
                ),
                ("build/common/sky.rmiss.spv", miss(PATH)),
            ]);
            folder.write("build/all.spv", library());
            let sample = include_str!("samples/raylint-1.toml");
            folder.write("raylint.toml", sample);
            folder
                .run("check --deny warnings")
                .exits(0)
                .says(&["reflections  5 shaders  ok", "shadows      2 shaders  ok"]);
            for key in ["constants", "allow"] {
                folder.write("raylint.toml", sample.replace(&format!("\n{key} ="), "\n#"));
                folder.run("check --deny warnings").exits(1);
            }
        }),
        scenario(
            "SARIF has what GitHub needs, also for findings without a source",
            |_| {
                let folder = Folder::of_two();
                folder.add("build/reflect/стена 1.spv", &closest_hit(LONGER_PATH));
                folder.describe("depth = 0");
                folder.write(
                    "raylint.toml",
                    folder.read("raylint.toml") + "depth = 2\nprofiles = 'minimum'",
                );
                let file = folder.path("raylint.toml");
                let mut command =
                    folder.command(&["check", file.to_str().unwrap(), "--report", "out.sarif"]);
                Ran::of(command.env("VK_RAYLINT_VALIDATION_SPIRV_VALL", "1")).exits(1);

                let run = parse(&folder.read("out.sarif"))["runs"][0].take();
                let results = run["results"].as_array().unwrap();
                let place = |id: &str| {
                    let result = results
                        .iter()
                        .find(|result| result["ruleId"] == id)
                        .expect(id);
                    let rule = &run["tool"]["driver"]["rules"]
                        [result["ruleIndex"].as_u64().unwrap() as usize];
                    for part in ["shortDescription", "fullDescription", "help"] {
                        assert!(
                            rule[part]["text"]
                                .as_str()
                                .is_some_and(|text| !text.is_empty()),
                            "{rule}"
                        );
                    }
                    let place = &result["locations"][0]["physicalLocation"];
                    json!([
                        place["artifactLocation"]["uri"],
                        place["region"]["startLine"]
                    ])
                };
                assert_eq!(
                    place(MISMATCH),
                    json!(["build/reflect/%D1%81%D1%82%D0%B5%D0%BD%D0%B0%201.spv", 1])
                );
                assert_eq!(
                    place("RAYLINT-recursion-depth"),
                    json!(["build/reflect/reflect.rgen.spv", 1])
                );
                assert_eq!(place("RAYLINT-portability"), json!(["raylint.toml", 8]));
                assert_eq!(place("RAYLINT-unknown-setting"), json!(["raylint", 1]));
            },
        ),
    ]
}
