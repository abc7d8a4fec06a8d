//! Seeded property tests. `RAYLINT_TEST_SEED` and `PROPTEST_CASES` search further.

use crate::plan::{FEATURES, Plan, plans};
use crate::{mistakes, open};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use raylint_harness::*;

/// `act` gives the ids that it should have raised. A failure is shrunk to a small plan.
fn check(t: &Test, act: impl Fn(&Gpu, &Plan) -> Vec<String>) {
    let gpu = open(t, |setup| match t.dialect {
        Dialect::Khr => FEATURES.into_iter().fold(setup, Setup::feature),
        Dialect::Nv => setup.feature("pipelineCreationCacheControl"),
    });
    let seed = std::env::var("RAYLINT_TEST_SEED").map_or(1, |seed| {
        seed.parse().expect("RAYLINT_TEST_SEED is a number")
    });
    let config = Config {
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&plans(), |plan| {
        let expected: Vec<_> = act(&gpu, &plan).iter().map(|id| t.id(id)).collect();
        let findings = t.findings.take();
        let found: Vec<_> = findings.iter().map(|finding| finding.id.clone()).collect();
        prop_assert!(
            found == expected,
            "\nexpected {expected:?}, found {found:?}\n{findings:#?}"
        );
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("seed {seed}: {failure}"));
}

pub fn cases() -> Vec<Case> {
    let valid = scenario("random valid pipelines are silent", |t| {
        check(t, |gpu, plan| {
            let draft = plan.build(gpu);
            let _ = gpu.group_handles(draft.create(gpu), 0, draft.groups);
            Vec::new()
        });
    });
    let counted = scenario("random pipelines have no group past their last", |t| {
        check(t, |gpu, plan| {
            let draft = plan.build(gpu);
            let _ = gpu.group_handles(draft.create(gpu), 0, draft.groups + 1);
            vec!["vkGetRayTracingShaderGroupHandlesKHR-firstGroup-02419".into()]
        });
    });
    let broken = mistakes::all().into_iter().map(|mistake| {
        let has_nv = mistake.nv.is_some();
        let case = scenario(&format!("random pipelines with {}", mistake.id), move |t| {
            let id = mistake
                .nv
                .as_ref()
                .filter(|_| t.dialect == Dialect::Nv)
                .unwrap_or(&mistake.id);
            check(t, |gpu, plan| {
                let mut draft = plan.build(gpu);
                (mistake.make)(gpu, plan, &mut draft);
                draft.create(gpu);
                vec![id.clone()]
            });
        });
        if has_nv { case.both() } else { case }
    });
    [valid.both(), counted.both()]
        .into_iter()
        .chain(broken)
        .collect()
}
