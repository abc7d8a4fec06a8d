//! A tarball and a Debian package of the same tree, or a zip for Windows.

mod archive;
mod licences;
mod windows;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use raylint_platform::{LIBRARY_NAME, LayerKind};
use raylint_settings::manifest;

use crate::workspace_root;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const COMPLETIONS: [(&str, &str); 3] = [
    ("bash", "share/bash-completion/completions/raylint"),
    ("fish", "share/fish/vendor_completions.d/raylint.fish"),
    ("zsh", "share/zsh/vendor-completions/_raylint"),
];

pub fn run(mut options: &[&str]) -> Result<()> {
    let (mut target, mut built) = (None, None);
    while !options.is_empty() {
        match options {
            ["--target", value, ..] => target = Some(*value),
            ["--built", value, ..] => built = Some(PathBuf::from(value)),
            _ => bail!(crate::USAGE),
        }
        options = &options[2..];
    }
    let metadata = cargo(&["metadata", "--no-deps", "--format-version=1"])?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    let folder = metadata["target_directory"].as_str();
    let folder = Path::new(folder.context("cargo names no target folder")?);
    let host = host()?;
    let platform = target.unwrap_or(&host);
    let is_windows = platform.contains("-windows-");
    ensure!(
        is_windows || platform == host,
        "only the Windows package can be made for another target"
    );
    let built = match built {
        Some(built) => built,
        None => {
            let mut arguments = vec!["build", "--release", "--locked"];
            arguments.extend(target.into_iter().flat_map(|target| ["--target", target]));
            cargo(&arguments)?;
            folder.join(target.unwrap_or_default()).join("release")
        }
    };

    let out = folder.join("dist");
    if is_windows {
        println!("{}", windows::zip(platform, &built, &out)?.display());
        return Ok(());
    }
    let work = out.join("work");
    if work.exists() {
        fs::remove_dir_all(&work)?;
    }
    lay_out(&built, &work.join("root/usr"))?;
    println!("{}", tarball(&work, &out)?.display());
    println!("{}", debian_package(&work, &out)?.display());
    Ok(fs::remove_dir_all(&work)?)
}

/// The manifests name the library by a relative path, so the tree works wherever it is put.
fn lay_out(built: &Path, prefix: &Path) -> Result<()> {
    let write = |name: &str, content: &[u8]| -> Result<()> {
        let path = prefix.join(name);
        fs::create_dir_all(path.parent().unwrap_or(prefix))?;
        fs::write(&path, content).with_context(|| format!("cannot write {}", path.display()))
    };
    let copy = |from: &Path, name: &str| write(name, &read(from)?);
    let command = built.join("raylint");
    copy(&command, "bin/raylint")?;
    copy(&built.join(LIBRARY_NAME), &format!("lib/{LIBRARY_NAME}"))?;
    let library = format!("../../../lib/{LIBRARY_NAME}");
    let texts = [
        manifest::render_implicit(&library),
        manifest::render(&library),
    ];
    for (kind, text) in LayerKind::BOTH.into_iter().zip(texts) {
        write(
            &format!("share/{}/{}", kind.folder().display(), manifest::FILE_NAME),
            text.as_bytes(),
        )?;
    }
    for (shell, name) in COMPLETIONS {
        write(
            name,
            output(Command::new(&command).args(["completions", shell]))?.as_bytes(),
        )?;
    }

    copy(
        &workspace_root().join("LICENSE"),
        "share/doc/raylint/copyright",
    )?;
    let notices = licences::third_party(&host()?)?;
    write("share/doc/raylint/third-party.txt", notices.as_bytes())?;
    for (name, content) in documents()? {
        write(&format!("share/doc/raylint/{name}"), &content)?;
    }
    output(
        Command::new("chmod")
            .args(["-R", "u=rwX,go=rX"])
            .arg(prefix.join("..")),
    )?;
    output(
        Command::new("chmod")
            .arg("755")
            .arg(prefix.join("bin/raylint")),
    )
    .map(drop)
}

