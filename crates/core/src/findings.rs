//! Collects the findings of one call.

use std::fmt::Display;
use std::hash::{BuildHasher, Hash};

use raylint_report::{Finding, Rule, rule};
use raylint_spirv::Declarations;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::model::Dialect;
use crate::registry::Need;

/// Bounds the memory that one call with garbage in huge arrays can take.
pub const MAX_FINDINGS: usize = 1 << 16;

/// Tells the modules of one call apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ModuleKey(usize);

impl ModuleKey {
    /// All shaders of a module share its declarations.
    pub fn of(declared: &Declarations) -> Self {
        Self(std::ptr::from_ref(declared).addr())
    }
}

pub struct Findings {
    command: &'static str,
    dialect: Dialect,
    list: Vec<Finding>,
    raised: usize,
    /// Indices into `list`, with the bits they are about.
    weak: Vec<(usize, u64)>,
    /// The bits, by path, that a precise rule has blamed.
    explained: FxHashMap<String, u64>,
    /// The ids of the modules whose faults have been reported.
    blamed_modules: FxHashSet<u64>,
    /// Indices into `list`, each with a module and something that would let it declare what it does.
    declared_needs: Vec<(usize, ModuleKey, Need)>,
    /// What a module's code needs, and the index into `list` of the finding that says so.
    named_needs: FxHashMap<(ModuleKey, Need), usize>,
    /// Digests of the faults that are reported once in a call.
    said: FxHashSet<u64>,
}

impl Findings {
    /// Stands for a whole value or structure where bits are asked for.
    pub const WHOLE: u64 = u64::MAX;

    /// The command is empty outside a Vulkan call.
    #[inline]
    pub fn new(command: &'static str, dialect: Dialect) -> Self {
        Self {
            command,
            dialect,
            list: Vec::new(),
            raised: 0,
            weak: Vec::new(),
            explained: FxHashMap::default(),
            blamed_modules: FxHashSet::default(),
            declared_needs: Vec::new(),
            named_needs: FxHashMap::default(),
            said: FxHashSet::default(),
        }
    }

    /// For the same call.
    pub fn sibling(&self) -> Self {
        Self::new(self.command, self.dialect)
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Give the KHR row: an NV call reports its NV twin.
    #[cold]
    pub fn raise(&mut self, rule: &'static Rule, at: impl Display) -> &mut Finding {
        let rule = match self.dialect {
            Dialect::Khr => rule,
            Dialect::Nv => rule.nv(),
        };
        self.raised += 1;
        // Past the limit, one spare place is written over.
        self.list.truncate(MAX_FINDINGS);
        let index = self.list.len();
        self.list.push(Finding::new(rule, self.command, at));
        &mut self.list[index]
    }

    /// Says that an extension is not enabled, unless a precise rule [explains](Self::explain) it.
    #[cold]
    pub fn raise_weak(&mut self, rule: &'static Rule, at: impl Display, bits: u64) -> &mut Finding {
        if self.list.len() < MAX_FINDINGS {
            self.weak.push((self.list.len(), bits));
        }
        self.raise(rule, at)
    }

    /// Drops the weak findings about these bits at this path.
    #[cold]
    pub fn explain(&mut self, at: impl Display, bits: u64) {
        if !self.weak.is_empty() {
            *self.explained.entry(at.to_string()).or_default() |= bits;
        }
    }

    /// Says that a module declares what the device lacks, unless a rule that knows the line
    /// [names](Self::name_need) one of these needs.
    #[cold]
    pub fn raise_unless_named(
        &mut self,
        rule: &'static Rule,
        at: impl Display,
        module: ModuleKey,
        needs: impl Iterator<Item = Need>,
    ) -> &mut Finding {
        let index = self.list.len();
        if index < MAX_FINDINGS {
            self.declared_needs
                .extend(needs.map(|need| (index, module, need)));
        }
        self.raise(rule, at)
    }

    /// The finding that is raised next does.
    #[cold]
    pub fn name_need(&mut self, module: ModuleKey, need: Need) {
        let next = self.list.len();
        self.named_needs.entry((module, need)).or_insert(next);
    }

    /// True only the first time that this call asks about this fault.
    #[cold]
    pub fn is_news(&mut self, fault: impl Hash) -> bool {
        self.said.insert(FxBuildHasher.hash_one(fault))
    }

    /// So that the other stages of this call that use the module say nothing more of it.
    #[cold]
    pub fn blame_module(&mut self, id: u64) {
        self.blamed_modules.insert(id);
    }

    pub fn has_blamed_module(&self, id: u64) -> bool {
        self.blamed_modules.contains(&id)
    }

    /// For a rule that a call breaks only once, in whichever of its parts.
    #[cold]
    pub fn has_raised(&self, rule: &'static Rule) -> bool {
        let is_it = |finding: &Finding| [rule, rule.nv()].contains(&finding.rule);
        self.list.iter().any(is_it)
    }

    /// How many there are so far: a mark for [`Self::since`].
    #[inline]
    pub fn count(&self) -> usize {
        self.raised
    }

    #[inline]
    pub fn since(&mut self, mark: usize) -> &mut [Finding] {
        self.list.get_mut(mark..).unwrap_or_default()
    }

    #[inline]
    pub fn finish(self) -> Vec<Finding> {
        if self.raised == 0 {
            Vec::new()
        } else {
            self.settle()
        }
    }

    #[cold]
    fn settle(mut self) -> Vec<Finding> {
        self.list.truncate(MAX_FINDINGS);
        let mut keep = vec![true; self.list.len()];
        for (index, bits) in self.weak {
            keep[index] = self
                .explained
                .get(&self.list[index].path)
                .is_none_or(|blamed| blamed & bits == 0);
        }
        for (index, module, need) in self.declared_needs {
            let (vaguer, place) = (self.list[index].rule, self.named_needs.get(&(module, need)));
            if let Some(precise) = place.and_then(|&place| self.list.get_mut(place)) {
                keep[index] = false;
                if !precise.stands_for.contains(&vaguer) {
                    precise.stands_for.push(vaguer);
                    precise.note("also breaks", vaguer.id);
                }
            }
        }
        let mut keep = keep.into_iter();
        self.list.retain(|_| keep.next() == Some(true));
        if self.raised > MAX_FINDINGS {
            let mut finding = Finding::new(rule!("RAYLINT-limit-exceeded"), self.command, "");
            finding
                .saying("This call has more findings than raylint reports; the rest are left out.")
                .found(format_args!("{} findings", self.raised))
                .allowed(MAX_FINDINGS);
            self.list.push(finding);
        }
        self.list
    }
}
