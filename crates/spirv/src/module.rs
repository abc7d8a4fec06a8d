//! A shader module, whose results are worked out on demand and shared by content.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, Weak};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use crate::cache::{self, Key, lock};
use crate::program::{Program, text_weight};
use crate::specialize::{self, Outcome, Settings};
use crate::validate::Store;
use crate::{
    Declarations, EntryPoint, ExecutionModel, Problem, Shader, Target, Verdict, header, limits,
    read, validate,
};

/// The code of a shader module.
#[derive(Debug)]
pub struct Module(Body);

#[derive(Debug)]
enum Body {
    Unreadable {
        id: u64,
        problem: Problem,
    },
    /// It has no ray tracing entry point, so its code is not kept.
    Other {
        id: u64,
        entry_points: Vec<EntryPoint>,
    },
    RayTracing {
        code: Box<[u32]>,
        content: Arc<Content>,
    },
}

/// All that is known of some code, without the code.
#[derive(Debug)]
pub(crate) struct Content {
    pub key: Key,
    id: u64,
    entry_points: Vec<EntryPoint>,
    /// Indices of the entry points, sorted by name and model.
    by_name: Vec<usize>,
    /// The module that holds the code now, so that equal modules share one copy.
    holder: Mutex<Weak<Module>>,
    program: OnceLock<Result<Program, Problem>>,
    verdicts: Verdicts,
    /// For each entry point.
    unspecialized: Vec<OnceLock<Arc<Shader>>>,
    specialized: Mutex<Specialized>,
    /// The latest specialization of a library, whose next entry point will likely ask for the same.
    latest: Mutex<Option<Arc<Outcome>>>,
    weight: AtomicUsize,
}

/// A list that only grows and takes no lock to read. A process seldom has a second target.
#[derive(Debug, Default)]
struct Verdicts(OnceLock<Box<(Target, OnceLock<Verdict>, Verdicts)>>);

impl Verdicts {
    fn of(&self, target: &Target) -> &OnceLock<Verdict> {
        let fresh = || Box::new((*target, OnceLock::new(), Self::default()));
        let (known, verdict, others) = &**self.0.get_or_init(fresh);
        if known == target {
            verdict
        } else {
            others.of(target)
        }
    }
}

#[derive(Debug, Default)]
struct Specialized {
    shaders: FxHashMap<(usize, Settings), Arc<Shader>>,
    weight: usize,
}

impl Content {
    fn new(key: Key, entry_points: Vec<EntryPoint>) -> Self {
        let mut by_name: Vec<_> = (0..entry_points.len()).collect();
        by_name.sort_by_key(|&index| sort_key(&entry_points[index]));
        let names = entry_points.iter().map(|each| 64 + text_weight(&each.name));
        Self {
            key,
            id: crate::fresh_id(),
            weight: AtomicUsize::new(2 * size_of::<Self>() + names.sum::<usize>()),
            unspecialized: vec![OnceLock::new(); entry_points.len()],
            entry_points,
            by_name,
            holder: Mutex::default(),
            program: OnceLock::new(),
            verdicts: Verdicts::default(),
            specialized: Mutex::default(),
            latest: Mutex::default(),
        }
    }

    pub fn weight(&self) -> usize {
        self.weight.load(Relaxed)
    }

    fn grow(self: &Arc<Self>, bytes: usize) {
        self.weight.fetch_add(bytes, Relaxed);
        cache::reweigh(self);
    }

    /// A new shader, and about how many bytes it keeps allocated.
    fn specialize(&self, program: &Program, index: usize, settings: &Settings) -> (Shader, usize) {
        let shader = |outcome: &Outcome| {
            specialize::shader(program, index, &self.entry_points[index], outcome)
        };
        if self.entry_points.len() == 1 {
            return shader(&Outcome::of(program, settings));
        }
        let latest = lock(&self.latest).clone();
        let outcome = latest.filter(|outcome| outcome.settings == *settings);
        shader(&outcome.unwrap_or_else(|| {
            let outcome = Arc::new(Outcome::of(program, settings));
            self.weight.fetch_add(outcome.weight(), Relaxed);
            if let Some(replaced) = lock(&self.latest).replace(outcome.clone()) {
                self.weight.fetch_sub(replaced.weight(), Relaxed);
            }
            outcome
        }))
    }

