//! `ID@WHERE` in `message_id_filter`.

use raylint_harness::{Case, Gpu, Kind, Ran, Sandbox, Stage, Test, scenario, shaders};

const MISMATCH: &str = "VUID-RuntimeSpirv-OpTraceRayKHR-11855";

/// With this source file in its debug information and this entry point. Its module's name is the
/// entry point's and ` module`.
fn stage(gpu: &Gpu, kind: Kind, file: &str, entry_point: &str, body: &str) -> Stage {
    let header = "#version 460\n#extension GL_EXT_ray_tracing : require\n#extension GL_GOOGLE_cpp_style_line_directive : require";
    let source = format!("{header}\n#line 1 \"{file}\"\n{body}");
    let name = if kind == Kind::Miss {
        "a.rmiss"
    } else {
        "a.rgen"
    };
    let options = [
        "-g",
        "--target-env",
        "vulkan1.2",
        "-e",
        entry_point,
        "--source-entrypoint",
        "main",
    ];
    let stage = gpu
        .stage(kind, &shaders::glslang(name, &source, &options))
        .entry(entry_point);
    gpu.name(stage.module, format!("{entry_point} module"));
    stage
}

/// Creates two pipelines, each with a wrong miss shader, and gives those that were reported.
fn reported(t: &Test, filter: &str) -> String {
    let gpu = t.gpu_with(|setup| setup.setting("message_id_filter", filter));
    let camera = stage(
        &gpu,
        Kind::RayGen,
        "path.rgen",
        "camera",
        Kind::RayGen.stock_source(),
    );
    for (file, entry_point) in [
        ("C:/My Game/Fx/sky.rmiss", "sky"),
        ("/game/fog.rmiss", "fog"),
    ] {
        let body =
            "layout(location = 0) rayPayloadInEXT vec4 colour;\nvoid main() { colour = vec4(1); }";
        let miss = stage(&gpu, Kind::Miss, file, entry_point, body);
        gpu.create(&gpu.pipeline_of([camera.clone(), miss]));
    }
    let findings = t.findings.take();
    assert!(
        findings.iter().all(|finding| finding.id == MISMATCH),
        "{findings:#?}"
    );
    let is_blamed = |name: &&str| {
        findings
            .iter()
            .any(|it| it.text.contains(&format!("shader \"{name}\"")))
    };
    ["sky", "fog"]
        .into_iter()
        .filter(is_blamed)
        .collect::<Vec<_>>()
        .join(" ")
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "a finding is accepted by file, line, entry point or object name, and its twin stays",
            |t| {
                for place in [
                    "sky.rmiss",
                    r"c:\my game\FX\sky.rmiss",
                    "Fx/sky.rmiss:2",
                    "sky",
                    "C:/My Game/Fx/sky.rmiss:sky",
                    "sky module",
                    "\"sky module\"",
                ] {
                    assert_eq!(
                        reported(t, &format!("03590, 11855@{place}, 03589")),
                        "fog",
                        "{place}"
                    );
                }
                assert_eq!(reported(t, &format!("{MISMATCH}@sky,11855@fog.rmiss")), "");
            },
        ),
        scenario(
            "another id, another place or a shader that is only cited accepts nothing",
            |t| {
                for entry in [
                    "03589@sky",
                    "11855@ky.rmiss",
                    "11855@sky.rmiss:9",
                    "11855@sky.rmiss:fog",
                    "11855@path.rgen",
                    "11855@camera",
                    "11855@camera module",
                ] {
                    assert_eq!(reported(t, entry), "sky fog", "{entry}");
                }
            },
        ),
        scenario(
            "an accepted finding fails nothing, and half an entry is a problem",
            |_| {
                let sandbox = Sandbox::new();
                let run = |entry: &str| {
                    sandbox.write(
                        "vk_layer_settings.txt",
                        format!("raylint_validation.message_id_filter = {entry}"),
                    );
                    Ran::of(&mut sandbox.under_layer("debug_action=fail mismatch"))
                };
                run("11855@fog.rmiss").says(&[MISMATCH]);
                assert_eq!(run("11855@sky.rmiss").stdout, "result 0\n");
                run("11855@").says(&["RAYLINT-invalid-setting", "ID@WHERE", MISMATCH]);
            },
        ),
    ]
}
