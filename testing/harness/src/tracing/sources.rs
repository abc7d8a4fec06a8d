//! Shader bodies that agree with each other. A pixel is [`LIT`] on a hit and [`SKY`] on a miss.

pub const SKY: u32 = 1;
pub const LIT: u32 = 107;

/// Its rays have offset 0, stride 1 and `missIndex` 0.
pub const RAY_GENERATION: &str = "
    layout(binding = 0) uniform accelerationStructureEXT scene;
    layout(binding = 1) buffer Picture { uint pixels[]; };
    layout(location = 0) rayPayloadEXT uvec2 result;
    void main() {
        result = uvec2(0);
        traceRayEXT(scene, 0, 0xff, 0, 1, 0, vec3(gl_LaunchIDEXT.xy, 0), 0.0, vec3(0, 0, 1), 9.0, 0);
        pixels[gl_LaunchIDEXT.y * gl_LaunchSizeEXT.x + gl_LaunchIDEXT.x] = result.x;
    }";

pub const SKY_MISS: &str = "
    layout(location = 0) rayPayloadInEXT uvec2 result;
    void main() { result.x = 1; }";

pub const SHADOW_MISS: &str = "
    layout(location = 0) rayPayloadInEXT float lit;
    void main() { lit = 7.0; }";

/// Its shadow ray has `missIndex` 1, and shares the hit records but skips their shaders.
pub const CLOSEST_HIT: &str = "
    layout(binding = 0) uniform accelerationStructureEXT scene;
    layout(location = 0) rayPayloadInEXT uvec2 result;
    layout(location = 1) rayPayloadEXT float lit;
    void main() {
        lit = 0.0;
        const uint flags = gl_RayFlagsOpaqueEXT | gl_RayFlagsSkipClosestHitShaderEXT;
        traceRayEXT(scene, flags, 0xff, 0, 1, 1, vec3(0), 0.0, vec3(0, 0, -1), 9.0, 1);
        result.x = 100 + uint(lit);
    }";
