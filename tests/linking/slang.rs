//! Slang's output: one module with many entry points.

use raylint_harness::*;

use crate::sources::{ATTRIBUTE, PAYLOAD};

pub fn library(options: &[&str]) -> Vec<u32> {
    let compiler = paths::workspace().join("tests/shaders/slang/slangc.py");
    let target = [
        compiler.to_str().unwrap(),
        "-target",
        "spirv",
        "-profile",
        "spirv_1_5",
        "-fvk-use-entrypoint-name",
    ];
    let python = paths::python();
    shaders::compile(
        python.to_str().unwrap(),
        &[&target, options].concat(),
        "library.slang",
        include_str!("library.slang"),
    )
}

fn create(t: &Test, options: &[&str], closest_hit: &str, depth: u32, shadows: bool) {
    let gpu = t.gpu();
    let module = gpu.module(&library(options));
    let entries = [
        (Kind::RayGen, "camera"),
        (Kind::Miss, "sky"),
        (Kind::Miss, "lit"),
        (Kind::Intersection, "ball"),
        (Kind::ClosestHit, closest_hit),
        (Kind::ClosestHit, closest_hit),
    ];
    let stages = entries.map(|(kind, name)| {
        Stage::new(kind.stage(), module)
            .entry(name)
            .constant(0, u32::from(shadows).to_ne_bytes())
    });
    let groups = vec![
        Group::general(0),
        Group::general(1),
        Group::general(2),
        Group::procedural(3, 4, UNUSED),
        Group::procedural(3, 5, UNUSED),
    ];
    gpu.create(&Pipeline {
        groups,
        ..gpu.pipeline_of(stages).depth(depth)
    });
}

pub fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for level in ["-O0", "-O2"] {
        let create_with_idle = move |t: &Test, mistake| {
            let options = [&[level, "-g2"][..], t.pick(&[mistake][..], &[])].concat();
            create(t, &options, "idle", 2, true);
        };
        let name = format!("Slang {level} -g2 loads unused parameters only to show them");
        cases.extend([
            rule(PAYLOAD, move |t| {
                create_with_idle(t, "-DIDLE=unused.ids[1]")
            })
            .named(&name),
            rule(ATTRIBUTE, move |t| {
                create_with_idle(t, "-DIDLE=hit.barycentrics.y")
            })
            .warning()
            .named(&name),
        ]);
    }
    for build in [&["-O2"][..], &["-O0", "-g2"]] {
        let name = format!("Slang {}", build.join(" "));
        let defining = |id, mistake: &'static str| {
            rule(id, move |t| {
                create(
                    t,
                    &[build, t.pick(&[mistake][..], &[])].concat(),
                    "surface",
                    2,
                    true,
                )
            })
            .named(&name)
        };
        let lines: &[&str] = if build.contains(&"-g2") {
            &["library.slang:44", "library.slang:40"]
        } else {
            &[]
        };
        cases.extend([
            defining(PAYLOAD, "-DLONG_PAYLOAD")
                .mentions(&["miss shader \"sky\"", "\"camera\""])
                .mentions(lines),
            defining(ATTRIBUTE, "-DOTHER_ATTRIBUTE").mentions(&["\"surface\"", "\"ball\""]),
            defining("RuntimeSpirv-OpTraceRayKHR-06356", "-DNEAR=-1.0"),
            rule("RAYLINT-recursion-depth", move |t| {
                let options = [build, &["-DCOUNT_DOWN"]].concat();
                create(t, &options, "surface", 1, t.wrong)
            })
            .warning()
            .named(&format!("{name}, counting down")),
            rule("RAYLINT-recursion-depth", move |t| {
                create(t, build, "surface", 1, t.wrong)
            })
            .warning()
            .named(&name),
        ]);
    }
    cases
}
