//! The shapes that DXC and optimizers leave: no variables, and the decoration on any one link.

use raylint_harness::*;

use crate::stage::{ID, create, pick, warns};

/// A closest hit shader that has `%instance` and samples `%images` at `%index`, which `body` sets.
/// The `decorated` ids get `NonUniform`.
pub fn text(decorated: &str, body: &str, functions: &str) -> String {
    let decorate = |id| format!("OpDecorate {id} NonUniform\n");
    let decorations: String = decorated.split_whitespace().map(decorate).collect();
    format!(
        r#"OpCapability RayTracingKHR
        OpCapability RuntimeDescriptorArray
        OpCapability ShaderNonUniform
        OpExtension "SPV_KHR_ray_tracing"
        OpMemoryModel Logical GLSL450
        OpEntryPoint ClosestHitKHR %main "main" %built_in %images %sampler %meshes
        OpDecorate %built_in BuiltIn InstanceCustomIndexKHR
        OpDecorate %images DescriptorSet 0
        OpDecorate %images Binding 2
        OpDecorate %sampler DescriptorSet 0
        OpDecorate %sampler Binding 3
        OpDecorate %meshes DescriptorSet 0
        OpDecorate %meshes Binding 5
        OpDecorate %Mesh Block
        OpMemberDecorate %Mesh 0 Offset 0
        {decorations}
        %void = OpTypeVoid
        %bool = OpTypeBool
        %uint = OpTypeInt 32 0
        %float = OpTypeFloat 32
        %vec2 = OpTypeVector %float 2
        %vec4 = OpTypeVector %float 4
        %Pair = OpTypeStruct %uint %uint
        %Mesh = OpTypeStruct %uint
        %Image = OpTypeImage %float 2D 2 0 0 1 Unknown
        %Sampler = OpTypeSampler
        %Combined = OpTypeSampledImage %Image
        %Images = OpTypeRuntimeArray %Image
        %Meshes = OpTypeRuntimeArray %Mesh
        %ToImages = OpTypePointer UniformConstant %Images
        %ToImage = OpTypePointer UniformConstant %Image
        %ToSampler = OpTypePointer UniformConstant %Sampler
        %ToMeshes = OpTypePointer StorageBuffer %Meshes
        %ToStored = OpTypePointer StorageBuffer %uint
        %ToInput = OpTypePointer Input %uint
        %ToLocal = OpTypePointer Function %uint
        %Main = OpTypeFunction %void
        %Map = OpTypeFunction %uint %uint
        %zero = OpConstant %uint 0
        %one = OpConstant %uint 1
        %lod = OpConstant %float 0
        %place = OpConstantNull %vec2
        %undefined = OpUndef %uint
        %empty = OpUndef %Pair
        %built_in = OpVariable %ToInput Input
        %images = OpVariable %ToImages UniformConstant
        %sampler = OpVariable %ToSampler UniformConstant
        %meshes = OpVariable %ToMeshes StorageBuffer
        %main = OpFunction %void None %Main
        %start = OpLabel
        %local = OpVariable %ToLocal Function
        %other = OpVariable %ToLocal Function
        %instance = OpLoad %uint %built_in
        {body}
        %chain = OpAccessChain %ToImage %images %index
        %image = OpLoad %Image %chain
        %filter = OpLoad %Sampler %sampler
        %combined = OpSampledImage %Combined %image %filter
        %colour = OpImageSampleExplicitLod %vec4 %combined %place Lod %lod
        OpReturn
        OpFunctionEnd
        {functions}"#
    )
}

const COPY: &str = "%index = OpCopyObject %uint %instance";

const BRANCH: &str = "%test = OpIEqual %bool %instance %zero
    OpSelectionMerge %end None
    OpBranchConditional %test %then %end
    %then = OpLabel
    OpBranch %end
    %end = OpLabel";

/// Each with its decorated ids and its body.
#[rustfmt::skip]
const SHAPES: &[(&str, &str, &str)] = &[
    ("DXC decorates every link", "«|%index %chain %image %combined»", COPY),
    ("only the index", "«|%index»", COPY),
    ("only the access chain", "«|%chain»", COPY),
    ("only the loaded image", "«|%image»", COPY),
    ("only the sampled image", "«%filter|%combined»", COPY),
    ("only a sum, once the copy is gone", "«|%index»", "%index = OpIAdd %uint %instance %one"),
    ("DXC stops at arithmetic after inlining", "«|%copy»",
     "%copy = OpCopyObject %uint %instance\n%index = OpIAdd %uint %copy %one"),
    ("DXC decorates what it loads from a marked buffer", "%copy %member %albedo %sum «|%index»",
     "%copy = OpCopyObject %uint %instance
      %member = OpAccessChain %ToStored %meshes %copy %zero
      %albedo = OpLoad %uint %member
      %sum = OpIAdd %uint %albedo %one
      %index = OpCopyObject %uint %sum"),
    ("a structure built by insertion", "",
     "%half = OpCompositeInsert %Pair %instance %empty 0
      %whole = OpCompositeInsert %Pair %one %half 1
      %index = OpCompositeExtract %uint %whole «0|1»"),
    ("copied memory", "",
     "OpStore %local %instance\nOpStore %other %one\nOpCopyMemory «%other %local|%local %other»\n%index = OpLoad %uint %other"),
];

pub fn cases() -> Vec<Case> {
    let case = |name: &str, decorated: &'static str, body: String| {
        warns(name, Kind::ClosestHit, move |t| {
            shaders::assemble(&text(&pick(t, decorated), &pick(t, &body), ""))
        })
    };
    let shapes = SHAPES
        .iter()
        .map(|&(name, decorated, body)| case(name, decorated, body.into()));
    let phi = format!("{BRANCH}\n%index = OpPhi %uint %one %then «%zero|%undefined» %start");
    let others = [
        case("a merged return leaves an undefined value", "", phi),
        rule(ID, |t| {
            let heap = "OpCapability !5128\nOpExtension \"SPV_EXT_descriptor_heap\"\nOpExtension";
            let text = text("", COPY, "").replacen("OpExtension", t.pick("OpExtension", heap), 1);
            let gpu = t.gpu_with(|it| {
                it.feature("descriptorHeap")
                    .feature("runtimeDescriptorArray")
            });
            create(&gpu, gpu.stage(Kind::ClosestHit, &shaders::assemble(&text)));
        })
        .warning()
        .named("the descriptor heap capability needs no decoration"),
    ];
    shapes.chain(others).collect()
}
