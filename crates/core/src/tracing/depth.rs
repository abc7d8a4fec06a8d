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
    let (chain, message) = if let Some(chain) = too_deep(walk, most, true) {
        let mut shaders = FxHashSet::default();
        let is_cycle = !chain.iter().all(|site| shaders.insert(site.shader.id()));
        let message = "This shader always traces a ray that can run it again, so only the scene's shape ends the recursion.";
        (chain, is_cycle.then_some(message))
    } else if most > 1
        && walk.is_complete
        && let Some(chain) = too_deep(walk, most, false)
    {
        // Creation has already warned of such a shader at depths 0 and 1.
        let message = "This shader can only run at the pipeline's greatest recursion depth, and may trace from there.";
        (chain, Some(message))
    } else {
        return;
    };
    let rule = rule!("VUID-vkCmdTraceRaysKHR-maxPipelineRayRecursionDepth-03679");
    let Some(finding) = command.raise(rule, "the bound pipeline", findings) else {
        return;
    };
    if let Some(message) = message {
        finding.level(Severity::Warning).saying(message);
    }
    let member = command.dialect().depth_member();
    finding
        .found(format_args!("{member} {most}"))
        .note("needed", format_args!("at least {}", most + 1));
    for (depth, site) in chain.iter().enumerate() {
        if depth < SHOWN || depth + SHOWN >= chain.len() {
            let from = names::cite(finding, site.shader, site.data.line.as_ref());
            finding.note(format!("depth {depth}"), format_args!("{from} traces"));
        }
    }
    finding.sources.reverse();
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
            let variety = |chain: &Vec<Site>| {
                let shaders: FxHashSet<_> = chain.iter().map(|site| site.shader.id()).collect();
                std::cmp::Reverse(shaders.len())
            };
            return traces.map(chain_to).min_by_key(variety);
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
