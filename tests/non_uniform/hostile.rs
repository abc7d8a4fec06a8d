//! Shapes that would overflow a recursive search, or keep an unbounded one busy for years.

use raylint_harness::*;
use raylint_spirv::Module;

use crate::assembly::text;
use crate::command::check;
use crate::glsl::compile;
use crate::stage::ID;

fn findings(body: &str, functions: &str) -> usize {
    let ran = check(&shaders::assemble(&text("", body, functions)), &[]);
    ran.exits(0).count(&format!("warning[{ID}]"))
}

fn repeated(count: usize, text: &str) -> String {
    let numbered = |n: usize| {
        text.replace("$n", &(n + 1).to_string())
            .replace("$p", &n.to_string())
    };
    (0..count).map(numbered).collect()
}

const TANGLED: &str = "
    layout(constant_id = 0) const int MODE = 1;
    layout(location = 0) rayPayloadEXT Material hit;
    int current;
    int side(inout ivec2 pair) { pair.y = hit.kind; if (pair.x > 1) return 1; return 2; }
    void main() {
        ivec2 pair = ivec2(frame.sky, 0).yx;
        TRACE(scenes[0]);
        switch (MODE) { case 1: current = side(pair); break; default: current = 0; }
        if (frame.count == 2 && frame.sky != 1) USE(current + pair.y);
    }";

/// Changes each word of the functions in turn, and counts the modules that are read and reported.
fn mutants(code: &[u32]) -> (usize, usize) {
    const OP_FUNCTION: u32 = 5 << 16 | 54;
    let first = code.iter().position(|&word| word == OP_FUNCTION).unwrap();
    let (mut read, mut reported) = (0, 0);
    for at in first..code.len() {
        for word in [
            code[at] + 1,
            code[at].wrapping_sub(1),
            code[at - 1],
            at as u32 % code[3],
        ] {
            let mut mutant = code.to_vec();
            mutant[at] = word;
            if let Some(shader) = Module::load(&shaders::bytes(&mutant)).shader(0, []) {
                read += 1;
                reported += usize::from(!shader.non_uniform_indices.is_empty());
            }
        }
    }
    (read, reported)
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario("no changed word upsets the search", |_| {
            let (read, reported) = mutants(&compile(Kind::RayGen, TANGLED));
            assert!(
                read / 2 < reported && reported < read,
                "{reported} of {read}"
            );
        }),
        scenario("a very long sum is followed to its end", |_| {
            let sums = repeated(20_000, "%v$n = OpIAdd %uint %v$p %v$p\n");
            let body = format!(
                "%v0 = OpCopyObject %uint %instance\n{sums}%index = OpCopyObject %uint %v20000"
            );
            assert_eq!(findings(&body, ""), 1);
        }),
        scenario("a store is found behind very many blocks", |_| {
            let blocks = repeated(5_000, "OpBranch %b$n\n%b$n = OpLabel\n");
            let body = format!(
                "OpStore %local %zero\nOpStore %local %instance\n{blocks}%index = OpLoad %uint %local"
            );
            assert_eq!(findings(&body, ""), 1);
        }),
        scenario(
            "an exponential call tree ends, and leaves steps for other indices",
            |_| {
                let doubling = "%f$n = OpFunction %uint None %Map
                %x$n = OpFunctionParameter %uint
                %l$n = OpLabel
                %a$n = OpFunctionCall %uint %f$p %x$n
                %b$n = OpFunctionCall %uint %f$p %x$n
                %s$n = OpIAdd %uint %a$n %b$n
                OpReturnValue %s$n
                OpFunctionEnd\n";
                let last = "%f0 = OpFunction %uint None %Map
                %x0 = OpFunctionParameter %uint
                %l0 = OpLabel
                OpReturnValue %x0
                OpFunctionEnd";
                let body = "%hard = OpFunctionCall %uint %f64 %one
                %member = OpAccessChain %ToStored %meshes %hard %zero
                OpStore %member %one
                %index = OpCopyObject %uint %instance";
                assert_eq!(findings(body, &(repeated(64, doubling) + last)), 1);
            },
        ),
        scenario("values and pointers that are made of themselves", |_| {
            let body = "%pointer = OpCopyObject %ToLocal %pointer
                OpStore %pointer %instance
                %loaded = OpLoad %uint %pointer
                %part = OpCompositeExtract %uint %part 0
                %sum = OpIAdd %uint %part %index
                %index = OpIAdd %uint %sum %loaded";
            assert_eq!(findings(body, ""), 0);
        }),
    ]
}
