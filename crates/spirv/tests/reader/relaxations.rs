//! Valid modules that the bundled SPIRV-Tools would reject, and that the rest of each is still
//! validated. `!` writes the words of what older assemblers don't know.

use raylint_harness::shaders;
use raylint_spirv::{Rejection, Verdict};
use spirv::Op;

use crate::validation::{assert_skipped, vulkan};
use crate::{busy, find, load};

/// A miss shader in parts. `%void`, `%function`, `%float`, `%uint` and `%zero` are declared.
#[derive(Clone, Copy, Default)]
struct Source<'a> {
    capabilities: &'a str,
    extensions: &'a str,
    /// The rest of the entry point, then debug instructions and annotations.
    annotations: &'a str,
    declarations: &'a str,
    body: &'a str,
}

impl Source<'_> {
    fn code(self, last: &str) -> Vec<u32> {
        let Self {
            capabilities,
            extensions,
            annotations,
            declarations,
            body,
        } = self;
        shaders::assemble(&format!(
            r#"OpCapability RayTracingKHR  {capabilities}
            OpExtension "SPV_KHR_ray_tracing"  {extensions}
            OpMemoryModel Logical GLSL450
            OpEntryPoint MissKHR %main "main" {annotations}
            %void = OpTypeVoid  %function = OpTypeFunction %void  %float = OpTypeFloat 32
            %uint = OpTypeInt 32 0  %zero = OpConstant %uint 0
            {declarations}
            %main = OpFunction %void None %function  %start = OpLabel
            {body}
            {last}  OpReturn  OpFunctionEnd"#
        ))
    }

    /// It is valid, and no longer with a fault that is found late.
    #[track_caller]
    fn assert_validated(self) {
        assert_eq!(load(&self.code("")).verdict(&vulkan(3)), Verdict::Valid);
        let late = rejection(&self.code("OpIgnoreIntersectionKHR  %after = OpLabel"));
        assert!(late.message.contains("OpIgnoreIntersectionKHR"), "{late:?}");
    }

    #[track_caller]
    fn assert_rejected(self, words: &str) {
        let found = rejection(&self.code(""));
        assert!(format!("{found:?}").contains(words), "{found:?}");
    }
}

#[track_caller]
fn rejection(code: &[u32]) -> Rejection {
    match load(code).verdict(&vulkan(3)) {
        Verdict::Invalid(rejection) => Rejection::clone(&rejection),
        other => panic!("not rejected: {other:?}"),
    }
}

/// The first word of an instruction with this many operands. `OpNoLine` ends the one before it.
fn op(op: Op, operands: u32) -> String {
    format!("OpNoLine !{}", (operands + 1) << 16 | op as u32)
}

#[test]
fn no_set_of_debug_instructions_fails_a_module() {
    let forward = op(Op::ExtInstWithForwardRefsKHR, 5);
    let plain = op(Op::ExtInst, 6);
    for set in [
        "NonSemantic.Shader.DebugInfo.100",
        "NonSemantic.Shader.DebugInfo.102",
        "NonSemantic.Vendor.Notes",
        "OpenCL.DebugInfo.100",
        "DebugInfo",
    ] {
        Source {
            extensions: &format!(
                r#"OpExtension "SPV_KHR_non_semantic_info"  %debug = OpExtInstImport "{set}""#
            ),
            annotations: r#"OpName %pointer "pointer"  OpDecorate %later RelaxedPrecision"#,
            declarations: &format!(
                "{forward} %void %pointer %debug !3 %later
                 %one = OpConstant %uint 1
                 {plain} %void %later %debug !18 %zero %float"
            ),
            ..Source::default()
        }
        .assert_validated();
    }
}

#[test]
fn no_core_debug_instruction_fails_a_module() {
    Source {
        annotations: r#"OpModuleProcessed "too early"  OpSourceContinued "of nothing"
            OpMemberName %block 7 "no such member"  OpMemberName %uint 0 "no structure""#,
        declarations: r#"%block = OpTypeStruct %uint  %file = OpString "late"  OpName %block "late""#,
        body: "OpLine %uint 1 1",
        ..Source::default()
    }
    .assert_validated();

    let mut code = busy(&[]);
    let source = find(&code, Op::Source);
    code[source + 1] = 99;
    assert_eq!(load(&code).verdict(&vulkan(3)), Verdict::Valid);
}

