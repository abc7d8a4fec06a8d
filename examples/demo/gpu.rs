//! The device, its buffers and its queue.

use super::Result;
use ash::{khr, vk};

const LOADER: &str = match cfg!(windows) {
    true => "vulkan-1.dll",
    false => "libvulkan.so.1",
};

pub struct Gpu {
    pub name: String,
    pub device: ash::Device,
    pub pipelines: khr::ray_tracing_pipeline::Device,
    pub structures: khr::acceleration_structure::Device,
    pub limits: vk::PhysicalDeviceRayTracingPipelinePropertiesKHR<'static>,
    memory: vk::PhysicalDeviceMemoryProperties,
    family: u32,
    instance: ash::Instance,
    _loader: libloading::Library,
}

/// The first device that traces rays, and a queue family of it that computes.
fn choose(instance: &ash::Instance) -> Result<(vk::PhysicalDevice, u32)> {
    // SAFETY: the handles come from this instance.
    unsafe {
        for device in instance.enumerate_physical_devices()? {
            let extensions = instance.enumerate_device_extension_properties(device)?;
            let mut names = extensions
                .iter()
                .flat_map(|found| found.extension_name_as_c_str());
            let families = instance.get_physical_device_queue_family_properties(device);
            let family = families
                .iter()
                .position(|found| found.queue_flags.contains(vk::QueueFlags::COMPUTE));
            if let Some(family) = family
                && names.any(|name| name == khr::ray_tracing_pipeline::NAME)
            {
                return Ok((device, family as u32));
            }
        }
    }
    Err("no device has VK_KHR_ray_tracing_pipeline; scripts/demo fetches one that does".into())
}

impl Gpu {
    pub fn open() -> Result<Self> {
        // SAFETY: the library is the Vulkan loader and outlives its use; the infos are valid.
        unsafe {
            let loader = libloading::Library::new(LOADER)?;
            let get_instance_proc_addr = *loader.get(b"vkGetInstanceProcAddr\0")?;
            let entry = ash::Entry::from_static_fn(ash::StaticFn {
                get_instance_proc_addr,
            });
            let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_2);
            let info = vk::InstanceCreateInfo::default().application_info(&application);
            let instance = entry.create_instance(&info, None)?;
            let (physical, family) = choose(&instance)?;

            let extensions = [
                khr::ray_tracing_pipeline::NAME.as_ptr(),
                khr::acceleration_structure::NAME.as_ptr(),
                khr::deferred_host_operations::NAME.as_ptr(),
            ];
            let queue = vk::DeviceQueueCreateInfo::default().queue_family_index(family);
            let queues = [queue.queue_priorities(&[1.0])];
            let mut addresses =
                vk::PhysicalDeviceVulkan12Features::default().buffer_device_address(true);
            let mut structures = vk::PhysicalDeviceAccelerationStructureFeaturesKHR::default()
                .acceleration_structure(true);
            let mut pipelines = vk::PhysicalDeviceRayTracingPipelineFeaturesKHR::default()
                .ray_tracing_pipeline(true);
            let info = vk::DeviceCreateInfo::default()
                .queue_create_infos(&queues)
                .enabled_extension_names(&extensions)
                .push_next(&mut addresses)
                .push_next(&mut structures)
                .push_next(&mut pipelines);
            let device = instance.create_device(physical, &info, None)?;

            let mut limits = vk::PhysicalDeviceRayTracingPipelinePropertiesKHR::default();
            let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut limits);
            instance.get_physical_device_properties2(physical, &mut properties);
            Ok(Self {
                name: properties
                    .properties
                    .device_name_as_c_str()?
                    .to_string_lossy()
                    .into(),
                pipelines: khr::ray_tracing_pipeline::Device::new(&instance, &device),
                structures: khr::acceleration_structure::Device::new(&instance, &device),
                memory: instance.get_physical_device_memory_properties(physical),
                limits,
                family,
                device,
                instance,
                _loader: loader,
            })
        }
    }

    /// Records commands, runs them, and waits until all that they wrote can be read.
    pub fn submit(&self, record: impl FnOnce(vk::CommandBuffer)) -> Result<()> {
        use vk::{AccessFlags as Access, PipelineStageFlags as Stage};
        let device = &self.device;
        // SAFETY: every object is made here, and the queue is idle before they go.
        unsafe {
            let info = vk::CommandPoolCreateInfo::default().queue_family_index(self.family);
            let pool = device.create_command_pool(&info, None)?;
            let info = vk::CommandBufferAllocateInfo::default()
                .command_pool(pool)
                .command_buffer_count(1);
            let buffers = device.allocate_command_buffers(&info)?;
            device.begin_command_buffer(buffers[0], &Default::default())?;
            record(buffers[0]);
            let barrier = vk::MemoryBarrier::default()
                .src_access_mask(Access::MEMORY_WRITE)
                .dst_access_mask(Access::MEMORY_READ);
            let (from, to) = (Stage::ALL_COMMANDS, Stage::ALL_COMMANDS | Stage::HOST);
            device.cmd_pipeline_barrier(
                buffers[0],
                from,
                to,
                Default::default(),
                &[barrier],
                &[],
                &[],
            );
            device.end_command_buffer(buffers[0])?;
            let queue = device.get_device_queue(self.family, 0);
            let batches = [vk::SubmitInfo::default().command_buffers(&buffers)];
            let sent = device.queue_submit(queue, &batches, vk::Fence::null());
            device.queue_wait_idle(queue)?;
            device.destroy_command_pool(pool, None);
            Ok(sent.map_err(|error| format!("vkQueueSubmit: {error:?}"))?)
        }
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        // SAFETY: whatever was made on the device borrows it, and so is gone.
        unsafe {
            self.device.destroy_device(None);
            self.instance.destroy_instance(None);
        }
    }
}

