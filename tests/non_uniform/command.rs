//! `raylint check`.

use raylint_harness::*;

use crate::glsl::with_lines;
use crate::stage::ID;

pub fn check(code: &[u32], options: &[&str]) -> Ran {
    let folder = Sandbox::new();
    folder.write("wall.spv", shaders::bytes(code));
    let arguments = [&["check", "wall.spv"], options].concat();
    let mut command = folder.command(env!("CARGO_BIN_EXE_raylint"), &arguments);
    Ran::of(command.env("VK_RAYLINT_VALIDATION_SPIRV_VAL", "false"))
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario("check: a missing decoration is a warning", |_| {
            let code = with_lines("void main() {\n USE(gl_GeometryIndexEXT);\n}");
            let says = [
                "wall.spv",
                "(shader.rchit:2)",
                "`textures`",
                "gl_GeometryIndexEXT",
            ];
            check(&code, &[])
                .exits(0)
                .says_times(&format!("warning[{ID}]"), 1)
                .says(&says);
            check(&code, &["--deny", "warnings"]).exits(1);

            let marked = with_lines("void main() { USE(nonuniformEXT(gl_GeometryIndexEXT)); }");
            check(&marked, &["--deny", "warnings"]).exits(0);
        }),
        scenario("check: constants apply", |_| {
            let code = with_lines(
                "layout(constant_id = 0) const int LAYERS = 0;
                 void main() { for (int i = 0; i < LAYERS; i++) USE(gl_InstanceID + i); }",
            );
            check(&code, &[]).exits(0).says_times(ID, 0);
            check(&code, &["--constant", "LAYERS=2"]).says(&[ID]);
        }),
    ]
}
