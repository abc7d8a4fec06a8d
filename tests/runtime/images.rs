//! Texel offsets, formats, and the filters of QCOM.

use raylint_harness::vk;

use crate::assembly::descriptor;
use crate::row::{Row, row};

fn sampling(call: &str) -> String {
    format!(
        "layout(binding = 4) uniform sampler2D image;
         void main() {{ vec2 at = vec2(0); {call}; }}"
    )
}

/// `%loaded` is a combined image and sampler, and `%at` a coordinate.
fn sampled(arrayed: &str) -> String {
    format!(
        "%Image = OpTypeImage %float 2D 0 {arrayed} 0 1 Unknown
         %Sampled = OpTypeSampledImage %Image; %at = OpConstantNull %vec2; {}",
        descriptor("%Sampled", 4)
    )
}

fn offsets() -> Vec<Row> {
    let narrow_gathers = |row: Row| {
        row.with("shaderImageGatherExtended").lowered(|limits| {
            (
                limits.core.min_texel_gather_offset,
                limits.core.max_texel_gather_offset,
            ) = (-8, 7)
        })
    };
    let with_offset = |operands: &str| {
        sampled("0") + "%texel = OpImageSampleExplicitLod %vec4 %loaded %at " + operands
    };
    let constant = |x| format!("; %offset = OpConstantComposite %ivec2 %i0 {x}");
    vec![
        row(
            6435,
            with_offset("Lod|ConstOffset %f0 %offset") + &constant("[[%m9/%m8]]"),
        )
        .mentions("the offset -9")
        .mentions("at least -8"),
        row(
            6436,
            with_offset("Grad|ConstOffset %at %at %offset") + &constant("[[%i8/%i7]]"),
        )
        .mentions("at most 7 (maxTexelOffset)"),
        row(
            6436,
            sampling("texelFetchOffset(image, ivec2(0), 0, ivec2(7, 6))"),
        )
        .lowered(|limits| limits.core.max_texel_offset = 6)
        .named("a fetch"),
        row(
            6436,
            with_offset(
                "Lod|ConstOffset %f0 %offset; %x = OpSpecConstant %int 0; OpDecorate %x SpecId 0
                 %offset = OpSpecConstantComposite %ivec2 %x %i0",
            ),
        )
        .pipeline(|t, pipeline| {
            pipeline.change(|it| {
                it.stages[0] = it.stages[0]
                    .clone()
                    .constant(0, t.pick(8_i32, 7).to_ne_bytes())
            })
        })
        .named("specialized"),
        narrow_gathers(row(
            6376,
            sampling("textureGatherOffset(image, at, ivec2(0, -9))"),
        )),
        narrow_gathers(row(
            6377,
            sampling(
                "textureGatherOffsets(image, at,
                     ivec2[](ivec2(0), ivec2(1), ivec2(2), ivec2(3, 8)))",
            ),
        )),
        narrow_gathers(row(
            6377,
            sampling("ivec2 offset = ivec2(20, 0); textureGatherOffset(image, at, offset)"),
        ))
        .named("in a variable"),
        row(
            10213,
            with_offset("Lod|Offset %f0 %offset; OpCapability ImageGatherExtended")
                + &constant("%i1"),
        )
        .with("shaderImageGatherExtended")
        .needs("maintenance8"),
    ]
}

