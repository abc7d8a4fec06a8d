//! One broken rule, as data.

use std::borrow::Cow;
use std::fmt::Display;

use crate::{Rule, Severity};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub rule: &'static Rule,
    pub severity: Severity,
    /// The Vulkan command, without brackets. Empty outside a Vulkan call.
    pub command: &'static str,
    /// Such as `pCreateInfos[0].pGroups[3].anyHitShader`.
    pub path: String,
    /// What stands at the path, such as `miss shader "sky" (sky.rmiss:7)`. May be empty.
    pub subject: String,
    /// The headline: the row's summary, unless the rule has something more precise to say.
    pub message: Cow<'static, str>,
    pub notes: Vec<Note>,
    pub fix: Cow<'static, str>,
    pub objects: Vec<Object>,
    /// The first one is where the fault is.
    pub sources: Vec<Source>,
    /// The vaguer rules whose findings this one takes the place of. A filter on those mutes it.
    pub stands_for: Vec<&'static Rule>,
}

/// A labelled line, such as the value found or the value allowed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub label: Cow<'static, str>,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    pub kind: ObjectKind,
    pub handle: u64,
    /// The application's debug name.
    pub name: Option<String>,
}

/// The Vulkan objects that findings speak of. The values are those of `VkObjectType`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(i32)]
pub enum ObjectKind {
    Device = 3,
    Queue = 4,
    CommandBuffer = 6,
    Buffer = 9,
    ShaderModule = 15,
    PipelineCache = 16,
    PipelineLayout = 17,
    Pipeline = 19,
    DescriptorSetLayout = 20,
    AccelerationStructure = 1_000_150_000,
    ValidationCache = 1_000_160_000,
    AccelerationStructureNv = 1_000_165_000,
    DeferredOperation = 1_000_268_000,
    PipelineBinary = 1_000_483_000,
}

impl ObjectKind {
    pub fn from_object_type(object_type: i32) -> Option<Self> {
        let all = [
            Self::Device,
            Self::Queue,
            Self::CommandBuffer,
            Self::Buffer,
            Self::AccelerationStructure,
            Self::AccelerationStructureNv,
            Self::ShaderModule,
            Self::PipelineCache,
            Self::PipelineLayout,
            Self::Pipeline,
            Self::DescriptorSetLayout,
            Self::ValidationCache,
            Self::DeferredOperation,
            Self::PipelineBinary,
        ];
        all.into_iter().find(|kind| *kind as i32 == object_type)
    }

    pub fn type_name(self) -> &'static str {
        match self {
            Self::Device => "VkDevice",
            Self::Queue => "VkQueue",
            Self::CommandBuffer => "VkCommandBuffer",
            Self::Buffer => "VkBuffer",
            Self::AccelerationStructure => "VkAccelerationStructureKHR",
            Self::AccelerationStructureNv => "VkAccelerationStructureNV",
            Self::ShaderModule => "VkShaderModule",
            Self::PipelineCache => "VkPipelineCache",
            Self::PipelineLayout => "VkPipelineLayout",
            Self::Pipeline => "VkPipeline",
            Self::DescriptorSetLayout => "VkDescriptorSetLayout",
            Self::ValidationCache => "VkValidationCacheEXT",
            Self::DeferredOperation => "VkDeferredOperationKHR",
            Self::PipelineBinary => "VkPipelineBinaryKHR",
        }
    }
}

/// A place in a shader's source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub file: String,
    /// From 1; 0 if only the file is known.
    pub line: u32,
}

impl Finding {
    #[cold]
    pub fn new(rule: &'static Rule, command: &'static str, path: impl Display) -> Self {
        Self {
            rule,
            severity: rule.severity,
            command,
            path: path.to_string(),
            subject: String::new(),
            message: rule.summary.into(),
            notes: Vec::new(),
            fix: rule.fix.into(),
            objects: Vec::new(),
            sources: Vec::new(),
            stands_for: Vec::new(),
        }
    }

    pub fn found(&mut self, value: impl Display) -> &mut Self {
        self.note("found", value)
    }

    pub fn allowed(&mut self, value: impl Display) -> &mut Self {
        self.note("allowed", value)
    }

    pub fn note(&mut self, label: impl Into<Cow<'static, str>>, text: impl Display) -> &mut Self {
        self.notes.push(Note {
            label: label.into(),
            text: text.to_string(),
        });
        self
    }

    pub fn level(&mut self, severity: Severity) -> &mut Self {
        self.severity = severity;
        self
    }

    pub fn about(&mut self, subject: impl Display) -> &mut Self {
        self.subject = subject.to_string();
        self
    }

    pub fn saying(&mut self, message: impl Into<Cow<'static, str>>) -> &mut Self {
        self.message = message.into();
        self
    }

    pub fn fixed_by(&mut self, fix: impl Into<Cow<'static, str>>) -> &mut Self {
        self.fix = fix.into();
        self
    }

    /// Null handles and repeats are left out. The layer fills in the name.
    pub fn object(&mut self, kind: ObjectKind, handle: u64) -> &mut Self {
        let object = Object {
            kind,
            handle,
            name: None,
        };
        if handle != 0 && !self.objects.contains(&object) {
            self.objects.push(object);
        }
        self
    }

    pub fn source(&mut self, file: impl Into<String>, line: u32) -> &mut Self {
        self.sources.push(Source {
            file: file.into(),
            line,
        });
        self
    }
}
