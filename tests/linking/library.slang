// All stages in one module. Each macro makes one mistake.

struct Path { float3 colour; float t; };
struct Shadow { bool isHit; };
struct Ball { float3 normal; };

#ifdef LONG_PAYLOAD
struct SkyPath { float3 colour; float t; uint id; };
#else
struct SkyPath { float4 all; };
#endif

#ifdef OTHER_ATTRIBUTE
struct BallHit { uint3 normal; };
#else
typedef Ball BallHit;
#endif

#ifndef NEAR
#define NEAR 0.0
#endif

[[vk::binding(0)]] RaytracingAccelerationStructure scene;
[vk::constant_id(0)] const bool shadows = true;

RayDesc towards(float3 direction)
{
    RayDesc ray;
    ray.Origin = float3(0);
    ray.TMin = NEAR;
    ray.Direction = direction;
    ray.TMax = 100.0;
    return ray;
}

[shader("raygeneration")]
void camera()
{
    Path path = {};
    TraceRay(scene, RAY_FLAG_NONE, 0xff, 0, 0, 0, towards(float3(DispatchRaysIndex())), path);
}

[shader("miss")]
void sky(inout SkyPath path)
{
    path = {};
}

[shader("miss")]
void lit(inout Shadow shadow)
{
    shadow.isHit = false;
}

[shader("intersection")]
void ball()
{
    Ball hit = { ObjectRayDirection() };
    ReportHit(1.0, 0, hit);
}

[shader("closesthit")]
void surface(inout Path path, BallHit hit)
{
    Shadow shadow = { true };
#ifdef COUNT_DOWN
    for (int left = 2 * int(shadows); left > 0; left--)
#else
    if (shadows && RayTCurrent() > 1.0)
#endif
    {
        RayDesc ray = { WorldRayOrigin(), 0.0, float3(hit.normal), 100.0 };
        TraceRay(scene, RAY_FLAG_SKIP_CLOSEST_HIT_SHADER, 0xff, 0, 0, 1, ray, shadow);
    }
    path.colour = shadow.isHit ? float3(0) : float3(hit.normal);
}

// Its parameters fit neither a ray nor the ball. IDLE makes it read one of them.
struct Unused { uint ids[3]; Ball ball; float2x2 turn; bool flag; };

[shader("closesthit")]
void idle(inout Unused unused, BuiltInTriangleIntersectionAttributes hit)
{
#ifdef IDLE
    if (IDLE > 0)
    {
        Shadow shadow = { true };
        RayDesc ray = { WorldRayOrigin(), 0.0, float3(1), 100.0 };
        TraceRay(scene, RAY_FLAG_SKIP_CLOSEST_HIT_SHADER, 0xff, 0, 0, 1, ray, shadow);
    }
#endif
}
