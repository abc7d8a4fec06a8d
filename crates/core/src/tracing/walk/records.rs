//! One selected record: what is wrong with it, and which shader the walk goes on with.

use raylint_spirv::DataType;

use super::{Outcome, Verdict, Walk};
use crate::tracing::Backing;
use crate::tracing::faults::{self, Fault, Problem, Selection};
use crate::tracing::groups::{Member, ShaderGroup, Slot};
use crate::tracing::rays::Needs;
use crate::tracing::table::Record;

impl<'a> Walk<'a> {
    pub(super) fn select(
        &mut self,
        sender: usize,
        mut selection: Selection,
        outcome: &mut Outcome<'a>,
    ) {
        let (table, region, needs) = (self.table, selection.region, selection.needs);
        selection.index = table.effective_index(region, selection.index);
        if let Some(selections) = &mut self.selections {
            let senders = selections.entry((region, selection.index)).or_default();
            if senders.last() != Some(&sender) {
                senders.push(sender);
            }
        }
        let record = table.record(region, selection.index);
        // Nearly all records of a large table hold a handle that has passed already.
        if let Record::Groups(groups) = record
            && let Some(known) = outcome.verdicts.get(&(groups[0], region, needs))
            && known.problem.is_none()
            && known.reader.is_none()
        {
            return;
        }
        self.examine(sender, selection, record, outcome);
    }

    #[inline(never)]
    fn examine(
        &mut self,
        sender: usize,
        selection: Selection,
        record: Record,
        outcome: &mut Outcome<'a>,
    ) {
        let (table, region, needs) = (self.table, selection.region, selection.needs);
        let mut verdict = Verdict::default();
        match record {
            Record::Unknown => self.is_complete = false,
            Record::Outside => verdict.problem = Some(Problem::Outside),
            Record::Stranger => verdict.problem = Some(Problem::Stranger),
            Record::Zero => {
                verdict.problem = faults::of_zero(region, needs, table.launch.pipeline.flags)
            }
            Record::Groups(groups) => {
                let key = (groups[0], region, needs);
                verdict = match outcome.verdicts.get(&key) {
                    Some(known) => *known,
                    None => self.judge(sender, groups, &selection, outcome),
                };
            }
        }
        outcome.may_run_none |= !matches!(record, Record::Groups(_));
        let in_data = (verdict.reader).and_then(|group| self.judge_data(group, &selection));
        for problem in verdict.problem.into_iter().chain(in_data) {
            outcome.faults.add(Fault {
                sender,
                selection,
                problem,
                is_certain: self.senders[sender].is_certain && needs != Needs::UNSURE,
                others: Default::default(),
            });
        }
    }

    /// Of groups that share a handle, the one that suits the ray best is meant.
    fn judge(
        &mut self,
        sender: usize,
        groups: &[u32],
        &Selection { region, needs, .. }: &Selection,
        outcome: &mut Outcome<'a>,
    ) -> Verdict<'a> {
        let site = self.senders[sender].site;
        let sent: Option<&DataType> = site.and_then(|site| site.data.of.as_deref());
        let mut best: Option<(ShaderGroup, Option<Problem>)> = None;
        for group in groups.iter().filter_map(|&index| self.table.group(index)) {
            let problem = faults::of_group(group, region, needs, sent);
            let is_better = problem.is_none_or(|problem| problem.is_harmless());
            if best.is_none() || is_better {
                best = Some((group, problem));
            }
            if problem.is_none() {
                break;
            }
        }
        let problem = best.and_then(|(_, problem)| problem);
        // What a shader would do with the wrong payload only follows from that.
        let group = best.map(|(group, _)| group).filter(|group| {
            group.region().is_some() && problem.is_none_or(|problem| problem.is_harmless())
        });
        let running =
            || (group.iter().flat_map(ShaderGroup::members)).filter(|it| needs.has(it.slot));
        let last = running().find(|it| matches!(it.slot, Slot::General | Slot::ClosestHit));
        outcome.runs.extend(group.map(|it| it.index).zip(last));
        outcome.may_run_none |= last.is_none_or(|member| member.shader.is_none());
        self.is_complete &= group.is_some()
            && needs != Needs::UNSURE
            && last.is_none_or(|member| member.shader.is_some());
        let verdict = Verdict {
            problem,
            reader: group.filter(|_| running().any(|member| member.data_size() > 0)),
        };
        outcome.verdicts.insert((groups[0], region, needs), verdict);
        verdict
    }

    fn judge_data(&self, group: ShaderGroup<'a>, selection: &Selection) -> Option<Problem<'a>> {
        let (table, region, index) = (self.table, selection.region, selection.index);
        let running = || group.members().filter(|it| selection.needs.has(it.slot));
        let greediest = running().max_by_key(Member::data_size)?;
        if greediest.data_size() > table.room(region, index) {
            return Some(Problem::DataSize(group, greediest));
        }
        running().find_map(|member| {
            let mut mappings = member.mappings.iter().filter(|it| it.is_address);
            mappings.find_map(|mapping| {
                let address = table.address_in(region, index, mapping.offset)?;
                let is_dead = address == 0
                    || table.launch.surroundings.buffer_at(address) == Backing::Missing;
                is_dead.then_some(Problem::Address(group, member, mapping.offset, address))
            })
        })
    }
}
