//! `raylint explain`, `raylint rules` and the page made from the tables.

use std::{env, fs};

use raylint_harness::*;
use raylint_report::Rule;
use serde_json::{Value, json};

const KHR: &str = "VUID-VkRayTracingPipelineCreateInfoKHR-layout-07988";
const NV: &str = "VUID-VkRayTracingPipelineCreateInfoNV-layout-07988";
const REGISTRY_FILE: &str = "vulkan/registry/validusage.json";

fn raylint(sandbox: &Sandbox, arguments: &[&str]) -> Ran {
    Ran::of(
        sandbox
            .command(env!("CARGO_BIN_EXE_raylint"), arguments)
            .env("VULKAN_SDK", sandbox.path("sdk")),
    )
}

fn valid_usage(text: &str) -> String {
    let statements = json!([{ "vuid": KHR, "text": text }, { "vuid": "VUID-VkBufferCreateInfo-size-00912", "text": "" }]);
    json!({ "version info": { "api version": "1.4.999" }, "validation": { "Any": { "core": statements } } }).to_string()
}

fn explain() -> Vec<Case> {
    vec![
        scenario("explain takes every form of an id", |_| {
            let (sandbox, number) = (Sandbox::new(), Rule::find(KHR).unwrap().number());
            let pasted = format!("error[{KHR}]:");
            for form in [
                KHR,
                &KHR.to_lowercase(),
                &KHR[5..],
                &pasted,
                &format!("{number:#x}"),
                &number.to_string(),
            ] {
                raylint(&sandbox, &["explain", form])
                    .exits(0)
                    .says(&[KHR, "Add the binding", "https://"])
                    .says_times(NV, 0);
            }
            for digits in ["07988", "7988"] {
                raylint(&sandbox, &["explain", digits])
                    .exits(0)
                    .says(&[KHR, NV])
                    .says_times("Add the binding", 1);
            }
        }),
        scenario("explain gives examples, reasons and successors", |_| {
            let sandbox = Sandbox::new();
            raylint(&sandbox, &["explain", "RAYLINT-module-skipped"])
                .exits(0)
                .says(&["info", "wrong ", "right "]);
            raylint(&sandbox, &["explain", "08987"])
                .exits(0)
                .says(&["not-applicable", "no local workgroup"]);
            raylint(&sandbox, &["explain", "02905"])
                .exits(0)
                .says(&["retired", "pipelineCreationCacheControl-02878"]);
        }),
        scenario("explain refuses an unknown id", |_| {
            let sandbox = Sandbox::new();
            raylint(&sandbox, &["explain", "RAYLINT-module-skiped"])
                .exits(2)
                .says(&["did you mean RAYLINT-module-skipped?"]);
            for id in ["99999", "", "\u{1b}[2J"] {
                raylint(&sandbox, &["explain", id])
                    .exits(2)
                    .says(&["raylint rules"])
                    .says_times("\u{1b}", 0);
            }
            sandbox.write(&format!("sdk/share/{REGISTRY_FILE}"), valid_usage(""));
            raylint(&sandbox, &["explain", "00912"])
                .exits(2)
                .says(&["VUID-VkBufferCreateInfo-size-00912", "Khronos"]);
        }),
        scenario("explain quotes the SDK's specification", |_| {
            let sandbox = Sandbox::new();
            let explained = || raylint(&sandbox, &["explain", KHR]);
            explained().says_times("(Vulkan", 0);
            let file = format!("sdk/share/{REGISTRY_FILE}");
            sandbox.write(&file, valid_usage("the <code>SDK</code> &amp; its text"));
            explained()
                .exits(0)
                .says(&["\"the SDK & its text\" (Vulkan 1.4.999)"]);
            sandbox.write(&file, "{ \"version info\"");
            explained().exits(0).says(&["cannot quote"]);
        }),
        scenario("explain falls back on the system's specification", |_| {
            let sandbox = Sandbox::new();
            let explained = || raylint(&sandbox, &["explain", KHR]);
            let (system, sdk) = ("the system's text", "the SDK's text");
            sandbox.write(&format!("system/{REGISTRY_FILE}"), valid_usage(system));
            explained().exits(0).says(&[system]);
            let file = format!("sdk/share/{REGISTRY_FILE}");
            sandbox.write(&file, valid_usage(sdk));
            explained().exits(0).says(&[sdk]);
            sandbox.write(&file, "{ \"version info\"");
            explained().exits(0).says(&["cannot quote", system]);
        })
        .only_on(System::Linux),
    ]
}

fn rules() -> Vec<Case> {
    vec![
        scenario("rules lists every row, as text and as JSON", |_| {
            let sandbox = Sandbox::new();
            let (text, json) = (
                raylint(&sandbox, &["rules"]),
                raylint(&sandbox, &["rules", "--json"]),
            );
            let objects: Vec<Value> = serde_json::from_str(&json.exits(0).stdout).unwrap();
            let lines: Vec<_> = text.exits(0).stdout.lines().collect();
            assert_eq!([objects.len(), lines.len()], [Rule::all().len(); 2]);
            for ((rule, object), line) in Rule::all().iter().zip(objects).zip(lines) {
                assert_eq!(
                    [&object["id"], &object["status"]],
                    [rule.id, rule.status.name()]
                );
                assert_eq!(object["reason"].is_string(), !rule.reason.is_empty());
                assert_eq!(
                    line.split_whitespace().take(2).collect::<Vec<_>>(),
                    [rule.status.name(), rule.id]
                );
            }
        }),
        scenario("docs/rules.md is current", |_| {
            let page = paths::workspace().join("docs/rules.md");
            let made = raylint(&Sandbox::new(), &["rules", "--markdown"]);
            if env::var_os("UPDATE_GENERATED").is_some() {
                fs::write(&page, &made.exits(0).stdout).unwrap();
            }
            assert!(
                fs::read_to_string(page).unwrap() == made.exits(0).stdout,
                "docs/rules.md is out of date: run `cargo run -- rules --markdown > docs/rules.md`"
            );
        }),
    ]
}

pub fn cases() -> Vec<Case> {
    explain().into_iter().chain(rules()).collect()
}
