//! Passed validations on disk. Each sandbox has a cache folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use raylint_harness::*;

use crate::linux::{limit_file_size, obey_modes, set_mode};
use crate::validator::{check, with_payloads};

const CACHING: &str = "VK_RAYLINT_VALIDATION_CHECK_SHADERS_CACHING";
const FILE_BYTES: usize = 32 + (1 << 20);
/// The stock pipeline has so many.
const MODULES: usize = 3;

struct Home(Sandbox);

impl Home {
    fn new() -> Self {
        Self(Sandbox::new())
    }

    fn with_cache(&self, mut command: Command) -> Command {
        command.env(
            raylint_platform::CACHE_FOLDER_VARIABLE,
            self.0.path("home/cache"),
        );
        command
    }

    fn file(&self) -> PathBuf {
        self.0.path("home/cache/raylint/validated-1.bin")
    }

    fn passes(&self) -> usize {
        let bytes = fs::read(self.file()).unwrap_or_default();
        bytes
            .chunks(16)
            .skip(2)
            .filter(|slot| *slot != [0; 16])
            .count()
    }

    fn application(&self, steps: &str) -> Command {
        self.with_cache(self.0.under_layer(steps))
    }

    /// How many modules a run of the application validates.
    fn validations(&self, steps: &str) -> usize {
        let ran = Ran::of(self.application(steps).env("RAYLINT_LOG", "debug"));
        ran.exits(0).count("validating a module")
    }

    fn check(&self, code: &[u32]) -> Command {
        self.with_cache(check(&self.0, code))
    }

    /// `check` on a folder of distinct valid modules.
    fn check_many(&self, numbers: std::ops::Range<u32>) -> Command {
        let folder = format!("from-{}", numbers.start);
        for number in numbers {
            let code = shaders::variant(Dialect::Khr, Kind::Miss, number, 0);
            self.0
                .write(&format!("{folder}/{number}.spv"), shaders::bytes(&code));
        }
        let mut command = self
            .0
            .command(env!("CARGO_BIN_EXE_raylint"), &["check", &folder]);
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        self.with_cache(command)
    }

    /// The layer and `check` print what they print with no store, on valid and invalid code.
    #[track_caller]
    fn assert_unaffected(&self, adjust: impl Fn(&mut Command)) {
        let commands: [&dyn Fn() -> Command; 3] = [
            &|| self.application("valid"),
            &|| self.check(&with_payloads(1)),
            &|| self.check(&with_payloads(2)),
        ];
        for (command, status) in commands.into_iter().zip([0, 0, 1]) {
            let plain = Ran::of(command().env(CACHING, "false"));
            let mut command = command();
            adjust(&mut command);
            assert_eq!(
                Ran::of(&mut command).to_string(),
                plain.exits(status).to_string()
            );
        }
    }
}

fn remembering() -> Vec<Case> {
    vec![
        scenario("the store spares the second run its validations", |_| {
            let home = Home::new();
            assert_eq!(home.validations("valid"), MODULES);
            assert_eq!(home.validations("valid"), 0);
            assert_eq!(
                home.validations("valid check_shaders_caching=false"),
                MODULES
            );
        }),
        scenario("the store is written before a crash", |_| {
            let home = Home::new();
            assert_ne!(Ran::of(&mut home.application("valid crash")).status, 0);
            assert_eq!(home.validations("valid"), 0);
        }),
        scenario("the store is not made where it is switched off", |_| {
            let home = Home::new();
            home.validations("valid check_shaders_caching=false");
            home.validations("valid spirv_val=false");
            Ran::of(home.check(&with_payloads(1)).env(CACHING, "false")).exits(0);
            assert!(!home.0.path("home/cache").exists());
        }),
        scenario("the store keeps only passes of check", |_| {
            let home = Home::new();
            for _ in 0..2 {
                Ran::of(&mut home.check(&with_payloads(1))).exits(0);
                Ran::of(&mut home.check(&with_payloads(2))).exits(1);
                assert_eq!(home.passes(), 1);
            }
        }),
        scenario("a pass in the store holds for its own device only", |t| {
            let mesh = "#extension GL_EXT_scalar_block_layout : require
                layout(binding = 1, scalar) buffer Mesh { vec3 corners[]; };";
            for (is_scalar, ids) in [
                (true, &[][..]),
                (false, &["VkShaderModuleCreateInfo-pCode-08737"]),
            ] {
                let gpu = t.gpu_with(|s| s.feature_if(is_scalar, "scalarBlockLayout"));
                let layout = gpu.layout_with(&[binding(1, vk::DescriptorType::STORAGE_BUFFER)]);
                gpu.create(&crate::laid_out(
                    &gpu,
                    crate::using(&gpu, mesh, "corners[1].x"),
                    layout,
                ));
                t.findings.expect(ids);
            }
        })
        .env(CACHING, "true"),
    ]
}

