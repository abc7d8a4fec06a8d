//! Short SPIR-V assembly for a ray generation shader.
//!
//! Instructions end with a line or a semicolon, and go to their section in the order given. Common
//! types are declared when named, with their capability. So are constants: `%u3` is 3 as `uint`,
//! `%i3` and `%m3` are 3 and -3 as `int`, and `%f3` is 3.0. The body is line 7 of `case.rgen`.

use raylint_harness::shaders;

/// Instructions that the assembler of Debian 12 lacks.
const OPCODES: &[(&str, u32)] = &[
    ("OpBufferPointerEXT", 5119),
    ("OpConstantSizeOfEXT", 5129),
    ("OpCooperativeMatrixLoadKHR", 4457),
    ("OpCooperativeVectorLoadNV", 5302),
    ("OpCooperativeVectorMatrixMulAddNV", 5292),
    ("OpCooperativeVectorMatrixMulNV", 5289),
    ("OpCooperativeVectorOuterProductAccumulateNV", 5290),
    ("OpCooperativeVectorReduceSumAccumulateNV", 5291),
    ("OpCooperativeVectorStoreNV", 5303),
    ("OpExtInstWithForwardRefsKHR", 4433),
    ("OpExtractSubArrayQCOM", 4542),
    ("OpFmaKHR", 4427),
    ("OpHitObjectRecordEmptyEXT", 5318),
    ("OpHitObjectSetShaderBindingTableRecordIndexEXT", 5309),
    ("OpImageBlockMatchSSDQCOM", 4482),
    ("OpImageBlockMatchWindowSSDQCOM", 4500),
    ("OpImageBoxFilterQCOM", 4481),
    ("OpImageSampleWeightedQCOM", 4480),
    ("OpTensorReadARM", 4164),
    ("OpTypeBufferEXT", 5115),
    ("OpTypeCooperativeMatrixKHR", 4456),
    ("OpTypeHitObjectEXT", 5313),
    ("OpTypeTensorARM", 4163),
    ("OpTypeUntypedPointerKHR", 4417),
    ("OpTypeVectorIdEXT", 5288),
    ("OpUntypedAccessChainKHR", 4419),
    ("OpUntypedImageTexelPointerEXT", 5126),
    ("OpUntypedVariableKHR", 4418),
];

/// Operands that it lacks.
const OPERANDS: &[(&str, u32)] = &[
    ("ArrayStrideIdEXT", 5124),
    ("AtomicFloat16VectorNV", 5404),
    ("BlockMatchSamplerQCOM", 4499),
    ("BlockMatchTextureQCOM", 4488),
    ("CooperativeMatrixConversionQCOM", 4496),
    ("CooperativeMatrixKHR", 6022),
    ("CooperativeVectorNV", 5394),
    ("CooperativeVectorTrainingNV", 5435),
    ("DescriptorHeapEXT", 5128),
    ("FMAKHR", 6030),
    ("FPFastMathDefault", 6028),
    ("FloatControls2", 6029),
    ("GraphARM", 4191),
    ("LongVectorEXT", 5425),
    ("MultipleWaitQueuesQCOM", 4539),
    ("OpacityMicromapIdKHR", 6031),
    ("RayTracingOpacityMicromapExecutionModeKHR", 6032),
    ("RayTracingOpacityMicromapKHR", 5381),
    ("ResourceHeapEXT", 5123),
    ("SamplerHeapEXT", 5122),
    ("Shader64BitIndexingCapability", 5426),
    ("Shader64BitIndexingEXT", 5427),
    ("ShaderEnqueueAMDX", 5067),
    ("ShaderInvocationReorderEXT", 5388),
    ("TensorsARM", 4174),
    ("TextureBlockMatch2QCOM", 4498),
    ("TextureBlockMatchQCOM", 4486),
    ("TextureBoxFilterQCOM", 4485),
    ("TextureSampleWeightedQCOM", 4484),
    ("UntypedPointersKHR", 4473),
    ("WeightTextureQCOM", 4487),
];

const TYPES: &[(&str, &str)] = &[
    ("%uchar", "OpCapability Int8; %uchar = OpTypeInt 8 0"),
    ("%ushort", "OpCapability Int16; %ushort = OpTypeInt 16 0"),
    ("%ulong", "OpCapability Int64; %ulong = OpTypeInt 64 0"),
    ("%half", "OpCapability Float16; %half = OpTypeFloat 16"),
    ("%double", "OpCapability Float64; %double = OpTypeFloat 64"),
];

const START: &str = r#"
    OpCapability RayTracingKHR; OpExtension "SPV_KHR_ray_tracing"; %file = OpString "case.rgen"
    %void = OpTypeVoid; %function = OpTypeFunction %void
    %bool = OpTypeBool; %true = OpConstantTrue %bool; %false = OpConstantFalse %bool
    %uint = OpTypeInt 32 0; %int = OpTypeInt 32 1; %float = OpTypeFloat 32
    %ivec2 = OpTypeVector %int 2; %uvec2 = OpTypeVector %uint 2; %vec2 = OpTypeVector %float 2
    %vec3 = OpTypeVector %float 3; %vec4 = OpTypeVector %float 4"#;

const LINE: &str = "OpLine %file 7 0";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Capability,
    Extension,
    Import,
    EntryPoint,
    Mode,
    Debug,
    Annotation,
    Global,
    Function,
    Local,
    Body,
}

