//! Float controls, and arithmetic that is optional by width.

use raylint_harness::vk::{self, ShaderFloatControlsIndependence as Independence};

use crate::row::{Row, row};

type Controls = vk::PhysicalDeviceFloatControlsProperties<'static>;

const WIDTHS: [(u32, &str); 3] = [(16, "%half"), (32, "%float"), (64, "%double")];
const MODES: [&str; 5] = [
    "SignedZeroInfNanPreserve",
    "DenormPreserve",
    "DenormFlushToZero",
    "RoundingModeRTE",
    "RoundingModeRTZ",
];

/// By the index of a mode and of a width.
fn switch_off(it: &mut Controls, mode: usize, width: usize) {
    let all = [
        [
            &mut it.shader_signed_zero_inf_nan_preserve_float16,
            &mut it.shader_signed_zero_inf_nan_preserve_float32,
            &mut it.shader_signed_zero_inf_nan_preserve_float64,
        ],
        [
            &mut it.shader_denorm_preserve_float16,
            &mut it.shader_denorm_preserve_float32,
            &mut it.shader_denorm_preserve_float64,
        ],
        [
            &mut it.shader_denorm_flush_to_zero_float16,
            &mut it.shader_denorm_flush_to_zero_float32,
            &mut it.shader_denorm_flush_to_zero_float64,
        ],
        [
            &mut it.shader_rounding_mode_rte_float16,
            &mut it.shader_rounding_mode_rte_float32,
            &mut it.shader_rounding_mode_rte_float64,
        ],
        [
            &mut it.shader_rounding_mode_rtz_float16,
            &mut it.shader_rounding_mode_rtz_float32,
            &mut it.shader_rounding_mode_rtz_float64,
        ],
    ];
    *all[mode][width] = vk::FALSE;
}

fn mode(name: &str, bits: &str) -> String {
    format!("OpCapability {name}; OpExecutionMode %main {name} {bits};")
}

fn by_width(index: usize, bits: u32, of: &str) -> Vec<Row> {
    let offset = index as u32;
    let mut rows = Vec::new();
    for (which, name) in MODES.into_iter().enumerate() {
        let row = row(
            6293 + 3 * which as u32 + offset,
            mode(name, &bits.to_string()),
        );
        rows.push(
            row.lowered(move |limits| switch_off(&mut limits.float_controls, which, index))
                .mentions(name),
        );
    }
    let start = format!(
        "OpCapability FloatControls2; OpExtension \"SPV_KHR_float_controls2\"
         %one = OpConstant {of} 1;"
    );
    let strict = [
        (
            9559,
            format!("OpExecutionModeId %main FPFastMathDefault {of} [[ %u3 / %u7 ]]"),
        ),
        (
            9560,
            "%less = OpFOrdLessThan %bool %one %one
             OpDecorate %less FPFastMathMode NotNaN|NotInf[[/|NSZ]]"
                .into(),
        ),
    ];
    rows.extend(strict.map(|(number, code)| {
        row(number + 2 * offset, start.clone() + &code)
            .with("shaderFloatControls2")
            .setup(move |_, setup| {
                setup.limits(|limits| switch_off(&mut limits.float_controls, 0, index))
            })
    }));
    let fma = format!(
        "OpCapability FMAKHR; OpExtension \"SPV_KHR_fma\"; %one = OpConstant {of} 1
         %sum = OpFmaKHR {of} %one %one %one"
    );
    let other = if bits == 32 {
        "shaderFmaFloat16"
    } else {
        "shaderFmaFloat32"
    };
    rows.push(
        row(10977 + offset, fma)
            .with(other)
            .needs(&format!("shaderFmaFloat{bits}")),
    );
    rows
}

pub fn rows() -> Vec<Row> {
    let mut rows = Vec::new();
    for (index, (bits, of)) in WIDTHS.into_iter().enumerate() {
        rows.extend(by_width(index, bits, of));
    }
    for (number, one, other) in [(6289, MODES[1], MODES[2]), (6291, MODES[3], MODES[4])] {
        let independent = |row: Row, wrong, right| {
            row.setup(move |t, setup| {
                setup.limits(|limits| {
                    let it = &mut limits.float_controls;
                    *match number {
                        6289 => &mut it.denorm_behavior_independence,
                        _ => &mut it.rounding_mode_independence,
                    } = t.pick(wrong, right);
                })
            })
        };
        let only_32 = Independence::TYPE_32_ONLY;
        rows.extend([
            independent(
                row(number, mode(one, "16") + &mode(other, "[[64/32]]")),
                only_32,
                only_32,
            ),
            independent(
                row(number + 1, mode(one, "16") + &mode(other, "32")),
                Independence::NONE,
                only_32,
            ),
        ]);
    }
    rows.extend([
        row(
            10824,
            "%one = OpConstant %ulong 1; %count = OpBitCount %uint %one",
        )
        .needs("maintenance9"),
        row(
            10824,
            "%one = OpConstant [[%ushort/%uint]] 1
             %part = OpBitFieldUExtract [[%ushort/%uint]] %one %u0 %u1",
        )
        .named("or 32 bits"),
    ]);
    rows
}
