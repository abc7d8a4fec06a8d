//! The recursion depth along the chains of rays that the table makes.

use raylint_report::{Severity, rule};
use rustc_hash::FxHashSet;

use super::names;
use super::rays::{Selector, Site};
use super::walk::Walk;
use crate::Findings;

/// Above the limit of any device; a greater depth is not judged.
const MOST_DEPTH: u32 = 64;
/// How many traces from each end of a chain a finding shows.
const SHOWN: usize = 3;

pub fn check(walk: &Walk, findings: &mut Findings) {
    let (command, most) = (
        walk.table.command(),
        walk.table.launch.pipeline.max_recursion_depth,
    );
    if most > MOST_DEPTH {
        return;
    }
    let certain = too_deep(walk, most, true);
    let is_certain = certain.is_some();
    // At depths 0 and 1, creation has already warned of a shader that may trace.
    let possible = || (most > 1 && walk.is_complete).then(|| too_deep(walk, most, false))?;
    let rule = rule!("VUID-vkCmdTraceRaysKHR-maxPipelineRayRecursionDepth-03679");
    let (Some(chain), Some(rule)) = (certain.or_else(possible), command.id_of(rule)) else {
        return;
    };
    let finding = findings.raise(rule, "the bound pipeline");
    let member = command.dialect().depth_member();
    finding.found(format_args!("{member} {most}"));
    if is_certain && distinct_shaders(&chain) < chain.len() {
        finding
            .level(Severity::Warning)
            .saying("This shader always traces a ray that can run it again, so only the scene's shape ends the recursion.")
            .fixed_by("Count the depth in the payload and stop at the pipeline's, or let that ray skip the closest hit shader.");
    } else {
        finding.note("needed", format_args!("at least {}", most + 1));
    }
    if !is_certain {
        finding.level(Severity::Warning).saying(
            "This shader can only run at the pipeline's greatest recursion depth, and may trace from there.",
        );
    }
    for (depth, site) in chain.iter().enumerate() {
        if depth < SHOWN || depth + SHOWN >= chain.len() {
            let from = names::cite(finding, site.shader, site.data.line.as_ref());
            finding.note(format!("depth {depth}"), format_args!("{from} traces"));
        }
    }
    finding.sources.reverse();
}

fn distinct_shaders(chain: &[Site]) -> usize {
    FxHashSet::from_iter(chain.iter().map(|site| site.shader.id())).len()
}

/// A chain of `most + 1` traces. If it must be `certain`, every shader after ray generation always
/// sends its ray; if not, the last shader can run at no lesser depth.
fn too_deep<'a>(walk: &Walk<'a>, most: u32, certain: bool) -> Option<Vec<Site<'a>>> {
    // For each shader at each depth: the trace that runs it, and that trace's place one level up.
    type Level<'a> = Vec<(usize, Option<(Site<'a>, usize)>)>;
    let first: Level = (walk.senders[0].runs.iter().map(|&node| (node, None))).collect();
    let (mut levels, mut seen) = (vec![first], FxHashSet::default());
    for depth in 0..=most {
        let is_last = depth == most;
        let counts = |site: &Site| match site.selector {
            Selector::Ray(_) if !certain || depth == 0 && !is_last => true,
            // A cull mask that is not constant may be what ends the recursion.
            Selector::Ray(ray) => site.is_certain && (is_last || ray.cull_mask.is_some()),
            _ => false,
        };
        let level = levels.last()?.iter().enumerate();
        let traces = level.flat_map(|(place, &(node, _))| {
            let sites = walk.nodes[node]
                .sites
                .iter()
                .filter(|(site, _)| counts(site));
            sites.map(move |&(site, sender)| (place, site, sender))
        });
        if is_last {
            let chain_to = |(mut place, site, _)| {
                let mut chain = vec![site];
                for level in levels.iter().rev() {
                    let (_, way_in): (_, Option<(Site, usize)>) = level[place];
                    if let Some((site, above)) = way_in {
                        chain.insert(0, site);
                        place = above;
                    }
                }
                chain
            };
            // One without a cycle says more.
            let chains = traces.map(chain_to);
            return chains.min_by_key(|chain| chain.len() - distinct_shaders(chain));
        }
        let mut senders = FxHashSet::default();
        let mut next = Level::new();
        if certain {
            seen.clear();
        }
        for (place, site, sender) in traces {
            if senders.insert(sender) {
                let nodes = walk.senders[sender]
                    .runs
                    .iter()
                    .filter(|node| seen.insert(**node));
                next.extend(nodes.map(|&node| (node, Some((site, place)))));
            }
        }
        levels.push(next);
    }
    None
}
