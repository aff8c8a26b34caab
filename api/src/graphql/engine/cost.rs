//! Depth and cost, judged before anything expands the query's fragments without a budget.

use async_graphql::{
    Name, Variables,
    parser::types::{ExecutableDocument, Field, OperationDefinition, Selection, SelectionSet},
};
use async_graphql_value::{ConstValue, Value};
use rules::{ErrorCode, Problem};

use crate::graphql::connection::{DEFAULT_PAGE, MAX_PAGE};

const MAX_DEPTH: usize = 15;
/// The standard introspection query goes deeper than any real one.
const MAX_INTROSPECTION_DEPTH: usize = 24;
/// Fields and spreads, with every fragment written out where it is used.
const MAX_SELECTIONS: usize = 20_000;
pub const MAX_COST: u64 = 1_000_000;

/// A field costs 1. These are in that unit.
pub const ROW: u64 = 15;
const STATEMENT: u64 = 1_000;
const WHOLE_TABLES: u64 = 100_000;

/// A page inside a page is seldom full: most plans have a few steps.
const TYPICAL_NESTED_PAGE: u64 = 10;

const PAGED: [&str; 14] = [
    "signIns",
    "accessAt",
    "ownSteps",
    "users",
    "labors",
    "mappings",
    "changes",
    "cases",
    "findings",
    "steps",
    "problems",
    "skipped",
    "people",
    "duplicates",
];

/// How many items to expect of a list that has no page size.
fn typical_length(field: &str) -> u64 {
    match field {
        "types" => 150,
        "fields" | "inputFields" | "enumValues" | "possibleTypes" | "directives" | "databases"
        | "providers" => 5,
        "containers" | "externalLogins" | "accessRules" | "args" | "interfaces" => 2,
        _ => 1,
    }
}

fn own_cost(field: &str, depth: usize) -> u64 {
    match field {
        "findings" | "ambiguity" | "repair" | "relinkDatabase" | "rehearse" | "importLabors"
        | "importUsers" | "remapLogins" | "grantDatabase" | "exportLabors" | "exportUsers"
        | "inspectDatabase" | "verifyDatabase" | "surveyDatabase" | "adoptUsers" | "duplicates"
        | "confirmMatches" | "syncDirectory" | "syncLdap" | "reapplyScim"
        | "releaseScimChanges" | "accessAt" | "exportAccess" | "exportSignIns"
        | "exportChanges" | "exportDormantUsers" | "eraseUser" | "removeProvider"
        | "removeDatabase" | "updateLabors" | "updateUsers" | "offboardUsers" | "takeDatabase"
        | "labelsInUse" | "duplicateCount" => WHOLE_TABLES,
        "search" | "lookAlikes" | "signInCounts" if depth == 1 => STATEMENT * 20,
        "scim" => STATEMENT * 5,
        "retry" | "lastSync" | "lookAlikes" | "databaseForLabor" | "laborCount" | "reachable"
        | "ownSteps" | "unusedDefault" | "linkCount" | "userCount" | "lastUse" => STATEMENT / 2,
        _ if depth == 1 => STATEMENT,
        _ => 1,
    }
}

fn limit_exceeded(message: String) -> Problem {
    Problem::new(ErrorCode::LimitExceeded, message)
}

/// Returns the size of the answer: its cost without the statements at the root.
pub fn check(document: &ExecutableDocument, variables: &Variables) -> Result<u64, Problem> {
    let mut estimator = Estimator {
        document,
        variables,
        operation: None,
        selections: 0,
        root_cost: 0,
        spreading: Vec::new(),
    };
    let mut size = 0;
    for (_, operation) in document.operations.iter() {
        estimator.operation = Some(&operation.node);
        let cost = estimator.cost(&operation.node.selection_set.node, 1, MAX_DEPTH)?;
        if cost > MAX_COST {
            return Err(limit_exceeded(format!(
                "The query's cost is {cost}, and the limit is {MAX_COST}. \
                 Ask for smaller pages or fewer fields."
            )));
        }
        let root_cost = std::mem::take(&mut estimator.root_cost);
        size = size.max(cost - root_cost);
    }
    Ok(size)
}

