//! Payloads and hit attributes against the room that the library interface and the device give.

use raylint_report::{Finding, Rule, rule};
use raylint_spirv::{Channel, Data, ExecutionModel, Shader};

use super::Scope;
use super::describe::Declared;
use super::members::Member;
use crate::Findings;
use crate::model::Dialect;
use crate::registry::Limit;

/// Every payload that the shader declares, incoming or outgoing.
pub fn payloads(shader: &Shader) -> impl Iterator<Item = &Data> {
    let rays = &shader.rays;
    let incoming = rays
        .incoming
        .iter()
        .filter(|_| shader.entry_point.model != ExecutionModel::CALLABLE);
    let outgoing = rays
        .outgoing
        .iter()
        .filter(|each| each.channel == Channel::Payload)
        .map(|each| &each.data);
    incoming
        .chain(rays.traces.iter().map(|trace| &trace.payload))
        .chain(outgoing)
        .chain(&rays.idle_payloads)
}

/// Every hit attribute that the shader declares.
pub fn attributes(shader: &Shader) -> impl Iterator<Item = &Data> {
    shader
        .rays
        .attributes
        .iter()
        .chain(&shader.rays.hit_object_attributes)
        .chain(&shader.rays.idle_attributes)
}

/// 0 if the type is not known.
pub fn size(data: &Data) -> u64 {
    data.of.as_ref().map_or(0, |of| of.size())
}

/// Libraries must have the same interface, so each pipeline answers for its own stages.
pub fn check(scope: &Scope, findings: &mut Findings) {
    let interface = scope.pipeline.interface;
    let stated = scope.at.field("pLibraryInterface");
    if let Some(interface) = interface
        && let Some(finding) = largest(
            scope,
            payloads,
            interface.max_payload_size.into(),
            rule!("RAYLINT-payload-size"),
            findings,
        )
    {
        let setting = scope.setting(&stated.field("maxPipelineRayPayloadSize"), "--payload-size");
        finding.allowed(format_args!(
            "{} bytes, by {setting}",
            interface.max_payload_size
        ));
    }

    let of_interface = interface.map(|interface| u64::from(interface.max_hit_attribute_size));
    let of_device = scope
        .checker
        .device
        .limit(Limit::maxRayHitAttributeSize)
        .filter(|_| findings.dialect() == Dialect::Khr);
    if let Some(room) = of_interface.into_iter().chain(of_device).min()
        && let Some(finding) = largest(
            scope,
            attributes,
            room,
            rule!("RAYLINT-hit-attribute-size"),
            findings,
        )
    {
        if of_interface == Some(room) {
            let setting = scope.setting(
                &stated.field("maxPipelineRayHitAttributeSize"),
                "--attribute-size",
            );
            finding.allowed(format_args!("{room} bytes, by {setting}"));
        }
        if let Some(limit) = of_device {
            finding.allowed(format_args!(
                "{limit} bytes, by the device's maxRayHitAttributeSize"
            ));
        }
    }
}

/// One finding for the largest, since room for it is room for all.
#[inline]
fn largest<'a, 'f, I: Iterator<Item = &'a Data>>(
    scope: &Scope<'a>,
    variables: impl Fn(&'a Shader) -> I,
    room: u64,
    rule: &'static Rule,
    findings: &'f mut Findings,
) -> Option<&'f mut Finding> {
    let all = scope
        .own_stages()
        .flat_map(|member: Member<'a>| variables(member.shader).map(move |data| (member, data)));
    let (member, data) = all
        .filter(|(_, data)| size(data) > room)
        .min_by_key(|(_, data)| std::cmp::Reverse(size(data)))?;
    let finding = findings.raise(rule, "");
    scope.blame(finding, &member, &data.line);
    Some(finding.found(Declared(data)))
}
