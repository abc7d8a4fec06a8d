//! What arguments and patterns stand for.

use raylint_harness::{Case, Ran, System, scenario, shaders};

use crate::folder::*;
use crate::sources::*;

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "a folder with several ray generation shaders says that it is one pipeline",
            |_| {
                let folder = Folder::of_two();
                folder.run("check build").exits(0).says(&[
                    "2 ray generation shaders were taken as one pipeline",
                    "`raylint init build`",
                    "Payloads",
                ]);
                folder
                    .run("check .")
                    .says(&["raylint.toml` keeps them apart"]);
                folder
                    .run("check build/reflect build/common")
                    .exits(0)
                    .says_times("init", 0);
                folder
                    .run("check build/reflect/reflect.rgen.spv build/camera/camera.rgen.spv")
                    .says_times("init", 0);
            },
        ),
        scenario(
            "such a folder still reports a ray that nothing can receive",
            |_| {
                let folder = Folder::of_two();
                folder.add("build/probe.rgen.spv", &ray_gen("uvec2"));
                let ran = folder.run("check build --deny warnings");
                ran.exits(1)
                    .says(&[MISMATCH, "probe.rgen.spv, ray generation", "raylint init"]);
            },
        ),
        scenario("SPIR-V is known by its first word", |_| {
            let folder =
                Folder::with(&[("s/path.cso", ray_gen(PATH)), ("s/wall", closest_hit(PATH))]);
            folder.write("s/mesh.bin", [1, 2, 3, 4, 5, 6, 7, 8]);
            folder.write("s/empty.bin", "");
            folder.write("s/types.h", "struct Path { float t; };");
            for name in ["sky.bin", "sky.spirv"] {
                let swapped: Vec<_> = miss(LONGER_PATH)
                    .code()
                    .into_iter()
                    .map(u32::swap_bytes)
                    .collect();
                let path = folder.write(&format!("s/{name}"), shaders::bytes(&swapped));
                for argument in ["s", "s/*"] {
                    assert_eq!(folder.faults(argument), [format!("{MISMATCH} {name}")]);
                }
                std::fs::remove_file(path).unwrap();
            }
            folder
                .run("check s")
                .exits(0)
                .says(&["wall (closest hit)"])
                .says_times("left out", 0);
        }),
        scenario(
            "DXIL and C headers are told apart, named or in a folder",
            |_| {
                let folder = Folder::with(&[("s/path.spv", ray_gen(PATH))]);
                let listing = format!(
                    "#if 0\n; SPIR-V\n{}#endif\n",
                    "OpCapability Shader\n".repeat(400)
                );
                let (directx, header) = ("DirectX shader (DXIL", "C header with embedded SPIR-V");
                for (name, content, says) in [
                    ("sky.cso", "DXBC\0\x01\x02\x03\0\0\0\0DXIL".into(), directx),
                    (
                        "sky.h",
                        "const BYTE g_sky[] = {\n 0x44, 0x58, 0x42, 0x43, 0x01 };".into(),
                        directx,
                    ),
                    (
                        "sky.h",
                        "#pragma once\nconst uint32_t sky[] = {\n\t0x07230203,0x00010500 };".into(),
                        header,
                    ),
                    ("sky.inc", "0x07230203,0x00010500,\n".into(), header),
                    (
                        "sky.hpp",
                        "unsigned char sky[] = {\r\n  0x03, 0x02, 0x23, 0x07, 0x00 };".into(),
                        header,
                    ),
                    (
                        "sky.h",
                        listing + "const unsigned char g_sky[] = { 0x03, 0x02, 0x23, 0x07, 0 };",
                        header,
                    ),
                ] {
                    let path = folder.write(&format!("s/only/{name}"), content);
                    folder
                        .run(&format!("check s/only/{name}"))
                        .exits(2)
                        .says(&["this is a ", says]);
                    folder.run("check s/only/sky.*").exits(2).says(&[says]);
                    folder.run("check s/only").exits(3).says(&[name, says]);
                    folder
                        .run("check s")
                        .exits(0)
                        .says(&["left out", name, says]);
                    std::fs::remove_file(path).unwrap();
                }
                folder.write(
                    "sky.spvasm",
                    "; Magic: 0x07230203 (SPIR-V)\nOpCapability Shader\n",
                );
                folder
                    .run("check sky.spvasm")
                    .exits(2)
                    .says(&["assembly text"]);
            },
        ),
        scenario(
            "wildcards, backslashes, spaces and other scripts work in arguments and in the file",
            |_| {
                let folder = Folder::with(&[
                    ("my game [x64]/着色器/path.rgen.spv", ray_gen(PATH)),
                    ("my game [x64]/着色器/небо/sky.rmiss.spv", miss(LONGER_PATH)),
                    (
                        "my game [x64]/着色器/.cache/old.rmiss.spv",
                        miss("vec3 colour; float t; int old;"),
                    ),
                ]);
                let absolute = folder.path("my game [x64]").join("*").display().to_string();
                for pattern in [
                    r"my game [x64]\着色器",
                    r"my game [x64]\着色器\",
                    r".\my game [x64]\**\*.spv",
                    "my game [x64]/**",
                    "my*/???/**/*.r[gm]*.spv:main",
                    &absolute,
                ] {
                    folder.write(
                        "raylint.toml",
                        format!("version = 1\n[[pipeline]]\nname = '天'\nshaders = ['{pattern}']"),
                    );
                    for arguments in [&["check", pattern][..], &["check"]] {
                        Ran::of(&mut folder.command(arguments))
                            .exits(1)
                            .says(&["небо"])
                            .says_times("error[", 1);
                    }
                }
                folder
                    .run("check *.spv")
                    .exits(2)
                    .says(&["*.spv: this matches no SPIR-V file"]);
                folder
                    .run(r"check Q:\gone\sky.spv:main")
                    .exits(2)
                    .says(&[r"Q:\gone\sky.spv:main: cannot read"]);
            },
        ),
        scenario(
            "a name that looks like a pattern is taken as it is, and links that loop end",
            |_| {
                let folder = Folder::with(&[
                    (r"s/a\b*:main", ray_gen(PATH)),
                    ("s/a/b.spv", miss(LONGER_PATH)),
                ]);
                folder
                    .run(r"check s/a\b*:main")
                    .exits(0)
                    .says(&["(ray generation)"]);
                for link in ["s/up", "s/a/up"] {
                    Ran::of(&mut raylint_harness::Sandbox::command(
                        &folder,
                        "ln",
                        &["-s", "..", link],
                    ))
                    .exits(0);
                }
                assert_eq!(folder.faults("s/**/*"), [format!("{MISMATCH} b.spv")]);
                folder.run("check s/a/B*").exits(2);
            },
        )
        .only_on(System::Linux),
        scenario("FILE:ENTRY picks entry points of a library", |_| {
            let folder = Folder::with(&[]);
            folder.write("all.spv", library());
            folder
                .run("check all.spv:camera all.spv:cameraMiss --deny warnings")
                .exits(0)
                .says(&["all.spv:cameraMiss"])
                .says_times("shadow", 0);
            let text = "version = 1\n[[pipeline]]\nname = 'right'\nshaders = ['all.spv:shadow*']\n\
                [[pipeline]]\nname = 'crossed'\nshaders = ['all.spv:shadow', 'all.spv:cameraMiss']";
            folder.write("raylint.toml", text);
            folder
                .run("check --deny warnings")
                .exits(1)
                .says(&["right    2 shaders  ok", "\"cameraMiss\""]);
            folder
                .run("check all.spv:sky")
                .exits(2)
                .says(&["camera, cameraMiss, shadow, shadowMiss"]);
        }),
    ]
}
