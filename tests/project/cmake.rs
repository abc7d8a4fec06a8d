//! The CMake step of `docs/check.md`, as it stands there.

use raylint_harness::{Case, Ran, Sandbox, System, scenario};

use crate::folder::*;
use crate::sources::*;

/// The first block in this language below the heading.
fn from_the_docs(language: &str) -> &'static str {
    let (_, section) = include_str!("../../docs/check.md")
        .split_once("## In a CMake build")
        .unwrap();
    let (_, rest) = section.split_once(&format!("```{language}")).unwrap();
    rest.split_once("```").unwrap().0
}

pub fn cases() -> Vec<Case> {
    let case = scenario(
        "the CMake step of the docs fails the build until the shader is mended",
        |_| {
            let folder = Folder::with(&[]);
            let source = |name: &str, source: Source| {
                let header = "#version 460\n#extension GL_EXT_ray_tracing : require\n";
                folder.write(
                    &format!("my game/shaders/{name}"),
                    header.to_owned() + &source.text(),
                );
            };
            source("reflect/reflect.rgen", ray_gen(PATH));
            source("common/sky.rmiss", miss(PATH));
            folder.write("my game/raylint.toml", from_the_docs("toml"));
            let head = "cmake_minimum_required(VERSION 3.20)\nproject(game NONE)\n";
            folder.write(
                "my game/CMakeLists.txt",
                head.to_owned() + from_the_docs("cmake"),
            );

            let cmake = |arguments: &[&str]| {
                let output = Sandbox::command(&folder, "cmake", arguments).output();
                Ran::from(output.expect("cmake: run scripts/setup"))
            };
            let commands = std::path::Path::new(RAYLINT).parent().unwrap();
            let search = format!("-DCMAKE_PROGRAM_PATH={}", commands.display());
            cmake(&[
                "-S",
                "my game",
                "-B",
                "out",
                "-G",
                "Unix Makefiles",
                &search,
            ])
            .exits(0);
            let build = || cmake(&["--build", "out"]);
            build().exits(0).says(&["reflections  2 shaders  ok"]);
            build().exits(0).says_times("reflections", 0);

            source("common/sky.rmiss", miss(LONGER_PATH));
            for _ in 0..2 {
                build()
                    .exits(2)
                    .says(&[MISMATCH, "my game/shaders/common/sky.rmiss:"]);
            }
            source("common/sky.rmiss", miss(PATH));
            build().exits(0).says(&["2 shaders  ok"]);
        },
    );
    vec![case.only_on(System::Linux)]
}
