//! A trace's arguments. The regular rules are the `check` entries of `trace-arguments.json`.

use std::sync::LazyLock;

use ash::vk::BufferUsageFlags as Usage;
use raylint_report::{ObjectKind, Rule, rule};

use super::RegionKind::{self, Callable, Hit, Miss, RayGeneration};
use super::{Arguments, Backing, Buffer, Region, RegionArgument, TraceCommand};
use crate::Findings;
use crate::model::{Device, Pipeline, PipelineFlags};
use crate::registry::{Feature, Limit, join};

static ARGUMENT_RULES: &[ArgumentRule] = include!(concat!(env!("OUT_DIR"), "/argument_rules.rs"));

/// Of two rules that one argument breaks, the earlier row wins.
#[derive(Clone, Copy)]
struct ArgumentRule {
    rule: &'static Rule,
    argument: Argument,
    demand: Demand,
}

#[derive(Clone, Copy, PartialEq)]
enum Argument {
    Pointer(RegionKind),
    Buffer(RegionKind),
    Address(RegionKind),
    Stride(RegionKind),
    Axis(usize),
}

#[derive(Clone, Copy)]
enum Demand {
    /// Their product.
    AtMost(&'static [Limit]),
    MultipleOf(Limit),
    Pointer,
    LiveHandle,
    LiveAddress,
    Memory,
    TableUsage,
    OffsetInBuffer,
}

const AXES: [&str; 3] = ["width", "height", "depth"];

/// The rules that a command has, each under that command's id.
fn rules_of(command: TraceCommand) -> &'static [ArgumentRule] {
    static RULES: LazyLock<[Vec<ArgumentRule>; 4]> = LazyLock::new(|| {
        use TraceCommand::*;
        [Direct, Indirect, Indirect2, Nv].map(|command| {
            let own = |row: &ArgumentRule| {
                let rule = command.id_of(row.rule)?;
                Some(ArgumentRule { rule, ..*row })
            };
            ARGUMENT_RULES.iter().filter_map(own).collect()
        })
    });
    &RULES[command as usize]
}

impl Argument {
    fn region(self) -> Option<RegionKind> {
        match self {
            Self::Pointer(kind) | Self::Buffer(kind) | Self::Address(kind) | Self::Stride(kind) => {
                Some(kind)
            }
            Self::Axis(_) => None,
        }
    }

    fn name(self, command: TraceCommand) -> String {
        match self {
            Self::Pointer(kind) => command.region(kind),
            Self::Buffer(kind) if command == TraceCommand::Nv => command.region(kind),
            Self::Buffer(kind) | Self::Address(kind) => command.member(kind, "Address"),
            Self::Stride(kind) => command.member(kind, "Stride"),
            Self::Axis(axis) => AXES[axis].to_owned(),
        }
    }
}

/// An empty region is never read, so its address may be anything.
fn is_used(kind: RegionKind, region: &Region) -> bool {
    region.size > 0 || kind == RayGeneration
}

fn lacks(buffer: &Buffer, usage: Usage) -> bool {
    buffer.usage & u64::from(usage.as_raw()) == 0
}

fn found_usage(buffer: &Buffer) -> String {
    format!("a buffer whose usage is {:#x}", buffer.usage)
}

fn extent_of(buffer: &Buffer) -> String {
    format!("a buffer of {} bytes at {:#x}", buffer.size, buffer.address)
}

/// Whether so many bytes at this address reach past the end of the buffer.
fn overruns(buffer: &Buffer, address: u64, size: u64) -> bool {
    u128::from(address) + u128::from(size) > u128::from(buffer.address) + u128::from(buffer.size)
}

impl ArgumentRule {
    /// What was found and what is allowed, if the rule is broken.
    fn breach(&self, device: &Device, arguments: &Arguments) -> Option<(String, String)> {
        let kind = match self.argument {
            Argument::Axis(axis) => return self.number(device, arguments.extent?[axis].into()),
            Argument::Pointer(kind) => {
                let is_null = arguments.regions[kind as usize] == RegionArgument::NullPointer;
                return is_null.then(|| ("NULL".into(), "a pointer to a region".into()));
            }
            Argument::Buffer(kind) | Argument::Address(kind) | Argument::Stride(kind) => kind,
        };
        let region = arguments.region(kind)?;
        let (address, is_first) = (region.address, kind == RayGeneration);
        let (found, allowed) = match (self.demand, &region.backing) {
            (Demand::AtMost(_) | Demand::MultipleOf(_), _) => {
                let is_stride = matches!(self.argument, Argument::Stride(_));
                return self.number(device, if is_stride { region.stride } else { address });
            }
            (Demand::LiveHandle, Backing::Null) if is_first => {
                ("VK_NULL_HANDLE".into(), "a live buffer")
            }
            (Demand::LiveHandle, Backing::Missing) => {
                ("a handle that no live buffer has".into(), "a live buffer")
            }
            (Demand::Memory, Backing::Buffer(buffer)) if !buffer.has_memory => {
                ("a buffer without memory".into(), "a bound or sparse buffer")
            }
            (Demand::OffsetInBuffer, Backing::Buffer(buffer)) if address >= buffer.size => {
                let allowed = format!("less than {}, the size of the buffer", buffer.size);
                return Some((address.to_string(), allowed));
            }
            _ if !is_used(kind, region) => return None,
            (Demand::LiveAddress, Backing::Null) if is_first => return None,
            (Demand::LiveAddress, Backing::Null | Backing::Missing) => {
                (format!("{address:#x}"), "an address in a live buffer")
            }
            (Demand::TableUsage, Backing::Null) if is_first => {
                ("0".into(), "the address of the ray generation record")
            }
            (Demand::TableUsage, Backing::Buffer(buffer))
                if lacks(buffer, Usage::SHADER_BINDING_TABLE_KHR) =>
            {
                let allowed = "one with VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR";
                (found_usage(buffer), allowed)
            }
            _ => return None,
        };
        Some((found, allowed.into()))
    }

