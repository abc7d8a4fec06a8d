//! The tables after the findings: who sends and receives what, and what the pipeline needs.

use std::collections::HashMap;

use raylint_core::creation::linking;
use raylint_spirv::{Channel, Data, DataType, ExecutionModel as Model, Shader, Trace};

use super::Stage;
use super::groups::Grouping;
use crate::output::table;

pub fn tables(stages: &[Stage], grouping: &Grouping) -> String {
    let guess = |&(reader, writer): &(usize, usize)| {
        vec![
            stages[reader].label(),
            "with".into(),
            stages[writer].label(),
        ]
    };
    let bytes = |size: Option<u64>| format!("{} bytes", size.unwrap_or(0));
    let shaders = || stages.iter().map(|stage| &*stage.shader);
    let needs = [
        (
            "payload size",
            bytes(
                shaders()
                    .flat_map(linking::payloads)
                    .map(linking::size)
                    .max(),
            ),
        ),
        (
            "hit attribute size",
            bytes(
                shaders()
                    .flat_map(linking::attributes)
                    .map(linking::size)
                    .max(),
            ),
        ),
        ("recursion depth", depth(&shaders().collect::<Vec<_>>())),
    ];
    let sections = [
        ("Payloads", traffic(stages, Channel::Payload)),
        ("Callable data", traffic(stages, Channel::Callable)),
        (
            "Hit groups, as guessed from the attributes (--hit-group sets them)",
            table(&grouping.guesses.iter().map(guess).collect::<Vec<_>>()),
        ),
        (
            "The pipeline needs at least",
            table(&needs.map(|(what, least)| vec![what.to_owned(), least])),
        ),
    ];
    let sections = sections.iter().filter(|(_, rows)| !rows.is_empty());
    sections
        .map(|(heading, rows)| format!("{heading}\n{rows}\n"))
        .collect()
}

/// One entry for each distinct type, in the order of first sending.
fn traffic(stages: &[Stage], channel: Channel) -> String {
    let sent = stages.iter().flat_map(|stage| {
        linking::sent(&stage.shader).map(move |(channel, _, of)| (0, stage, channel, of))
    });
    let received = stages.iter().filter_map(|stage| {
        linking::received(&stage.shader).map(|(channel, of)| (1, stage, channel, of))
    });
    let mut uses: Vec<_> = sent
        .chain(received)
        .filter(|each| each.2 == channel)
        .collect();
    uses.sort_by_key(|(role, stage, ..)| {
        (
            *role,
            stage.shader.entry_point.model != Model::RAY_GENERATION,
        )
    });

    let mut entries: Vec<(&DataType, [Vec<String>; 2])> = Vec::new();
    let mut indices = HashMap::new();
    for (role, stage, _, of) in uses {
        let index = *indices.entry(of.fingerprint()).or_insert(entries.len());
        if index == entries.len() {
            entries.push((of, Default::default()));
        }
        let label = format!("{} ({})", stage.label(), stage.shader.entry_point.model);
        let labels = &mut entries[index].1[role];
        if labels.last() != Some(&label) {
            labels.push(label);
        }
    }

    let mut text = String::new();
    for (of, roles) in entries {
        text += &table(&[vec![of.to_string(), format!("{} bytes", of.size())]]);
        let mut rows = Vec::new();
        for (heading, mut labels) in ["sent by", "received by"].into_iter().zip(roles) {
            if labels.is_empty() {
                labels.push("no shader".into());
            }
            let headings = std::iter::once(heading).chain(std::iter::repeat(""));
            rows.extend(
                headings
                    .zip(labels)
                    .map(|(heading, label)| vec![String::new(), heading.to_owned(), label]),
            );
        }
        text += &table(&rows);
    }
    text
}

/// The application may well set a constant otherwise than its default does.
fn depth(shaders: &[&Shader]) -> String {
    match (
        least_depth(shaders, |trace| trace.is_live),
        least_depth(shaders, |_| true),
    ) {
        (least, with_all) if least >= with_all => least.to_string(),
        (least, with_all) => format!(
            "{least}, or {with_all} with the traces that constants now switch off (see --constant)"
        ),
    }
}

/// One more than the deepest level at which a shader that traces can first be run. A shader that
/// can run itself again may need any depth, which only its author knows.
fn least_depth(shaders: &[&Shader], counts: fn(&Trace) -> bool) -> usize {
    let live = |shader: &&Shader| shader.rays.traces.iter().any(counts);
    let tracers = shaders.iter().copied().filter(live);
    let (mut level, mut rest): (Vec<_>, Vec<_>) =
        tracers.partition(|shader| shader.entry_point.model == Model::RAY_GENERATION);
    let floor = if rest.is_empty() { 0 } else { 2 };
    let mut depth = 0;
    while !level.is_empty() {
        depth += 1;
        let traces: Vec<_> = level
            .iter()
            .flat_map(|shader| &shader.rays.traces)
            .filter(|trace| counts(trace))
            .collect();
        (level, rest) = rest
            .into_iter()
            .partition(|shader| traces.iter().any(|trace| can_run(trace, shader)));
    }
    depth.max(floor)
}

fn can_run(trace: &Trace, shader: &Shader) -> bool {
    let fits = match (linking::received(shader), &trace.payload) {
        (Some((_, received)), Data { of: Some(sent), .. }) => {
            received.common_scalars(sent) == received.scalars()
        }
        _ => true,
    };
    fits && linking::can_run(trace, shader)
}
