//! Asks the reader all it can tell of some bytes, and asserts what must hold for any. The property
//! tests and the fuzz target share this.

use std::sync::Arc;

use raylint_spirv::{Count, DataType, Module, Problem, Shader};

pub fn exercise(bytes: &[u8]) -> Arc<Module> {
    let module = Module::load(bytes);
    if let Some(problem) = module.problem() {
        assert!(!problem.to_string().is_empty());
        assert!(module.shader(0, []).is_none());
        if let Problem::Damaged { word, .. } = problem {
            assert!(*word <= bytes.len() / 4);
        }
        return module;
    }
    let declared = module.declarations();
    let constants = declared.map_or(&[][..], |declared| &declared.spec_constants);
    for (index, entry_point) in module.entry_points().iter().enumerate().take(8) {
        let found = module.find_entry_point(entry_point.name.as_bytes(), entry_point.model);
        assert_eq!(&module.entry_points()[found.unwrap()], entry_point);
        let shader = module.shader(index, []);
        assert_eq!(shader.is_some(), entry_point.model.is_ray_tracing());
        shader.inspect(|shader| check(shader));

        // The generator word is the one that nothing else depends on.
        for value in [[0; 8], [0xff; 8], [bytes[8], 0, 0, bytes[9], 0, 0, 0, 0]] {
            let values = constants
                .iter()
                .map(|each| (each.id, &value[..each.size as usize]));
            module.shader(index, values).inspect(|shader| check(shader));
        }
    }
    module
}

fn check(shader: &Shader) {
    let resources = &shader.resources;
    assert!(resources.is_sorted_by_key(|each| (each.set, each.binding)));
    assert!(resources.iter().all(|each| each.count != Count::Array(0)));
    for block in &shader.push_constants {
        if let (Some(all), Some(used)) = (&block.bytes, &block.used_bytes) {
            assert!(all.start <= used.start && used.end <= all.end);
        }
    }
    let rays = &shader.rays;
    let data = (rays.incoming.iter().chain(&rays.attributes))
        .chain(rays.traces.iter().map(|trace| &trace.payload))
        .chain(rays.calls.iter().map(|call| &call.data));
    let types: Vec<_> = data.filter_map(|data| data.of.as_deref()).take(4).collect();
    for one in &types {
        assert!(!one.to_string().is_empty());
        types.iter().for_each(|other| compare(one, other));
    }
}

fn compare(one: &DataType, other: &DataType) {
    // Such a count has saturated.
    if one.scalars().max(other.scalars()) == u64::MAX {
        return;
    }
    let common = one.common_scalars(other);
    let [ours, theirs] = [one, other].map(|of| of.scalar_at(common).map(|place| place.scalar));
    let is_equal = one.fingerprint() == other.fingerprint();
    assert_eq!(ours == theirs, is_equal);
    assert_eq!(one.is_shorter_prefix_of(other), ours.is_none() && !is_equal);
}