const BLOCKS: &str = "%uniform %storage
    OpDecorate %Uniform Block  OpMemberDecorate %Uniform 0 Offset 0
    OpDecorate %Storage Block  OpMemberDecorate %Storage 0 Offset 0
    OpDecorate %uniform DescriptorSet 0  OpDecorate %uniform Binding 0
    OpDecorate %storage DescriptorSet 0  OpDecorate %storage Binding 1";

#[test]
fn an_unsized_array_may_end_a_uniform_block() {
    let source = Source {
        annotations: &format!("{BLOCKS}  OpDecorate %array ArrayStride 16"),
        declarations: "%array = OpTypeRuntimeArray %float
            %Uniform = OpTypeStruct %array  %to_uniform = OpTypePointer Uniform %Uniform
            %Storage = OpTypeStruct %array  %to_storage = OpTypePointer StorageBuffer %Storage
            %uniform = OpVariable %to_uniform Uniform
            %storage = OpVariable %to_storage StorageBuffer
            %to_float = OpTypePointer Uniform %float",
        body: "%element = OpAccessChain %to_float %uniform %zero %zero
            %value = OpLoad %float %element  %length = OpArrayLength %uint %storage 0",
        ..Source::default()
    };
    source.assert_validated();
    let tight = &format!("{BLOCKS}  OpDecorate %array ArrayStride 4");
    Source {
        annotations: tight,
        ..source
    }
    .assert_rejected("layout rules");
    let body = "%length = OpArrayLength %uint %uniform 0";
    Source { body, ..source }.assert_rejected("OpArrayLength-11805");
}

#[test]
fn an_unsized_uniform_array_may_precede_every_integer_type() {
    for integer in ["", "%int = OpTypeInt 32 1  %two = OpConstant %int 2"] {
        let code = shaders::assemble(&format!(
            r#"OpCapability RayTracingKHR  OpExtension "SPV_KHR_ray_tracing"
            OpMemoryModel Logical GLSL450  OpEntryPoint MissKHR %main "main" %uniform
            OpDecorate %Uniform Block  OpMemberDecorate %Uniform 0 Offset 0
            OpDecorate %array ArrayStride 16
            OpDecorate %uniform DescriptorSet 0  OpDecorate %uniform Binding 0
            %void = OpTypeVoid  %function = OpTypeFunction %void  %float = OpTypeFloat 32
            %array = OpTypeRuntimeArray %float  %Uniform = OpTypeStruct %array
            %pointer = OpTypePointer Uniform %Uniform  %uniform = OpVariable %pointer Uniform
            {integer}
            %main = OpFunction %void None %function  %start = OpLabel  OpReturn  OpFunctionEnd"#
        ));
        assert_eq!(load(&code).verdict(&vulkan(3)), Verdict::Valid);
    }
}

const BUFFER: Source = Source {
    capabilities: "OpCapability Int64",
    extensions: "",
    annotations: "%storage  OpDecorate %Storage Block  OpMemberDecorate %Storage 0 Offset 0
        OpDecorate %storage DescriptorSet 0  OpDecorate %storage Binding 1
        OpDecorate %array ArrayStride 4",
    declarations: "%ulong = OpTypeInt 64 0  %long = OpTypeInt 64 1  %far = OpConstant %ulong 0
        %array = OpTypeRuntimeArray %float  %Storage = OpTypeStruct %array
        %to_storage = OpTypePointer StorageBuffer %Storage
        %storage = OpVariable %to_storage StorageBuffer",
    body: "",
};

#[test]
fn the_length_of_an_array_may_have_64_bits() {
    Source {
        body: "%length = OpArrayLength %ulong %storage 0",
        ..BUFFER
    }
    .assert_validated();
    Source {
        body: "%length = OpArrayLength %long %storage 0",
        ..BUFFER
    }
    .assert_rejected("signedness");
}

