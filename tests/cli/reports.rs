use raylint_harness::{Case, Sandbox, System, scenario};
use serde_json::{Value, json};

use crate::run;

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

pub fn cases() -> Vec<Case> {
    vec![
        scenario(
            "report: JSON Lines has a versioned line for each finding",
            |_| {
                let sandbox = Sandbox::new();
                run(&sandbox, &["--report", "out.jsonl"], "error valid error").exits(1);
                let lines: Vec<_> = sandbox.read("out.jsonl").lines().map(parse).collect();
                assert_eq!(lines.len(), 2);
                for (key, value) in [
                    ("version", json!(1)),
                    ("id", json!(Sandbox::ERROR)),
                    ("severity", json!("error")),
                    ("program", json!(std::env::current_exe().unwrap())),
                    ("command", json!("vkCreateRayTracingPipelinesKHR")),
                    (
                        "path",
                        json!("pCreateInfos[0].maxPipelineRayRecursionDepth"),
                    ),
                ] {
                    assert_eq!(lines[1][key], value);
                }
            },
        ),
        scenario("report: SARIF points at the shader's source line", |_| {
            let sandbox = Sandbox::new();
            run(&sandbox, &["--report", "out.sarif"], "mismatch error").exits(1);
            let log = parse(&sandbox.read("out.sarif"));
            assert_eq!(log["version"], "2.1.0");
            let result = &log["runs"][0]["results"][0];
            assert_eq!(result["ruleId"], "VUID-RuntimeSpirv-OpTraceRayKHR-11855");
            let place = &result["locations"][0]["physicalLocation"];
            assert!(
                place["artifactLocation"]["uri"]
                    .as_str()
                    .unwrap()
                    .ends_with("sky.rmiss")
            );
            assert_eq!(place["region"]["startLine"], 4);
            let program = std::env::current_exe().unwrap();
            let place = &log["runs"][0]["results"][1]["locations"][0]["physicalLocation"];
            assert!(
                place["artifactLocation"]["uri"]
                    .as_str()
                    .unwrap()
                    .ends_with(program.file_name().unwrap().to_str().unwrap())
            );
        }),
        scenario(
            "report: a clean run replaces the last report with an empty one",
            |_| {
                let sandbox = Sandbox::new();
                for name in ["out.sarif", "out.jsonl"] {
                    run(&sandbox, &["--report", name], "error").exits(1);
                    run(&sandbox, &["--report", name], "valid").exits(0);
                }
                assert_eq!(
                    parse(&sandbox.read("out.sarif"))["runs"][0]["results"],
                    json!([])
                );
                assert_eq!(sandbox.read("out.jsonl"), "");
            },
        ),
        scenario(
            "report: one that cannot be written still leaves the summary",
            |_| {
                run(&Sandbox::new(), &["--report", "/dev/full"], "error error")
                    .exits(2)
                    .says(&["2 errors", "cannot write the report /dev/full"]);
            },
        )
        .only_on(System::Linux),
    ]
}
