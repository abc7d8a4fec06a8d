//! The layer manifest, with the settings and presets that vkconfig shows.

use serde_json::{Value, json};

use crate::definition::{DEFINITIONS, Definition, Kind, PRESETS, Preset};
use crate::value::{boolean, count, words};
use crate::{DISABLE_VARIABLE, ENABLE_VARIABLE, LAYER_NAME, VARIABLE_PREFIX};

/// The file name of the manifest.
pub const FILE_NAME: &str = "VkLayer_raylint.json";
/// The name in the installed implicit manifest.
pub const IMPLICIT_NAME: &str = "VK_LAYER_RAYLINT_implicit";
include!("generated/api_version.rs");

/// The explicit manifest, which also works as an implicit one.
///
/// A relative `library_path` starts at the manifest's folder.
pub fn render(library_path: &str) -> String {
    format!("{:#}\n", manifest(library_path))
}

/// The manifest that lets `RAYLINT_ENABLE=1` turn the same library on. It has a name of its own,
/// as loaders warn of two manifests with one name. A meta-layer would not do: loaders warn of that
/// too, whenever `VK_LAYER_PATH` hides the explicit manifest.
pub fn render_implicit(library_path: &str) -> String {
    format!("{:#}\n", implicit(library_path, IMPLICIT_NAME))
}

/// An implicit manifest that is on wherever the loader finds it.
pub fn render_always_on(library_path: &str, name: &str) -> String {
    let mut manifest = implicit(library_path, name);
    remove(&mut manifest, "enable_environment");
    format!("{manifest:#}\n")
}

fn implicit(library_path: &str, name: &str) -> Value {
    let mut manifest = manifest(library_path);
    // vkconfig would write these under a name that the layer does not read.
    remove(&mut manifest, "features");
    let layer = &mut manifest["layer"];
    layer["name"] = json!(name);
    layer["description"] = json!(format!("Turns {LAYER_NAME} on from the environment"));
    // It spares an old loader an extension that it would refuse. Only implicit layers may have it.
    layer["pre_instance_functions"] = json!({
        "vkEnumerateInstanceExtensionProperties": "raylint_enumerate_instance_extensions",
    });
    manifest
}

fn remove(manifest: &mut Value, key: &str) {
    if let Some(layer) = manifest["layer"].as_object_mut() {
        layer.remove(key);
    }
}

fn manifest(library_path: &str) -> Value {
    json!({
        "file_format_version": "1.2.0",
        "layer": {
            "name": LAYER_NAME,
            "type": "GLOBAL",
            "library_path": library_path,
            "api_version": API_VERSION,
            "implementation_version": "1",
            "description": "raylint: validation of ray tracing pipelines and traces",
            "platforms": ["LINUX", "WINDOWS"],
            "enable_environment": { ENABLE_VARIABLE: "1" },
            "disable_environment": { DISABLE_VARIABLE: "1" },
            "instance_extensions": [
                { "name": "VK_EXT_debug_report", "spec_version": "10" },
                { "name": "VK_EXT_debug_utils", "spec_version": "2" },
                { "name": "VK_EXT_layer_settings", "spec_version": "2" },
            ],
            "device_extensions": [{
                "name": "VK_EXT_tooling_info",
                "spec_version": "1",
                "entrypoints": ["vkGetPhysicalDeviceToolPropertiesEXT"],
            }],
            "features": {
                "presets": PRESETS.iter().map(preset).collect::<Value>(),
                "settings": DEFINITIONS.iter().map(setting).collect::<Value>(),
            },
        },
    })
}

fn setting(definition: &Definition) -> Value {
    let mut setting = json!({
        "key": definition.key,
        "env": format!("{VARIABLE_PREFIX}{}", definition.key.to_uppercase()),
        "label": definition.label,
        "description": definition.description,
        "default": typed(definition, definition.default),
    });
    setting["type"] = json!(match definition.kind {
        Kind::Bool(_) => "BOOL",
        Kind::Count(_) => {
            setting["range"] = json!({ "min": 0 });
            "INT"
        }
        Kind::OutputFile(_) => "SAVE_FILE",
        Kind::Flags(flags) => {
            let shown = flags.iter().filter_map(|flag| {
                let (label, description) = flag.shown?;
                Some(json!({ "key": flag.key, "label": label, "description": description }))
            });
            setting["flags"] = shown.collect();
            "FLAGS"
        }
        Kind::Ids(_) => "LIST",
        // vkconfig would make the word `minimum` an absolute path if this were a file setting.
        Kind::InputFiles(_) => "STRING",
    });
    setting
}

fn preset(preset: &Preset) -> Value {
    // Choosing a preset must undo the others, so each sets every key that any of them sets.
    let varied = DEFINITIONS.iter().filter(|definition| {
        let mut values = PRESETS.iter().flat_map(|preset| preset.values);
        values.any(|(key, _)| *key == definition.key)
    });
    let settings = varied.map(|definition| {
        let own = preset.values.iter().find(|(key, _)| *key == definition.key);
        let text = own.map_or(definition.default, |(_, text)| text);
        json!({ "key": definition.key, "value": typed(definition, text) })
    });
    json!({
        "label": preset.label,
        "description": preset.description,
        "settings": settings.collect::<Value>(),
    })
}

fn typed(definition: &Definition, text: &str) -> Value {
    match definition.kind {
        Kind::Bool(_) => json!(boolean(text)),
        Kind::Count(_) => json!(count(text)),
        Kind::OutputFile(_) | Kind::InputFiles(_) => json!(text),
        Kind::Flags(_) | Kind::Ids(_) => words(text).collect(),
    }
}