#[test]
fn a_cooperative_vector_at_a_64_bit_offset_is_said_to_be_skipped() {
    let source = Source {
        capabilities: "OpCapability Int64  OpCapability !5394  OpCapability !5435",
        extensions: r#"OpExtension "SPV_NV_cooperative_vector""#,
        declarations: &format!(
            "{}  %four = OpConstant %uint 4  %to_array = OpTypePointer StorageBuffer %array
             {} %vector %float %four  %some = OpUndef %vector",
            BUFFER.declarations,
            op(Op::TypeVectorIdEXT, 3)
        ),
        body: &format!(
            "%values = OpAccessChain %to_array %storage %zero  {} %values %far %some",
            op(Op::CooperativeVectorReduceSumAccumulateNV, 3)
        ),
        ..BUFFER
    };
    assert_skipped(&source.code(""), "64-bit offset");
}

#[test]
fn an_untyped_pointer_may_be_stepped_over_any_type() {
    Source {
        capabilities: "OpCapability Int64  OpCapability VariablePointersStorageBuffer  OpCapability !4473",
        extensions: r#"OpExtension "SPV_KHR_untyped_pointers""#,
        annotations: &format!("{}  OpDecorate %untyped ArrayStride 4", BUFFER.annotations),
        declarations: &format!("{}  {} %untyped !12", BUFFER.declarations, op(Op::TypeUntypedPointerKHR, 2)),
        body: &format!(
            "{} %untyped %first %Storage %storage %zero %zero  {} %untyped %next %uint %first %zero",
            op(Op::UntypedAccessChainKHR, 6),
            op(Op::UntypedPtrAccessChainKHR, 5)
        ),
    }
    .assert_validated();
}

#[test]
fn a_ray_query_may_lie_behind_an_access_chain_that_is_in_bounds() {
    let source = Source {
        capabilities: "OpCapability RayQueryKHR",
        extensions: r#"OpExtension "SPV_KHR_ray_query""#,
        annotations: "%queries",
        declarations: "%query = OpTypeRayQueryKHR  %two = OpConstant %uint 2
            %pair = OpTypeArray %query %two  %to_pair = OpTypePointer Private %pair
            %to_query = OpTypePointer Private %query  %queries = OpVariable %to_pair Private",
        body: "%first = OpInBoundsAccessChain %to_query %queries %zero  OpRayQueryTerminateKHR %first",
    };
    source.assert_validated();
    Source {
        body: "OpRayQueryTerminateKHR %zero",
        ..source
    }
    .assert_rejected("Ray Query must be");
}

#[test]
fn a_hit_object_may_lie_behind_any_pointer() {
    let record_empty = op(Op::HitObjectRecordEmptyNV, 1);
    let source = Source {
        capabilities: "OpCapability !5383",
        extensions: r#"OpExtension "SPV_NV_shader_invocation_reorder""#,
        annotations: "%hits",
        declarations: &format!(
            "{} %hit  %two = OpConstant %uint 2
             %pair = OpTypeArray %hit %two  %to_pair = OpTypePointer Private %pair
             %to_hit = OpTypePointer Private %hit  %hits = OpVariable %to_pair Private",
            op(Op::TypeHitObjectNV, 1)
        ),
        body: &format!(
            "%first = OpInBoundsAccessChain %to_hit %hits %zero  {record_empty} %first
             %copy = OpCopyObject %to_hit %first  {record_empty} %copy"
        ),
    };
    source.assert_validated();
    Source {
        body: &format!("{record_empty} %zero"),
        ..source
    }
    .assert_rejected("Hit Object must be");
}

const IMAGE: Source = Source {
    capabilities: "OpCapability Int64  OpCapability StorageImageReadWithoutFormat",
    extensions: "",
    annotations: "",
    declarations: "%ulong = OpTypeInt 64 0  %image = OpTypeImage %ulong 2D 0 0 0 2 Unknown",
    body: "",
};

#[test]
fn only_a_64_bit_format_needs_the_capability_for_such_images() {
    IMAGE.assert_validated();
    let declarations = &IMAGE.declarations.replace("Unknown", "R64ui");
    Source {
        declarations,
        ..IMAGE
    }
    .assert_rejected("Int64ImageEXT");
}

