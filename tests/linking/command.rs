//! `raylint check`.

use raylint_harness::paths::native;
use raylint_harness::*;

use crate::sources::*;

struct Folder(Sandbox);

impl Folder {
    fn with(files: &[(&str, Source)]) -> Self {
        let folder = Self(Sandbox::new());
        files
            .iter()
            .for_each(|(name, source)| folder.add(name, &source.code()));
        folder
    }

    fn shadows() -> Self {
        Self::with(&[
            ("s/path.rgen.spv", ray_gen("vec3 colour; float t;")),
            ("s/miss/sky.rmiss.spv", miss("vec4")),
            ("s/miss/lit.rmiss.SPV", miss("bool")),
            (
                "s/wall.rchit.spv",
                closest_hit("vec4").attribute("vec2").traces("bool"),
            ),
        ])
    }

    fn add(&self, name: &str, code: &[u32]) {
        self.0.write(name, shaders::bytes(code));
    }

    /// There is no driver to be found.
    fn check(&self, arguments: &str) -> Ran {
        let arguments: Vec<_> = ["check"]
            .into_iter()
            .chain(arguments.split_whitespace())
            .collect();
        Ran::of(
            self.0
                .command(env!("CARGO_BIN_EXE_raylint"), &arguments)
                .env("VK_DRIVER_FILES", "none"),
        )
    }
}

const TABLES: &str = "\
Payloads
  Data0 { vec3 colour; float t; }  16 bytes
    sent by      s/path.rgen.spv (ray generation)
    received by  s/miss/sky.rmiss.spv (miss)
                 s/wall.rchit.spv (closest hit)
  bool  4 bytes
    sent by      s/wall.rchit.spv (closest hit)
    received by  s/miss/lit.rmiss.SPV (miss)

The pipeline needs at least
  payload size        16 bytes
  hit attribute size  8 bytes
  recursion depth     2

";

fn findings() -> Vec<Case> {
    vec![
        scenario("check: a clean folder gets its tables", |_| {
            let folder = Folder::shadows();
            folder.0.write("s/path.rgen", "#version 460");
            folder.0.write("s/._path.rgen.spv", [0, 5, 22, 7]);
            folder.add(
                "s/blit.frag.spv",
                &shaders::glsl(Kind::Fragment, "#version 460\nvoid main() {}"),
            );
            #[cfg(unix)]
            std::os::unix::fs::symlink("..", folder.0.path("s/miss/up")).unwrap();
            let ran = folder.check(
                "s s/wall.rchit.spv --depth 2 --payload-size 16 --attribute-size 8 --deny warnings",
            );
            assert_eq!(
                ran.exits(0).says(&["left out 1 file"]).stdout,
                native(TABLES)
            );
        }),
        scenario(
            "check: a mismatch names both files, in either byte order",
            |_| {
                let folder = Folder::shadows();
                let swapped: Vec<_> = miss("vec3 colour; float t; uint id;")
                    .code()
                    .into_iter()
                    .map(u32::swap_bytes)
                    .collect();
                folder.add("fog.spv", &swapped);
                let ran = folder.check("s fog.spv --report out.jsonl");
                ran.exits(1)
                    .says(&[
                        "--> fog.spv, miss shader",
                        &native("by s/path.rgen.spv"),
                        "no shader",
                    ])
                    .says_times("error[", 1);
                let report = folder.0.read("out.jsonl");
                assert!(
                    report.contains(PAYLOAD) && report.contains("\"fog.spv\""),
                    "{report}"
                );
            },
        ),
        scenario("check: a swept sphere has one float", |_| {
            let folder = Folder::with(&[]);
            for (has_extension, status) in [(true, 0), (false, 1)] {
                folder.add("hair.spv", &crate::attributes::sphere_shader(has_extension));
                folder.check("hair.spv --deny warnings").exits(status);
            }
        }),
        scenario("check: sizes count what is only declared", |_| {
            let idle = shader(Kind::Intersection).declares("hitAttribute", "vec4");
            Folder::with(&[("box.spv", idle)])
                .check("box.spv --attribute-size 8")
                .says(&[
                    "warning[RAYLINT-hit-attribute-size]",
                    "hit attribute size  16 bytes",
                ]);
        }),
        scenario("check: options give the depth and the sizes", |_| {
            let folder = Folder::shadows();
            for (option, id) in [
                ("--depth 1", "recursion-depth"),
                ("--payload-size 12", "payload-size"),
                ("--attribute-size 4", "hit-attribute-size"),
            ] {
                folder
                    .check(&format!("s {option}"))
                    .exits(0)
                    .says(&[&format!("warning[RAYLINT-{id}]"), "0 errors, 1 warning"]);
                folder
                    .check(&format!("s {option} --deny warnings"))
                    .exits(1);
            }
        }),
        scenario(
            "check: a report on the standard output is alone there",
            |_| {
                let ran = Folder::shadows().check("s --depth 1 --report /dev/stdout");
                assert!(
                    ran.says(&["Payloads"])
                        .stdout
                        .lines()
                        .all(|line| line.starts_with('{')),
                    "{ran}"
                );
            },
        ),
        scenario("check: the depth follows a chain of payloads", |_| {
            let folder = Folder::with(&[
                ("a.spv", ray_gen("vec3")),
                ("b.spv", closest_hit("vec3").traces("uint")),
                ("c.spv", closest_hit("uint").traces("bool")),
            ]);
            folder.check(".").exits(0).says(&["recursion depth     3"]);
        }),
        scenario("check: constants by id and by name", |_| {
            let folder = Folder::with(&[]);
            folder.add("all.spv", &crate::slang::library(&["-O2"]));
            folder
                .check("all.spv --depth 1")
                .says(&["RAYLINT-recursion-depth", "all.spv:surface (closest hit)"]);
            for constant in ["0=0", "shadows=False", "0=1 --constant 0=0"] {
                folder
                    .check(&format!(
                        "all.spv --depth 1 --deny warnings --constant {constant}"
                    ))
                    .exits(0)
                    .says(&["1, or 2 with"]);
            }
            folder
                .check("all.spv --constant shadow=0")
                .exits(2)
                .says(&["`shadow`", "0 shadows"]);
            folder
                .check("all.spv --constant 0=2")
                .exits(2)
                .says(&["`2` cannot be read as bool"]);
            folder
                .check("all.spv --hit-group ball,all.spv:surface --deny warnings")
                .exits(0)
                .says_times("guessed", 0);
        }),
        scenario("check: NV shaders report under the NV id", |_| {
            let folder = Folder::with(&[]);
            folder.add(
                "a.spv",
                &shaders::ray_glsl(Dialect::Nv, Kind::RayGen, &ray_gen("vec3").text()),
            );
            folder.add(
                "b.spv",
                &shaders::ray_glsl(Dialect::Nv, Kind::Miss, &miss("uint").text()),
            );
            folder.check("a.spv b.spv").exits(1).says(&[LINKING_NV]);
        }),
    ]
}

