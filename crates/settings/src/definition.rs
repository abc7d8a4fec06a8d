//! The one definition of each setting. The parser, the manifest and the docs all read it.

use std::path::PathBuf;

use raylint_platform::HAS_DEBUGGER_OUTPUT;

use crate::{Entry, Settings};

/// A setting.
pub struct Definition {
    pub key: &'static str,
    pub label: &'static str,
    pub description: &'static str,
    /// In the syntax of the settings file.
    pub default: &'static str,
    pub kind: Kind,
}

/// The type of a setting, with the field of [`Settings`] that holds it.
pub enum Kind {
    Bool(fn(&mut Settings) -> &mut bool),
    Count(fn(&mut Settings) -> &mut u32),
    OutputFile(fn(&mut Settings) -> &mut Option<PathBuf>),
    /// Any number of the given flags.
    Flags(&'static [Flag]),
    Ids(fn(&mut Settings) -> &mut Vec<Entry>),
    InputFiles(fn(&mut Settings) -> &mut Vec<Entry>),
}

/// One value of a [`Kind::Flags`] setting.
pub struct Flag {
    pub key: &'static str,
    /// Other spellings, in lower case.
    pub aliases: &'static [&'static str],
    /// Label and description. A flag without them is accepted for the Khronos layer's sake only.
    pub shown: Option<(&'static str, &'static str)>,
    pub set: fn(&mut Settings),
}

const ACTIONS: &[Flag] = &[
    Flag {
        key: "VK_DBG_LAYER_ACTION_DEFAULT",
        aliases: &["default"],
        shown: Some((
            "Log Without a Callback",
            "Write to the log unless the application has a debug callback.",
        )),
        set: |s| s.debug_action.log_without_callback = true,
    },
    Flag {
        key: "VK_DBG_LAYER_ACTION_LOG_MSG",
        aliases: &["log_msg", "log"],
        shown: Some((
            "Log",
            "Write to the log, also when the application has a debug callback.",
        )),
        set: |s| s.debug_action.log = true,
    },
    Flag {
        key: "VK_DBG_LAYER_ACTION_FAIL",
        aliases: &["fail"],
        shown: Some((
            "Fail the Call",
            "Return VK_ERROR_VALIDATION_FAILED_EXT on an error or warning, without calling the driver.",
        )),
        set: |s| s.debug_action.fail = true,
    },
    Flag {
        key: "VK_DBG_LAYER_ACTION_BREAK",
        aliases: &["break"],
        shown: Some((
            "Break",
            "Stop in the debugger on an error or warning. Without a debugger the process ends.",
        )),
        set: |s| s.debug_action.stop = true,
    },
    Flag {
        key: "VK_DBG_LAYER_ACTION_CALLBACK",
        aliases: &["callback"],
        shown: Some((
            "Callbacks",
            "Call the application's debug callbacks, which happens with any other action too.",
        )),
        set: |_| {},
    },
    Flag {
        key: "VK_DBG_LAYER_ACTION_IGNORE",
        aliases: &["ignore", "none"],
        shown: None,
        set: |_| {},
    },
    Flag {
        key: "VK_DBG_LAYER_ACTION_DEBUG_OUTPUT",
        aliases: &["debug_output"],
        shown: Some((
            "Debug Output",
            "On Windows, write to the debugger's output window; there it is part of the default.",
        )),
        set: |s| s.debug_action.debug_output = true,
    },
];

const SEVERITIES: &[Flag] = &[
    Flag {
        key: "error",
        aliases: &["errors"],
        shown: Some(("Error", "The call breaks the specification.")),
        set: |s| s.report_flags.error = true,
    },
    Flag {
        key: "warn",
        aliases: &["warning", "warnings"],
        shown: Some(("Warning", "Very likely a bug.")),
        set: |s| s.report_flags.warn = true,
    },
    Flag {
        key: "info",
        aliases: &[],
        shown: Some(("Info", "What was skipped, and why.")),
        set: |s| s.report_flags.info = true,
    },
    Flag {
        key: "perf",
        aliases: &[],
        shown: None,
        set: |_| {},
    },
    Flag {
        key: "verbose",
        aliases: &["debug"],
        shown: None,
        set: |_| {},
    },
];

