//! The ways from a varying value to an index, and the conditions that close them.

use raylint_harness::*;

use crate::glsl::{both_builds, compile};
use crate::stage::{ID, create, gpu};

#[rustfmt::skip]
const DATA: &[(&str, &str)] = &[
    ("arithmetic", "USE(clamp((«gl_InstanceID|frame.sky» << 1) + frame.count, 0, 7));"),
    ("a product with zero", "USE(frame.sky + gl_InstanceID * «2|0»);"),
    ("one member of a structure", "Material m; m.kind = gl_InstanceID; m.albedo = frame.sky; USE(m.«kind|albedo»);"),
    ("one component of a vector", "ivec3 v = ivec3(gl_LaunchIDEXT.xy, frame.sky) + 1; USE(v.zx.«y|x»);"),
    ("one element of an array", "int ids[2] = int[](gl_InstanceID, frame.sky); USE(ids[«0|1»]);"),
    ("a table of constants", "const int ids[3] = int[](4, 1, 2); USE(ids[«gl_InstanceID|frame.sky»]);"),
    ("a variable that is used again", "int i = gl_InstanceID; result.x = i; i «+=|=» frame.sky; USE(i);"),
    ("a store after the access", "int i = frame.sky; «i = gl_InstanceID;|» USE(i); i = gl_InstanceID; result.x = i;"),
    ("a store in the round before", "int i = 0; for (int n = 0; n < frame.count; n++) { USE(i); i = «gl_InstanceID|n»; }"),
    ("a loop counter", "for (int i = «gl_InstanceID|0»; i < gl_PrimitiveID; i++) { if (materials[i + gl_InstanceID].kind == 0) continue; USE(i); }"),
    ("a buffer reference",
     "layout(buffer_reference) buffer Object { int albedo; }; layout(binding = 4) buffer Objects { vec4 unused; Object objects[]; };
      void main() { Object object = objects[«gl_InstanceID|frame.sky»]; USE(object.albedo); }"),
    ("a texel", "USE(int(texelFetch(texels[0], «gl_PrimitiveID|frame.sky»).x));"),
    ("a parameter", "void use(int i) { USE(i); } void main() { use(frame.sky); use(«gl_InstanceID|2»); }"),
    ("a function that has other callers",
     "int wrap(int i) { return i & 7; } void main() { result.x = wrap(gl_InstanceID); USE(wrap(«gl_PrimitiveID|frame.sky»)); }"),
    ("an output parameter",
     "void split(int from, out int to) { to = from >> 1; }
      void main() { int a, b; split(gl_InstanceID, a); split(frame.sky, b); result.x = a + b; USE(«a|b»); }"),
    ("a member that a function leaves alone",
     "void fill(inout Material m) { m.kind = gl_InstanceID; }
      void main() { Material m = Material(frame.sky, 0); fill(m); USE(m.«kind|albedo»); }"),
    ("a global variable",
     "int current; void set(int to) { current = to; } void use() { USE(current); }
      void main() { set(gl_InstanceID); «|set(frame.sky);» use(); }"),
    ("a function that nothing calls", "void use() { USE(gl_InstanceID); } void main() { «use();|» }"),
    ("a broadcast", "USE(«|subgroupBroadcastFirst»(gl_InstanceID));"),
    ("a reduction", "USE(«subgroupInclusiveMax|subgroupMax»(gl_InstanceID));"),
    ("a shuffle", "USE(subgroupShuffle(gl_InstanceID, «gl_PrimitiveID|0»));"),
];

#[rustfmt::skip]
const CONDITIONS: &[(&str, &str)] = &[
    ("a selection", "USE(«gl_HitKindEXT|frame.count» == 1 ? 2 : 3);"),
    ("a choice by if", "int i = frame.sky; if («gl_PrimitiveID|frame.count» > 1) { i = 3; result.x = 1; } USE(i);"),
    ("a choice by switch",
     "int i; switch («gl_PrimitiveID|frame.count») { case 0: i = 4; break; case 1: i = 2; break; default: i = 0; } USE(i);"),
    ("a choice by return",
     "int side() { if («gl_PrimitiveID|frame.count» > 1) return 1; return 2; } void main() { USE(side()); }"),
    ("a choice of equal values",
     "int i; if (gl_PrimitiveID > 1) { i = frame.sky; result.x = 1; } else { i = frame.«count|sky»; } USE(i);"),
    ("a choice of another member",
     "Material m = Material(frame.sky, 0); if (gl_PrimitiveID > 1) { m.kind = 1; result.x = 1; } result.y = m.kind;
      USE(«m.kind + gl_InstanceID|m.albedo»);"),
    ("a choice that a test undoes", "int i = -1; if (gl_PrimitiveID > 1) i = frame.sky; «|if (i >= 0)» USE(i);"),
    ("a return that chooses nothing",
     "int i = 1; if (frame.count > 1) { if (gl_PrimitiveID > 1) return; i = «gl_InstanceID|2»; } USE(i);"),
    ("a test for a value",
     "Material m = materials[gl_InstanceID]; if (m.albedo «!=|==» frame.sky) USE(m.albedo);"),
    ("a test of another member", "Material m = materials[gl_InstanceID]; if (m.«kind|albedo» == 2) USE(m.albedo);"),
    ("a test against what varies too", "if (gl_InstanceID == «gl_PrimitiveID|frame.sky») USE(gl_InstanceID);"),
    ("a case", "int i = gl_InstanceID; switch (i) { case 3: «break; default:|» USE(i); }"),
    ("a test in the caller",
     "void use(int i) { USE(i); }
      void main() { int i = gl_InstanceID; for (int n = 0; n < frame.count; n++) { if (n «<|!=» i) continue; use(i); } }"),
    ("a round for each index",
     "int i = gl_InstanceID; for (;;) { bool turn = i «>=|==» subgroupBroadcastFirst(i); if (turn) { USE(i); break; } }"),
    ("a vote", "int i = gl_InstanceID; if («subgroupAny(i > 0)|subgroupAllEqual(i)») USE(i); else USE(nonuniformEXT(i));"),
    ("a constant condition", "const bool textured = «true|false»; if (textured) USE(gl_InstanceID);"),
    ("a flag of one call",
     "int layer(bool own) { if (own) return gl_InstanceID; return frame.sky; }
      void main() { result.x = layer(true) + layer(false); USE(layer(«true|false»)); }"),
];

/// Each is at fault if the constant is true.
#[rustfmt::skip]
const SPECIALIZED: &[(&str, &str)] = &[
    ("the access", "void main() { if (OWN) USE(gl_InstanceID); }"),
    ("the call", "void use() { USE(gl_InstanceID); } void main() { if (!OWN) return; use(); }"),
    ("the store", "void main() { int i = 0; if (OWN) i = gl_InstanceID; USE(i); }"),
    ("the store that replaces it", "void main() { int i = gl_InstanceID; if (!OWN) i = 0; USE(i); }"),
    ("the selection", "void main() { int i = gl_InstanceID; USE(OWN ? i : 0); }"),
    ("one of two origins", "void main() { int i; if (NEVER) i = gl_PrimitiveID; else i = OWN ? gl_InstanceID + 1 : 0; USE(i); }"),
    ("the access, after a branch that does not matter",
     "void main() { int i = 0; i += gl_InstanceID; if (OWN) { if (frame.sky > 0) result.x = 1; } if (OWN) USE(i); }"),
    ("one access of two", "void main() { if (NEVER) USE(gl_PrimitiveID); if (OWN) USE(gl_InstanceID); }"),
];

fn specialized(&(name, source): &(&str, &'static str)) -> Case {
    let constants = "layout(constant_id = 0) const bool OWN = false; layout(constant_id = 1) const bool NEVER = false;";
    let body = move |t: &Test| {
        let (gpu, code) = (
            gpu(t),
            compile(Kind::ClosestHit, &format!("{constants} {source}")),
        );
        let stage = gpu.stage(Kind::ClosestHit, &code);
        create(&gpu, stage.constant(0, u32::from(t.wrong).to_ne_bytes()));
    };
    rule(ID, body)
        .warning()
        .named(&format!("specialization switches off {name}"))
}

pub fn cases() -> Vec<Case> {
    (DATA.iter().chain(CONDITIONS))
        .flat_map(|(name, source)| both_builds(name, Kind::ClosestHit, source))
        .chain(SPECIALIZED.iter().map(specialized))
        .collect()
}
