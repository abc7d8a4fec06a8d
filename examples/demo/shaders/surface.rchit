#version 460
#extension GL_EXT_ray_tracing : require
#extension GL_GOOGLE_include_directive : require
#include "payload.glsl"

struct Vertex { vec4 position; vec4 normal; vec4 colour; };

layout(binding = 0) uniform accelerationStructureEXT scene;
layout(binding = 2) readonly buffer Mesh { Vertex vertices[]; };
layout(location = 0) rayPayloadInEXT Payload payload;
layout(location = 1) rayPayloadEXT bool lit;
hitAttributeEXT vec2 weights;

void main() {
    const vec3 sun = normalize(vec3(-0.7, 0.8, -0.4));
    int first = 3 * gl_PrimitiveID;
    vec3 normal = normalize((1 - weights.x - weights.y) * vertices[first].normal.xyz
        + weights.x * vertices[first + 1].normal.xyz + weights.y * vertices[first + 2].normal.xyz);
    vec3 point = gl_WorldRayOriginEXT + gl_HitTEXT * gl_WorldRayDirectionEXT + 0.01 * normal;

    lit = false;
    const uint flags = gl_RayFlagsTerminateOnFirstHitEXT | gl_RayFlagsSkipClosestHitShaderEXT;
    traceRayEXT(scene, flags, 0xff, 0, 0, 1, point, 0.0, sun, 1000.0, 1);

    float light = 0.12 + 0.06 * normal.y + (lit ? 0.85 * max(dot(normal, sun), 0) : 0);
    payload = Payload(light * vertices[first].colour.rgb, gl_HitTEXT);
}
