//! `raylint init`.

use raylint_harness::{Case, Kind, Ran, scenario, shaders};

use crate::folder::*;
use crate::sources::*;

/// Runs `init` afresh. Each pipeline is given as its name and its files without `s/` and `.spv`.
fn guess(folder: &Folder) -> Vec<String> {
    folder.run("init s --force").exits(0);
    let file: toml::Table = folder.read("raylint.toml").parse().unwrap();
    let line = |pipeline: &toml::Value| {
        let files = pipeline["shaders"].as_array().unwrap().iter();
        let files: Vec<_> = files
            .map(|file| file.as_str().unwrap()[2..].replace(".spv", ""))
            .collect();
        format!(
            "{}: {}",
            pipeline["name"].as_str().unwrap(),
            files.join(" ")
        )
    };
    file["pipeline"]
        .as_array()
        .unwrap()
        .iter()
        .map(line)
        .collect()
}

fn blamed(folder: &Folder) -> String {
    folder
        .faults("")
        .join(" ")
        .replace(&format!("{MISMATCH} "), "")
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "init writes a file that check reads, marks its guesses and replaces nothing",
            |_| {
                let folder = Folder::with(&[
                    ("s/a b/тень.rgen.spv", ray_gen(PATH)),
                    ("s/a b/sky [1].spv", miss(PATH)),
                ]);
                folder
                    .run("init s")
                    .exits(0)
                    .says(&["wrote raylint.toml with 1 pipeline"]);
                let text = folder.read("raylint.toml");
                assert!(
                    text.contains("\"s/a b/sky [1].spv\",    # guess: same folder"),
                    "{text}"
                );
                folder.run("check").exits(0).says(&["тень  2 shaders  ok"]);

                folder.write("raylint.toml", "mine");
                folder.run("init s").exits(2).says(&["--force"]);
                assert_eq!(folder.run("init s --output -").exits(0).stdout, text);
                assert_eq!(folder.read("raylint.toml"), "mine");

                let shaders = folder.path("s");
                Ran::of(&mut folder.command(&[
                    "init",
                    shaders.to_str().unwrap(),
                    "-o",
                    "home/rays.toml",
                ]))
                .exits(0);
                assert!(folder.read("home/rays.toml").contains("\"../s/a b/"));
                folder.run("check home/rays.toml").exits(0);
            },
        ),
        scenario(
            "init without a ray generation shader writes nothing",
            |_| {
                let folder = Folder::with(&[("s/sky.spv", miss(PATH))]);
                folder
                    .run("init s")
                    .exits(3)
                    .says(&["no ray generation shader"]);
                folder.run("init gone").exits(2).says(&["gone"]);
                assert!(!folder.path("raylint.toml").exists());
            },
        ),
        scenario(
            "init keeps a stale shader in its folder's pipeline, though it fits another",
            |_| {
                let folder = Folder::with(&[
                    ("s/new/raygen.spv", ray_gen(LONGER_PATH)),
                    ("s/new/miss.spv", miss(LONGER_PATH)),
                    ("s/old/raygen.spv", ray_gen(PATH)),
                    ("s/old/miss.spv", miss(PATH)),
                ]);
                let expected = ["new: new/raygen new/miss", "old: old/raygen old/miss"];
                assert_eq!(
                    (guess(&folder), &*blamed(&folder)),
                    (expected.map(String::from).into(), "")
                );
                for stale in [LONGER_PATH, "uint"] {
                    folder.add("s/old/miss.spv", &miss(stale));
                    assert_eq!(guess(&folder), expected);
                    assert_eq!(folder.findings("").len(), 1, "{stale}");
                }
            },
        ),
        scenario(
            "init goes by names in one folder, and lends a shader to a ray that has none",
            |_| {
                let folder = Folder::with(&[
                    ("s/glossyPass.rgen.spv", ray_gen(PATH).traces("bool")),
                    ("s/glossy_sky.rmiss.spv", miss(PATH)),
                    ("s/probe.rgen.spv", ray_gen(LONGER_PATH)),
                    ("s/probe.rmiss.spv", miss(LONGER_PATH)),
                    ("s/shadow.rgen.spv", ray_gen("bool")),
                    ("s/shadow.rmiss.spv", miss("bool")),
                ]);
                let expected = [
                    "glossyPass: glossyPass.rgen glossy_sky.rmiss shadow.rmiss",
                    "probe: probe.rgen probe.rmiss",
                    "shadow: shadow.rgen shadow.rmiss",
                ];
                assert_eq!(guess(&folder), expected);
                assert_eq!(blamed(&folder), "");
                folder.add("s/glossy_sky.rmiss.spv", &miss(LONGER_PATH));
                assert_eq!(guess(&folder), expected);
                assert_eq!(blamed(&folder), "glossy_sky.rmiss.spv");
            },
        ),
        scenario(
            "init follows rays through shared shaders, stale ones too",
            |_| {
                let wall = |payload| closest_hit(payload).attribute("vec3").traces("bool");
                let folder = Folder::with(&[
                    (
                        "s/common/ball.rint.spv",
                        shader(Kind::Intersection).attribute("vec3"),
                    ),
                    ("s/common/lit.rmiss.spv", miss("bool")),
                    ("s/common/sky.rmiss.spv", miss(PATH)),
                    ("s/common/wall.rchit.spv", wall(PATH)),
                    ("s/passes/ao.rgen.spv", ray_gen("bool")),
                    ("s/passes/gi.rgen.spv", ray_gen(PATH)),
                ]);
                let expected = [
                    "ao: passes/ao.rgen common/lit.rmiss",
                    "gi: passes/gi.rgen common/ball.rint common/lit.rmiss common/sky.rmiss common/wall.rchit",
                ];
                assert_eq!(guess(&folder), expected);
                assert_eq!(blamed(&folder), "");

                folder.add("s/common/wall.rchit.spv", &wall(LONGER_PATH));
                assert_eq!(guess(&folder), expected);
                assert_eq!(blamed(&folder), "wall.rchit.spv");

                folder.add("s/common/wall.rchit.spv", &wall(PATH));
                folder.add("s/passes/old.rgen.spv", &ray_gen("vec3 colour; uint t;"));
                assert!(guess(&folder)[2].contains("sky.rmiss"));
                folder.run("check --pipeline old").exits(1);
                folder.run("check --pipeline gi --deny warnings").exits(0);
            },
        ),
        scenario(
            "init keeps the miss shader of a ray that is sent with the wrong variable",
            |_| {
                let shadow_ray =
                    "traceRayEXT(scene, 12, 0xff, 0, 0, 1, vec3(0), 0.0, vec3(1), 9.0, 0);";
                let folder = Folder::with(&[
                    ("s/ao.rgen.spv", ray_gen("bool")),
                    ("s/gi.rgen.spv", ray_gen(PATH).then(shadow_ray)),
                    ("s/lit.rmiss.spv", miss("bool")),
                    ("s/sky.rmiss.spv", miss(PATH)),
                ]);
                assert_eq!(
                    guess(&folder),
                    ["ao: ao.rgen lit.rmiss", "gi: gi.rgen lit.rmiss sky.rmiss"]
                );
                folder.run("check --pipeline gi --deny warnings").exits(1);
            },
        ),
        scenario("init leaves out no shader, not even a damaged one", |_| {
            let folder = Folder::with(&[
                ("s/a.rgen.spv", ray_gen(PATH)),
                ("s/b.rgen.spv", ray_gen("bool")),
                (
                    "s/spare/light.rcall.spv",
                    shader(Kind::Callable).receives("vec2"),
                ),
            ]);
            let code = miss(PATH).code();
            folder.write("s/cut.spv", shaders::bytes(&code[..code.len() - 1]));
            assert_eq!(
                guess(&folder),
                [
                    "a: a.rgen cut spare/light.rcall",
                    "b: b.rgen cut spare/light.rcall"
                ]
            );
            folder.run("check").exits(1).says_times("error[", 1);
        }),
        scenario("init takes a library apart by its entry points", |_| {
            let folder = Folder::with(&[]);
            folder.write("s/all.spv", library());
            assert_eq!(
                guess(&folder),
                [
                    "camera: all:camera all:cameraMiss",
                    "shadow: all:shadow all:shadowMiss"
                ]
            );
            folder.run("check --deny warnings").exits(0);
        }),
    ]
}
