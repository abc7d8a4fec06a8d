//! Lets the command carry the layer library, since `cargo install` installs only executables.
//!
//! The command depends on `raylint-layer`, so cargo builds the shared library first, beside the
//! rlib and from the same SPIRV-Tools. Stable cargo does not tell a build script where that is, and
//! a git install adds a hash to its name. The compiler's own arguments name the rlib, though.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro::TokenStream;

/// The bytes of the layer library, as a `&[u8]`.
#[proc_macro]
pub fn layer_library(_: TokenStream) -> TokenStream {
    let code = match rlib() {
        Some(rlib) => format!(
            "include_bytes!({:?})",
            library_beside(&rlib).to_string_lossy()
        ),
        None if arguments().any(|word| word.starts_with("--emit=") && word.contains("link")) => {
            r#"compile_error!("the rlib of raylint-layer is not among the dependencies")"#.into()
        }
        // `cargo check`, rustdoc and editors build no library, and no program either.
        None => "&[]".into(),
    };
    code.parse().expect("each of these is an expression")
}

/// This code runs on the machine that builds, which need not be the kind that is built for.
fn library_beside(rlib: &Path) -> PathBuf {
    let name = rlib.file_name().unwrap_or_default().to_string_lossy();
    let dll = rlib
        .with_file_name(name.trim_start_matches("lib"))
        .with_extension("dll");
    if dll.exists() {
        dll
    } else {
        rlib.with_extension("so")
    }
}

fn rlib() -> Option<PathBuf> {
    arguments().find_map(|word| {
        let path = word.strip_prefix("raylint_layer=")?;
        path.ends_with(".rlib").then(|| path.into())
    })
}

/// Cargo moves a long command line into a file, which it names after an `@`.
fn arguments() -> impl Iterator<Item = String> {
    env::args_os().flat_map(|word| {
        let word = word.to_string_lossy();
        match word.strip_prefix('@').map(fs::read_to_string) {
            Some(Ok(lines)) => lines.lines().map(String::from).collect(),
            _ => vec![word.into_owned()],
        }
    })
}
