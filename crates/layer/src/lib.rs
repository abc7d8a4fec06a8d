//! The Vulkan layer: entry points, object tracking and reading raw structs.
