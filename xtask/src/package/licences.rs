//! The licences of what is linked in, with their texts.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::cargo;
use crate::workspace_root;

/// How the names of a crate's licence files start.
const FILE_NAMES: [&str; 5] = ["LICEN", "UNLICENSE", "COPYING", "COPYRIGHT", "NOTICE"];

/// The crate that compiles SPIRV-Tools and the SPIR-V headers, and ships no licence file of either.
const BUNDLER: &str = "spirv-tools-sys";
const BUNDLED_NOTICES: [(&str, &str); 2] = [
    ("SPIRV-Tools", "spirv-tools/source/binary.cpp"),
    (
        "SPIRV-Headers",
        "spirv-headers/include/spirv/unified1/GLSL.std.450.h",
    ),
];

/// A list of the parts, then each distinct text once, under the parts that it belongs to.
pub fn third_party(target: &str) -> Result<String> {
    let apache = fs::read_to_string(workspace_root().join("LICENSE"))?;
    let mut list = String::from("The Rust standard library: MIT OR Apache-2.0\n");
    let mut texts =
        BTreeMap::from([(apache.clone(), vec!["The Rust standard library".to_owned()])]);
    for package in linked_packages(target)? {
        let field = |name: &str| package[name].as_str().unwrap_or_default();
        let title = format!("{} {}", field("name"), field("version"));
        writeln!(list, "{title}: {}", field("license"))?;
        let folder = Path::new(field("manifest_path")).with_file_name("");
        let mut own = licence_files(&folder)?;
        if own.is_empty() {
            ensure!(
                field("license")
                    .split(" OR ")
                    .any(|each| each == "Apache-2.0"),
                "{title} has no licence file, and does not offer Apache-2.0"
            );
            own.push(apache.clone());
        }
        for text in own {
            texts.entry(text).or_default().push(title.clone());
        }
        if field("name") == BUNDLER {
            for (part, file) in BUNDLED_NOTICES {
                let notice = opening_comment(&folder.join(file))?;
                let owners = texts.entry(notice).or_default();
                owners.push(format!("{part}, in {title}"));
            }
        }
    }
    if target.ends_with("-windows-gnu") {
        list += "The GCC runtime and libstdc++: GPL-3.0-or-later WITH GCC-exception-3.1\n";
        list += "The MinGW-w64 runtime: ZPL-2.1 and other permissive licences\n";
        // Where the compiler is a Debian package.
        if let Ok(text) = fs::read_to_string("/usr/share/doc/mingw-w64-common/copyright") {
            texts.insert(text, vec!["The MinGW-w64 runtime".into()]);
        }
    }
    let rule = "=".repeat(78);
    for (text, owners) in texts {
        writeln!(
            list,
            "\n{rule}\n{}\n{rule}\n\n{}",
            owners.join("\n"),
            text.trim_end()
        )?;
    }
    Ok(list)
}

/// The entries of `cargo metadata` for the crates of others that end up in the binaries.
fn linked_packages(target: &str) -> Result<Vec<Value>> {
    let tree = cargo(&[
        "tree",
        "--locked",
        "--edges=normal,no-proc-macro",
        "--prefix=none",
        "--target",
        target,
    ])?;
    let linked: BTreeSet<_> = tree
        .lines()
        .filter_map(|line| {
            let mut words = line.split(' ');
            words.next().zip(words.next()?.strip_prefix('v'))
        })
        .collect();

    let platform = format!("--filter-platform={target}");
    let metadata = cargo(&["metadata", "--locked", "--format-version=1", &platform])?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let packages = metadata["packages"].as_array();
    let packages = packages.context("cargo lists no packages")?.iter();
    let is_linked = |package: &&Value| {
        let key = package["name"].as_str().zip(package["version"].as_str());
        !package["source"].is_null() && key.is_some_and(|key| linked.contains(&key))
    };
    Ok(packages.filter(is_linked).cloned().collect())
}

fn licence_files(folder: &Path) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_uppercase();
        if FILE_NAMES.iter().any(|start| name.starts_with(start)) && entry.path().is_file() {
            texts.push(String::from_utf8_lossy(&fs::read(entry.path())?).into_owned());
        }
    }
    Ok(texts)
}

fn opening_comment(file: &Path) -> Result<String> {
    let source =
        fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    let lines = source
        .lines()
        .take_while(|line| line.starts_with(['/', '*']));
    let lines = lines.map(|line| line.trim_start_matches(['/', '*']).trim());
    let notice = lines.collect::<Vec<_>>().join("\n");
    ensure!(
        notice.contains("Copyright"),
        "{} no longer opens with its notice",
        file.display()
    );
    Ok(notice.trim().to_owned())
}

#[cfg(test)]
mod tests {
    #[test]
    #[cfg_attr(windows, ignore = "Linux only: Wine has no cargo")]
    fn every_listed_part_has_a_text() {
        let notices = super::third_party(&crate::package::host().unwrap()).unwrap();
        let (list, texts) = notices.split_once("\n\n").unwrap();
        for line in list.lines() {
            let (part, _) = line.split_once(": ").unwrap();
            assert!(texts.lines().any(|each| each == part), "{part} has no text");
        }
        assert!(list.contains("xxhash-rust") && !list.contains("raylint"));
        for words in [
            "Boost Software License",
            "Permission is hereby granted",
            "SPIRV-Headers",
        ] {
            assert!(texts.contains(words), "{words}");
        }
    }
}