    fn number(&self, device: &Device, value: u64) -> Option<(String, String)> {
        let allowed = match self.demand {
            Demand::AtMost(limits) => {
                let times = |most: u64, limit| Some(most.saturating_mul(device.limit(limit)?));
                let most = limits.iter().copied().try_fold(1, times)?;
                (value > most).then(|| format!("at most {most} ({})", join(limits, " × ")))?
            }
            Demand::MultipleOf(limit) => {
                let step = device.limit(limit)?;
                let rest = value.checked_rem(step).filter(|rest| *rest > 0)?;
                format!("a multiple of {step} ({limit}); it is {rest} past one")
            }
            _ => return None,
        };
        Some(match self.argument {
            Argument::Address(_) => (format!("{value:#x}"), allowed),
            _ => (value.to_string(), allowed),
        })
    }
}

/// Whether the arguments say where the region's records are, with no finding against that.
pub(super) fn is_sound(device: &Device, arguments: &Arguments, kind: RegionKind) -> bool {
    let is_placed = |region: &Region| match region.backing {
        Backing::Unknown | Backing::Buffer(_) => true,
        Backing::OfAnotherDevice => false,
        Backing::Null | Backing::Missing => !is_used(kind, region),
    };
    let mut rules = rules_of(arguments.command).iter();
    arguments.region(kind).is_some_and(is_placed)
        && !rules.any(|row| {
            row.argument.region() == Some(kind) && row.breach(device, arguments).is_some()
        })
}

/// What can be said when a trace is recorded. The pipeline is the bound one, if it is known.
pub fn check_recording(
    device: &Device,
    arguments: &Arguments,
    pipeline: Option<&Pipeline>,
    has_stack_size: bool,
    findings: &mut Findings,
) {
    let command = arguments.command;
    check_values(device, arguments, findings);
    if let Some((address, backing)) = &arguments.indirect {
        check_indirect_address(command, *address, backing, findings);
        check_indirect_features(device, command, pipeline, findings);
    }
    if !has_stack_size
        && pipeline.is_some_and(|pipeline| pipeline.has_dynamic_stack_size)
        && let Some(finding) = command.raise(
            rule!("VUID-vkCmdTraceRaysKHR-None-09458"),
            "commandBuffer",
            findings,
        )
    {
        finding.found("a pipeline with VK_DYNAMIC_STATE_RAY_TRACING_PIPELINE_STACK_SIZE_KHR");
    }
}

/// The arguments that [`Arguments::with_indirect`] has added.
pub fn check_indirect(device: &Device, arguments: &Arguments, findings: &mut Findings) {
    let mut added = *arguments;
    if arguments.command != TraceCommand::Indirect2 {
        added.regions = Default::default();
    }
    check_values(device, &added, findings);
}

fn check_values(device: &Device, arguments: &Arguments, findings: &mut Findings) {
    let (command, mut blamed) = (arguments.command, Vec::new());
    for row in rules_of(command) {
        if !blamed.contains(&row.argument)
            && let Some((found, allowed)) = row.breach(device, arguments)
        {
            blamed.push(row.argument);
            let finding = findings.raise(row.rule, row.argument.name(command));
            finding.found(found).allowed(allowed);
            let region = (row.argument.region()).and_then(|kind| arguments.region(kind));
            if let Some(buffer) = region.and_then(|region| region.backing.buffer()) {
                finding.object(ObjectKind::Buffer, buffer.handle);
            }
        }
    }
    for kind in RegionKind::ALL {
        if let Some(region) = arguments.region(kind) {
            let has_sound_stride = !blamed.contains(&Argument::Stride(kind));
            check_region(command, kind, region, has_sound_stride, findings);
        }
    }
    if let Some(first) = arguments.region(RayGeneration)
        && first.size != first.stride
        && let Some(rule) = command.id_of(rule!("VUID-vkCmdTraceRaysKHR-size-04023"))
    {
        findings
            .raise(rule, command.member(RayGeneration, "Size"))
            .found(first.size)
            .allowed(format_args!("{}, the stride", first.stride));
    }
    if !blamed.iter().any(|it| matches!(it, Argument::Axis(_))) {
        check_invocations(device, arguments, findings);
    }
}

