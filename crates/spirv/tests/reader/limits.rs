//! Modules built to be costly. Each must come back, on a stack as small as an application's may be.

use std::fmt::Write;

use raylint_harness::shaders;
use raylint_spirv::{Count, Module, Problem, limits};

use crate::exercise::exercise;
use crate::{assembled, busy, incoming, load, specialized};

fn on_small_stack(code: &[u32]) -> std::sync::Arc<Module> {
    let bytes = shaders::bytes(code);
    let thread = std::thread::Builder::new().stack_size(512 << 10);
    thread
        .spawn(move || exercise(&bytes))
        .unwrap()
        .join()
        .unwrap()
}

pub fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (1..=count).fold(String::new(), |mut text, index| {
        writeln!(text, "{}", line(index, index - 1)).unwrap();
        text
    })
}

/// Loads a payload of type `%t<levels>`, where `level` makes each type of the one before.
pub fn nested_payload(levels: usize, level: impl Fn(usize) -> String) -> Vec<u32> {
    let types = lines(levels, |index, last| format!("%t{index} = {}", level(last)));
    let declarations = format!(
        "%huge = OpConstant %uint 4294967295
         %t0 = OpTypeStruct %float %uint
         {types}
         %pointer = OpTypePointer IncomingRayPayloadKHR %t{levels}
         %payload = OpVariable %pointer IncomingRayPayloadKHR"
    );
    assembled(
        "",
        &declarations,
        &format!("%value = OpLoad %t{levels} %payload"),
        "",
    )
}

#[test]
fn types_nest_up_to_the_limit() {
    let nested = |levels| {
        on_small_stack(&nested_payload(levels, |last| {
            format!("OpTypeStruct %t{last}")
        }))
    };
    let shader = nested(limits::TYPE_NESTING - 1).shader(0, []).unwrap();
    assert_eq!(incoming(&shader).size(), 8);
    for levels in [limits::TYPE_NESTING, 20_000] {
        assert!(matches!(
            nested(levels).problem(),
            Some(Problem::OverLimit { .. })
        ));
    }
}

#[test]
fn a_type_that_grows_exponentially_is_left_alone() {
    let doubled = nested_payload(200, |last| format!("OpTypeStruct %t{last} %t{last}"));
    let multiplied = nested_payload(8, |last| format!("OpTypeArray %t{last} %huge"));
    for code in [doubled, multiplied] {
        let shader = on_small_stack(&code).shader(0, []).unwrap();
        assert!(shader.rays.is_over_limit && shader.rays.incoming.as_ref().unwrap().of.is_none());
    }
}

#[test]
fn a_long_chain_of_specialization_is_evaluated() {
    let chain = lines(30_000, |index, last| {
        format!("%c{index} = OpSpecConstantOp %uint IAdd %c{last} %c0")
    });
    let code = assembled(
        "OpDecorate %c0 SpecId 0  OpDecorate %all DescriptorSet 0  OpDecorate %all Binding 0",
        &format!(
            "%c0 = OpSpecConstant %uint 1
             {chain}
             %sampler = OpTypeSampler
             %array = OpTypeArray %sampler %c30000
             %pointer = OpTypePointer UniformConstant %array
             %all = OpVariable %pointer UniformConstant"
        ),
        "%value = OpLoad %array %all",
        "",
    );
    on_small_stack(&code);
    assert_eq!(
        specialized(&code, &[(0, 2)]).resources[0].count,
        Count::Array(60_002)
    );
}

#[test]
fn calls_may_go_deep_and_wide() {
    let functions = lines(10_000, |index, last| {
        format!(
            "%f{index} = OpFunction %void None %function  %l{index} = OpLabel
             %a{index} = OpFunctionCall %void %f{last}  %b{index} = OpFunctionCall %void %f{last}
             OpReturn  OpFunctionEnd"
        )
    });
    let code = assembled(
        "",
        "%pointer = OpTypePointer IncomingRayPayloadKHR %float
         %payload = OpVariable %pointer IncomingRayPayloadKHR",
        "%call = OpFunctionCall %void %f10000",
        &format!(
            "{functions} %f0 = OpFunction %void None %function  %l0 = OpLabel
             %value = OpLoad %float %payload  OpReturn  OpFunctionEnd"
        ),
    );
    assert!(
        on_small_stack(&code)
            .shader(0, [])
            .unwrap()
            .rays
            .incoming
            .is_some()
    );
}

#[test]
fn entry_points_may_share_a_call_tree_up_to_the_limit() {
    let library = |count: usize| {
        let entries = lines(count, |index, _| {
            format!(r#"OpEntryPoint MissKHR %f{count} "entry{index}""#)
        });
        let chain = lines(count, |index, last| {
            format!(
                "%f{index} = OpFunction %void None %function  %l{index} = OpLabel
                 %c{index} = OpFunctionCall %void %f{last}  OpReturn  OpFunctionEnd"
            )
        });
        let leaf = "%f0 = OpFunction %void None %function  %l0 = OpLabel  OpReturn  OpFunctionEnd";
        load(&assembled(&entries, "", "", &format!("{chain} {leaf}")))
    };
    assert!(library(2000).shader(2000, []).is_some());
    assert!(matches!(
        library(4000).problem(),
        Some(Problem::OverLimit { .. })
    ));
}

#[test]
fn entry_points_share_a_specialization_only_if_it_is_the_same() {
    let module = load(&assembled(
        r#"OpEntryPoint MissKHR %main "other" %payload  OpDecorate %length SpecId 0"#,
        "%length = OpSpecConstant %uint 1
         %array = OpTypeArray %float %length
         %pointer = OpTypePointer IncomingRayPayloadKHR %array
         %payload = OpVariable %pointer IncomingRayPayloadKHR",
        "%value = OpLoad %array %payload",
        "",
    ));
    for (entry, length) in [(0, 2u32), (1, 2), (1, 3), (0, 3), (0, 5)] {
        let shader = module.shader(entry, [(0, &length.to_ne_bytes()[..])]);
        assert_eq!(incoming(&shader.unwrap()).scalars(), u64::from(length));
    }
    assert_eq!(incoming(&module.shader(1, []).unwrap()).scalars(), 1);
}

#[test]
fn an_operand_is_followed_only_so_far() {
    let kind = |steps| {
        let chain = lines(steps, |index, last| {
            format!("%v{index} = OpBitwiseOr %uint %v{last} %v{last}")
        });
        let code = assembled(
            "",
            "%bool = OpTypeBool  %t = OpConstant %float 1  %v0 = OpConstant %uint 200",
            &format!("{chain} %taken = OpReportIntersectionKHR %bool %t %v{steps}"),
            "",
        );
        on_small_stack(&code).shader(0, []).unwrap().rays.reports[0].hit_kind
    };
    assert_eq!((kind(40), kind(20_000)), (Some(200), None));
}

#[test]
fn ids_may_be_sparse() {
    let mut code = busy(&[]);
    code[3] = 4_000_000;
    let load = crate::find(&code, spirv::Op::Load);
    let spare = [code[load], code[load + 1], 3_999_999, code[load + 3]];
    code.splice(load..load, spare);
    assert_eq!(specialized(&code, &[]).resources.len(), 3);
}

#[test]
fn a_module_may_be_too_large() {
    let mut bytes = shaders::bytes(&busy(&[]));
    bytes.resize(limits::MODULE_BYTES + 4, 0);
    assert!(matches!(
        Module::load(&bytes).problem(),
        Some(Problem::OverLimit { what: "bytes", .. })
    ));
}
