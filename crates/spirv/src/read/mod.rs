//! From a module's words to its [`Program`].

mod cost;
mod debug_copies;
mod flag_bits;
mod flow;
mod forms;
mod ids;
mod interest;
mod lines;
mod loops;
mod memory;
mod non_uniform;
mod scalars;
mod scan;
mod sites;
mod types;
mod usage;
mod values;

use std::sync::Arc;

use spirv::{Decoration, Op};

use crate::program::{Access, Call, Entry, Function, Program, Site, Use, Variable};
use crate::{Declarations, Problem};
use flow::CallGraph;
use ids::ITSELF;
pub(crate) use lines::Lines;
pub(crate) use scan::Scan;
use types::Types;
use values::Values;

/// `code` has a sound header.
pub fn program(code: &[u32]) -> Result<Program, Problem> {
    let scan = &Scan::of(code)?;
    let roots = scan.entry_points.iter();
    let roots = roots.map(|&at| flow::named_function(scan, at, 2));
    let roots = roots.collect::<Result<Vec<_>, _>>()?;
    let graph = CallGraph::of(scan, &roots)?;

    let mut values = Values::new(scan, graph.callers(scan));
    let declarations = Declarations {
        spec_constants: values.spec_constants(),
        ..scan.declarations.clone()
    };
    let mut types = Types::read(&mut values)?;
    let variables = variables(scan, &mut types);
    flow::follow(&mut values, &graph, |function| {
        !function.sites.is_empty() || usage::needs_flow(scan, function)
    });
    let mut functions = functions(&mut values, &graph, &types);
    let usages = usage::gather(
        &mut values,
        &types,
        &variables,
        &graph.order,
        &mut functions,
    );

    let entries = scan.entry_points.iter().zip(roots).map(|(&at, function)| {
        let lists_all = declarations.version >= (1, 4);
        Ok(Entry {
            function: function as u32,
            interface: lists_all.then(|| interface(scan, at)).transpose()?,
        })
    });
    let program = Program {
        entries: entries.collect::<Result<_, _>>()?,
        functions,
        usages,
        non_uniform: non_uniform::suspects(&mut values, &graph, &declarations),
        declarations: Arc::new(declarations),
        variables,
        specialized_types: types.specialized(),
        largest_type: types.largest(),
        types: std::mem::take(&mut types.table),
        nodes: values.nodes,
    };
    cost::check(&program, &types, code.len())?;
    Ok(program)
}

fn interface(scan: &Scan, at: u32) -> Result<Vec<u32>, Problem> {
    let entry_point = scan.instruction(at);
    let listed = entry_point.tail(3 + entry_point.string_words(3)?).iter();
    let variables = listed.filter_map(|&id| scan.memories.variable(&scan.ids, id));
    let mut variables: Vec<_> = variables.collect();
    variables.sort_unstable();
    Ok(variables)
}

fn variables(scan: &Scan, types: &mut Types) -> Vec<Variable> {
    let ids = &scan.ids;
    let variables = scan.memories.variables.iter().map(|&(at, class)| {
        let declaration = scan.instruction(at);
        let id = declaration.word(2);
        let pointee = match ids.defined_by(declaration.word(1), Op::TypePointer) {
            Some(pointer) => pointer.word(3),
            None => declaration.word(4),
        };
        let (name, pointee) = (ids.name(id), types.index(pointee));
        types.name_arrays(pointee, &name);
        let decoration = |decoration| ids.decoration(id, ITSELF, decoration);
        Variable {
            name,
            class,
            pointee,
            set_and_binding: decoration(Decoration::DescriptorSet)
                .zip(decoration(Decoration::Binding)),
            location: decoration(Decoration::Location),
            non_writable: decoration(Decoration::NonWritable).is_some(),
        }
    });
    let variables = variables.collect();
    if !scan.spec_constants.is_empty() {
        for (pointee, id) in scan.memories.locals(ids) {
            if ids.defined_by(pointee, Op::TypeArray).is_some() {
                types.name_arrays(types.index(pointee), &ids.name(id));
            }
        }
    }
    variables
}

/// Functions that no entry point reaches stay empty.
fn functions(values: &mut Values, graph: &CallGraph, types: &Types) -> Vec<Function> {
    let scan = values.scan;
    let mut lines = Lines::new(scan);
    let mut functions = Vec::new();
    functions.resize_with(scan.functions.len(), Function::default);
    for &index in &graph.order {
        let (scanned, function) = (&scan.functions[index], &mut functions[index]);
        function.line = lines.at(scanned.start.line);
        let calls = scanned.calls.iter().zip(&graph.callees[index]);
        function.calls.extend(calls.map(|(call, &callee)| Call {
            callee: callee as u32,
            reached: values.reaches(call.at),
        }));
        function.calls.dedup();
        function
            .sites
            .extend(scanned.sites.iter().filter_map(|site| {
                Some(Site {
                    action: sites::action(scan.instruction(site.at), values, types)?,
                    reached: values.reaches(site.at),
                    line: lines.at(site.line),
                })
            }));
        function.calls.shrink_to_fit();
        function.sites.shrink_to_fit();
    }
    for uses in scan.memories.uses.chunk_by(|a, b| a.function == b.function) {
        let only_shown = debug_copies::only_shown(scan, &scan.functions[uses[0].function]);
        let lowered = uses.iter().map(|each| {
            let mut members = each.members.clone();
            members.sort_unstable();
            members.dedup();
            members.shrink_to_fit();
            Use {
                variable: each.variable,
                access: match only_shown.contains(&each.variable) {
                    true if !each.access.any(Access::WRITE) => each.access.without(Access::READ),
                    _ => each.access,
                },
                members,
                line: lines.at(each.line),
            }
        });
        functions[uses[0].function].uses = lowered.collect();
    }
    functions
}