/// The README and the pages, with the pictures that they show.
fn documents() -> Result<Vec<(String, Vec<u8>)>> {
    let (mut documents, mut names) = (Vec::new(), vec!["README.md".to_owned(), "docs".into()]);
    while let Some(name) = names.pop() {
        let path = workspace_root().join(&name);
        if path.is_dir() {
            for entry in fs::read_dir(path)? {
                names.push(format!("{name}/{}", entry?.file_name().display()));
            }
        } else {
            documents.push((name, read(&path)?));
        }
    }
    Ok(documents)
}

fn read(file: &Path) -> Result<Vec<u8>> {
    fs::read(file).with_context(|| format!("cannot read {}", file.display()))
}

fn host() -> Result<String> {
    let tuple = output(Command::new("rustc").arg("--print=host-tuple"))?;
    Ok(tuple.trim().into())
}

fn tarball(work: &Path, out: &Path) -> Result<PathBuf> {
    let name = format!("raylint-{VERSION}-{}-linux", std::env::consts::ARCH);
    let file = out.join(format!("{name}.tar.gz"));
    output(
        Command::new("tar")
            .current_dir(work.join("root"))
            .args([
                "--create",
                "--gzip",
                "--sort=name",
                "--owner=root:0",
                "--group=root:0",
            ])
            .arg(format!("--transform=s/^usr/{name}/"))
            .arg("--file")
            .args([&file, Path::new("usr")]),
    )?;
    Ok(file)
}

fn debian_package(work: &Path, out: &Path) -> Result<PathBuf> {
    let architecture = output(Command::new("dpkg").arg("--print-architecture"))?;
    let architecture = architecture.trim();
    let folder = work.join("root/DEBIAN");
    fs::create_dir_all(&folder)?;
    raylint_platform::make_public(&folder)?;
    // dpkg-shlibdeps works only in what looks like a source package.
    fs::create_dir_all(work.join("debian"))?;
    fs::write(work.join("debian/control"), "")?;
    let binaries = [
        "root/usr/bin/raylint",
        &format!("root/usr/lib/{LIBRARY_NAME}"),
    ];
    let needs = output(
        Command::new("dpkg-shlibdeps")
            .current_dir(work)
            .arg("-O")
            .args(binaries),
    )?;
    let needs = needs.trim().trim_start_matches("shlibs:Depends=");
    let size = output(Command::new("du").current_dir(work).args(["-sk", "root"]))?;
    let size = size.split_whitespace().next().unwrap_or("0");

    let control = format!(
        "Package: raylint\n\
         Version: {VERSION}\n\
         Architecture: {architecture}\n\
         Maintainer: The raylint project\n\
         Installed-Size: {size}\n\
         Depends: {needs}\n\
         Recommends: libvulkan1\n\
         Suggests: vulkan-validationlayers\n\
         Section: devel\n\
         Priority: optional\n\
         Description: Vulkan validation for ray tracing\n \
         A layer that checks ray tracing pipelines and their shaders against the\n \
         specification and each other, and a command that runs programs under it.\n"
    );
    fs::write(folder.join("control"), control)?;
    let file = out.join(format!("raylint_{VERSION}_{architecture}.deb"));
    output(
        Command::new("dpkg-deb")
            .args(["--root-owner-group", "--build"])
            .arg(work.join("root"))
            .arg(&file),
    )?;
    Ok(file)
}

fn cargo(arguments: &[&str]) -> Result<String> {
    output(
        Command::new(env!("CARGO"))
            .current_dir(workspace_root())
            .args(arguments),
    )
}

fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command.stderr(Stdio::inherit()).output();
    let output =
        output.with_context(|| format!("cannot start {name}; packaging needs tar and dpkg-dev"))?;
    ensure!(output.status.success(), "{name} failed: {}", output.status);
    Ok(String::from_utf8(output.stdout)?)
}