/// Every setting, in the order in which they are shown.
pub const DEFINITIONS: &[Definition] = &[
    Definition {
        key: "debug_action",
        label: "Debug Action",
        description: "What happens on a finding.",
        default: match HAS_DEBUGGER_OUTPUT {
            true => "VK_DBG_LAYER_ACTION_DEFAULT,VK_DBG_LAYER_ACTION_DEBUG_OUTPUT",
            false => "VK_DBG_LAYER_ACTION_DEFAULT",
        },
        kind: Kind::Flags(ACTIONS),
    },
    Definition {
        key: "log_filename",
        label: "Log File",
        description: "Where the log goes: stdout, stderr or a file.",
        default: "stdout",
        kind: Kind::OutputFile(|s| &mut s.log_filename),
    },
    Definition {
        key: "report_flags",
        label: "Message Severity",
        description: "The severities that the actions and the report file apply to. Callbacks choose their own.",
        default: "error,warn",
        kind: Kind::Flags(SEVERITIES),
    },
    Definition {
        key: "message_id_filter",
        label: "Muted Ids",
        description: "Findings to drop everywhere: full ids, their five digits, or their hashes in hex or decimal. ID@WHERE drops those of one shader file, entry point or object name.",
        default: "",
        kind: Kind::Ids(|s| &mut s.message_id_filter),
    },
    Definition {
        key: "enable_message_limit",
        label: "Limit Duplicates",
        description: "Whether duplicate_message_limit applies.",
        default: "true",
        kind: Kind::Bool(|s| &mut s.enable_message_limit),
    },
    Definition {
        key: "duplicate_message_limit",
        label: "Most Duplicates",
        description: "How often one id reaches the log and the callbacks. 0 is unlimited.",
        default: "10",
        kind: Kind::Count(|s| &mut s.duplicate_message_limit),
    },
    Definition {
        key: "message_format_json",
        label: "JSON Messages",
        description: "Give the log and the callbacks each message as a JSON object.",
        default: "false",
        kind: Kind::Bool(|s| &mut s.message_format_json),
    },
    Definition {
        key: "check_shaders",
        label: "Check Shaders",
        description: "Read SPIR-V. Without it, only the rules on the API structures run.",
        default: "true",
        kind: Kind::Bool(|s| &mut s.check_shaders),
    },
    Definition {
        key: "spirv_val",
        label: "Run spirv-val",
        description: "Validate each ray tracing module in full with SPIRV-Tools.",
        default: "true",
        kind: Kind::Bool(|s| &mut s.spirv_val),
    },
    Definition {
        key: "check_shaders_caching",
        label: "Remember Valid Shaders",
        description: "Remember in the user's cache folder which modules passed spirv-val.",
        default: "true",
        kind: Kind::Bool(|s| &mut s.check_shaders_caching),
    },
    Definition {
        key: "check_traces",
        label: "Check Traces",
        description: "Check trace commands and their binding tables. Without it, no command buffer, queue, buffer or memory command is hooked.",
        default: "true",
        kind: Kind::Bool(|s| &mut s.check_traces),
    },
    Definition {
        key: "print_tables",
        label: "Print Binding Tables",
        description: "Write each distinct binding table to the log once, decoded.",
        default: "false",
        kind: Kind::Bool(|s| &mut s.print_tables),
    },
    Definition {
        key: "report_file",
        label: "Report File",
        description: "Also write findings to this file, as JSON Lines, or as SARIF if its name ends in .sarif.",
        default: "",
        kind: Kind::OutputFile(|s| &mut s.report_file),
    },
    Definition {
        key: "profiles",
        label: "Other Devices",
        description: "Devices to check against as well: Vulkan Profiles JSON files, or the word minimum.",
        default: "",
        kind: Kind::InputFiles(|s| &mut s.profiles),
    },
];

/// A choice of values that vkconfig offers under one name. Other settings keep their defaults.
pub struct Preset {
    pub label: &'static str,
    pub description: &'static str,
    pub values: &'static [(&'static str, &'static str)],
}

pub const PRESETS: &[Preset] = &[
    Preset {
        label: "Standard",
        description: "All checks, with findings logged.",
        values: &[],
    },
    Preset {
        label: "Beside the Khronos Layer",
        description: "Leaves spirv-val to the Khronos layer, which runs it too.",
        values: &[("spirv_val", "false")],
    },
    Preset {
        label: "Strict",
        description: "Logs every finding and fails the call that caused it.",
        values: &[
            (
                "debug_action",
                match HAS_DEBUGGER_OUTPUT {
                    true => {
                        "VK_DBG_LAYER_ACTION_LOG_MSG,VK_DBG_LAYER_ACTION_FAIL,VK_DBG_LAYER_ACTION_DEBUG_OUTPUT"
                    }
                    false => "VK_DBG_LAYER_ACTION_LOG_MSG,VK_DBG_LAYER_ACTION_FAIL",
                },
            ),
            ("enable_message_limit", "false"),
        ],
    },
    Preset {
        label: "Portability",
        description: "Also warns of what exceeds the limits that every device guarantees.",
        values: &[("profiles", "minimum")],
    },
];