fn formats() -> Vec<Row> {
    let write = |format, texel| {
        format!(
            "OpCapability StorageImageExtendedFormats
             %Image = OpTypeImage %float 2D 0 0 0 2 {format}; {}; %at = OpConstantNull %ivec2
             %texel = OpConstantNull {texel}; OpImageWrite %loaded %at %texel",
            descriptor("%Image", 3)
        )
    };
    let mut rows = vec![
        row(7112, write("Rgba8", "[[%vec3/%vec4]]")).mentions("3 of the 4 components of Rgba8"),
        row(7112, write("[[Rg16f/R16f]]", "%float")).named("a scalar"),
    ];
    for (number, verb, other, call) in [
        (
            7954,
            "Write",
            "NonReadable",
            "OpImageWrite %loaded %at %texel",
        ),
        (
            7955,
            "Read",
            "NonWritable",
            "%read = OpImageRead %vec4 %loaded %at",
        ),
    ] {
        let code = format!(
            "OpCapability StorageImage{verb}WithoutFormat
             %Image = OpTypeImage %float 2D 0 0 0 2 Unknown; {}; OpDecorate %variable {other}
             %at = OpConstantNull %ivec2; %texel = OpConstantNull %vec4; {call}",
            descriptor("%Image", 3)
        );
        rows.push(
            on_vulkan_1_2(row(number, code), false)
                .needs(&format!("shaderStorageImage{verb}WithoutFormat")),
        );
    }
    let only_held = format!(
        "%Image = OpTypeImage %float 2D 0 0 0 2 Unknown; {} OpDecorate %variable NonReadable",
        descriptor("%Image", 3)
    );
    rows.push(on_vulkan_1_2(row(7954, only_held), true).named("or the extension is supported"));
    rows
}

/// Only the near miss may support `VK_KHR_format_feature_flags2`, and it does not enable it.
fn on_vulkan_1_2(row: Row, near_miss_supports: bool) -> Row {
    row.setup(move |t, setup| {
        setup.without_feature("maintenance5").config(|config| {
            config.api_version = vk::API_VERSION_1_2;
            let supports = near_miss_supports && !t.wrong;
            config
                .extensions
                .retain(|&name| supports || name != "VK_KHR_format_feature_flags2");
        })
    })
}

fn filters() -> Vec<Row> {
    let extension = "OpExtension \"SPV_QCOM_image_processing\";";
    let weighted = |number, arrayed, decoration| {
        row(
            number,
            format!(
                "{extension} OpCapability TextureSampleWeightedQCOM; {} {decoration}
                 %texel = OpImageSampleWeightedQCOM %vec4 %loaded %at %loaded",
                sampled(arrayed)
            ),
        )
        .with("textureSampleWeighted")
    };
    let boxed = |height| {
        row(
            6989,
            format!(
                "{extension} OpCapability TextureBoxFilterQCOM
                 {} %size = OpConstantComposite %vec2 %f1 {height}
                 %texel = OpImageBoxFilterQCOM %vec4 %loaded %at %size",
                sampled("0")
            ),
        )
        .with("textureBoxFilter")
    };
    let mut rows = vec![
        weighted(6980, "[[0/1]]", "OpDecorate %variable WeightTextureQCOM").unvalidated(),
        weighted(6981, "1", "[[/OpDecorate %variable WeightTextureQCOM]]").unvalidated(),
        boxed("[[%f65/%f64]]"),
        boxed("[[%f0/%f1]]").named("below 1"),
    ];
    let window = "OpCapability TextureBlockMatch2QCOM; OpExtension \"SPV_QCOM_image_processing2\"
                  OpDecorate %variable BlockMatchSamplerQCOM;";
    for (numbers, name, more) in [
        ([6983, 6984, 6988], "", ""),
        ([9220, 9221, 9225], "Window", window),
    ] {
        let decorated = "OpDecorate %variable BlockMatchTextureQCOM";
        let matched = |number, arrayed, decoration: &str, size| {
            row(
                number,
                format!(
                    "{extension} OpCapability TextureBlockMatchQCOM; {more} {} {decoration}
                 %corner = OpConstantNull %uvec2; %size = OpConstantComposite %uvec2 {size}
                 %error = OpImageBlockMatch{name}SSDQCOM %vec4 \
                     %loaded %corner %loaded %corner %size",
                    sampled(arrayed)
                ),
            )
            .with("textureBlockMatch textureBlockMatch2")
        };
        rows.extend([
            matched(numbers[0], "[[1/0]]", decorated, "%u4 %u4").unvalidated(),
            matched(numbers[1], "0", &format!("[[/{decorated}]]"), "%u4 %u4").unvalidated(),
            matched(numbers[2], "0", decorated, "[[%u65/%u64]] %u4").named("width"),
            matched(numbers[2], "0", decorated, "%u4 [[%u65/%u64]]").named("height"),
        ]);
    }
    rows
}

pub fn rows() -> Vec<Row> {
    [offsets, formats, filters]
        .iter()
        .flat_map(|rows| rows())
        .collect()
}
