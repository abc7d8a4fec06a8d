//! Findings of an application that has no callback.

use crate::{TOO_DEEP, too_deep};
use raylint_harness::*;
use raylint_platform::Ending;
use std::process::Command;

/// Switches the layer on from outside, as for an unmodified application.
pub fn with_layer(mut command: Command) -> Command {
    command
        .env("VK_ADD_LAYER_PATH", paths::layer_folder())
        .env("VK_INSTANCE_LAYERS", LAYER);
    command
}

fn application(before_the_mistake: fn(&Gpu)) -> Child {
    Child::new(|| {
        let gpu = Setup::default().layers(&[]).without_messenger().open();
        gpu.create(&gpu.pipeline());
        before_the_mistake(&gpu);
        gpu.create(&too_deep(&gpu));
    })
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "VK_INSTANCE_LAYERS switches the layer on, and it prints plain text to a pipe",
            |_| {
                let child = application(|_| {});
                assert_eq!(child.command().output().unwrap().stdout, b"");
                let output = with_layer(child.command()).output().unwrap();
                let text = String::from_utf8(output.stdout).unwrap();
                assert!(output.status.success());
                assert!(text.starts_with(&format!("error[{TOO_DEEP}]: ")), "{text}");
                assert_eq!(
                    (text.matches("error[").count(), text.contains('\x1b')),
                    (1, false)
                );
            },
        ),
        scenario("a finding is out before the driver crashes", |_| {
            let child = application(|gpu| gpu.driver().crash_in("vkCreateRayTracingPipelinesKHR"));
            let log = paths::generated("loader/crash.log");
            for to_file in [false, true] {
                let mut command = with_layer(child.command());
                if to_file {
                    command.env("VK_RAYLINT_VALIDATION_LOG_FILENAME", &log);
                }
                let output = command.output().unwrap();
                assert_eq!(Ending::from(output.status).status, Sandbox::ABORTED);
                let text = if to_file {
                    std::fs::read(&log).unwrap()
                } else {
                    output.stdout
                };
                let text = String::from_utf8(text).unwrap();
                assert!(
                    text.contains(TOO_DEEP) && text.contains("= spec: "),
                    "{text}"
                );
            }
        }),
        scenario("nothing is printed while a messenger listens", |_| {
            let child = Child::new(|| {
                let gpu = Setup::default().layers(&[LAYER]).open();
                gpu.create(&too_deep(&gpu));
                gpu.findings().expect(&[TOO_DEEP]);
            });
            let output = child.command().output().unwrap();
            assert!(
                output.status.success() && output.stdout.is_empty(),
                "{output:?}"
            );
        }),
    ]
}
