//! A variable that was not supplied means "left out".
//!
//! async-graphql would pass null for it, and in an update null erases the field.

use std::collections::BTreeSet;

use async_graphql::{
    Name, Variables,
    parser::types::{
        DocumentOperations, ExecutableDocument, OperationDefinition, Selection, SelectionSet,
    },
};
use async_graphql_value::Value;

pub fn unsupplied(operation: &OperationDefinition, given: &Variables) -> BTreeSet<Name> {
    operation
        .variable_definitions
        .iter()
        .map(|definition| &definition.node)
        .filter(|variable| variable.var_type.node.nullable && variable.default_value.is_none())
        .map(|variable| variable.name.node.clone())
        .filter(|name| !given.contains_key(name))
        .collect()
}

/// Removes the variables' definitions, and every argument and input field whose value they are.
pub fn remove(document: &mut ExecutableDocument, names: &BTreeSet<Name>) {
    if names.is_empty() {
        return;
    }
    let operations: Vec<_> = match &mut document.operations {
        DocumentOperations::Single(only) => vec![only],
        DocumentOperations::Multiple(all) => all.values_mut().collect(),
    };
    for operation in operations {
        let definitions = &mut operation.node.variable_definitions;
        definitions.retain(|definition| !names.contains(&definition.node.name.node));
        remove_from_selections(&mut operation.node.selection_set.node, names);
    }
    for fragment in document.fragments.values_mut() {
        remove_from_selections(&mut fragment.node.selection_set.node, names);
    }
}

fn remove_from_selections(selections: &mut SelectionSet, names: &BTreeSet<Name>) {
    for selection in &mut selections.items {
        match &mut selection.node {
            Selection::Field(field) => {
                let arguments = &mut field.node.arguments;
                arguments.retain_mut(|(_, value)| prune(&mut value.node, names));
                remove_from_selections(&mut field.node.selection_set.node, names);
            }
            Selection::InlineFragment(fragment) => {
                remove_from_selections(&mut fragment.node.selection_set.node, names)
            }
            Selection::FragmentSpread(_) => {}
        }
    }
}

/// Removes the variables from within a value. False if it is one of them itself, and so has to go.
fn prune(value: &mut Value, names: &BTreeSet<Name>) -> bool {
    match value {
        Value::Variable(name) => return !names.contains(name),
        Value::Object(fields) => fields.retain(|_, value| prune(value, names)),
        Value::List(items) => {
            for item in items {
                if !prune(item, names) {
                    *item = Value::Null;
                }
            }
        }
        _ => {}
    }
    true
}