fn check_region(
    command: TraceCommand,
    kind: RegionKind,
    region: &Region,
    has_sound_stride: bool,
    findings: &mut Findings,
) {
    let Region { address, size, .. } = *region;
    let dead = rule!("VUID-VkStridedDeviceAddressRegionKHR-deviceAddress-parameter");
    let too_long = rule!("VUID-VkStridedDeviceAddressRegionKHR-size-04631");
    let foreign = rule!("VUID-vkCmdTraceRaysNV-commonparent");
    let (rule, found) = match &region.backing {
        // Regions mostly share a buffer, so the first one speaks for all.
        Backing::OfAnotherDevice if !findings.has_raised(foreign) => {
            (foreign, "a buffer of another device".to_owned())
        }
        Backing::Missing if is_used(kind, region) && !findings.has_raised(dead) => {
            (dead, format!("{address:#x}"))
        }
        Backing::Null if size > 0 && kind != RayGeneration => {
            (too_long, format!("{size} bytes at a null address"))
        }
        Backing::Buffer(buffer) if size > 0 && overruns(buffer, address, size) => {
            let found = format!("{size} bytes at {address:#x}, in {}", extent_of(buffer));
            (too_long, found)
        }
        Backing::Buffer(buffer) if size > 0 && has_sound_stride && region.stride > buffer.size => (
            rule!("VUID-VkStridedDeviceAddressRegionKHR-size-04632"),
            format!("a stride of {}, in {}", region.stride, extent_of(buffer)),
        ),
        _ => return,
    };
    if let Some(finding) = command.raise(rule, command.region(kind), findings) {
        let buffer = region.backing.buffer().map_or(0, |buffer| buffer.handle);
        finding.found(found).object(ObjectKind::Buffer, buffer);
    }
}

fn check_invocations(device: &Device, arguments: &Arguments, findings: &mut Findings) {
    let limit = Limit::maxRayDispatchInvocationCount;
    let (Some(extent), Some(most)) = (arguments.extent, device.limit(limit)) else {
        return;
    };
    let count: u128 = extent.into_iter().map(u128::from).product();
    let rule = rule!("VUID-vkCmdTraceRaysKHR-width-03641");
    if count > most.into()
        && let Some(finding) = (arguments.command).raise(rule, AXES.join(" × "), findings)
    {
        finding
            .found(format_args!("{} = {count}", join(extent, " × ")))
            .allowed(format_args!("at most {most} ({limit})"));
    }
}

fn check_indirect_address(
    command: TraceCommand,
    address: u64,
    backing: &Backing,
    findings: &mut Findings,
) {
    let mut raise = |rule, found: String| {
        if let Some(finding) = command.raise(rule, "indirectDeviceAddress", findings) {
            let buffer = backing.buffer().map_or(0, |buffer| buffer.handle);
            finding.found(found).object(ObjectKind::Buffer, buffer);
        }
    };
    if matches!(backing, Backing::Null | Backing::Missing) {
        let rule = rule!("VUID-vkCmdTraceRaysIndirectKHR-indirectDeviceAddress-parameter");
        return raise(rule, format!("{address:#x}"));
    }
    if !address.is_multiple_of(4) {
        let rule = rule!("VUID-vkCmdTraceRaysIndirectKHR-indirectDeviceAddress-03634");
        raise(rule, format!("{address:#x}"));
    }
    let Some(buffer) = backing.buffer() else {
        return;
    };
    if lacks(buffer, Usage::INDIRECT_BUFFER) {
        let rule = rule!("VUID-vkCmdTraceRaysIndirectKHR-indirectDeviceAddress-03633");
        raise(rule, found_usage(buffer));
    }
    let size = command.indirect_size() as u64;
    if overruns(buffer, address, size) {
        raise(
            rule!("VUID-vkCmdTraceRaysIndirectKHR-indirectDeviceAddress-03636"),
            format!("{size} bytes at {address:#x}, in {}", extent_of(buffer)),
        );
    }
}

fn check_indirect_features(
    device: &Device,
    command: TraceCommand,
    pipeline: Option<&Pipeline>,
    findings: &mut Findings,
) {
    let mut require = |feature: Feature, rule| {
        if !device.has(feature)
            && let Some(finding) = command.raise(rule, "commandBuffer", findings)
        {
            finding.found(format_args!("{feature} is not enabled"));
        }
    };
    require(
        match command {
            TraceCommand::Indirect2 => Feature::rayTracingPipelineTraceRaysIndirect2,
            _ => Feature::rayTracingPipelineTraceRaysIndirect,
        },
        rule!("VUID-vkCmdTraceRaysIndirectKHR-rayTracingPipelineTraceRaysIndirect-03637"),
    );
    if pipeline.is_some_and(|it| it.flags.has(PipelineFlags::RAY_TRACING_ALLOW_MOTION)) {
        require(
            Feature::rayTracingMotionBlurPipelineTraceRaysIndirect,
            rule!(
                "VUID-vkCmdTraceRaysIndirectKHR-rayTracingMotionBlurPipelineTraceRaysIndirect-04951"
            ),
        );
    }
}
