//! The committed files that are made from the definitions. `UPDATE_GENERATED=1` rewrites them.

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

use raylint_settings::definition::{DEFINITIONS, Kind, PRESETS};
use raylint_settings::manifest;

fn in_checkout(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path)
}

fn assert_current(path: &str, expected: &str) {
    if std::env::var_os("UPDATE_GENERATED").is_some() {
        fs::write(in_checkout(path), expected).unwrap();
    }
    assert!(
        fs::read_to_string(in_checkout(path)).unwrap() == expected,
        "{path} is out of date: run UPDATE_GENERATED=1 cargo test -p raylint-settings"
    );
}

fn tables() -> Result<String, std::fmt::Error> {
    let mut text = String::from("| Key | Default | Meaning |\n| --- | --- | --- |\n");
    for definition in DEFINITIONS {
        let default = match definition.default {
            "" => "none".into(),
            value => format!("`{value}`"),
        };
        writeln!(
            text,
            "| `{}` | {default} | {} |",
            definition.key, definition.description
        )?;
    }
    for definition in DEFINITIONS {
        let Kind::Flags(flags) = definition.kind else {
            continue;
        };
        writeln!(
            text,
            "\n| Value of `{}` | Meaning |\n| --- | --- |",
            definition.key
        )?;
        for flag in flags {
            let meaning = flag
                .shown
                .map_or("Accepted, and adds nothing.", |shown| shown.1);
            writeln!(text, "| `{}` | {meaning} |", flag.key)?;
        }
    }
    writeln!(text, "\n| Preset in vkconfig | Meaning |\n| --- | --- |")?;
    for preset in PRESETS {
        writeln!(text, "| {} | {} |", preset.label, preset.description)?;
    }
    Ok(text)
}

#[test]
#[cfg_attr(windows, ignore = "Linux only")]
fn the_manifest_is_current() {
    let library = format!("../target/release/{}", raylint_platform::LIBRARY_NAME);
    assert_current(
        &format!("layer-manifest/{}", manifest::FILE_NAME),
        &manifest::render(&library),
    );
}

#[test]
#[cfg_attr(windows, ignore = "Linux only")]
fn the_tables_in_the_docs_are_current() {
    const START: &str = "<!-- generated from crates/settings/src/definition.rs -->\n";
    const END: &str = "<!-- end of generated -->\n";
    let page = fs::read_to_string(in_checkout("docs/settings.md")).unwrap();
    let (before, _) = page.split_once(START).unwrap();
    let (_, after) = page.split_once(END).unwrap();
    assert_current(
        "docs/settings.md",
        &[before, START, &tables().unwrap(), END, after].concat(),
    );
}
