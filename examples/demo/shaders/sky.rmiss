#version 460
#extension GL_EXT_ray_tracing : require
#extension GL_GOOGLE_include_directive : require
#include "payload.glsl"

layout(location = 0) rayPayloadInEXT Payload payload;

void main() {
    float height = clamp(6 * gl_WorldRayDirectionEXT.y, 0, 1);
    payload = Payload(mix(vec3(0.8, 0.85, 0.9), vec3(0.3, 0.5, 0.9), height), 0);
}
