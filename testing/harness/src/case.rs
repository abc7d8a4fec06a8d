//! Named cases: a mistake with the id that it must raise, and its near miss.

use crate::findings::{assert_ids, full_id};
use crate::loader::Khronos;
use crate::{Dialect, Findings, Gpu, Instance, Level, Setup, stacked};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// What a case's body works with.
pub struct Test {
    /// True in the run that makes the mistake, false in the near miss.
    pub wrong: bool,
    pub dialect: Dialect,
    /// From every device that this run opens.
    pub findings: Arc<Findings>,
    has_device: AtomicBool,
}

impl Test {
    pub fn pick<T>(&self, mistake: T, near_miss: T) -> T {
        if self.wrong { mistake } else { near_miss }
    }

    pub fn gpu(&self) -> Gpu {
        self.gpu_with(|setup| setup)
    }

    pub fn gpu_with(&self, change: impl FnOnce(Setup) -> Setup) -> Gpu {
        self.has_device.store(true, Ordering::Relaxed);
        let setup = change(Setup::new(self.dialect));
        Instance::new(&setup, self.findings.clone()).device(&setup)
    }

    /// Puts this run's dialect in place of the `*` in an id.
    pub fn id(&self, pattern: &str) -> String {
        spell(pattern, self.dialect)
    }
}

fn spell(pattern: &str, dialect: Dialect) -> String {
    let suffix = match dialect {
        Dialect::Khr => "KHR",
        Dialect::Nv => "NV",
    };
    full_id(&pattern.replace('*', suffix))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    Linux,
    Windows,
}

impl System {
    pub const CURRENT: Self = if cfg!(windows) {
        Self::Windows
    } else {
        Self::Linux
    };
}

pub struct Case {
    /// Each dialect that it runs in, with the id that it raises there. A scenario has no id.
    pub(crate) variants: Vec<(Dialect, Option<String>)>,
    pub(crate) label: String,
    pub(crate) environment: Vec<(String, String)>,
    pub(crate) system: Option<System>,
    pub(crate) not_stacked: Option<&'static str>,
    pub(crate) is_alone: bool,
    level: Level,
    also: Vec<(Option<Dialect>, String)>,
    mentions: Vec<String>,
    body: Box<dyn Fn(&Test) + Send + Sync>,
}

/// The body runs twice: with `wrong` it must raise exactly this error, once, and without it no
/// error or warning. `VUID-` may be left out. A `*` stands for both `KHR` and `NV`.
pub fn rule(id: &str, body: impl Fn(&Test) + Send + Sync + 'static) -> Case {
    let nv_owners = [
        "PipelineCreateInfoNV-",
        "GroupCreateInfoNV-",
        "PipelinesNV-",
        "DeferredNV-",
        "TraceRaysNV-",
    ];
    let dialects = match id {
        _ if id.contains('*') => vec![Dialect::Khr, Dialect::Nv],
        _ if nv_owners.iter().any(|owner| id.contains(owner)) => vec![Dialect::Nv],
        _ => vec![Dialect::Khr],
    };
    let variants = dialects
        .into_iter()
        .map(|dialect| (dialect, Some(spell(id, dialect))));
    Case {
        variants: variants.collect(),
        ..scenario("", body)
    }
}

/// The body runs once, and must leave no error or warning that it has not taken.
pub fn scenario(name: &str, body: impl Fn(&Test) + Send + Sync + 'static) -> Case {
    Case {
        variants: vec![(Dialect::Khr, None)],
        label: name.into(),
        environment: Vec::new(),
        system: None,
        not_stacked: None,
        is_alone: false,
        level: Level::Error,
        also: Vec::new(),
        mentions: Vec::new(),
        body: Box::new(body),
    }
}

impl Case {
    /// Tells cases of one id apart.
    pub fn named(mut self, label: &str) -> Self {
        self.label = label.into();
        self
    }

    /// Also runs as NV, under the same id.
    pub fn both(mut self) -> Self {
        self.variants
            .push((Dialect::Nv, self.variants[0].1.clone()));
        self
    }

    /// Also runs as NV, under this id.
    pub fn nv(mut self, id: &str) -> Self {
        self.variants.push((Dialect::Nv, Some(full_id(id))));
        self
    }

    pub fn warning(mut self) -> Self {
        self.level = Level::Warning;
        self
    }

    pub fn info(mut self) -> Self {
        self.level = Level::Info;
        self
    }

    /// The mistake raises this finding too.
    pub fn also(mut self, id: &str) -> Self {
        self.also.push((None, id.into()));
        self
    }

    /// The same, in the NV run only.
    pub fn also_in_nv(mut self, id: &str) -> Self {
        self.also.push((Some(Dialect::Nv), id.into()));
        self
    }

    /// The finding's text contains each of these.
    pub fn mentions(mut self, parts: &[&str]) -> Self {
        self.mentions
            .extend(parts.iter().map(|part| part.to_string()));
        self
    }

    /// On the other system it is listed as ignored.
    pub fn only_on(mut self, system: System) -> Self {
        self.system = Some(system);
        self
    }

    /// On Windows no other case runs beside it, since all would see what it puts in the registry.
    pub fn alone(mut self) -> Self {
        self.is_alone = System::CURRENT == System::Windows;
        self
    }

    /// Beside the Khronos layer it is listed as ignored, with this reason.
    pub fn not_stacked(mut self, reason: &'static str) -> Self {
        self.not_stacked = Some(reason);
        self
    }

    /// Each run has a process of its own, so it can have its own environment.
    pub fn env(mut self, name: &str, value: &str) -> Self {
        self.environment.push((name.into(), value.into()));
        self
    }

    pub(crate) fn execute(&self, variant: usize, wrong: bool) {
        let (dialect, id) = &self.variants[variant];
        let test = Test {
            wrong,
            dialect: *dialect,
            findings: Arc::default(),
            has_device: AtomicBool::new(false),
        };
        (self.body)(&test);
        let is_set = |flag: &AtomicBool| flag.load(Ordering::Relaxed);
        if stacked::is_wanted() && is_set(&test.has_device) && !is_set(&test.findings.has_objected)
        {
            println!("{}", stacked::VALID);
        }

        let also = self
            .also
            .iter()
            .filter(|(only, _)| only.is_none_or(|only| only == *dialect));
        let also = also.map(|(_, id)| test.id(id));
        let expected: Vec<_> = id.iter().cloned().chain(also).collect();
        let mut findings = test.findings.all();
        findings.retain(|found| found.level > Level::Info || expected.contains(&found.id));
        assert_ids(&findings, test.pick(expected, Vec::new()));

        let raised = findings.iter().find(|found| Some(&found.id) == id.as_ref());
        if let Some(raised) = raised.filter(|_| Khronos::from_environment() != Khronos::Instead) {
            println!("{}", raised.text);
            assert_eq!(raised.level, self.level);
            raised.assert_mentions(&self.mentions.iter().map(String::as_str).collect::<Vec<_>>());
        }
    }
}
