//! One call of `vkCreateRayTracingPipelinesKHR` or `NV`.

use crate::{Dialect, Gpu, Pipeline, Raw};
use ash::vk::{self, Handle};
use std::cell::Cell;
use std::ffi::c_void;

/// What is passed; a test may change any of it.
#[derive(Clone, Copy)]
pub struct Arguments {
    pub device: vk::Device,
    pub deferred: vk::DeferredOperationKHR,
    pub cache: vk::PipelineCache,
    pub count: u32,
    pub create_infos: *const c_void,
    pub allocator: *const vk::AllocationCallbacks<'static>,
    pub pipelines: *mut vk::Pipeline,
}

/// A call that is ready to be made, any number of times. It owns all that the arguments point at,
/// so keep it until a deferred creation is complete.
pub struct Call<'a> {
    pub arguments: Arguments,
    gpu: &'a Gpu,
    out: Vec<Cell<vk::Pipeline>>,
    _structs: Box<dyn std::any::Any>,
}

#[derive(Debug)]
pub struct Created {
    pub result: vk::Result,
    pub pipelines: Vec<vk::Pipeline>,
}

impl Call<'_> {
    /// What `pPipelines` holds before anything has written to it.
    pub const UNWRITTEN: u64 = 0xdead_beef;

    pub fn cache(mut self, cache: vk::PipelineCache) -> Self {
        self.arguments.cache = cache;
        self
    }

    pub fn deferred(mut self, operation: vk::DeferredOperationKHR) -> Self {
        self.arguments.deferred = operation;
        self
    }

    pub fn poke(mut self, poke: impl FnOnce(&mut Arguments)) -> Self {
        poke(&mut self.arguments);
        self
    }

    /// Makes the call and allocates nothing.
    pub fn send(&self) -> vk::Result {
        let Arguments {
            device,
            deferred,
            cache,
            count,
            create_infos,
            allocator,
            pipelines,
        } = self.arguments;
        let gpu = self.gpu;
        // SAFETY: the pointers are alive. Whether the contents are valid is what is being tested.
        unsafe {
            match gpu.dialect {
                Dialect::Khr => (gpu.khr.fp().create_ray_tracing_pipelines_khr)(
                    device,
                    deferred,
                    cache,
                    count,
                    create_infos.cast(),
                    allocator,
                    pipelines,
                ),
                Dialect::Nv => (gpu.nv.fp().create_ray_tracing_pipelines_nv)(
                    device,
                    cache,
                    count,
                    create_infos.cast(),
                    allocator,
                    pipelines,
                ),
            }
        }
    }

    pub fn run(&self) -> Created {
        let result = self.send();
        let pipelines = self.out.iter().map(Cell::get).collect();
        Created { result, pipelines }
    }

    /// An element of `pPipelines` as it is now.
    pub fn pipeline(&self, index: usize) -> vk::Pipeline {
        self.out[index].get()
    }
}

impl Gpu {
    pub fn call(&self, batch: &[Pipeline]) -> Call<'_> {
        let mut raw: Vec<_> = batch.iter().map(Raw::new).collect();
        let khr: Vec<_> = raw.iter().map(|raw| raw.info).collect();
        let nv: Vec<_> = raw.iter_mut().map(|raw| raw.nv_info()).collect();
        let out = vec![Cell::new(vk::Pipeline::from_raw(Call::UNWRITTEN)); batch.len()];
        let arguments = Arguments {
            device: self.handle(),
            deferred: Default::default(),
            cache: Default::default(),
            count: batch.len() as u32,
            create_infos: match self.dialect {
                Dialect::Khr => khr.as_ptr().cast(),
                Dialect::Nv => nv.as_ptr().cast(),
            },
            allocator: std::ptr::null(),
            pipelines: out.as_ptr().cast_mut().cast(),
        };
        Call {
            arguments,
            gpu: self,
            out,
            _structs: Box::new((raw, khr, nv)),
        }
    }

    /// Creates one pipeline. The handle is null if that failed.
    pub fn create(&self, pipeline: &Pipeline) -> vk::Pipeline {
        self.call(std::slice::from_ref(pipeline)).run().pipelines[0]
    }
}
