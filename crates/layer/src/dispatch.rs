//! From a dispatchable handle to our state. No lock outlives a look-up.

use std::sync::Arc;

use ash::vk::{self, Handle};
use parking_lot::RwLock;
use raylint_report::{Finding, Rule};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::raw;
use crate::state::{DeviceState, InstanceState};

type Map<State> = RwLock<FxHashMap<u64, Arc<State>>>;

/// By dispatch key, which an instance shares with its physical devices.
static INSTANCES: Map<InstanceState> = RwLock::new(FxHashMap::with_hasher(FxBuildHasher));
/// By handle, so that a dead one is never followed.
static DEVICES: Map<DeviceState> = RwLock::new(FxHashMap::with_hasher(FxBuildHasher));

/// # Safety
/// The handle is null, or live and dispatchable.
unsafe fn key(handle: impl Handle) -> u64 {
    // SAFETY: a dispatchable object starts with the pointer to the loader's table.
    unsafe { raw::reference(handle.as_raw() as *const usize) }.map_or(0, |table| *table as u64)
}

/// # Safety
/// The handle is null, or a live instance or physical device.
pub unsafe fn instance(handle: impl Handle) -> Option<Arc<InstanceState>> {
    // SAFETY: by this function's contract.
    INSTANCES.read().get(&unsafe { key(handle) }).cloned()
}

/// # Safety
/// The state's handle is live.
pub unsafe fn add_instance(state: InstanceState) {
    // SAFETY: by this function's contract.
    INSTANCES
        .write()
        .insert(unsafe { key(state.handle) }, Arc::new(state));
}

/// # Safety
/// The handle is null or live.
pub unsafe fn remove_instance(handle: vk::Instance) -> Option<Arc<InstanceState>> {
    // SAFETY: by this function's contract.
    remove(&INSTANCES, unsafe { key(handle) })
}

#[inline]
pub fn device(handle: vk::Device) -> Option<Arc<DeviceState>> {
    DEVICES.read().get(&handle.as_raw()).cloned()
}

/// The device of a queue or a command buffer.
///
/// # Safety
/// The handle is null or live.
#[inline]
pub unsafe fn device_of(handle: impl Handle) -> Option<Arc<DeviceState>> {
    let devices = DEVICES.read();
    // SAFETY: by this function's contract, and a device is live while it is in the map.
    unsafe {
        let wanted = key(handle);
        devices
            .values()
            .find(|it| key(it.handle) == wanted)
            .cloned()
    }
}

pub fn add_device(state: DeviceState) {
    DEVICES
        .write()
        .insert(state.handle.as_raw(), Arc::new(state));
}

pub fn remove_device(handle: vk::Device) -> Option<Arc<DeviceState>> {
    remove(&DEVICES, handle.as_raw())
}

fn remove<State>(map: &Map<State>, key: u64) -> Option<Arc<State>> {
    let mut map = map.write();
    let state = map.remove(&key);
    map.shrink_to_fit();
    state
}

pub fn all_devices() -> Vec<Arc<DeviceState>> {
    DEVICES.read().values().cloned().collect()
}

pub fn has_unchecked_device() -> bool {
    let is_unchecked = |device: &Arc<DeviceState>| device.creation.next.create_module.is_none();
    DEVICES.read().values().any(is_unchecked)
}

/// With no device there is no next layer to call, and no telling whose fault it is: every
/// instance hears of it.
#[cold]
pub fn report_unknown_device(rule: &'static Rule, command: &'static str, device: vk::Device) {
    let mut finding = Finding::new(rule, command, "device");
    finding
        .found(format_args!("{:#x}", device.as_raw()))
        .allowed("a live VkDevice");
    let instances: Vec<_> = INSTANCES.read().values().cloned().collect();
    for instance in instances {
        instance.deliver(std::slice::from_ref(&finding));
    }
}
