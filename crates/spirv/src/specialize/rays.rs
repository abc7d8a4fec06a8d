//! What an entry point sends to other ray tracing stages and takes from them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use spirv::StorageClass;

use super::CallTree;
use super::layout::Layout;
use crate::data::{Form, Tree};
use crate::program::{
    Access, Action, Entry, Passed, Program, RayTerms, Site, Type, TypeIndex, Use, list_weight,
};
use crate::term::{Term, Values};
use crate::{
    CallableCall, Channel, Data, DataType, ExecutionModel, IntersectionReport, Outgoing, Ray,
    RayInterface, SourceLine, Trace, limits,
};

/// The interface, and about how many bytes it keeps allocated.
pub fn interface(
    program: &Program,
    entry: &Entry,
    model: ExecutionModel,
    tree: &CallTree,
    layout: &Layout,
) -> (RayInterface, usize) {
    let mut builder = Builder {
        program,
        entry,
        layout,
        uses: &tree.uses,
        rays: RayInterface::default(),
        trees: FxHashMap::default(),
        types: FxHashMap::default(),
        located: FxHashMap::default(),
        sent: FxHashSet::default(),
        sends_unknown: false,
        fuel: limits::FLAT_PARTS,
        parts: 0,
    };
    let is_true = |term| layout.values.of(term).truth() == Some(true);
    let (always, _) = super::called(program, entry.function, |call| is_true(call.reached));
    let address = |index: u32| std::ptr::from_ref(&program.functions[index as usize]);
    let always: FxHashSet<_> = always.into_iter().map(address).collect();
    for &(function, is_called) in &tree.functions {
        for site in &function.sites {
            let is_reached = layout.values.of(site.reached).truth() != Some(false);
            let is_certain =
                is_true(site.reached) && always.contains(&std::ptr::from_ref(function));
            builder.site(site, is_called && is_reached, is_certain);
        }
    }
    builder.variables(model);
    builder.idle_variables(model);

    let rays = builder.rays;
    let weight = (builder.parts + builder.types.len()) * 128
        + (limits::FLAT_PARTS - builder.fuel) * 32
        + list_weight(&rays.outgoing)
        + list_weight(&rays.attributes)
        + list_weight(&rays.idle_payloads)
        + list_weight(&rays.idle_attributes)
        + list_weight(&rays.traces)
        + list_weight(&rays.calls)
        + list_weight(&rays.reports);
    (rays, weight)
}

struct Builder<'a> {
    program: &'a Program,
    entry: &'a Entry,
    layout: &'a Layout<'a>,
    uses: &'a [Use],
    rays: RayInterface,
    trees: FxHashMap<TypeIndex, Option<Arc<Tree>>>,
    types: FxHashMap<TypeIndex, Option<Arc<DataType>>>,
    located: FxHashMap<(Channel, u64), Option<u32>>,
    sent: FxHashSet<u32>,
    /// Something is sent by a location that names no one variable.
    sends_unknown: bool,
    fuel: usize,
    parts: usize,
}

/// The outgoing and the incoming storage class.
fn classes(channel: Channel) -> [StorageClass; 2] {
    use StorageClass::*;
    match channel {
        Channel::Payload => [RayPayloadKHR, IncomingRayPayloadKHR],
        Channel::Callable => [CallableDataKHR, IncomingCallableDataKHR],
    }
}

fn attribute_access(model: ExecutionModel) -> Access {
    match model {
        ExecutionModel::INTERSECTION => Access::WRITE,
        _ => Access::READ,
    }
}