struct Estimator<'a> {
    document: &'a ExecutableDocument,
    variables: &'a Variables,
    operation: Option<&'a OperationDefinition>,
    /// How many have been visited.
    selections: usize,
    /// What the fields at the root cost by themselves.
    root_cost: u64,
    /// The fragments that are being expanded, outermost first.
    spreading: Vec<&'a Name>,
}

impl<'a> Estimator<'a> {
    fn cost(
        &mut self,
        selections: &'a SelectionSet,
        depth: usize,
        max_depth: usize,
    ) -> Result<u64, Problem> {
        let mut total = 0u64;
        for selection in &selections.items {
            self.selections += 1;
            if self.selections > MAX_SELECTIONS {
                return Err(limit_exceeded(format!(
                    "The query expands to more than the limit of {MAX_SELECTIONS} fields."
                )));
            }
            let cost = match &selection.node {
                Selection::Field(field) => self.field(&field.node, depth, max_depth)?,
                Selection::InlineFragment(inline) => {
                    self.cost(&inline.node.selection_set.node, depth, max_depth)?
                }
                Selection::FragmentSpread(spread) => {
                    self.spread(&spread.node.fragment_name.node, depth, max_depth)?
                }
            };
            total = total.saturating_add(cost);
        }
        Ok(total)
    }

    fn spread(&mut self, name: &'a Name, depth: usize, max_depth: usize) -> Result<u64, Problem> {
        // Validation reports one that is missing.
        let Some(fragment) = self.document.fragments.get(name) else {
            return Ok(0);
        };
        if self.spreading.contains(&name) {
            return Err(Problem::invalid(format!(
                "The fragment {name} includes itself."
            )));
        }
        if self.spreading.len() >= MAX_INTROSPECTION_DEPTH {
            return Err(limit_exceeded(format!(
                "Fragments nest deeper than the limit of {MAX_INTROSPECTION_DEPTH}."
            )));
        }
        self.spreading.push(name);
        let cost = self.cost(&fragment.node.selection_set.node, depth, max_depth);
        self.spreading.pop();
        cost
    }

    fn field(&mut self, field: &'a Field, depth: usize, max_depth: usize) -> Result<u64, Problem> {
        if depth > max_depth {
            return Err(limit_exceeded(format!(
                "The query is deeper than the depth limit of {max_depth}."
            )));
        }
        let name = field.name.node.as_str();
        let is_root = depth == 1;
        let is_introspection = name.starts_with("__");

        let max_depth = if is_introspection {
            MAX_INTROSPECTION_DEPTH
        } else {
            max_depth
        };
        let each_item = self.cost(&field.selection_set.node, depth + 1, max_depth)?;
        let all_items = if PAGED.contains(&name) {
            let rows = match self.page_size(field) {
                Some(size) => size,
                None if is_root => DEFAULT_PAGE as u64,
                None => TYPICAL_NESTED_PAGE,
            };
            rows.saturating_mul(each_item.saturating_add(ROW))
        } else {
            typical_length(name).saturating_mul(each_item)
        };

        let own = if is_introspection {
            1
        } else {
            own_cost(name, depth)
        };
        if is_root {
            self.root_cost += own;
        }
        Ok(all_items.saturating_add(own))
    }

    fn page_size(&self, field: &Field) -> Option<u64> {
        let size = match &field.get_argument("first")?.node {
            Value::Number(number) => number.as_u64(),
            Value::Variable(name) => {
                match self.variables.get(name).or_else(|| self.default_of(name))? {
                    ConstValue::Number(number) => number.as_u64(),
                    _ => None,
                }
            }
            _ => None,
        };
        // The field itself refuses a size past the limit, with the better message.
        size.map(|size| if size > MAX_PAGE as u64 { 1 } else { size })
    }

    fn default_of(&self, name: &Name) -> Option<&'a ConstValue> {
        let definition = self
            .operation?
            .variable_definitions
            .iter()
            .find(|variable| variable.node.name.node == *name)?;
        let default = definition.node.default_value.as_ref()?;
        Some(&default.node)
    }
}