fn mishaps() -> Vec<Case> {
    type Damage = fn(&mut Vec<u8>);
    let damages: [(_, Damage); 6] = [
        ("emptied", Vec::clear),
        ("cut inside its header", |bytes| bytes.truncate(9)),
        ("cut inside its table", |bytes| bytes.truncate(45)),
        ("torn in every key", |bytes| {
            bytes[32..]
                .chunks_mut(16)
                .for_each(|slot| slot[8..].fill(0))
        }),
        ("full of ones", |bytes| bytes[32..].fill(0xff)),
        ("another, larger file", |bytes| {
            *bytes = b"something else\n".repeat(200_000)
        }),
    ];
    let damaged = damages.map(|(name, damage)| {
        scenario(
            &format!("a store that is {name} changes nothing, and heals"),
            move |_| {
                let home = Home::new();
                home.validations("valid");
                let mut bytes = fs::read(home.file()).unwrap();
                damage(&mut bytes);
                fs::write(home.file(), &bytes).unwrap();
                assert_eq!(home.validations("valid"), MODULES);
                fs::write(home.file(), &bytes).unwrap();
                home.assert_unaffected(|_| {});
                assert_eq!(home.validations("valid"), 0);
                assert_eq!(fs::read(home.file()).unwrap().len(), FILE_BYTES);
            },
        )
    });
    let others = [
        scenario("processes make and fill the store at the same time", |_| {
            let home = Home::new();
            let mut commands: Vec<_> = (0..6)
                .map(|run| home.check_many(run * 10..run * 10 + 20))
                .collect();
            let running: Vec<_> = commands.iter_mut().map(|it| it.spawn().unwrap()).collect();
            for child in running {
                Ran::from(child.wait_with_output().unwrap())
                    .exits(0)
                    .says(&["0 errors, 0 warnings"]);
            }
            // Two keys may meet in one slot, and one key may get two.
            assert!((68..=72).contains(&home.passes()), "{}", home.passes());
        }),
        scenario(
            "a kill while the store is written loses nothing else",
            |_| {
                let home = Home::new();
                home.validations("valid");
                let mut command = home.check_many(0..300);
                let mut child = command.spawn().unwrap();
                while home.passes() == MODULES && child.try_wait().unwrap().is_none() {}
                child.kill().unwrap();
                child.wait().unwrap();
                assert_eq!(home.validations("valid"), 0);
                Ran::of(&mut command).exits(0);
                assert!(home.passes() >= 300);
                assert_eq!(
                    fs::read_dir(home.file().parent().unwrap()).unwrap().count(),
                    1
                );
            },
        ),
        scenario(
            "something else in the place of the store is left alone",
            |_| {
                let home = Home::new();
                home.0.write("home/cache", "a file");
                home.assert_unaffected(|_| {});
                assert_eq!(home.0.read("home/cache"), "a file");
                fs::remove_file(home.0.path("home/cache")).unwrap();
                fs::create_dir_all(home.file()).unwrap();
                home.assert_unaffected(|_| {});
            },
        ),
    ];
    damaged.into_iter().chain(others).collect()
}

fn on_linux() -> Vec<Case> {
    vec![
        scenario(
            "a read-only home changes nothing, and its store is still read",
            |_| {
                let home = Home::new();
                set_mode(&home.0.path("home"), 0o555);
                home.assert_unaffected(obey_modes);
                assert_eq!(home.passes(), 0);

                set_mode(&home.0.path("home"), 0o755);
                home.validations("valid");
                set_mode(&home.file(), 0o444);
                home.assert_unaffected(obey_modes);
                assert_eq!(home.passes(), MODULES);
                let mut application = home.application("valid");
                obey_modes(application.env("RAYLINT_LOG", "debug"));
                Ran::of(&mut application)
                    .says(&["new device"])
                    .says_times("validating a module", 0);
            },
        ),
        scenario(
            "a limit on file sizes does not let the store end the process",
            |_| Home::new().assert_unaffected(limit_file_size),
        ),
        scenario(
            "a pipe or a link in the place of the store is left alone",
            |_| {
                let home = Home::new();
                fs::create_dir_all(home.file().parent().unwrap()).unwrap();
                Ran::of(Command::new("mkfifo").arg(home.file())).exits(0);
                home.assert_unaffected(|_| {});
                fs::remove_file(home.file()).unwrap();
                let thesis = home.0.write("thesis", "of value");
                Ran::of(Command::new("ln").arg("-s").arg(thesis).arg(home.file())).exits(0);
                home.assert_unaffected(|_| {});
                assert_eq!(home.0.read("thesis"), "of value");
            },
        ),
    ]
}

pub fn cases() -> Vec<Case> {
    let on_linux = on_linux()
        .into_iter()
        .map(|case| case.only_on(System::Linux));
    remembering()
        .into_iter()
        .chain(mishaps())
        .chain(on_linux)
        .collect()
}
