//! Reads `VK_EXT_layer_settings` into the syntax of the settings file.

use std::ffi::c_char;

use ash::vk;
use raylint_settings::LAYER_NAME;

use crate::raw;

/// The names and values that are addressed to this layer, in order.
///
/// # Safety
/// Each pointer in `info` is null or valid for its count.
pub(super) unsafe fn read(info: &vk::LayerSettingsCreateInfoEXT) -> Vec<(String, String)> {
    // SAFETY: the caller vouches for the array, its strings and its values.
    unsafe {
        elements(info.p_settings, info.setting_count)
            .filter(|setting| text(setting.p_layer_name) == LAYER_NAME)
            .map(|setting| (text(setting.p_setting_name), value(&setting)))
            .collect()
    }
}

/// # Safety
/// `p_values` is null or holds `value_count` values of the stated type.
unsafe fn value(setting: &vk::LayerSettingEXT) -> String {
    use vk::LayerSettingTypeEXT as Type;
    /// # Safety
    /// As for `value`, with `T` the stated type.
    unsafe fn numbers<T: Copy + ToString>(setting: &vk::LayerSettingEXT) -> Vec<String> {
        // SAFETY: by this function's contract.
        let values = unsafe { elements(setting.p_values.cast::<T>(), setting.value_count) };
        values.map(|value| value.to_string()).collect()
    }
    // SAFETY: each arm reads the type that the setting states.
    let items = unsafe {
        match setting.ty {
            Type::BOOL32 | Type::UINT32 => numbers::<u32>(setting),
            Type::INT32 => numbers::<i32>(setting),
            Type::INT64 => numbers::<i64>(setting),
            Type::UINT64 => numbers::<u64>(setting),
            Type::FLOAT32 => numbers::<f32>(setting),
            Type::FLOAT64 => numbers::<f64>(setting),
            Type::STRING => elements(
                setting.p_values.cast::<*const c_char>(),
                setting.value_count,
            )
            .map(|item| text(item))
            .collect(),
            unknown => vec![format!("<VkLayerSettingTypeEXT({})>", unknown.as_raw())],
        }
    };
    items.join(",")
}

/// # Safety
/// `first` is null, or points to `count` values while the iterator lives.
unsafe fn elements<T: Copy>(first: *const T, count: u32) -> impl Iterator<Item = T> {
    let count = if first.is_null() { 0 } else { count as usize };
    // SAFETY: the index is below the count. Applications pass values in untyped buffers.
    (0..count).map(move |index| unsafe { first.add(index).read_unaligned() })
}

/// # Safety
/// `pointer` is null or a C string.
unsafe fn text(pointer: *const c_char) -> String {
    // SAFETY: by this function's contract.
    String::from_utf8_lossy(unsafe { raw::string(pointer) }.unwrap_or_default()).into_owned()
}
