// One module with four entry points, each of which uses resources of its own.

struct Payload { float3 colour; };
struct Frame { float4 eye; float exposure; };
struct Material { float4 tint; };

[vk::binding(0)] RaytracingAccelerationStructure scene;
[vk::binding(1)] [vk::image_format("rgba8")] RWTexture2D<float4> picture;
[vk::binding(2)] Sampler2D sky;
[vk::binding(3)] StructuredBuffer<float4> normals;
[vk::binding(4)] Texture2D layers[3];
[vk::binding(9)] StructuredBuffer<float4> neverUsed;
[vk::push_constant] ConstantBuffer<Frame> frame;
[vk::shader_record] ConstantBuffer<Material> material;
[vk::constant_id(7)] const bool dark = false;

[shader("raygeneration")]
void camera()
{
    RayDesc ray = { frame.eye.xyz, 0.0, float3(0, 0, 1), 100.0 };
    Payload payload = { float3(0) };
    TraceRay(scene, 0, 0xff, 0, 0, 0, ray, payload);
    picture[DispatchRaysIndex().xy] = float4(payload.colour * frame.exposure, 1);
}

[shader("miss")]
void background(inout Payload payload)
{
    payload.colour = dark ? float3(0) : sky.SampleLevel(WorldRayDirection().xy, 0).rgb;
}

[shader("closesthit")]
void surface(inout Payload payload, BuiltInTriangleIntersectionAttributes hit)
{
    float4 colour = normals[PrimitiveIndex()] * material.tint * layers[2].Load(int3(0));
    payload.colour = colour.rgb * hit.barycentrics.x;
}

[shader("miss")]
void unusedMiss(inout Payload payload)
{
    payload.colour = neverUsed[0].rgb;
}
