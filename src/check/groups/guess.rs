//! Which hit shader goes with which intersection shader, as far as their attributes tell.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use raylint_core::creation::linking::allows_spheres;
use raylint_spirv::{DataType, ExecutionModel as Model, Scalar};

use crate::check::Stage;

/// A type is compared with this many on either side of it in `DataType::order`.
const NEIGHBOURS: usize = 32;

/// A hit shader or an intersection shader, with its attribute.
#[derive(Clone, Copy)]
struct Side<'a> {
    stage: usize,
    of: &'a DataType,
}

/// Pairs of a hit shader and an intersection shader, sorted. The other hit shaders are for triangles.
pub fn guess(stages: &[Stage], free: &[usize]) -> Vec<(usize, usize)> {
    let model = |stage: usize| stages[stage].shader.entry_point.model;
    let with_model = |models: &[Model]| -> Vec<usize> {
        let indices = free.iter().copied();
        indices.filter(|&it| models.contains(&model(it))).collect()
    };
    let sides = |indices: &[usize]| -> Vec<Side> {
        let side = |&stage: &usize| {
            let mut attributes = stages[stage].shader.rays.attributes.iter();
            let of = attributes.find_map(|data| data.of.as_deref())?;
            Some(Side { stage, of })
        };
        indices.iter().filter_map(side).collect()
    };
    let intersections = with_model(&[Model::INTERSECTION]);
    let hit_shaders = with_model(&[Model::CLOSEST_HIT, Model::ANY_HIT]);
    let Some(&first_intersection) = intersections.first() else {
        return Vec::new();
    };
    let (readers, mut writers) = (sides(&hit_shaders), sides(&intersections));
    writers.sort_by(|one, other| {
        (one.of.order(other.of)).then(one.of.spelling().cmp(&other.of.spelling()))
    });
    writers.dedup_by_key(|writer| writer.of.spelling());
    let near = |reader: Side| {
        let place = writers.partition_point(|writer| writer.of.order(reader.of).is_lt());
        let end = writers.len().min(place + NEIGHBOURS);
        writers[place.saturating_sub(NEIGHBOURS)..end]
            .iter()
            .copied()
    };
    let has_spheres = stages.iter().any(|stage| allows_spheres(&stage.shader));
    // What a hit without an intersection shader gives.
    let is_built_in = |reader: Side| {
        let floats = reader.of.leading(Scalar::FLOAT);
        floats == reader.of.scalars() && (floats == 2 || floats == 1 && has_spheres)
    };

    // Those that fit. Two floats may be a triangle's, so only their names show that they belong.
    let (mut pairs, mut served, mut rest) = (BTreeMap::new(), BTreeSet::new(), Vec::new());
    let mut fitted = BTreeSet::new();
    for &reader in &readers {
        let fitting = near(reader).filter(|it| it.of.fingerprint() == reader.of.fingerprint());
        let closeness = |it: &Side| {
            let is_same = it.of.spelling() == reader.of.spelling();
            (
                is_same,
                reader.of.likeness(it.of).by_name,
                Reverse(it.stage),
            )
        };
        match fitting.max_by_key(closeness) {
            Some(writer) => {
                pairs.insert(reader.stage, writer.stage);
                fitted.insert(writer.of.fingerprint());
                if !is_built_in(reader) || closeness(&writer).1 {
                    served.insert(writer.of.fingerprint());
                }
            }
            None => rest.push(reader),
        }
    }

    // Then the others, the least like a triangle's first.
    let is_triangle_like =
        |reader: Side| is_built_in(reader) || reader.of.leading(Scalar::FLOAT) >= 2;
    rest.sort_by_cached_key(|&reader| {
        let closest = near(reader).map(|it| reader.of.likeness(it.of)).max();
        (
            is_built_in(reader),
            is_triangle_like(reader),
            Reverse(closest),
        )
    });
    let all_read = readers.len() == hit_shaders.len();
    let mut counts = BTreeMap::new();
    for &stage in &hit_shaders {
        *counts.entry(model(stage).0).or_insert(0) += 1;
    }
    let is_one_group = counts.values().all(|&count| count == 1);
    let mut decided = BTreeMap::new();
    for reader in rest {
        let is_lone = |writer: &Side| !served.contains(&writer.of.fingerprint());
        let closest = near(reader).max_by_key(|it| {
            let likeness = reader.of.likeness(it.of);
            (likeness.by_name, is_lone(it), likeness, Reverse(it.stage))
        });
        let belongs = match closest {
            _ if !is_triangle_like(reader) => true,
            None => all_read && is_one_group && pairs.is_empty(),
            Some(writer) => {
                let by_name = reader.of.likeness(writer.of).by_name;
                let has_none =
                    all_read && is_lone(&writer) && !fitted.contains(&writer.of.fingerprint());
                match is_built_in(reader) {
                    true => has_none && (by_name || is_one_group),
                    false => has_none || by_name,
                }
            }
        };
        let writer = belongs.then(|| closest.map_or(first_intersection, |it| it.stage));
        // Shaders that declare the attribute alike go the same way.
        if let Some(writer) = *decided.entry(reader.of.spelling()).or_insert(writer) {
            pairs.insert(reader.stage, writer);
            served.extend(closest.map(|it| it.of.fingerprint()));
        }
    }
    pairs.into_iter().collect()
}
