//! What only a maintenance system's own database has: a map to get right, and users and triggers of
//! its own.

mod connecting;
mod maintenance_connection;
mod own_users;
mod rows;
#[cfg(unix)]
mod servers;
mod someone_else;
mod triggers;
mod work;

use crate::harness::*;

fn warnings(changed: &Value) -> Vec<String> {
    each(&changed["plan"]["warnings"], "/code")
}

/// The shape's settings, with the value at this JSON pointer's parent and name replaced.
fn with(shape: Shape, pointer: &str, value: Value) -> Value {
    let mut settings = shape.settings();
    let (parent, name) = pointer.rsplit_once('/').unwrap();
    settings.pointer_mut(parent).unwrap()[name] = value;
    settings
}

/// Without what is null or empty, as a map is written.
fn bare(value: &Value) -> Value {
    match value {
        Value::Object(fields) => {
            let filled = fields
                .iter()
                .filter(|(_, value)| !value.is_null() && **value != json!([]));
            filled
                .map(|(name, value)| (name.clone(), bare(value)))
                .collect()
        }
        Value::Array(items) => items.iter().map(bare).collect(),
        other => other.clone(),
    }
}
