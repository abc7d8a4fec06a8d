//! Shapes that would overflow a recursive search, or keep an unbounded one busy for years.

use raylint_harness::*;

use crate::assembly::text;
use crate::command::check;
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

pub fn cases() -> Vec<Case> {
    vec![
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
