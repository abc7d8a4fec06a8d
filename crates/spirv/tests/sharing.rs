//! The cache and the threads. They belong to the whole process, so this is one test on its own.

use std::sync::Arc;

use raylint_harness::{Dialect, Kind, shaders};
use raylint_spirv::{Module, Target, Verdict, limits};

fn variant(number: usize) -> Arc<Module> {
    Module::load(&shaders::bytes(&shaders::variant(
        Dialect::Khr,
        Kind::Miss,
        number as u32,
        0,
    )))
}

fn our_threads() -> usize {
    let tasks = std::fs::read_dir("/proc/self/task").unwrap();
    let names =
        tasks.filter_map(|task| std::fs::read_to_string(task.ok()?.path().join("comm")).ok());
    names.filter(|name| name.trim() == "raylint").count()
}

#[test]
#[cfg_attr(windows, ignore = "Linux only")]
fn results_are_shared_by_content_within_a_bound() {
    let (first, second) = (variant(0), variant(0));
    assert!(Arc::ptr_eq(&first, &second));
    let shader = first.shader(0, []).unwrap();
    let ids = [first.id(), variant(1).id()];
    assert_ne!(ids[0], ids[1]);

    // The code goes with the module, and the results stay.
    let code = Arc::downgrade(&first);
    drop((first, second));
    assert!(code.upgrade().is_none());
    assert!(Arc::ptr_eq(&variant(0).shader(0, []).unwrap(), &shader));

    // What is asked for now and then outlives a flood of others; the rest is forgotten.
    for number in 2..2 + limits::CACHE_MODULES {
        assert!(variant(number).shader(0, []).is_some());
        if number % 500 == 0 {
            assert_eq!(variant(0).id(), ids[0]);
        }
    }
    assert_ne!(variant(1).id(), ids[1]);

    let modules: Vec<_> = (0..40).map(variant).collect();
    let target = Target {
        vulkan_minor: 3,
        ..Target::default()
    };
    raylint_spirv::prepare(modules.iter().map(|module| &**module), Some(&target));
    // The kernel lists a joined thread for a moment longer.
    let is_gone = |_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        our_threads() == 0
    };
    assert!((0..500).any(is_gone));
    let expected = if cfg!(feature = "spirv-val") {
        Verdict::Valid
    } else {
        Verdict::NotRun
    };
    assert!(
        modules
            .iter()
            .all(|module| module.verdict(&target) == expected)
    );
}
