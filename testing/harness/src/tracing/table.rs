//! A binding table and a trace's arguments as plain data.

use super::{Buffer, HEIGHT, WIDTH};
use crate::{Dialect, Gpu};
use ash::vk;

/// Indices into [`Table::records`] and [`Trace::regions`].
pub const RAY_GENERATION: usize = 0;
pub const MISS: usize = 1;
pub const HIT: usize = 2;
pub const CALLABLE: usize = 3;

/// Enough for any driver that the tests use.
const BASE_ALIGNMENT: usize = 64;
const HANDLE_SIZE: usize = 32;

#[derive(Clone, Debug)]
pub struct Table {
    /// Each record is a handle and what follows it. Zeros fill it up to the stride.
    pub records: [Vec<Vec<u8>>; 4],
    pub stride: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TraceCommand {
    Direct,
    Indirect,
    Indirect2,
    Nv,
}

#[derive(Clone, Copy, Debug)]
pub struct Trace {
    pub command: TraceCommand,
    pub regions: [vk::StridedDeviceAddressRegionKHR; 4],
    /// For NV: each region's buffer, from whose address its offset is counted.
    pub buffers: [Buffer; 4],
    pub extent: [u32; 3],
    /// Without one, an indirect command gets a new buffer that holds [`Self::indirect_bytes`].
    pub indirect: Option<vk::DeviceAddress>,
}

impl Table {
    /// The groups of each region's records.
    pub fn new(handles: &[Vec<u8>], groups: [&[usize]; 4]) -> Self {
        Self {
            records: groups.map(|region| region.iter().map(|&at| handles[at].clone()).collect()),
            stride: HANDLE_SIZE,
        }
    }

    /// For [`Gpu::picture_pipeline`].
    pub fn stock(handles: &[Vec<u8>]) -> Self {
        Self::new(handles, [&[0], &[1, 2], &[3], &[]])
    }

    /// Where a region starts in [`Self::bytes`].
    pub fn offset(&self, region: usize) -> usize {
        let sizes = (self.records[..region].iter()).map(|records| records.len() * self.stride);
        sizes
            .map(|size| size.next_multiple_of(BASE_ALIGNMENT))
            .sum()
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes = vec![0; self.offset(self.records.len())];
        for (region, records) in self.records.iter().enumerate() {
            let places = bytes[self.offset(region)..].chunks_mut(self.stride);
            for (place, record) in places.zip(records) {
                place[..record.len()].copy_from_slice(record);
            }
        }
        bytes
    }
}

impl Trace {
    pub fn by(self, command: TraceCommand) -> Self {
        Self { command, ..self }
    }

    /// What its indirect command reads.
    pub fn indirect_bytes(&self) -> Vec<u8> {
        let regions = (self.regions.iter()).flat_map(|it| [it.device_address, it.size, it.stride]);
        let mut words: Vec<_> = regions.collect();
        // The ray generation record has no stride.
        words.remove(2);
        let (words, padding) = match self.command {
            TraceCommand::Indirect2 => (&words[..], 4),
            _ => (&[][..], 0),
        };
        (words.iter().flat_map(|word| word.to_ne_bytes()))
            .chain(self.extent.into_iter().flat_map(u32::to_ne_bytes))
            .chain(std::iter::repeat_n(0, padding))
            .collect()
    }
}

impl Gpu {
    /// The handles of a pipeline's first groups.
    pub fn handles(&self, pipeline: vk::Pipeline, count: u32) -> Vec<Vec<u8>> {
        let mut data = vec![0; HANDLE_SIZE * count as usize];
        assert_eq!(
            self.query_handles(pipeline, count, &mut data),
            vk::Result::SUCCESS
        );
        data.chunks(HANDLE_SIZE).map(Vec::from).collect()
    }

    fn query_handles(&self, pipeline: vk::Pipeline, count: u32, data: &mut [u8]) -> vk::Result {
        let query = match self.dialect {
            Dialect::Khr => self.khr.fp().get_ray_tracing_shader_group_handles_khr,
            Dialect::Nv => self.nv.fp().get_ray_tracing_shader_group_handles_nv,
        };
        // SAFETY: the buffer is as large as it is said to be.
        unsafe {
            query(
                self.handle(),
                pipeline,
                0,
                count,
                data.len(),
                data.as_mut_ptr().cast(),
            )
        }
    }

    /// A trace of the whole picture, for a table that lies at this offset in the buffer.
    pub fn trace_at(&self, table: &Table, buffer: &Buffer, offset: u64) -> Trace {
        let stride = table.stride as u64;
        let region = |index: usize| match table.records[index].len() as u64 {
            0 => Default::default(),
            count => vk::StridedDeviceAddressRegionKHR {
                device_address: buffer.address + offset + table.offset(index) as u64,
                stride,
                size: count * stride,
            },
        };
        let regions = std::array::from_fn(region);
        Trace {
            command: match self.dialect {
                Dialect::Khr => TraceCommand::Direct,
                Dialect::Nv => TraceCommand::Nv,
            },
            buffers: regions.map(|it| {
                if it.size > 0 {
                    *buffer
                } else {
                    Buffer::default()
                }
            }),
            regions,
            extent: [WIDTH, HEIGHT, 1],
            indirect: None,
        }
    }

    /// The same for a table that this writes into a new buffer in host memory.
    pub fn trace_of(&self, table: &Table) -> Trace {
        let usage = vk::BufferUsageFlags::SHADER_BINDING_TABLE_KHR;
        self.trace_at(table, &self.buffer_of(&table.bytes(), usage), 0)
    }
}
