//! Entry points, resources, types and source lines.

use raylint_harness::{Dialect, Kind, shaders};
use raylint_spirv::{Count, ExecutionModel, ResourceKind, Scalar};

use crate::{assembled, busy, glsl, incoming, load, specialized};

#[test]
fn only_what_the_call_tree_names_is_used_in_every_version() {
    let source = "#version 460
        #extension GL_NV_ray_tracing : require
        layout(binding = 0) uniform Unused { float a; };
        layout(binding = 1) readonly buffer Deep { vec4 b; float c[]; };
        layout(set = 1, binding = 0, rgba8) uniform image2D target;
        float inner() { return c[0]; }
        float outer() { return inner(); }
        void main() { imageStore(target, ivec2(0), vec4(outer())); }";
    for minor in 0..=6 {
        let code = shaders::glslang(
            "a.rgen",
            source,
            &["--target-env", &format!("spirv1.{minor}")],
        );
        let shader = specialized(&code, &[]);
        assert_eq!(shader.declarations.version, (1, minor));
        let [deep, target] = &shader.resources[..] else {
            panic!("{:?}", shader.resources);
        };
        assert_eq!(
            (&*deep.name, deep.binding, deep.kind),
            ("Deep", 1, ResourceKind::StorageBuffer)
        );
        assert_eq!((deep.non_writable, deep.block_size), (true, Some(16)));
        assert_eq!((&*target.name, target.set), ("target", 1));
    }
}

#[test]
fn each_entry_point_has_its_own_facts() {
    let code = shaders::assemble(
        r#"OpCapability RayTracingKHR
        OpExtension "SPV_KHR_ray_tracing"
        OpMemoryModel Logical GLSL450
        OpEntryPoint MissKHR %sky "sky" %first
        OpEntryPoint GLCompute %other "sky"
        OpEntryPoint MissKHR %dark "dark" %second
        OpDecorate %group DescriptorSet 3
        %group = OpDecorationGroup
        OpGroupDecorate %group %first %second
        OpDecorate %first Binding 1
        OpDecorate %second Binding 2
        %void = OpTypeVoid
        %function = OpTypeFunction %void
        %sampler = OpTypeSampler
        %pointer = OpTypePointer UniformConstant %sampler
        %first = OpVariable %pointer UniformConstant
        %second = OpVariable %pointer UniformConstant
        %sky = OpFunction %void None %function
        %1 = OpLabel  %2 = OpLoad %sampler %first  OpReturn  OpFunctionEnd
        %dark = OpFunction %void None %function
        %3 = OpLabel  %4 = OpLoad %sampler %second  OpReturn  OpFunctionEnd
        %other = OpFunction %void None %function
        %5 = OpLabel  OpReturn  OpFunctionEnd"#,
    );
    let module = load(&code);
    let bindings = |name: &str| {
        let index = module.find_entry_point(name.as_bytes(), ExecutionModel::MISS)?;
        let shader = module.shader(index, [])?;
        Some(Vec::from_iter(
            shader.resources.iter().map(|each| (each.set, each.binding)),
        ))
    };
    assert_eq!(bindings("sky"), Some(vec![(3, 1)]));
    assert_eq!(bindings("dark"), Some(vec![(3, 2)]));
    assert_eq!(bindings("dar"), None);
    assert!(module.shader(1, []).is_none());
}

#[test]
fn a_literal_that_equals_a_variables_id_is_no_use_of_it() {
    let module = |index: u32| {
        assembled(
            "OpDecorate %unused DescriptorSet 0  OpDecorate %unused Binding 0",
            "%sampler = OpTypeSampler
             %pointer = OpTypePointer UniformConstant %sampler
             %unused = OpVariable %pointer UniformConstant
             %size = OpConstant %uint 100
             %array = OpTypeArray %float %size
             %zeros = OpConstantNull %array",
            &format!("%element = OpCompositeExtract %float %zeros {index}"),
            "",
        )
    };
    let id = module(0)[crate::find(&module(0), spirv::Op::Variable) + 2];
    assert!(specialized(&module(id), &[]).resources.is_empty());
}

#[test]
fn lines_come_from_either_kind_of_debug_information() {
    for option in ["-g", "-gVS"] {
        let shader = specialized(&busy(&[option]), &[]);
        let line = shader.rays.traces[0].payload.line.as_ref();
        assert_eq!(line.unwrap().to_string(), "busy.rchit:14", "{option}");
        assert_eq!(
            shader.rays.calls[0].data.line.as_ref().unwrap().line,
            22,
            "{option}"
        );
        assert_eq!(shader.rays.traces[0].ray.flags, Some(4), "{option}");
    }
    assert_eq!(specialized(&busy(&[]), &[]).line, None);
}

