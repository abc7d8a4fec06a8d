//! Which instructions trace, call or report.

use spirv::Op;

use crate::{TraceFamily, TraceInstruction};

pub enum Form {
    Trace(TraceInstruction),
    /// Runs the shader of a hit object, with no ray of its own.
    Execute(TraceInstruction),
    Call,
    Report,
}

#[inline]
pub fn form(op: Op) -> Option<Form> {
    use Form::{Execute, Trace};
    use TraceFamily::*;
    macro_rules! forms {
        ($($op:ident => $form:ident($family:ident, $has_motion:literal),)*) => {
            match op {
                $(Op::$op => $form(TraceInstruction {
                    name: concat!("Op", stringify!($op)),
                    family: $family,
                    has_motion: $has_motion,
                }),)*
                Op::ExecuteCallableKHR | Op::ExecuteCallableNV => Form::Call,
                Op::ReportIntersectionKHR => Form::Report,
                _ => return None,
            }
        };
    }
    Some(forms! {
        TraceRayKHR => Trace(TraceRay, false),
        TraceRayMotionNV => Trace(TraceRay, true),
        TraceNV => Trace(TraceNv, false),
        TraceMotionNV => Trace(TraceNv, true),
        HitObjectTraceRayNV => Trace(HitObjectNv, false),
        HitObjectTraceRayMotionNV => Trace(HitObjectNv, true),
        HitObjectExecuteShaderNV => Execute(HitObjectNv, false),
        HitObjectTraceRayEXT => Trace(HitObjectExt, false),
        HitObjectTraceRayMotionEXT => Trace(HitObjectExt, true),
        HitObjectTraceReorderExecuteEXT => Trace(HitObjectExt, false),
        HitObjectTraceMotionReorderExecuteEXT => Trace(HitObjectExt, true),
        HitObjectExecuteShaderEXT => Execute(HitObjectExt, false),
        HitObjectReorderExecuteShaderEXT => Execute(HitObjectExt, false),
    })
}