    fn remember(self: &Arc<Self>, key: (usize, Settings), shader: &Arc<Shader>, bytes: usize) {
        let mut specialized = lock(&self.specialized);
        if specialized.weight > limits::CACHE_BYTES / 16 {
            let forgotten = std::mem::take(&mut *specialized);
            self.weight.fetch_sub(forgotten.weight, Relaxed);
        }
        specialized.shaders.insert(key, shader.clone());
        specialized.weight += bytes;
        self.grow(bytes);
    }
}

#[inline]
fn sort_key(entry_point: &EntryPoint) -> (&[u8], u32) {
    (entry_point.name.as_bytes(), entry_point.model.0)
}

impl Module {
    /// Takes the code of a `VkShaderModuleCreateInfo`, of any length and alignment.
    pub fn load(bytes: &[u8]) -> Arc<Self> {
        let id = crate::fresh_id();
        let entry_points = match header::entry_points(bytes) {
            Ok(entry_points) => entry_points,
            Err(problem) => return Arc::new(Self(Body::Unreadable { id, problem })),
        };
        if !entry_points.iter().any(|each| each.model.is_ray_tracing()) {
            return Arc::new(Self(Body::Other { id, entry_points }));
        }
        let content = cache::share(Content::new(xxh3_128(bytes), entry_points));
        let mut holder = lock(&content.holder);
        holder.upgrade().unwrap_or_else(|| {
            let module = Arc::new(Self(Body::RayTracing {
                code: header::words(bytes).collect(),
                content: content.clone(),
            }));
            *holder = Arc::downgrade(&module);
            module
        })
    }

    /// Equal for modules that share their results, and never reused. A memo key.
    #[inline]
    pub fn id(&self) -> u64 {
        match &self.0 {
            Body::Unreadable { id, .. } | Body::Other { id, .. } => *id,
            Body::RayTracing { content, .. } => content.id,
        }
    }

    /// All entry points, of every execution model.
    #[inline]
    pub fn entry_points(&self) -> &[EntryPoint] {
        match &self.0 {
            Body::Unreadable { .. } => &[],
            Body::Other { entry_points, .. } => entry_points,
            Body::RayTracing { content, .. } => &content.entry_points,
        }
    }

    /// The index of the entry point with this name (without terminator) and model.
    #[inline]
    pub fn find_entry_point(&self, name: &[u8], model: ExecutionModel) -> Option<usize> {
        match self.entry_points() {
            [only] if sort_key(only) == (name, model.0) => Some(0),
            _ => self.search_entry_points(name, model),
        }
    }

    fn search_entry_points(&self, name: &[u8], model: ExecutionModel) -> Option<usize> {
        let all = self.entry_points();
        let find = |name: &[u8]| match &self.0 {
            Body::RayTracing { content, .. } => {
                let key = |&index: &usize| sort_key(&all[index]);
                let found = content.by_name.binary_search_by_key(&(name, model.0), key);
                found.ok().map(|found| content.by_name[found])
            }
            _ => all
                .iter()
                .position(|each| sort_key(each) == (name, model.0)),
        };
        find(name).or_else(|| find(String::from_utf8_lossy(name).as_bytes()))
    }

    #[inline]
    fn read(&self) -> Option<&Result<Program, Problem>> {
        let Body::RayTracing { code, content } = &self.0 else {
            return None;
        };
        Some(content.program.get_or_init(|| {
            let program = read::program(code);
            content.grow(program.as_ref().map_or(256, Program::weight));
            program
        }))
    }

    #[inline]
    fn readable(&self) -> Option<(&[u32], &Arc<Content>, &Program)> {
        match (&self.0, self.read()?) {
            (Body::RayTracing { code, content }, Ok(program)) => Some((code, content, program)),
            _ => None,
        }
    }

