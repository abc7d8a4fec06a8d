//! A settings file as it was released keeps its meaning. The sample never changes.

use raylint_harness::{Case, Ran, Sandbox, scenario};
use raylint_settings::{Loaded, Origin, Sources};
use serde_json::Value;

const SAMPLE: &str = include_str!("samples/vk_layer_settings.txt");

pub fn cases() -> Vec<Case> {
    vec![scenario(
        "format: every released key is read and obeyed",
        |_| {
            let sandbox = Sandbox::new();
            let loaded = Loaded::new(&Sources {
                file: Some(sandbox.write("vk_layer_settings.txt", SAMPLE)),
                ..Sources::default()
            });
            assert_eq!(loaded.problems, []);
            let is_from_file = |(_, entry): &&(_, raylint_settings::Entry)| {
                matches!(entry.origin, Origin::File { .. })
            };
            assert_eq!(loaded.in_force.iter().filter(is_from_file).count(), 11);

            let ran = Ran::of(&mut sandbox.under_layer("mismatch error error deep"));
            assert_eq!(
                ran.stdout.lines().collect::<Vec<_>>()[..2],
                ["result 0", "result -1000011001"]
            );
            for (file, member) in [("rays.log", "VUID"), ("rays.jsonl", "id")] {
                let id = |line: &str| serde_json::from_str::<Value>(line).unwrap()[member].take();
                let ids: Vec<_> = sandbox.read(file).lines().map(id).collect();
                assert_eq!(ids, [Sandbox::ERROR, Sandbox::ERROR, "RAYLINT-portability"]);
            }
        },
    )]
}
