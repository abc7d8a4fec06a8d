//! The implicit rules of a `pNext` chain.

use std::ffi::c_void;

use raylint_core::Findings;
use raylint_core::creation::values;
use raylint_core::registry::Requirement;
use raylint_core::registry::values::STRUCTURE_TYPE;
use raylint_report::{Path, Rule};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Walk, describe_structure_type};
use crate::chain::{self, Link, MAX_LINKS};

/// What may be chained to one type of structure.
pub struct Chain<'a> {
    pub rule: &'static Rule,
    pub unique: &'static Rule,
    pub allowed: &'a [Chained],
}

pub struct Chained {
    pub s_type: i32,
    pub name: &'static str,
    pub requirement: Requirement,
    pub check: unsafe fn(&mut Walk, *const c_void, &Path),
}

impl Walk<'_> {
    #[inline(always)]
    pub(super) unsafe fn chain(&mut self, at: &Path, p_next: *const c_void, chain: &Chain) {
        if !p_next.is_null() {
            // SAFETY: by the type's contract.
            unsafe { self.follow(at, p_next, chain) };
        }
    }

    unsafe fn follow(&mut self, at: &Path, p_next: *const c_void, chain: &Chain) {
        // SAFETY: by the type's contract, which covers every link.
        let mut links: SmallVec<[Link; 8]> = unsafe { chain::iter(p_next) }.collect();
        let loops = links.len() > MAX_LINKS;
        if loops {
            let mut visited = FxHashSet::default();
            links.retain(|link| visited.insert(*link));
            if links.len() > MAX_LINKS {
                return self.give_up(
                    &at.field("pNext"),
                    "a chain of more structures".to_owned(),
                    MAX_LINKS,
                );
            }
        }

        let mut seen = SmallVec::<[i32; 8]>::new();
        for &link in &links {
            // SAFETY: as above.
            let s_type = unsafe { (*link).s_type }.as_raw();
            let repeats = seen.iter().filter(|earlier| **earlier == s_type).count();
            seen.push(s_type);
            match (
                chain
                    .allowed
                    .iter()
                    .find(|allowed| allowed.s_type == s_type),
                repeats,
            ) {
                (Some(allowed), 0) => {
                    let at = &at.chained(allowed.name);
                    if !self.state.checker.device.meets(&allowed.requirement) {
                        self.findings
                            .raise_weak(chain.rule, at, Findings::WHOLE)
                            .found(allowed.name)
                            .note("needs", allowed.requirement);
                    }
                    if !self.ignored.covers(s_type) {
                        // SAFETY: the link is the structure that its sType names.
                        unsafe { (allowed.check)(self, link.cast(), at) };
                    }
                }
                (Some(allowed), 1) => {
                    self.findings
                        .raise(chain.unique, at.field("pNext"))
                        .found(format_args!("a second {}", allowed.name))
                        .allowed("one");
                }
                (None, 0) => self.report_stranger(at, s_type, chain),
                _ => {}
            }
        }

        // SAFETY: as above.
        let end = links
            .last()
            .map_or(p_next, |last| unsafe { (**last).p_next }.cast());
        // A loop through a structure that does not belong here ends when that is taken out.
        let belongs = |s_type: &i32| chain.allowed.iter().any(|it| it.s_type == *s_type);
        if loops && seen.iter().all(belongs) {
            self.findings
                .raise(chain.unique, at.field("pNext"))
                .saying("The pNext chain loops, so it holds its structures more than once.")
                .found(format_args!(
                    "structure {} of the chain points back into it",
                    links.len()
                ))
                .allowed("a chain that ends in NULL");
        } else if !loops && !end.is_null() {
            self.report_pointer(chain.rule, &at.field("pNext"), end.addr(), None);
        }
    }

    #[cold]
    fn report_stranger(&mut self, at: &Path, s_type: i32, chain: &Chain) {
        let names: Vec<_> = chain.allowed.iter().map(|allowed| allowed.name).collect();
        let finding = self
            .findings
            .raise(chain.rule, at.field("pNext"))
            .found(format_args!(
                "a structure with the sType {}",
                describe_structure_type(s_type)
            ))
            .allowed(if names.is_empty() {
                "NULL".to_owned()
            } else {
                names.join(", ")
            });
        if STRUCTURE_TYPE.find(s_type.into()).is_none() {
            values::excuse_if_newer(&self.state.checker.device, finding);
        }
    }
}
