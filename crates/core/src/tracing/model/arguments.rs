//! The arguments of the four trace commands, in one shape.

use crate::model::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TraceCommand {
    Direct,
    Indirect,
    Indirect2,
    Nv,
}

impl TraceCommand {
    pub fn name(self) -> &'static str {
        match self {
            Self::Direct => "vkCmdTraceRaysKHR",
            Self::Indirect => "vkCmdTraceRaysIndirectKHR",
            Self::Indirect2 => "vkCmdTraceRaysIndirect2KHR",
            Self::Nv => "vkCmdTraceRaysNV",
        }
    }

    pub fn dialect(self) -> Dialect {
        match self {
            Self::Nv => Dialect::Nv,
            _ => Dialect::Khr,
        }
    }

    /// How many bytes it reads at `indirectDeviceAddress`.
    pub fn indirect_size(self) -> usize {
        match self {
            Self::Direct | Self::Nv => 0,
            Self::Indirect => size_of::<ash::vk::TraceRaysIndirectCommandKHR>(),
            Self::Indirect2 => size_of::<ash::vk::TraceRaysIndirectCommand2KHR>(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RegionKind {
    RayGeneration,
    Miss,
    Hit,
    Callable,
}

impl RegionKind {
    /// In the order of the commands' parameters.
    pub const ALL: [Self; 4] = [Self::RayGeneration, Self::Miss, Self::Hit, Self::Callable];

    pub fn name(self) -> &'static str {
        match self {
            Self::RayGeneration => "ray generation",
            Self::Miss => "miss",
            Self::Hit => "hit",
            Self::Callable => "callable",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Buffer {
    pub handle: u64,
    /// Of its first byte. 0 for `vkCmdTraceRaysNV`, whose regions are offsets.
    pub address: u64,
    pub size: u64,
    /// The effective `VkBufferUsageFlags2`.
    pub usage: u64,
    /// It is bound to memory, or sparse.
    pub has_memory: bool,
}

/// The buffer at an address, or behind a handle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Backing {
    /// Nothing follows from it.
    #[default]
    Unknown,
    /// The address or the handle is null.
    Null,
    /// No live buffer has this address or handle.
    Missing,
    /// The handle is that of another device's buffer.
    OfAnotherDevice,
    Buffer(Buffer),
}

impl Backing {
    /// Buffers that alias share addresses, and any of them may be meant: this takes the kindest.
    pub fn among(buffers: impl IntoIterator<Item = Buffer>, end: u64, usage: u64) -> Self {
        let merit = |buffer: &Buffer| {
            let is_long_enough = buffer.address.saturating_add(buffer.size) >= end;
            (buffer.usage & usage != 0, is_long_enough, buffer.size)
        };
        (buffers.into_iter().max_by_key(merit)).map_or(Self::Missing, Self::Buffer)
    }

    pub fn buffer(&self) -> Option<&Buffer> {
        match self {
            Self::Buffer(buffer) => Some(buffer),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Region {
    /// For `vkCmdTraceRaysNV`, the offset in the buffer.
    pub address: u64,
    pub stride: u64,
    pub size: u64,
    pub backing: Backing,
}

impl Region {
    /// It reaches to the end of its buffer. Give the ray generation region a stride of 0.
    pub fn nv(backing: Backing, offset: u64, stride: u64) -> Self {
        Self {
            address: offset,
            stride,
            size: (backing.buffer()).map_or(0, |buffer| buffer.size.saturating_sub(offset)),
            backing,
        }
    }
}

/// What a pointer to a region, or an indirect buffer, gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum RegionArgument {
    /// It is in an indirect buffer that has not been read.
    #[default]
    Unknown,
    NullPointer,
    Given(Region),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arguments {
    pub command: TraceCommand,
    /// In the order of [`RegionKind::ALL`].
    pub regions: [RegionArgument; 4],
    /// Width, height and depth; `None` while they are in an indirect buffer.
    pub extent: Option<[u32; 3]>,
    /// `indirectDeviceAddress`, and the buffer there.
    pub indirect: Option<(u64, Backing)>,
}

impl Arguments {
    pub fn region(&self, kind: RegionKind) -> Option<&Region> {
        match &self.regions[kind as usize] {
            RegionArgument::Given(region) => Some(region),
            _ => None,
        }
    }

    /// With what an indirect command finds in these bytes. `backing` gets an address and a size.
    pub fn with_indirect(mut self, bytes: &[u8], backing: impl Fn(u64, u64) -> Backing) -> Self {
        let size = self.command.indirect_size();
        let Some(mut bytes) = bytes.get(..size).filter(|_| size > 0) else {
            return self;
        };
        if self.command == TraceCommand::Indirect2 {
            let (words, _) = bytes.as_chunks();
            let region = |at: usize, stride_at: usize| {
                let [address, size, stride] =
                    [at, at + 1, stride_at].map(|index| u64::from_ne_bytes(words[index]));
                RegionArgument::Given(Region {
                    address,
                    stride,
                    size,
                    backing: match address {
                        0 => Backing::Null,
                        _ => backing(address, size),
                    },
                })
            };
            self.regions = [region(0, 1), region(2, 4), region(5, 7), region(8, 10)];
            bytes = &bytes[11 * size_of::<u64>()..];
        }
        let (words, _) = bytes.as_chunks();
        self.extent = Some([0, 1, 2].map(|index| u32::from_ne_bytes(words[index])));
        self
    }
}