fn groups() -> Vec<Case> {
    let scene = || {
        let hit = |of| shader(Kind::ClosestHit).attribute(of);
        let ball = shader(Kind::Intersection).attribute("vec3");
        Folder::with(&[
            ("s/ball.rint.spv", ball),
            ("s/ball.rchit.spv", hit("vec3")),
            ("s/wall.rchit.spv", hit("vec2")),
            ("odd.spv", hit("uint")),
        ])
    };
    vec![
        scenario(
            "check: hit groups are guessed from the attributes",
            move |_| {
                let folder = scene();
                folder
                    .check("s --deny warnings")
                    .exits(0)
                    .says(&[&native("s/ball.rchit.spv  with  s/ball.rint.spv")]);
                folder
                    .check("s odd.spv")
                    .exits(1)
                    .says(&["--> odd.spv"])
                    .says_times("03426]", 1);
                folder
                    .check("s/ball.rchit.spv")
                    .exits(0)
                    .says(&["RAYLINT-triangle-attribute"]);
                folder
                    .check("s/ball.rint.spv s/wall.rchit.spv")
                    .says(&["only the start"]);
            },
        ),
        scenario("check: hit groups are as given", move |_| {
            let folder = scene();
            folder.check("s --hit-group ball.rchit,./s/ball.rint.spv --hit-group wall.rchit.spv --deny warnings").exits(0);
            folder
                .check("s --hit-group ball.rchit.spv")
                .says(&["RAYLINT-triangle-attribute"]);
            folder
                .check("s --hit-group odd.spv")
                .exits(2)
                .says(&["`odd.spv` is not among", &native("s/wall.rchit.spv")]);
            folder
                .check("s --hit-group main")
                .exits(2)
                .says(&["could be any of"]);
            folder
                .check("s --hit-group wall.rchit,ball.rchit")
                .exits(2)
                .says(&["is a second"]);
        }),
    ]
}

fn inputs() -> Vec<Case> {
    vec![
        scenario(
            "check: each file that is not SPIR-V is named with the cause",
            |_| {
                let folder = Folder::shadows();
                folder
                    .0
                    .write("sky.rmiss", "#version 460\nvoid main() {}\n");
                folder.0.write("empty.spv", "");
                folder.0.write("picture.spv", b"\x89PNG\r\n\x1a\n\0\0\0\0");
                folder.0.write("out.jsonl", "kept");
                let ran = folder
                    .check("s missing.spv sky.rmiss empty.spv picture.spv --report out.jsonl");
                let absent = std::fs::read(folder.0.path("missing.spv")).unwrap_err();
                ran.exits(2).says(&[
                    &format!("missing.spv: cannot read the file: {absent}"),
                    "sky.rmiss: this is GLSL source",
                    "empty.spv: the file is empty",
                    "picture.spv: this is not SPIR-V",
                ]);
                assert_eq!((&*ran.stdout, &*folder.0.read("out.jsonl")), ("", "kept"));
            },
        ),
        scenario(
            "check: a damaged file is one finding, and hides what it might send",
            |_| {
                let folder = Folder::shadows();
                let code = closest_hit("vec4").traces("bool").code();
                folder.add("s/wall.rchit.spv", &code[..code.len() - 1]);
                folder
                    .check("s")
                    .exits(1)
                    .says(&[&native("--> s/wall.rchit.spv"), "cut short"])
                    .says_times("error[", 1);
            },
        ),
        scenario("check: no ray tracing shader is not a pass", |_| {
            let folder = Folder::with(&[]);
            folder.check(".").exits(3).says(&["nothing was checked"]);
            folder.add(
                "blit.spv",
                &shaders::glsl(Kind::Fragment, "#version 460\nvoid main() {}"),
            );
            folder.check("blit.spv").exits(3);
        }),
    ]
}

pub fn cases() -> Vec<Case> {
    [findings(), groups(), inputs()]
        .into_iter()
        .flatten()
        .collect()
}
