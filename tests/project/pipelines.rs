//! Checking the pipelines of a `raylint.toml`.

use raylint_harness::{Case, Kind, Ran, Sandbox, System, scenario, shaders};
use serde_json::json;

use crate::folder::*;
use crate::sources::*;

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "a clean project gets a line for each pipeline, and tables on request",
            |_| {
                let folder = Folder::of_two();
                let summary =
                    "Pipelines\n  reflections  3 shaders  ok\n  camera       2 shaders  ok\n\n";
                for arguments in ["check", "check raylint.toml"] {
                    let ran = folder.run(arguments);
                    assert_eq!(ran.exits(0).stdout, summary);
                    assert_eq!(ran.stderr, "raylint: 0 errors, 0 warnings\n");
                }
                folder
                    .run("check --tables")
                    .says_times("Payloads", 2)
                    .says(&["== camera ==", summary]);
                folder
                    .run("check --pipeline camera")
                    .exits(0)
                    .says_times("reflections", 0);
                folder
                    .run("check --pipeline camra")
                    .exits(2)
                    .says(&["did you mean `camera`"]);
            },
        ),
        scenario("the file is found above, and its paths start at it", |_| {
            let folder = Folder::of_two();
            folder.add("build/common/sky.rmiss.spv", &miss(LONGER_PATH));
            Ran::of(
                folder
                    .command(&["check"])
                    .current_dir(folder.path("build/reflect")),
            )
            .exits(1)
            .says(&["--> ..", "sky.rmiss.spv"]);
            let file = folder.path("raylint.toml");
            let mut elsewhere = folder.command(&["check", file.to_str().unwrap()]);
            Ran::of(elsewhere.current_dir(folder.path("home")))
                .exits(1)
                .says(&[MISMATCH]);
            folder
                .run("check raylint.toml build")
                .exits(2)
                .says(&["the only argument"]);
            folder
                .run("check --report raylint.toml")
                .exits(2)
                .says(&["a project file"]);
            assert_eq!(folder.read("raylint.toml"), TWO_PIPELINES);
            std::fs::remove_file(file).unwrap();
            folder
                .run("check")
                .exits(2)
                .says(&["no raylint.toml", "raylint init"]);
        }),
        scenario(
            "a mistake that another pipeline's ray would hide is found, and names its own",
            |_| {
                let folder = Folder::of_two();
                folder.add("build/camera/camera.rgen.spv", &ray_gen(LONGER_PATH));
                folder.add("build/camera/fog.rmiss.spv", &miss(LONGER_PATH));
                folder.add("build/reflect/wall.rchit.spv", &closest_hit(LONGER_PATH));
                let own = TWO_PIPELINES.replace(
                    r#""build/camera", "build/common/sky.rmiss.spv""#,
                    r#""build/camera""#,
                );
                folder.write("raylint.toml", own);
                assert_eq!(folder.faults(""), [format!("{MISMATCH} wall.rchit.spv")]);
                assert_eq!(folder.findings("")[0]["pipelines"], json!(["reflections"]));
                folder.run("check").exits(1).says(&[
                    " reflections\n",
                    "3 shaders  1 error",
                    "2 shaders  ok",
                ]);
            },
        ),
        scenario("one fault in a shared shader is one finding", |_| {
            let folder = Folder::of_two();
            let code = miss(PATH).code();
            for stale in [miss(LONGER_PATH).code(), code[..code.len() - 1].to_vec()] {
                folder.write("build/common/sky.rmiss.spv", shaders::bytes(&stale));
                let findings = folder.findings("");
                assert_eq!(findings.len(), 1, "{findings:#?}");
                assert_eq!(findings[0]["pipelines"], json!(["reflections", "camera"]));
                folder
                    .run("check")
                    .exits(1)
                    .says(&["reflections, camera", "raylint: 1 error, 0 warnings"])
                    .says_times("  1 error\n", 2);
            }
        }),
        scenario(
            "each key does what its flag does, for its own pipeline",
            |_| {
                let folder = Folder::of_two();
                let constant = "layout(constant_id = 3) const bool BOUNCE = false;";
                let wall = closest_hit(PATH)
                    .attribute("vec2")
                    .global(constant)
                    .traces_if("BOUNCE", PATH);
                folder.add("build/reflect/wall.rchit.spv", &wall);
                for (wrong, right, id, says) in [
                    (
                        "depth = 0",
                        "depth = 1",
                        "recursion-depth",
                        "--> depth in raylint.toml",
                    ),
                    (
                        "payload_size = 12",
                        "payload_size = 16",
                        "payload-size",
                        "by payload_size in raylint.toml",
                    ),
                    (
                        "attribute-size = 4",
                        "attribute_size = 0x8",
                        "hit-attribute-size",
                        "by attribute_size in",
                    ),
                    (
                        "depth = 1\nconstants = { BOUNCE = true }",
                        "depth = 1\nconstants = { 3 = false }",
                        "recursion-depth",
                        "wall.rchit",
                    ),
                    (
                        "depth = 1\nconstant = ['3=1']",
                        "depth = 2\nconstant = '3=1'",
                        "recursion-depth",
                        "wall.rchit",
                    ),
                ] {
                    folder.describe(wrong);
                    folder.run("check --deny warnings").exits(1).says(&[
                        &format!("warning[RAYLINT-{id}]"),
                        says,
                        "2 shaders  ok",
                    ]);
                    folder.describe(right);
                    folder.run("check --deny warnings").exits(0);
                }
                folder.run("check --depth 1").says(&["--> --depth"]);
                folder
                    .run("check --depth 1 --constant BOUNCE=false --deny warnings")
                    .exits(0);
                folder
                    .run("check --hit-group wall.rchit")
                    .exits(2)
                    .says(&["hit_groups"]);
            },
        ),
        scenario("every flag that describes a pipeline has a key", |_| {
            let folder = Folder::of_two();
            let help = folder.run("check --help").stdout;
            let (_, flags) = help.split_once("raylint.toml too):").unwrap();
            let flags = flags.split("\n\n").next().unwrap().lines();
            let flags: Vec<_> = flags
                .filter_map(|line| line.trim().strip_prefix("--")?.split(' ').next())
                .collect();
            assert!(
                flags.contains(&"depth") && flags.contains(&"allow"),
                "{help}"
            );
            for flag in flags {
                folder.describe(&format!("{flag} = true"));
                folder
                    .run("check")
                    .exits(2)
                    .says(&["raylint.toml:5: ", " takes "]);
            }
        }),
        scenario("hit groups are as the file gives them", |_| {
            let folder = Folder::of_two();
            folder.add(
                "build/reflect/ball.rint.spv",
                &shader(Kind::Intersection).attribute("vec3"),
            );
            folder.add(
                "build/reflect/ball.rchit.spv",
                &closest_hit(PATH).attribute("vec3"),
            );
            for group in [
                "['ball.rchit', 'ball.rint']",
                r"'build\reflect\ball.rchit.spv, ./build/reflect/ball.rint.spv'",
            ] {
                folder.describe(&format!("hit_groups = [{group}, 'wall.rchit']"));
                let mut command = folder.command(&["check", "--deny", "warnings"]);
                Ran::of(command.current_dir(folder.path("build"))).exits(0);
            }
            folder.describe("hit_groups = [['ball.rchit'], ['wall.rchit']]");
            assert_eq!(folder.faults(""), [format!("{TRIANGLE} ball.rchit.spv")]);
            folder.describe("hit_groups = [\n'wall.rchit',\n'bal.rchit',\n]");
            folder
                .run("check")
                .exits(2)
                .says(&["raylint.toml:7: `bal.rchit` is not among"]);
        }),
        scenario(
            "allow drops an id in one pipeline, in all, or in one shader",
            |_| {
                let folder = Folder::of_two();
                for name in ["reflect/wall", "reflect/floor", "camera/lens"] {
                    let long = closest_hit(PATH)
                        .attribute("vec3")
                        .then(&format!("int n = {};", name.len()));
                    folder.add(&format!("build/{name}.rchit.spv"), &long);
                }
                let left = |arguments: &str| {
                    let faults = folder.faults(arguments).join(" ");
                    faults
                        .replace(&format!("{TRIANGLE} "), "")
                        .replace(".rchit.spv", "")
                };
                assert_eq!(left(""), "floor wall lens");
                assert_eq!(
                    left(&format!("--allow {TRIANGLE}@lens.rchit")),
                    "floor wall"
                );
                for (entry, expected) in [
                    (
                        format!("'{TRIANGLE}', 3590, 'VUID-StandaloneSpirv-None-04633'"),
                        "lens",
                    ),
                    (
                        format!(r"'{TRIANGLE}@build\reflect\wall.rchit.spv'"),
                        "floor lens",
                    ),
                    (format!("'{TRIANGLE}@wall.rchit.spv:main'"), "floor lens"),
                    (
                        format!("'{TRIANGLE}@wall.rchit.spv:other', '11855@wall.rchit'"),
                        "floor wall lens",
                    ),
                ] {
                    folder.describe(&format!("allow = [{entry}]"));
                    assert_eq!(left(""), expected, "{entry}");
                }
                folder.write(
                    "raylint.toml",
                    format!("allow = '{TRIANGLE}'\n{TWO_PIPELINES}"),
                );
                folder
                    .run("check --deny warnings")
                    .exits(0)
                    .says_times("  ok", 2);
            },
        ),
        scenario(
            "a pipeline without a ray tracing shader is not a pass",
            |_| {
                let folder = Folder::of_two();
                let blit = shaders::glsl(Kind::Fragment, "#version 460\nvoid main() {}");
                folder.write("blit.spv", shaders::bytes(&blit));
                folder.write(
                    "raylint.toml",
                    format!("{TWO_PIPELINES}[[pipeline]]\nname = 'blit'\nshaders = 'blit.spv'"),
                );
                folder
                    .run("check")
                    .exits(3)
                    .says(&["not checked", "nothing was checked in blit"]);
            },
        ),
        // A pipe can be read only once, and as late as the test likes.
        scenario(
            "a module is read once, and a long run shows progress on a terminal only",
            |_| {
                let folder = Folder::of_two();
                folder.write(
                    "raylint.toml",
                    TWO_PIPELINES.replace("build/common/sky.rmiss.spv", "pipe"),
                );
                Ran::of(&mut Sandbox::command(&folder, "mkfifo", &["pipe"])).exits(0);
                let feed = "(sleep 0.6; cat build/common/sky.rmiss.spv) > pipe &";
                let shell = |line: &str| {
                    let mut command =
                        Sandbox::command(&folder, "sh", &["-c", &format!("{feed} {line}")]);
                    Ran::of(command.env("RAYLINT", RAYLINT).env("SHELL", "/bin/sh"))
                };
                shell(r#"timeout 60 script -qec '"$RAYLINT" check' /dev/null"#)
                    .exits(0)
                    .says(&["\rraylint: 0 of 4 files checked", "  \rPipelines"]);
                shell(r#"timeout 60 "$RAYLINT" check"#)
                    .exits(0)
                    .says_times("\r", 0)
                    .says_times("  ok", 2);
            },
        )
        .only_on(System::Linux),
    ]
}