/// A mapped buffer with a device address.
pub struct Buffer<'a> {
    pub handle: vk::Buffer,
    pub address: vk::DeviceAddress,
    memory: vk::DeviceMemory,
    bytes: *mut [u8],
    gpu: &'a Gpu,
}

impl<'a> Buffer<'a> {
    pub fn zeroed(gpu: &'a Gpu, usage: vk::BufferUsageFlags, size: u64) -> Result<Self> {
        Self::new(gpu, usage, &vec![0u8; size as usize])
    }

    pub fn new<T: Copy>(gpu: &'a Gpu, usage: vk::BufferUsageFlags, items: &[T]) -> Result<Self> {
        let (device, size) = (&gpu.device, size_of_val(items));
        let mappable =
            vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
        // SAFETY: the infos are valid, and the mapping is as large as `items`.
        unsafe {
            let info = vk::BufferCreateInfo::default().size(size as u64);
            let handle = device.create_buffer(
                &info.usage(usage | vk::BufferUsageFlags::SHADER_DEVICE_ADDRESS),
                None,
            )?;
            let needs = device.get_buffer_memory_requirements(handle);
            let (kind, _) = (0..)
                .zip(gpu.memory.memory_types_as_slice())
                .find(|(index, kind)| {
                    needs.memory_type_bits >> index & 1 == 1
                        && kind.property_flags.contains(mappable)
                })
                .ok_or("the device has no memory that can be mapped")?;
            let mut flags = vk::MemoryAllocateFlagsInfo::default()
                .flags(vk::MemoryAllocateFlags::DEVICE_ADDRESS);
            let info = vk::MemoryAllocateInfo::default()
                .allocation_size(needs.size)
                .memory_type_index(kind);
            let memory = device.allocate_memory(&info.push_next(&mut flags), None)?;
            device.bind_buffer_memory(handle, memory, 0)?;
            let start = device.map_memory(memory, 0, vk::WHOLE_SIZE, Default::default())?;
            start.copy_from_nonoverlapping(items.as_ptr().cast(), size);
            let address = device
                .get_buffer_device_address(&vk::BufferDeviceAddressInfo::default().buffer(handle));
            let bytes = std::ptr::slice_from_raw_parts_mut(start.cast(), size);
            Ok(Self {
                handle,
                address,
                memory,
                bytes,
                gpu,
            })
        }
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the memory stays mapped, and the device is idle outside `submit`.
        unsafe { &mut *self.bytes }
    }
}

impl Drop for Buffer<'_> {
    fn drop(&mut self) {
        // SAFETY: the device is idle outside `submit`.
        unsafe {
            self.gpu.device.destroy_buffer(self.handle, None);
            self.gpu.device.free_memory(self.memory, None);
        }
    }
}
