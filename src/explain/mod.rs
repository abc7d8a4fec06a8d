//! `raylint explain`: what one rule means, and how to fix a finding of it.

mod valid_usage;

use anyhow::{Result, bail};
use raylint_report::{Filter, Plain, Rule, Status as RuleStatus};
use raylint_settings::text::{is_typo_of, nearest};
use raylint_settings::{Entry, Origin};

use self::valid_usage::ValidUsage;
use crate::Status;

const EXAMPLES: &str = "\
Examples:
  raylint explain 07988
  raylint explain VUID-VkRayTracingPipelineCreateInfoKHR-layout-07988
  raylint explain RAYLINT-recursion-depth

The specification's own sentence is quoted if vulkan/registry/validusage.json is in
$VULKAN_SDK/share or in a data folder such as /usr/share.";

const WIDTH: usize = 100;
const LABEL_WIDTH: usize = 9;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A full id, its five digits, or its messageIdNumber
    #[arg(allow_negative_numbers = true)]
    id: String,
}

pub fn main(args: Args) -> Result<Status> {
    let id = bare_id(&args.id);
    let rules = rules_named(id);
    if rules.is_empty() {
        bail!(why_unknown(id));
    }
    let quotable = rules.iter().any(|rule| rule.id.starts_with("VUID-"));
    let usage = quotable.then(ValidUsage::installed).flatten();
    // The KHR and the NV form of a rule are explained together.
    let twins = rules.chunk_by(|one, other| {
        (one.summary, one.fix, one.reason) == (other.summary, other.fix, other.reason)
    });
    for (index, twins) in twins.enumerate() {
        if index > 0 {
            outln!();
        }
        explain(twins, usage.as_ref());
    }
    Ok(Status::Clean)
}

/// People paste an id with what stands around it in a message, as in `error[ID]:`.
fn bare_id(text: &str) -> &str {
    let inside = text
        .split_once('[')
        .map_or(text, |(_, rest)| rest.split(']').next().unwrap_or(rest));
    inside
        .trim_matches(|character: char| character.is_whitespace() || "\"'`:,.".contains(character))
}

/// Whatever `message_id_filter` takes names the same rules here, a retired id's successor included.
fn rules_named(id: &str) -> Vec<&'static Rule> {
    let entries = ["", "VUID-", "RAYLINT-"].map(|prefix| Entry {
        text: format!("{prefix}{id}"),
        origin: Origin::Application,
    });
    let filter = Filter::new(&entries, &mut Vec::new());
    let mut rules: Vec<_> = Rule::all()
        .iter()
        .filter(|rule| filter.names(rule))
        .collect();
    rules.sort_by_key(|rule| rule.status != RuleStatus::Retired);
    rules
}

fn why_unknown(id: &str) -> String {
    if id.contains("StandaloneSpirv") {
        return format!(
            "{id} is a rule that spirv-val checks and names; see `raylint explain 08737`"
        );
    }
    if let Some(vuid) = ValidUsage::installed().and_then(|usage| usage.full_id(id)) {
        return format!(
            "{vuid} is a rule of Vulkan, but not one that raylint answers for; the Khronos validation layer may check it"
        );
    }
    let ids = Rule::all().iter().map(|rule| rule.id);
    match nearest(id, ids).filter(|meant| is_typo_of(id, meant)) {
        Some(meant) => format!("no rule has the id \"{id}\"; did you mean {meant}?"),
        None => format!("no rule has the id \"{id}\"; `raylint rules` lists them all"),
    }
}

fn explain(twins: &[&Rule], usage: Option<&ValidUsage>) {
    for rule in twins {
        outln!("{}", rule.id);
    }
    let rule = twins[0];
    field("meaning", rule.summary);
    match rule.status {
        RuleStatus::Checked => field(
            "status",
            &format!(
                "checked, at level {}. {}",
                rule.severity.name(),
                rule.reason
            ),
        ),
        other => field("status", &format!("{}. {}", other.name(), rule.reason)),
    }
    if let Some(successor) = rule.successor() {
        field("now", successor.id);
    }
    field("fix", rule.fix);
    if let Some(example) = &rule.example {
        lines("wrong", example.wrong.lines());
        lines("right", example.right.lines());
    }
    if let Some(usage) = usage
        && let Some(text) = usage.text_of(rule.id)
    {
        field("spec", &format!("\"{text}\" (Vulkan {})", usage.version()));
    }
    field("link", &rule.link().unwrap_or_default());
}

/// Wraps the text at spaces. An empty one is left out.
fn field(label: &str, text: &str) {
    let mut wrapped: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match wrapped.last_mut() {
            Some(line) if 2 + LABEL_WIDTH + line.len() + word.len() < WIDTH => {
                line.extend([" ", word])
            }
            _ => wrapped.push(word.to_owned()),
        }
    }
    lines(label, wrapped.iter().map(String::as_str));
}

fn lines<'a>(mut label: &str, lines: impl Iterator<Item = &'a str>) {
    for line in lines {
        outln!(
            "  {:LABEL_WIDTH$}{}",
            std::mem::take(&mut label),
            Plain(line)
        );
    }
}