pub fn assemble(minor: u32, text: &str) -> Vec<u32> {
    let mut names: Vec<_> = text.split([' ', ';', '\n']).collect();
    names.sort_unstable();
    names.dedup();
    let types = TYPES.iter().filter(|(name, _)| names.contains(name));
    let mut source = types.fold(START.to_owned(), |all, (_, more)| all + ";" + more);
    source.extend(names.into_iter().filter_map(constant));
    source = source + ";" + text;

    let instructions = source
        .split([';', '\n'])
        .map(|line| line.split_whitespace().collect::<Vec<_>>());
    let instructions: Vec<_> = instructions.filter(|words| !words.is_empty()).collect();
    let is_variable = |words: &&Vec<&str>| {
        opcode(words).contains("Variable") && section(words) == Section::Global
    };
    let interface: Vec<_> = instructions
        .iter()
        .filter(is_variable)
        .map(|words| words[0])
        .collect();
    let model = if text.contains("VulkanMemoryModel") {
        "Vulkan"
    } else {
        "GLSL450"
    };

    let mut lines = vec![
        (
            Section::EntryPoint,
            format!("OpMemoryModel Logical {model}"),
        ),
        (
            Section::EntryPoint,
            format!(
                "OpEntryPoint RayGenerationKHR %main \"main\" {}",
                interface.join(" ")
            ),
        ),
        (
            Section::Function,
            format!("%main = OpFunction %void None %function\n%start = OpLabel\n{LINE}"),
        ),
    ];
    lines.extend(
        instructions
            .iter()
            .map(|words| (section(words), spelled(words))),
    );
    lines.sort_by_key(|line| line.0);
    let source: String = lines.into_iter().map(|(_, line)| line + "\n").collect();
    shaders::assemble_for(
        &format!("spv1.{minor}"),
        &(source + "OpReturn\nOpFunctionEnd\n"),
    )
}

fn constant(name: &str) -> Option<String> {
    let (letter, number) = name.strip_prefix('%')?.split_at_checked(1)?;
    let number: u32 = number.parse().ok()?;
    let of = match letter {
        "u" => "%uint ",
        "i" => "%int ",
        "m" => "%int -",
        "f" => "%float ",
        _ => return None,
    };
    Some(format!("; {name} = OpConstant {of}{number}"))
}

fn opcode<'a>(words: &[&'a str]) -> &'a str {
    words[if words.get(1) == Some(&"=") { 2 } else { 0 }]
}

fn section(words: &[&str]) -> Section {
    let opcode = opcode(words);
    let has = |parts: &[&str]| parts.iter().any(|part| opcode.contains(part));
    match opcode {
        "OpCapability" => Section::Capability,
        "OpExtension" => Section::Extension,
        "OpExtInstImport" => Section::Import,
        "OpString" | "OpName" => Section::Debug,
        "OpVariable" if words.contains(&"Function") => Section::Local,
        _ if has(&["ExecutionMode"]) => Section::Mode,
        _ if has(&["Decorate"]) => Section::Annotation,
        _ if has(&["OpType", "Constant", "Variable", "ForwardRefs", "OpUndef"]) => Section::Global,
        _ => Section::Body,
    }
}

/// With numbers for the names that the assembler lacks.
fn spelled(words: &[&str]) -> String {
    let number =
        |table: &[(&str, u32)], name: &str| table.iter().find(|row| row.0 == name).map(|row| row.1);
    let Some(raw) = number(OPCODES, opcode(words)) else {
        let spell =
            |&word: &&str| number(OPERANDS, word).map_or(word.to_owned(), |raw| format!("!{raw}"));
        return words.iter().map(spell).collect::<Vec<_>>().join(" ");
    };
    let operands = match words {
        [result, "=", name, rest @ ..] if name.starts_with("OpType") => [&[*result], rest].concat(),
        [result, "=", _, of, rest @ ..] => [&[*of, *result], rest].concat(),
        _ => words[1..].to_vec(),
    };
    // The line ends the instruction before, which might take this word for an operand.
    let first = (operands.len() as u32 + 1) << 16 | raw;
    format!("{LINE}\n!{first} {}", operands.join(" "))
}

/// `%block` in a storage class, with one member at offset 0, and `%member`, which points at that.
pub fn block(class: &str, member: &str) -> String {
    let binding = match class {
        "StorageBuffer" => bound("%block", 1),
        "Uniform" => bound("%block", 2),
        _ => String::new(),
    };
    format!(
        "{binding}; OpName %block \"data\"; OpDecorate %Block Block
         OpMemberDecorate %Block 0 Offset 0; %Block = OpTypeStruct {member}
         %BlockPointer = OpTypePointer {class} %Block
         %MemberPointer = OpTypePointer {class} {member}
         %block = OpVariable %BlockPointer {class}
         %member = OpAccessChain %MemberPointer %block %u0;"
    )
}

/// See `row::BINDINGS` for the type of each binding.
pub fn bound(variable: &str, binding: u32) -> String {
    format!("OpDecorate {variable} DescriptorSet 0; OpDecorate {variable} Binding {binding};")
}

/// `%variable` of this type at a binding, and `%loaded` from it.
pub fn descriptor(of: &str, binding: u32) -> String {
    format!(
        "%Descriptor = OpTypePointer UniformConstant {of}
         %variable = OpVariable %Descriptor UniformConstant; %loaded = OpLoad {of} %variable; {}",
        bound("%variable", binding)
    )
}
