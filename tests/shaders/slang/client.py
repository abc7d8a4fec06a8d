"""Traces rays of two types at a triangle through slangpy, which makes all the Vulkan calls.

Usage: client.py DEPTH HIT_GROUP..., the pipeline's recursion depth and the table's hit
groups. The right ones are "solid ranged".
"""

import sys

import numpy as np
import slangpy as spy  # type: ignore[import-untyped]

SHADERS = """
struct Payload { uint outcome; };
struct Probe { float distance; };

RaytracingAccelerationStructure scene;
RWStructuredBuffer<uint> outcomes;

[shader("raygeneration")]
void camera()
{
    uint index = DispatchRaysIndex().x;
    RayDesc ray = { float3(0.25 + 5.0 * index, 0.25, -1), 0.0, float3(0, 0, 1), 10.0 };
    Payload payload = { 0 };
    TraceRay(scene, 0, 0xff, 0, 0, 0, ray, payload);
    Probe probe = { 0 };
    TraceRay(scene, 0, 0xff, 1, 0, 1, ray, probe);
    outcomes[index] = payload.outcome + 10 * uint(round(probe.distance));
}

[shader("closesthit")]
void measure(inout Probe probe, BuiltInTriangleIntersectionAttributes hit)
{
    probe.distance = RayTCurrent();
}

[shader("miss")]
void faraway(inout Probe probe)
{
    probe.distance = 9;
}

[shader("closesthit")]
void surface(inout Payload payload, BuiltInTriangleIntersectionAttributes hit)
{
    payload.outcome = 7;
}

[shader("miss")]
void background(inout Payload payload)
{
    payload.outcome = 3;
}
"""


def build(device: spy.Device, geometry: object) -> spy.AccelerationStructure:
    description = spy.AccelerationStructureBuildDesc({"inputs": [geometry]})
    sizes = device.get_acceleration_structure_sizes(description)
    scratch = device.create_buffer(
        size=sizes.scratch_size, usage=spy.BufferUsage.unordered_access
    )
    structure = device.create_acceleration_structure(
        size=sizes.acceleration_structure_size
    )
    encoder = device.create_command_encoder()
    encoder.build_acceleration_structure(description, structure, None, scratch)
    device.submit_command_buffer(encoder.finish())
    device.wait()
    return structure


def main(depth: int, hit_groups: list[str]) -> None:
    device = spy.Device(type=spy.DeviceType.vulkan, enable_hot_reload=False)

    corners = device.create_buffer(
        data=np.array([0, 0, 0, 1, 0, 0, 0, 1, 0], dtype=np.float32),
        usage=spy.BufferUsage.acceleration_structure_build_input,
    )
    triangles = spy.AccelerationStructureBuildInputTriangles(
        {
            "vertex_buffers": [corners],
            "vertex_format": spy.Format.rgb32_float,
            "vertex_count": 3,
            "vertex_stride": 12,
            "flags": spy.AccelerationStructureGeometryFlags.opaque,
        }
    )
    triangle = build(device, triangles)
    instances = device.create_acceleration_structure_instance_list(1)
    instances.write(
        0,
        {
            "transform": spy.float3x4.identity(),
            "instance_mask": 0xFF,
            "acceleration_structure": triangle.handle,
        },
    )
    scene = build(device, instances.build_input_instances())

    module = device.load_module_from_source("client", SHADERS)
    program = device.link_program([module], module.entry_points)
    pipeline = device.create_ray_tracing_pipeline(
        program,
        [
            spy.HitGroupDesc("solid", closest_hit_entry_point="surface"),
            spy.HitGroupDesc("ranged", closest_hit_entry_point="measure"),
        ],
        max_recursion=depth,
        max_ray_payload_size=4,
    )
    misses = ["background", "faraway"]
    table = device.create_shader_table(program, ["camera"], misses, hit_groups)
    outcomes = device.create_buffer(size=8, usage=spy.BufferUsage.unordered_access)

    encoder = device.create_command_encoder()
    with encoder.begin_ray_tracing_pass() as rays:
        cursor = spy.ShaderCursor(rays.bind_pipeline(pipeline, table))
        cursor["scene"] = scene
        cursor["outcomes"] = outcomes
        rays.dispatch_rays(0, [2, 1, 1])
    device.submit_command_buffer(encoder.finish())
    print("outcomes", outcomes.to_numpy().view(np.uint32).tolist())
    device.close()


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:])
