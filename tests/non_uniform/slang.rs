//! Slang's output: two entry points that share a function.

use raylint_harness::*;

use crate::stage::{ID, create, gpu};

/// By the number that the source knows them by, with what the message says.
const FORMS: [(&str, &str); 4] = [
    ("at the access", "InstanceID()"),
    ("in a function, by an argument", "GeometryIndex()"),
    ("a texture as an argument", "the payload"),
    ("an array of buffers", "InstanceID()"),
];

fn library(options: &[&str]) -> Vec<u32> {
    let compiler = paths::workspace().join("tests/shaders/slang/slangc.py");
    let mut all = vec![compiler.to_str().unwrap()];
    all.extend("-target spirv -profile spirv_1_5 -fvk-use-entrypoint-name".split(' '));
    all.extend(options);
    let source = include_str!("library.slang");
    shaders::compile(
        paths::python().to_str().unwrap(),
        &all,
        "library.slang",
        source,
    )
}

pub fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for build in [&["-O2"][..], &["-O0", "-g2"]] {
        for (number, (name, origin)) in FORMS.into_iter().enumerate() {
            let body = move |t: &Test| {
                let form = format!("-DFORM={number}");
                let code = library(&[build, &[&form], t.pick(&[], &["-DMARKED"])].concat());
                let gpu = gpu(t);
                create(&gpu, gpu.stage(Kind::ClosestHit, &code).entry("surface"));
                create(&gpu, gpu.stage(Kind::Miss, &code).entry("sky"));
            };
            let case = rule(ID, body)
                .warning()
                .named(&format!("Slang {}: {name}", build.join(" ")));
            let line = (build.len() > 1).then_some("library.slang:");
            cases.push(
                case.mentions(&[
                    "\"surface\"",
                    if number == 3 { "`meshes`" } else { "`images`" },
                    origin,
                ])
                .mentions(line.as_slice()),
            );
        }
    }
    cases
}
