//! Full validation, and that SPIRV-Tools always returns.

use proptest::prelude::*;
use raylint_harness::Kind;
use raylint_spirv::{Module, Target, Verdict};
use spirv::Op;

use crate::limits::{lines, nested_payload};
use crate::properties::{mutated, mutations, seeded};
use crate::{assembled, busy, find, glsl, load};

/// Also hides this machine's spirv-val, so that only the bundled one answers.
pub fn vulkan(vulkan_minor: u32) -> Target {
    static HIDDEN: std::sync::Once = std::sync::Once::new();
    // SAFETY: only the standard library reads the environment here, and it does so under a lock.
    HIDDEN.call_once(|| unsafe { std::env::set_var("RAYLINT_SPIRV_VAL", "none") });
    Target {
        vulkan_minor,
        ..Target::default()
    }
}

#[track_caller]
pub fn assert_skipped(code: &[u32], words: &str) {
    match load(code).verdict(&vulkan(3)) {
        Verdict::Skipped(reason) if reason.contains(words) => {}
        other => panic!("not skipped for {words:?}: {other:?}"),
    }
}

#[test]
fn the_verdict_depends_on_the_target() {
    let module = load(&glsl(
        Kind::Miss,
        "#extension GL_EXT_scalar_block_layout : require
         layout(binding = 0, scalar) buffer Mesh { vec3 corners[3]; } mesh;
         void main() { mesh.corners[1].x = 0; }",
    ));
    let scalar = Target {
        scalar_block_layout: true,
        ..vulkan(2)
    };
    for _ in 0..2 {
        assert!(
            matches!(module.verdict(&vulkan(2)), Verdict::Invalid(it) if it.message.contains("%Mesh"))
        );
        assert_eq!(module.verdict(&scalar), Verdict::Valid);
        assert!(
            matches!(module.verdict(&vulkan(1)), Verdict::Invalid(it) if it.message.contains("version 1.5"))
        );
    }
}

#[test]
fn what_is_newer_than_the_validator_is_skipped() {
    let changed = |change: &dyn Fn(&mut Vec<u32>)| {
        let mut code = busy(&[]);
        change(&mut code);
        code
    };
    let capability = [
        0x0002_0000 | Op::Capability as u32,
        spirv::Capability::DescriptorHeapEXT as u32,
    ];
    assert_skipped(
        &changed(&|code| _ = code.splice(5..5, capability)),
        "DescriptorHeapEXT",
    );
    assert_skipped(&changed(&|code| code[1] = 0x0001_0700), "SPIR-V 1.7");
    let merge = find(&busy(&[]), Op::LoopMerge);
    assert_skipped(&changed(&|code| code[merge + 3] = 1 << 30), "loop control");
    let extension = find(&busy(&[]), Op::Extension);
    assert_skipped(
        &changed(&|code| code[extension + 2] = u32::from_le_bytes(*b"NEW_")),
        "SPV_NEW_ray_tracing",
    );
}

#[test]
fn many_equal_names_do_not_cost_a_module_its_verdict() {
    let names = lines(8000, |index, _| format!("OpName %v{index} \"param\""));
    let values = lines(8000, |index, _| format!("%v{index} = OpUndef %uint"));
    let code = assembled(&names, &values, "%sum = OpFAdd %uint %v1 %v2", "");
    let verdict = load(&code).verdict(&vulkan(3));
    assert!(matches!(verdict, Verdict::Invalid(_)), "{verdict:?}");
}

#[test]
fn a_type_that_would_take_for_ever_is_skipped() {
    assert_skipped(
        &nested_payload(60, |last| format!("OpTypeStruct %t{last} %t{last}")),
        "parts",
    );
}

#[test]
fn a_failed_assertion_in_the_validator_is_survived() {
    let code = assembled(
        "OpDecorate %block Block  OpMemberDecorate %block 0 Offset 0
         OpDecorate %payload DescriptorSet 0  OpDecorate %payload Binding 0",
        "%scene = OpTypeAccelerationStructureKHR
         %block = OpTypeStruct %scene
         %pointer = OpTypePointer StorageBuffer %block
         %payload = OpVariable %pointer StorageBuffer",
        "",
        "",
    );
    assert_skipped(&code, "without a verdict");
    assert_eq!(load(&busy(&[])).verdict(&vulkan(3)), Verdict::Valid);
}

#[test]
fn the_validator_is_stopped_at_its_budget() {
    // Its work grows with the square of the number of blocks.
    let blocks = lines(200_000, |index, _| {
        format!("OpBranch %b{index}  %b{index} = OpLabel  %v{index} = OpIAdd %uint %first %one")
    });
    let body = format!("%first = OpIAdd %uint %one %one {blocks}");
    assert_skipped(
        &assembled("", "%one = OpConstant %uint 1", &body, ""),
        "was stopped",
    );
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_mutated_module_that_can_be_read_gets_a_verdict(debug in any::<bool>(), mutations in mutations()) {
        let options: &[&str] = if debug { &["-gVS"] } else { &[] };
        let module = Module::load(&mutated(&busy(options), &mutations));
        prop_assert_eq!(module.verdict(&vulkan(3)) == Verdict::NotRun, module.declarations().is_none());
    }
}