#[test]
fn a_storage_image_at_float_coordinates_is_said_to_be_skipped() {
    let source = Source {
        declarations: "%image = OpTypeImage %float 2D 0 0 0 2 Rgba8  %some = OpUndef %image
            %vec2 = OpTypeVector %float 2  %vec4 = OpTypeVector %float 4  %at = OpUndef %vec2",
        body: "%texel = OpImageRead %vec4 %some %at",
        ..IMAGE
    };
    assert_skipped(&source.code(""), "floating-point coordinates");
    Source {
        body: "%texel = OpImageFetch %vec4 %some %at",
        ..source
    }
    .assert_rejected("OpImageFetch");
}

#[test]
fn descriptor_indexing_needs_no_extension_from_vulkan_1_2() {
    let capabilities =
        "OpCapability InputAttachmentArrayDynamicIndexing  OpCapability ShaderNonUniform";
    Source {
        capabilities,
        ..Source::default()
    }
    .assert_validated();
}

#[test]
fn a_barrier_may_name_memory_that_vulkan_ignores() {
    let source = Source {
        declarations: "%subgroup = OpConstant %uint 3  %semantics = OpConstant %uint 0x80",
        body: "OpControlBarrier %subgroup %subgroup %semantics",
        ..Source::default()
    };
    source.assert_validated();
    let declarations = &source.declarations.replace("0x80", "0x40");
    Source {
        declarations,
        ..source
    }
    .assert_rejected("Memory Semantics");
}

#[test]
fn a_tensor_may_be_read_only_or_of_a_specialized_rank() {
    let declarations = &format!(
        "%one = OpConstant %uint 1  %rank = OpSpecConstant %uint 1  {} %Tensor %float %rank
         %pointer = OpTypePointer UniformConstant %Tensor
         %tensor = OpVariable %pointer UniformConstant
         %Place = OpTypeArray %uint %one  %place = OpConstantNull %Place",
        op(Op::TypeTensorARM, 3)
    );
    let source = Source {
        capabilities: "OpCapability !4174",
        extensions: r#"OpExtension "SPV_ARM_tensors""#,
        annotations: "%tensor  OpDecorate %tensor NonWritable
            OpDecorate %tensor DescriptorSet 0  OpDecorate %tensor Binding 0",
        declarations,
        body: "",
    };
    source.assert_validated();
    let read = op(Op::TensorReadARM, 4);
    let body = &format!("%it = OpLoad %Tensor %tensor  {read} %float %value %it %place");
    assert_skipped(&Source { body, ..source }.code(""), "whose rank");
}

#[test]
fn the_rules_of_mesh_shaders_are_not_held_against_a_hit_shader() {
    let code = shaders::assemble(
        r#"OpCapability RayTracingKHR  OpCapability MeshShadingEXT
        OpExtension "SPV_KHR_ray_tracing"  OpExtension "SPV_EXT_mesh_shader"
        OpMemoryModel Logical GLSL450  OpEntryPoint ClosestHitKHR %main "main" %primitive
        OpDecorate %primitive BuiltIn PrimitiveId
        %void = OpTypeVoid  %function = OpTypeFunction %void  %uint = OpTypeInt 32 0
        %pointer = OpTypePointer Input %uint  %primitive = OpVariable %pointer Input
        %main = OpFunction %void None %function  %start = OpLabel
        %which = OpLoad %uint %primitive  OpReturn  OpFunctionEnd"#,
    );
    assert_skipped(&code, "mesh shading");
}

#[test]
fn half_floats_in_a_fragment_shader_of_the_module_are_said_to_be_skipped() {
    let source = Source {
        capabilities: "OpCapability Float16",
        extensions: r#"OpExtension "SPV_AMD_gpu_shader_half_float""#,
        annotations: r#"OpEntryPoint Fragment %pixel "pixel"  OpExecutionMode %pixel OriginUpperLeft"#,
        declarations: "%half = OpTypeFloat 16  %some = OpUndef %half
            %pixel = OpFunction %void None %function  %block = OpLabel
            %slope = OpDPdx %half %some  OpReturn  OpFunctionEnd",
        body: "",
    };
    assert_skipped(&source.code(""), "16-bit floats");
    Source {
        extensions: "",
        ..source
    }
    .assert_rejected("32 bits");
}
