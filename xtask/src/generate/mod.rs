//! Writes everything that comes from the Vulkan registry.

mod availability;
mod device;
mod implicit;
mod limits;
mod rows;
mod spirv;
mod structs;
mod test_driver;
mod values;
mod xml;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

/// The commands whose parameters get implicit checks, with all the structures they lead to.
const COMMANDS: [&str; 9] = [
    "vkCreateRayTracingPipelinesKHR",
    "vkCreateRayTracingPipelinesNV",
    "vkGetRayTracingShaderGroupHandlesKHR",
    "vkGetRayTracingCaptureReplayShaderGroupHandlesKHR",
    "vkGetRayTracingShaderGroupStackSizeKHR",
    "vkCompileDeferredNV",
    "vkDeferredOperationJoinKHR",
    "vkGetDeferredOperationResultKHR",
    "vkDestroyDeferredOperationKHR",
];

pub fn run(folder: &Path) -> Result<()> {
    let read = |name: &str| {
        let path = folder.join(name);
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
    };
    let text = read("vk.xml")?;
    let document = roxmltree::Document::parse(&text).context("vk.xml")?;
    let registry = xml::Registry::new(&document);
    let usage = rows::ValidUsage::parse(&read("validusage.json")?).context("validusage.json")?;

    let implicit = implicit::generate(&registry, &usage)?;
    let features = device::Features::new(&registry);
    let limits = limits::Limits::new(&registry)?;
    let structures = implicit
        .structures
        .iter()
        .copied()
        .chain(limits.structures());
    let tables = [
        ("extensions", device::extensions(&registry, &usage.version)),
        ("features", features.code(&registry)),
        ("limits", limits.code(&registry)),
        ("spirv", spirv::generate(&registry, &features)),
        ("values", values::generate(&registry, &implicit.value_sets)),
        ("vk_ext", structs::generate(&registry, structures)),
    ];

    let root = crate::workspace_root();
    let header = format!(
        "// Written by `cargo xtask generate` from Vulkan {}. Do not edit.",
        usage.version
    );
    let write = |path: &str, code: &str| fs::write(root.join(path), format!("{header}\n\n{code}"));
    for (name, code) in tables {
        write(
            &format!("crates/core/src/registry/generated/{name}.rs"),
            &code,
        )?;
    }
    write(
        "crates/layer/src/creation/implicit/generated.rs",
        &implicit.code,
    )?;
    write(
        "crates/settings/src/generated/api_version.rs",
        &format!(
            "/// The Vulkan release that the rule tables describe.\npub const API_VERSION: &str = {:?};\n",
            usage.version
        ),
    )?;
    let offered = test_driver::generate(&registry);
    let header = header.replace("//", "#");
    fs::write(
        root.join("testing/driver/src/registry.txt"),
        format!("{header}\n{offered}"),
    )?;
    let rows = serde_json::to_string_pretty(&implicit.rows.values().collect::<Vec<_>>())?;
    fs::write(root.join("vuid-tables/implicit.json"), rows + "\n")?;

    let subjects: Vec<_> = implicit
        .structures
        .iter()
        .copied()
        .chain(COMMANDS)
        .collect();
    rows::list_differences(&root.join("vuid-tables"), &usage, &subjects)
}