impl Builder<'_> {
    fn site(&mut self, site: &Site, is_live: bool, is_certain: bool) {
        let values = self.layout.values;
        match &site.action {
            Action::Trace {
                instruction,
                payload,
                ray,
            } => {
                let payload = self.passed(payload, Channel::Payload, &site.line);
                self.rays.traces.push(Trace {
                    instruction: *instruction,
                    payload,
                    is_live,
                    is_certain,
                    ray: ray
                        .as_ref()
                        .map_or_else(Ray::default, |terms| constants(terms, values)),
                });
            }
            Action::Call { data, record } => {
                let data = self.passed(data, Channel::Callable, &site.line);
                self.rays.calls.push(CallableCall {
                    data,
                    record: word(*record, values),
                    is_live,
                    is_certain,
                });
            }
            Action::Report { hit_kind } if is_live => self.rays.reports.push(IntersectionReport {
                hit_kind: word(*hit_kind, values),
                line: site.line.clone(),
            }),
            Action::Report { .. } => {}
        }
    }

    fn passed(&mut self, passed: &Passed, channel: Channel, line: &Option<SourceLine>) -> Data {
        let (variable, of) = match *passed {
            Passed::Variable(variable) => (Some(variable), None),
            Passed::Pointee(pointee) => (None, self.data_type(pointee)),
            Passed::Location(location) => {
                let variable = self.locate(channel, location);
                self.sends_unknown |= variable.is_none();
                (variable, None)
            }
        };
        self.sent.extend(variable);
        match variable {
            Some(variable) => self.data(variable, line),
            None => Data {
                of,
                line: line.clone(),
                ..Data::default()
            },
        }
    }

    /// Entry points of one module may each have a variable at a location.
    fn locate(&mut self, channel: Channel, location: Term) -> Option<u32> {
        let location = self.layout.values.of(location).known()?;
        if let Some(&found) = self.located.get(&(channel, location)) {
            return found;
        }
        let variables = &self.program.variables;
        let mut candidates: Vec<u32> = (0..)
            .zip(variables)
            .filter(|(_, each)| each.location.map(u64::from) == Some(location))
            .filter(|(_, each)| classes(channel).contains(&each.class))
            .map(|(index, _)| index)
            .collect();
        let mut prefer = |is_better: &dyn Fn(u32) -> bool| {
            if candidates.iter().any(|&each| is_better(each)) {
                candidates.retain(|&each| is_better(each));
            }
        };
        prefer(&|each| self.is_listed(each));
        prefer(&|each| variables[each as usize].class == classes(channel)[0]);
        let found = (candidates.len() == 1).then(|| candidates[0]);
        self.located.insert((channel, location), found);
        found
    }

    /// Before SPIR-V 1.4, any variable of the module may be this entry point's.
    fn is_listed(&self, variable: u32) -> bool {
        let interface = self.entry.interface.as_ref();
        interface.is_none_or(|listed| listed.binary_search(&variable).is_ok())
    }

    fn variables(&mut self, model: ExecutionModel) {
        use StorageClass::*;
        let variables = &self.program.variables;
        let incoming = match model {
            ExecutionModel::CALLABLE => IncomingCallableDataKHR,
            _ => IncomingRayPayloadKHR,
        };
        let is_incoming = |index: &u32| variables[*index as usize].class == incoming;
        self.rays.declares_incoming = match &self.entry.interface {
            Some(listed) => listed.iter().any(is_incoming),
            None => variables.iter().any(|variable| variable.class == incoming),
        };

        for used in self.uses {
            let (index, access) = (used.variable, used.access);
            let class = variables[index as usize].class;
            let is_sendable = [Channel::Payload, Channel::Callable].map(classes);
            if is_sendable.as_flattened().contains(&class) || class == HitAttributeKHR {
                self.rays.is_incomplete |= access.any(Access::UNKNOWN);
            }
            match class {
                _ if !access.any(Access::READ_WRITE) => {}
                _ if class == incoming => self.rays.incoming = Some(self.data(index, &used.line)),
                RayPayloadKHR | CallableDataKHR => {
                    let outgoing = Outgoing {
                        channel: match class {
                            RayPayloadKHR => Channel::Payload,
                            _ => Channel::Callable,
                        },
                        data: self.data(index, &used.line),
                        is_written: access.any(Access::WRITE),
                        is_sent: access.any(Access::PASSED | Access::UNKNOWN)
                            || self.sends_unknown
                            || self.sent.contains(&index),
                    };
                    self.rays.outgoing.push(outgoing);
                }
                HitAttributeKHR if access.any(attribute_access(model)) => {
                    let data = self.data(index, &used.line);
                    self.rays.attributes.push(data);
                }
                HitObjectAttributeNV | HitObjectAttributeEXT => {
                    let data = self.data(index, &used.line);
                    self.rays.hit_object_attributes.push(data);
                }
                _ => {}
            }
        }
        // To pass the incoming variable on by its location is to use it.
        if self.rays.incoming.is_none()
            && let Some(index) = self.sent.iter().copied().find(is_incoming)
        {
            self.rays.incoming = Some(self.data(index, &None));
        }
    }

    fn idle_variables(&mut self, model: ExecutionModel) {
        use StorageClass::*;
        for index in self.program.declared_by(self.entry) {
            let place = self.uses.binary_search_by_key(&index, |used| used.variable);
            let access = place.map_or(Access::NONE, |place| self.uses[place].access);
            match self.program.variables[index as usize].class {
                RayPayloadKHR | IncomingRayPayloadKHR if !access.any(Access::READ_WRITE) => {
                    let data = self.data(index, &None);
                    self.rays.idle_payloads.push(data);
                }
                HitObjectAttributeEXT if !access.any(Access::READ_WRITE) => {
                    let data = self.data(index, &None);
                    self.rays.idle_attributes.push(data);
                }
                HitAttributeKHR if !access.any(attribute_access(model)) => {
                    let data = self.data(index, &None);
                    self.rays.idle_attributes.push(data);
                }
                _ => {}
            }
        }
    }

    fn data(&mut self, variable: u32, line: &Option<SourceLine>) -> Data {
        let variable = &self.program.variables[variable as usize];
        Data {
            name: variable.name.clone(),
            of: self.data_type(variable.pointee),
            line: line.clone(),
        }
    }

    fn data_type(&mut self, index: TypeIndex) -> Option<Arc<DataType>> {
        if let Some(known) = self.types.get(&index) {
            return known.clone();
        }
        let flattened = self.tree(index).and_then(|tree| {
            let flattened = DataType::new(tree, &mut self.fuel);
            self.rays.is_over_limit |= flattened.is_none();
            flattened.map(Arc::new)
        });
        self.types.insert(index, flattened.clone());
        flattened
    }

    fn tree(&mut self, index: TypeIndex) -> Option<Arc<Tree>> {
        if let Some(known) = self.trees.get(&index) {
            return known.clone();
        }
        let tree = self.form(index).map(|form| Arc::new(Tree::new(form)));
        self.trees.insert(index, tree.clone());
        self.parts += 1;
        tree
    }

    fn form(&mut self, index: TypeIndex) -> Option<Form> {
        Some(match self.program.type_at(index) {
            &Type::Scalar(scalar) => Form::Scalar(scalar),
            &Type::Vector { component, count } => {
                Form::Vector(component, self.layout.values.of(count).known()?)
            }
            &Type::Matrix {
                component,
                rows,
                columns,
            } => Form::Matrix(component, columns, rows),
            Type::Array(array) => {
                Form::Array(self.tree(array.element)?, self.layout.length(array)?)
            }
            Type::Struct(structure) => {
                let mut members = Vec::with_capacity(structure.members.len());
                for member in &structure.members {
                    members.push((member.name.clone(), self.tree(member.of)?));
                }
                self.parts += members.len() / 4;
                Form::Struct(structure.name.clone(), members)
            }
            Type::RuntimeArray { .. } | Type::Handle(_) | Type::Other => return None,
        })
    }
}

fn word(term: Term, values: &Values) -> Option<u32> {
    values.of(term).known()?.try_into().ok()
}

pub fn constants(terms: &RayTerms, values: &Values) -> Ray {
    let float = |term| word(term, values).map(f32::from_bits);
    let low_bits = |term, mask: u32| word(term, values).map(|bits| bits & mask);
    Ray {
        flags: word(terms.flags, values),
        flags_set: word(terms.flags, values).unwrap_or(terms.flags_set),
        cull_mask: low_bits(terms.cull_mask, 0xff),
        record_offset: low_bits(terms.record_offset, 0xf),
        record_stride: low_bits(terms.record_stride, 0xf),
        miss_index: low_bits(terms.miss_index, 0xffff),
        origin: terms.origin.map(float),
        t_min: float(terms.t_min),
        direction: terms.direction.map(float),
        t_max: float(terms.t_max),
        time: float(terms.time),
    }
}
