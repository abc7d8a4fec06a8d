//! A binding table's bytes as records, each read when it is needed.

use smallvec::{SmallVec, smallvec};

use super::groups::ShaderGroup;
use super::{HandleOwner, Launch, Region, RegionKind, TraceCommand, arguments};
use crate::model::Device;
use crate::registry::Limit;

/// No device has larger handles, so a larger number is not to be trusted with an allocation.
const MOST_HANDLE_BYTES: u64 = 1024;

#[derive(Clone, Copy, PartialEq)]
pub enum Record<'a> {
    Unknown,
    /// Its handle does not lie within the region.
    Outside,
    Zero,
    /// The groups of the bound pipeline that have this handle; at least one.
    Groups(&'a [u32]),
    /// Neither zero nor a handle of the bound pipeline.
    Stranger,
}

pub struct Table<'a> {
    pub launch: &'a Launch<'a>,
    pub handle_size: u64,
    /// `None` where the arguments are unknown or at fault.
    regions: [Option<Region>; 4],
}

impl<'a> Table<'a> {
    pub fn new(device: &Device, launch: &'a Launch<'a>) -> Option<Self> {
        let handle_size = device.limit(Limit::shaderGroupHandleSize)?;
        let region = |kind| {
            let mut region = *launch.arguments.region(kind)?;
            // The other commands have a rule against a region that outgrows its buffer.
            if launch.arguments.command == TraceCommand::Indirect2
                && let Some(buffer) = region.backing.buffer()
            {
                let end = buffer.address.saturating_add(buffer.size);
                region.size = region.size.min(end.saturating_sub(region.address));
            }
            arguments::is_sound(device, launch.arguments, kind).then_some(region)
        };
        (1..=MOST_HANDLE_BYTES)
            .contains(&handle_size)
            .then(|| Self {
                launch,
                handle_size,
                regions: RegionKind::ALL.map(region),
            })
    }

    pub fn command(&self) -> TraceCommand {
        self.launch.arguments.command
    }

    pub fn region(&self, kind: RegionKind) -> Option<&Region> {
        self.regions[kind as usize].as_ref()
    }

    pub fn stride(&self, kind: RegionKind) -> u64 {
        match kind {
            RegionKind::RayGeneration => 0,
            _ => self.region(kind).map_or(0, |region| region.stride),
        }
    }

    /// How many different records have their handles within the region.
    pub fn length(&self, kind: RegionKind) -> u64 {
        let size = self.region(kind).map_or(0, |region| region.size);
        let last = size.checked_sub(self.handle_size);
        last.map_or(0, |last| {
            last.checked_div(self.stride(kind)).unwrap_or(0) + 1
        })
    }

    /// With a stride of 0, every index selects the first record.
    pub fn effective_index(&self, kind: RegionKind, index: u64) -> u64 {
        if self.stride(kind) == 0 { 0 } else { index }
    }

    pub fn offset(&self, kind: RegionKind, index: u64) -> u64 {
        self.stride(kind).saturating_mul(index)
    }

    /// How many bytes of data a record has after its handle.
    pub fn room(&self, kind: RegionKind, index: u64) -> u64 {
        let size = self.region(kind).map_or(0, |region| region.size);
        let rest = size.saturating_sub(self.offset(kind, index));
        let length = match self.stride(kind) {
            0 => rest,
            stride => rest.min(stride),
        };
        length.saturating_sub(self.handle_size)
    }

    pub fn record(&self, kind: RegionKind, index: u64) -> Record<'a> {
        self.record_at(kind, self.offset(kind, index))
    }

    /// What stands at any byte of a region, taken as a handle.
    pub fn record_at(&self, kind: RegionKind, offset: u64) -> Record<'a> {
        let Some(region) = self.region(kind) else {
            return Record::Unknown;
        };
        if offset.saturating_add(self.handle_size) > region.size {
            return Record::Outside;
        }
        let Some(handle) = self.handle_at(kind, offset) else {
            return Record::Unknown;
        };
        match self.launch.handles.groups_of(&handle) {
            [] if handle.iter().all(|byte| *byte == 0) => Record::Zero,
            [] => Record::Stranger,
            groups => Record::Groups(groups),
        }
    }

    pub fn handle_at(&self, kind: RegionKind, offset: u64) -> Option<SmallVec<[u8; 64]>> {
        let mut handle = smallvec![0; self.handle_size as usize];
        let surroundings = self.launch.surroundings;
        surroundings
            .read(kind, offset, &mut handle)
            .then_some(handle)
    }

    /// The device address at this offset in a record's data.
    pub fn address_in(&self, kind: RegionKind, index: u64, offset: u32) -> Option<u64> {
        let (mut bytes, start) = ([0; 8], self.offset(kind, index));
        let offset = start.checked_add(self.handle_size + u64::from(offset))?;
        let is_known = self.launch.surroundings.read(kind, offset, &mut bytes);
        is_known.then(|| u64::from_ne_bytes(bytes))
    }

    pub fn owner_of(&self, kind: RegionKind, index: u64) -> Option<HandleOwner> {
        let handle = self.handle_at(kind, self.offset(kind, index))?;
        self.launch.surroundings.owner_of(&handle)
    }

    pub fn group(&self, index: u32) -> Option<ShaderGroup<'a>> {
        ShaderGroup::of(&self.launch.pipeline.contents, index)
    }

    /// The first of the groups that a record can stand for.
    pub fn group_in(&self, record: Record) -> Option<ShaderGroup<'a>> {
        match record {
            Record::Groups(groups) => self.group(groups[0]),
            _ => None,
        }
    }
}