#[test]
fn lengths_follow_specialization() {
    let count = |lights| specialized(&busy(&[]), &[(0, lights)]).resources[1].count;
    assert_eq!(
        [count(1), count(8), count(0), count(-1)],
        [
            Count::Array(2),
            Count::Array(16),
            Count::Unknown,
            Count::Unknown
        ]
    );

    let shader = specialized(&busy(&[]), &[(0, 0)]);
    let [fault] = &shader.specialization_faults[..] else {
        panic!("{:?}", shader.specialization_faults);
    };
    assert_eq!(
        (&*fault.what, &*fault.constant_ids),
        ("the array `maps` gets length 0", &[0][..])
    );
    assert_eq!(incoming(&shader).size(), 32);
}

#[test]
fn an_unusable_value_leaves_its_constant_unknown() {
    let module = load(&busy(&[]));
    let (one, two) = (1u32.to_ne_bytes(), 2u32.to_ne_bytes());
    for entries in [
        vec![(0, &one[..2])],
        vec![(0, &[][..])],
        vec![(0, &one[..]), (0, &two[..])],
    ] {
        let shader = module.shader(0, entries).unwrap();
        assert_eq!(shader.resources[1].count, Count::Unknown);
        assert!(shader.specialization_faults.is_empty());
    }
}

#[test]
fn an_array_may_not_grow_over_the_next_member() {
    let code = glsl(
        Kind::Miss,
        "layout(constant_id = 3) const int N = 2;
         layout(binding = 0) buffer B { vec4 head[N]; vec4 tail; };
         void main() { tail = head[0]; }",
    );
    assert!(
        specialized(&code, &[(3, 1)])
            .specialization_faults
            .is_empty()
    );
    let fault = &specialized(&code, &[(3, 3)]).specialization_faults[0];
    assert_eq!(
        fault.what,
        "`head` of a block grows to byte 48, over `tail` at byte 32"
    );
}

#[test]
fn push_constants_span_the_members_that_are_accessed() {
    let code = glsl(
        Kind::Miss,
        "layout(push_constant) uniform P { layout(offset = 8) float a; layout(row_major) mat2x3 m; vec3 v[2]; };
         layout(location = 0) rayPayloadInEXT float result;
         void main() { result = m[1][1]; }",
    );
    let block = &specialized(&code, &[]).push_constants[0];
    assert_eq!(
        (block.bytes.clone(), block.used_bytes.clone()),
        (Some(8..76), Some(16..40))
    );
}

#[test]
fn sizes_follow_scalar_layout() {
    let of = |members: &str| {
        let body = format!(
            "#extension GL_EXT_shader_explicit_arithmetic_types : require
             #extension GL_EXT_buffer_reference : require
             layout(buffer_reference) buffer Node;
             layout(buffer_reference) buffer Node {{ Node next; }};
             struct Inner {{ double d; float f; }};
             struct P {{ {members} }};
             layout(location = 0) rayPayloadInEXT P p;
             void main() {{ P copy = p; }}"
        );
        let shader = specialized(&glsl(Kind::Miss, &body), &[]);
        incoming(&shader)
    };
    let sizes = [
        ("vec3 a; vec3 b;", 24),
        ("bool a; bvec2 b;", 12),
        ("mat3 a;", 36),
        ("float a; double b;", 16),
        ("double a; float b;", 16),
        ("float16_t a; float b; uint8_t c;", 12),
        ("Inner a[2]; float b;", 40),
        ("uint a; Node b;", 16),
    ];
    for (members, size) in sizes {
        assert_eq!(of(members).size(), size, "{members}");
    }
    let nested = of("Inner a[2]; f16vec3 b;");
    assert_eq!(
        nested.to_string(),
        "P { Inner { double d; float f; } a[2]; f16vec3 b; }"
    );
    let place = nested.scalar_at(3).unwrap();
    assert_eq!(
        (place.scalar, &*place.path, place.offset),
        (Scalar::FLOAT, ".a[1].f", 24)
    );
}

#[test]
fn nv_names_what_it_sends_by_location() {
    let body = "layout(binding = 0) uniform accelerationStructureEXT scene;
        layout(location = 0) rayPayloadEXT vec3 colour;
        layout(location = 1) rayPayloadEXT uint count;
        layout(location = 1) callableDataEXT vec4 material;
        void main() {
            traceRayEXT(scene, 0, 0xff, 0, 0, 0, vec3(0), 0.0, vec3(1), 1.0, 1);
            executeCallableEXT(0, 1);
        }";
    let shader = specialized(&shaders::ray_glsl(Dialect::Nv, Kind::RayGen, body), &[]);
    assert_eq!(&*shader.rays.traces[0].payload.name, "count");
    assert_eq!(&*shader.rays.calls[0].data.name, "material");
}

#[test]
fn other_modules_are_read_no_further_than_their_entry_points() {
    let mut code = shaders::glsl(Kind::Fragment, "#version 460\nvoid main() {}");
    *code.last_mut().unwrap() = 0;
    let module = load(&code);
    assert_eq!(module.problem(), None);
    assert_eq!(module.entry_points()[0].model.to_string(), "fragment");
    assert!(module.declarations().is_none());
}
