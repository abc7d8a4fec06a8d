//! The hit records that a ray selects. Descriptors are not tracked, so it is followed into every
//! live scene, and only what holds in all of them counts.

use raylint_spirv::Shader;
use rustc_hash::FxHashSet;

use super::{MOST_ENCOUNTERS, Outcome, Walk};
use crate::tracing::faults::{Hit, Selection};
use crate::tracing::groups::Member;
use crate::tracing::rays::{Encounter, Ray};
use crate::tracing::{RegionKind, Scene};

impl<'a> Walk<'a> {
    /// What the ray does in every scene.
    pub(super) fn hits(&mut self, sender: usize, ray: &Ray) -> Outcome<'a> {
        let mut common = Outcome::default();
        if ray.cull_mask == Some(0) {
            return common;
        }
        if ray.offset.is_none() && self.table.stride(RegionKind::Hit) > 0 {
            self.lose_track(&mut common);
            return common;
        }
        let surroundings = self.table.launch.surroundings;
        let scenes = (self.scenes.get_or_insert_with(|| surroundings.scenes())).clone();
        let Some((first, rest)) = scenes.split_first() else {
            self.lose_track(&mut common);
            return common;
        };
        common = self.hits_in(sender, ray, first);
        let mut seen = FxHashSet::from_iter([first.digest()]);
        for scene in rest.iter().filter(|scene| seen.insert(scene.digest())) {
            let other = self.hits_in(sender, ray, scene);
            let id = |(_, member): &(u32, Member)| member.shader.map(Shader::id);
            let ids = |runs: &[(u32, Member)]| runs.iter().map(id).collect::<FxHashSet<_>>();
            let theirs = ids(&other.runs);
            if theirs != ids(&common.runs) {
                self.lose_track(&mut common);
            }
            common.runs.retain(|run| theirs.contains(&id(run)));
            (common.faults.list).retain(|it| other.faults.places.contains_key(&it.mistake()));
            common.may_run_none |= other.may_run_none;
            common.meets_micromap &= other.meets_micromap;
        }
        if common.meets_micromap {
            self.micromap_scene = Some(first.handle);
        }
        common
    }

    fn hits_in(&mut self, sender: usize, ray: &Ray, scene: &Scene) -> Outcome<'a> {
        let (mut outcome, flags) = (Outcome::default(), self.table.launch.pipeline.flags);
        let has_one_record = self.table.stride(RegionKind::Hit) == 0;
        for class in &scene.classes {
            match ray.sees(class) {
                Some(true) => {}
                Some(false) => continue,
                None => {
                    self.lose_track(&mut outcome);
                    continue;
                }
            }
            let mut steps = FxHashSet::default();
            for (number, geometry) in (0..).zip(class.geometries.list()) {
                outcome.meets_micromap |= geometry.has_micromap;
                let needs = match ray.meet(flags, class, geometry) {
                    Encounter::Culled => continue,
                    Encounter::NoShader => {
                        outcome.may_run_none = true;
                        continue;
                    }
                    Encounter::Needs(needs) => needs,
                };
                let stride = ray.stride.or((number == 0 || has_one_record).then_some(0));
                let Some(step) = stride.map(|stride| number * u64::from(stride)) else {
                    self.lose_track(&mut outcome);
                    continue;
                };
                let is_new = steps.insert((step, needs));
                self.encounters += if is_new {
                    class.offsets.len() as u64
                } else {
                    1
                };
                if self.encounters > MOST_ENCOUNTERS {
                    self.is_over_limit = true;
                    self.lose_track(&mut outcome);
                    return outcome;
                }
                for &(offset, instance) in class.offsets.iter().take_while(|_| is_new) {
                    let selection = Selection {
                        region: RegionKind::Hit,
                        index: u64::from(offset) + step + u64::from(ray.offset.unwrap_or(0)),
                        needs,
                        hit: Some(Hit {
                            scene: scene.handle,
                            instance,
                            offset,
                            geometry: number,
                        }),
                    };
                    self.select(sender, selection, &mut outcome);
                }
            }
        }
        outcome
    }
}
