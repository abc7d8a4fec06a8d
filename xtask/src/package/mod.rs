//! A tarball and a Debian package of the same tree.

mod licences;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use raylint_platform::{LIBRARY_NAME, LayerKind};
use raylint_settings::manifest;

use crate::workspace_root;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const COMPLETIONS: [(&str, &str); 3] = [
    ("bash", "share/bash-completion/completions/raylint"),
    ("fish", "share/fish/vendor_completions.d/raylint.fish"),
    ("zsh", "share/zsh/vendor-completions/_raylint"),
];

pub fn run() -> Result<()> {
    cargo(&["build", "--release", "--locked"])?;
    let metadata = cargo(&["metadata", "--no-deps", "--format-version=1"])?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    let target = metadata["target_directory"].as_str();
    let target = Path::new(target.context("cargo names no target folder")?);

    let out = target.join("dist");
    let work = out.join("work");
    if work.exists() {
        fs::remove_dir_all(&work)?;
    }
    lay_out(&target.join("release"), &work.join("root/usr"))?;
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
    let copy = |from: &Path, name: &str| {
        let content = fs::read(from).with_context(|| format!("cannot read {}", from.display()))?;
        write(name, &content)
    };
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

    let root = workspace_root();
    copy(&root.join("README.md"), "share/doc/raylint/README.md")?;
    copy(&root.join("LICENSE"), "share/doc/raylint/copyright")?;
    write(
        "share/doc/raylint/third-party.txt",
        licences::third_party()?.as_bytes(),
    )?;
    for page in fs::read_dir(root.join("docs"))? {
        let page = page?;
        if page.file_type()?.is_file() {
            copy(
                &page.path(),
                &format!("share/doc/raylint/docs/{}", page.file_name().display()),
            )?;
        }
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
         Description: Vulkan validation for ray tracing pipeline creation\n \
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
