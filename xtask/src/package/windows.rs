//! The zip for Windows: one folder, which also serves as a `VK_ADD_LAYER_PATH`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use raylint_settings::manifest;
use serde_json::Value;

use super::{VERSION, archive, documents, licences, read};
use crate::workspace_root;

const LIBRARY: &str = "raylint_layer.dll";

pub fn zip(target: &str, built: &Path, out: &Path) -> Result<PathBuf> {
    let mut files = documents()?;
    for name in ["raylint.exe", LIBRARY] {
        files.push((name.into(), read(&built.join(name))?));
    }
    files.extend([
        (manifest::FILE_NAME.into(), explicit_manifest()?.into()),
        ("LICENSE".into(), read(&workspace_root().join("LICENSE"))?),
        (
            "third-party.txt".into(),
            licences::third_party(target)?.into(),
        ),
    ]);
    files.sort();

    let architecture = target.split('-').next().unwrap_or(target);
    let folder = format!("raylint-{VERSION}-{architecture}-windows");
    let path = out.join(format!("{folder}.zip"));
    fs::create_dir_all(out)?;
    for (name, _) in &mut files {
        *name = format!("{folder}/{name}");
    }
    fs::write(&path, archive::zip(&files)?)?;
    Ok(path)
}

/// This program may run on Linux, where the actions leave out the debugger.
fn explicit_manifest() -> Result<String> {
    let mut manifest: Value = serde_json::from_str(&manifest::render(&format!(r".\{LIBRARY}")))?;
    add_debugger(&mut manifest);
    Ok(format!("{manifest:#}\n"))
}

fn add_debugger(value: &mut Value) {
    let action = Value::from("VK_DBG_LAYER_ACTION_DEBUG_OUTPUT");
    match value {
        Value::Object(setting) if setting.get("key").is_some_and(|key| key == "debug_action") => {
            let chosen = setting
                .iter_mut()
                .filter(|(name, _)| ["default", "value"].contains(&name.as_str()));
            for actions in chosen.filter_map(|(_, actions)| actions.as_array_mut()) {
                if !actions.contains(&action) {
                    actions.push(action.clone());
                }
            }
        }
        Value::Object(members) => members.values_mut().for_each(add_debugger),
        Value::Array(items) => items.iter_mut().for_each(add_debugger),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manifest_has_the_debugger_in_its_default_and_presets() {
        let manifest: super::Value = super::explicit_manifest().unwrap().parse().unwrap();
        let features = &manifest["layer"]["features"];
        let default = &features["settings"][0]["default"];
        for actions in [default, &features["presets"][0]["settings"][0]["value"]] {
            assert_eq!(actions.to_string().matches("DEBUG_OUTPUT").count(), 1);
        }
    }
}
