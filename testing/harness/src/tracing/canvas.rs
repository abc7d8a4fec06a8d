//! The descriptors of a trace: its scene, and the picture that it writes.

use super::{Buffer, Structure, sources};
use crate::{Dialect, Gpu, Kind, Pipeline, Stage, binding};
use ash::vk::{self, DescriptorType, Handle};

pub const WIDTH: u32 = 4;
pub const HEIGHT: u32 = 2;

#[derive(Clone, Copy)]
pub struct Canvas {
    pub layout: vk::PipelineLayout,
    pub set: vk::DescriptorSet,
    pub picture: Buffer,
}

fn picture_binding() -> vk::DescriptorSetLayoutBinding<'static> {
    binding(1, DescriptorType::STORAGE_BUFFER)
}

impl Gpu {
    /// Groups 0 to 3 are ray generation, the sky, the shadow miss and the hit group of [`sources`].
    pub fn picture_pipeline(&self) -> Pipeline {
        self.picture_pipeline_of([
            self.glsl(Kind::RayGen, sources::RAY_GENERATION),
            self.glsl(Kind::Miss, sources::SKY_MISS),
            self.glsl(Kind::Miss, sources::SHADOW_MISS),
            self.glsl(Kind::ClosestHit, sources::CLOSEST_HIT),
        ])
    }

    /// These stages, each in a group of its own, with a canvas's layout and a depth of 2.
    pub fn picture_pipeline_of(&self, stages: impl IntoIterator<Item = Stage>) -> Pipeline {
        let layout = self.layout_with(&[picture_binding()]);
        self.pipeline_of(stages).layout(layout).depth(2)
    }

    pub fn canvas(&self, scene: &Structure) -> Canvas {
        let bindings = [self.scene_binding(), picture_binding()];
        let set_layouts = [self.set_layout(&bindings)];
        let zeros = [0; (4 * WIDTH * HEIGHT) as usize];
        let picture = self.buffer_of(&zeros, vk::BufferUsageFlags::STORAGE_BUFFER);
        let sizes = bindings.map(|each| vk::DescriptorPoolSize {
            ty: each.descriptor_type,
            descriptor_count: 1,
        });
        let pool = vk::DescriptorPoolCreateInfo::default().max_sets(1);
        let (khr, nv) = (
            [Handle::from_raw(scene.handle)],
            [Handle::from_raw(scene.handle)],
        );
        let mut khr =
            vk::WriteDescriptorSetAccelerationStructureKHR::default().acceleration_structures(&khr);
        let mut nv =
            vk::WriteDescriptorSetAccelerationStructureNV::default().acceleration_structures(&nv);
        let whole = vk::DescriptorBufferInfo::default().range(vk::WHOLE_SIZE);
        let pixels = [whole.buffer(picture.handle)];
        // SAFETY: the infos point at live data, and the writes follow the layout.
        let set = unsafe {
            let pool = (self.device).create_descriptor_pool(&pool.pool_sizes(&sizes), None);
            let info = vk::DescriptorSetAllocateInfo::default()
                .descriptor_pool(pool.expect("a descriptor pool"))
                .set_layouts(&set_layouts);
            let set = self.device.allocate_descriptor_sets(&info).expect("a set")[0];
            let [top, output] = bindings.map(|each| {
                vk::WriteDescriptorSet::default()
                    .dst_set(set)
                    .dst_binding(each.binding)
                    .descriptor_type(each.descriptor_type)
                    .descriptor_count(1)
            });
            let top = match self.dialect {
                Dialect::Khr => top.push_next(&mut khr),
                Dialect::Nv => top.push_next(&mut nv),
            };
            (self.device).update_descriptor_sets(&[top, output.buffer_info(&pixels)], &[]);
            set
        };
        Canvas {
            layout: self.layout(&set_layouts, &[]),
            set,
            picture,
        }
    }

    /// Row by row.
    pub fn pixels(&self, canvas: &Canvas) -> Vec<u32> {
        let bytes = self.read(&canvas.picture);
        let words = bytes.as_chunks().0.iter();
        words.map(|word| u32::from_ne_bytes(*word)).collect()
    }
}
