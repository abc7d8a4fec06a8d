//! Constant operands, and which traces constants switch off.

use raylint_harness::Kind;
use raylint_spirv::Ray;

use crate::{glsl, specialized};

const PRELUDE: &str = "
    layout(constant_id = 0) const int N = 1;
    layout(constant_id = 1) const bool ON = true;
    layout(binding = 0) uniform accelerationStructureEXT scene;
    layout(location = 0) rayPayloadInEXT int depth;
    layout(location = 1) rayPayloadEXT bool shadowed;
    #define TRACE_TO(t) traceRayEXT(scene, 0, 0xff, 0, 0, 0, vec3(0), 0.0, vec3(1), t, 1)
    #define TRACE TRACE_TO(1.0)
    #define DYNAMIC (gl_HitTEXT > 1.0)
";

fn code(source: &str) -> Vec<u32> {
    glsl(Kind::ClosestHit, &format!("{PRELUDE}{source}"))
}

#[test]
fn a_trace_is_off_exactly_when_its_constant_says_so() {
    let flag = ((1, 1), (1, 0));
    let cases = [
        ("void main() { if (ON) TRACE; }", flag),
        ("void main() { if (!ON) return; TRACE; }", flag),
        ("void main() { if (DYNAMIC && ON) TRACE; }", flag),
        (
            "void main() { if (ON && sin(gl_HitTEXT) > 0) TRACE; }",
            flag,
        ),
        (
            "void main() { if (DYNAMIC && (ON && sin(gl_HitTEXT) > 0)) TRACE; }",
            flag,
        ),
        (
            "void main() { if (!ON || sin(gl_HitTEXT) > 0) return; TRACE; }",
            flag,
        ),
        ("void main() { bool on = ON; if (on) TRACE; }", flag),
        (
            "void main() { bool on = false; if (ON) on = DYNAMIC; if (on) TRACE; }",
            flag,
        ),
        (
            "bool go() { TRACE; return shadowed; } void main() { depth = ON ? int(go()) : 0; }",
            flag,
        ),
        (
            "bool want() { return ON && sin(gl_HitTEXT) > 0; } void main() { if (want()) TRACE; }",
            flag,
        ),
        (
            "void go(bool on) { if (on) TRACE; } void main() { go(ON); }",
            flag,
        ),
        (
            "void main() { while (DYNAMIC) { if (!ON) break; TRACE; } }",
            flag,
        ),
        (
            "void main() { switch (N) { case 2: TRACE; break; default: break; } }",
            ((0, 2), (0, 3)),
        ),
        (
            "void main() { switch (N) { case 2: break; default: TRACE; } }",
            ((0, 3), (0, 2)),
        ),
        (
            "void main() { if ((N * 2 & 4) != 0) TRACE; }",
            ((0, 2), (0, 4)),
        ),
        (
            "void main() { if (float(N) > 1.5) TRACE; }",
            ((0, 2), (0, 1)),
        ),
        (
            "void main() { for (int i = 0; i < N; i++) TRACE; }",
            ((0, 1), (0, 0)),
        ),
        (
            "void main() { if (depth + 1 < N) TRACE; }",
            ((0, 2), (0, 1)),
        ),
        (
            "void main() { if (depth >= N) return; TRACE; }",
            ((0, 2), (0, 0)),
        ),
    ];
    for (source, (on, off)) in cases {
        let is_live = |constant| specialized(&code(source), &[constant]).rays.traces[0].is_live;
        assert_eq!((is_live(on), is_live(off)), (true, false), "{source}");
    }
}

#[test]
fn a_trace_with_another_way_in_stays_on() {
    for source in [
        "void main() { if (ON || DYNAMIC) TRACE; }",
        "void main() { if (ON) depth = 1; TRACE; }",
        "void go() { TRACE; } void main() { if (ON) go(); else if (DYNAMIC) go(); }",
        "void main() { bool on = ON; if (DYNAMIC) on = true; if (on) TRACE; }",
        "void main() { do { TRACE; } while (ON); }",
    ] {
        assert!(
            specialized(&code(source), &[(1, 0)]).rays.traces[0].is_live,
            "{source}"
        );
    }
}

fn ray(source: &str) -> Ray {
    specialized(&code(source), &[(0, -3)]).rays.traces[0].ray
}

#[test]
fn an_operand_is_followed_to_its_one_value() {
    for source in [
        "void main() { TRACE_TO(-3.0); }",
        "void main() { TRACE_TO(float(N)); }",
        "void main() { float t = -3.0; TRACE_TO(t); }",
        "void main() { float a = 1.5, b = -a; TRACE_TO(b * 2.0); }",
        "float t = -3.0; void main() { TRACE_TO(t); }",
        "void main() { vec2 t = vec2(gl_HitTEXT, -3.0); TRACE_TO(t.y); }",
        "struct R { float near, far; }; void main() { R r; r.near = gl_HitTEXT; r.far = -3.0; TRACE_TO(r.far); }",
        "void main() { TRACE_TO(ON ? -3.0 : gl_HitTEXT); }",
        "void go(float t) { TRACE_TO(t); } void main() { go(-3.0); go(float(N)); }",
        "float far() { return -3.0; } void main() { TRACE_TO(far()); }",
    ] {
        assert_eq!(ray(source).t_max, Some(-3.0), "{source}");
    }
}

#[test]
fn an_operand_that_could_change_is_unknown() {
    for source in [
        "void main() { float t = -3.0; if (DYNAMIC) t = 1.0; TRACE_TO(t); }",
        "void main() { float t = -3.0; t += 4.0; TRACE_TO(t); }",
        "void fix(inout float t) { t = 1.0; } void main() { float t = -3.0; fix(t); TRACE_TO(t); }",
        "float t = -3.0; void fix() { t = 1.0; } void main() { fix(); TRACE_TO(t); }",
        "void main() { float t = -3.0; modf(gl_HitTEXT, t); TRACE_TO(t); }",
        "void main() { float t[2] = float[](-3.0, -3.0); t[depth] = 1.0; TRACE_TO(t[1]); }",
        "void main() { vec2 t = vec2(-3.0); t.y = 1.0; TRACE_TO(t.y); }",
        "void main() { float t = -3.0; if (depth < N + 4) t = 1.0; TRACE_TO(t); }",
        "void go(float t) { TRACE_TO(t); } void main() { go(-3.0); go(1.0); }",
    ] {
        assert_eq!(ray(source).t_max, None, "{source}");
    }
}