    /// Why the module cannot be read. Ask this first: with a problem, there are no facts.
    #[inline]
    pub fn problem(&self) -> Option<&Problem> {
        match &self.0 {
            Body::Unreadable { problem, .. } => Some(problem),
            _ => self.read()?.as_ref().err(),
        }
    }

    /// `None` with a problem, or without a ray tracing entry point.
    pub fn declarations(&self) -> Option<&Declarations> {
        self.readable().map(|(.., program)| &*program.declarations)
    }

    /// Validates the module in full, unless that was done for this target before.
    pub fn verdict(&self, target: &Target) -> Verdict {
        let Some((_, content, _)) = self.readable().filter(|_| validate::IS_BUILT) else {
            return Verdict::NotRun;
        };
        let verdict = content.verdicts.of(target);
        if verdict.get().is_none() {
            crate::prepare([self], Some(target));
        }
        let no_stack = || Verdict::Skipped("there was no memory for the validator's stack".into());
        verdict.get().cloned().unwrap_or_else(no_stack)
    }

    /// A ray tracing entry point under a specialization, given as each map entry's
    /// `constantID` and bytes. For an entry that lies outside the data pass no bytes: a constant
    /// with a wrong size or two values counts as unknown, so nothing follows from it.
    pub fn shader<'a>(
        &self,
        entry_point: usize,
        specialization: impl IntoIterator<Item = (u32, &'a [u8])>,
    ) -> Option<Arc<Shader>> {
        let (_, content, program) = self.readable()?;
        let named = content.entry_points.get(entry_point)?;
        if !named.model.is_ray_tracing() {
            return None;
        }
        let mut specialization = specialization.into_iter().peekable();
        let settings = match specialization.peek() {
            Some(_) => specialize::settings(&program.declarations, specialization),
            None => Settings::new(),
        };
        if settings.is_empty() {
            let shader = content.unspecialized[entry_point].get_or_init(|| {
                let (shader, bytes) = content.specialize(program, entry_point, &settings);
                content.grow(bytes);
                Arc::new(shader)
            });
            return Some(shader.clone());
        }
        let key = (entry_point, settings);
        if let Some(known) = lock(&content.specialized).shaders.get(&key) {
            return Some(known.clone());
        }
        let (shader, bytes) = content.specialize(program, entry_point, &key.1);
        let shader = Arc::new(shader);
        content.remember(key, &shader, bytes + 2 * size_of::<Settings>());
        Some(shader)
    }

    /// How many words [`Self::work`] has yet to get through; 0 if it is done.
    #[inline]
    pub(crate) fn words_to_do(&self, target: Option<&Target>) -> usize {
        let Body::RayTracing { code, content } = &self.0 else {
            return 0;
        };
        let is_done = match (content.program.get(), target) {
            (None, _) => false,
            (Some(Ok(_)), Some(target)) => content.verdicts.of(target).get().is_some(),
            (Some(_), _) => true,
        };
        if is_done { 0 } else { code.len() }
    }

    /// Takes the verdict from an earlier run, if it can. Returns whether there is one now.
    pub(crate) fn recall(&self, store: &Store) -> bool {
        let Body::RayTracing { content, .. } = &self.0 else {
            return true;
        };
        let verdict = content.verdicts.of(&store.target);
        if verdict.get().is_none() && validate::passed_before(content.key, store) {
            _ = verdict.set(Verdict::Valid);
        }
        verdict.get().is_some()
    }

    /// With a store it validates for that store's target, on a stack of [`validate::STACK_BYTES`].
    pub(crate) fn work(&self, store: Option<&Store>) {
        if let (Some((code, content, program)), Some(store)) = (self.readable(), store) {
            content.verdicts.of(&store.target).get_or_init(|| {
                let verdict = validate::verdict(code, content.key, program, store);
                if verdict != Verdict::Valid {
                    content.grow(verdict.weight());
                }
                verdict
            });
        }
    }
}
