#version 460
#extension GL_EXT_ray_tracing : require

// A mistake: this shader has its own copy of the payload, and the copy is out of date.
struct Payload { vec3 colour; uint id; float t; };
layout(location = 0) rayPayloadInEXT Payload payload;

void main() {
    payload = Payload(vec3(0.3, 0.5, 0.9), 0, 0);
}
