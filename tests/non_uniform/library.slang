struct Payload { float4 colour; uint layer; }
struct Frame { uint sky; }

[[vk::binding(2)]] Texture2D images[];
[[vk::binding(3)]] SamplerState linear;
[[vk::binding(5)]] StructuredBuffer<uint> meshes[];
[[vk::push_constant]] Frame frame;

#ifdef MARKED
#define MARK NonUniformResourceIndex
#else
#define MARK
#endif

float4 look(uint index) { return images[MARK(index)].SampleLevel(linear, 0, 0); }
float4 lookAt(Texture2D image) { return image.SampleLevel(linear, 0, 0); }
uint layerOf(inout Payload payload) { return payload.layer; }

[shader("closesthit")]
void surface(inout Payload payload, BuiltInTriangleIntersectionAttributes hit) {
#if FORM == 0
    payload.colour = images[MARK(InstanceID())].SampleLevel(linear, 0, 0);
#elif FORM == 1
    payload.colour = look(GeometryIndex());
#elif FORM == 2
    payload.colour = lookAt(images[MARK(layerOf(payload))]);
#elif FORM == 3
    payload.layer = meshes[MARK(InstanceID())][0];
#endif
}

[shader("miss")]
void sky(inout Payload payload) { payload.colour = look(frame.sky); }
