//! The kind of a change that was recorded without one.

use serde_json::Value;

/// How a summary starts, what else it has, and the kind. The first match counts, and those that
/// take an administrator come first, so that no one's name can make a change pass for a lesser one.
const KINDS: [(&str, &str, &str); 42] = [
    ("Import ", " of labors into ", "IMPORT_LABORS"),
    ("Import ", "", "IMPORT_USERS"),
    ("Remap ", "", "REMAP_LOGINS"),
    ("Give ", " the database ", "GRANT_DATABASE"),
    ("Bring over ", "", "ADOPT_USERS"),
    ("Give ", "", "ADD_LOGIN"),
    ("Create the User ", "", "CREATE_USER"),
    ("Create ", "", "CREATE_LABOR"),
    ("Delete ", "", "DELETE_LABOR"),
    ("Edit the User ", "", "UPDATE_USER"),
    ("Enable ", "", "UPDATE_USER"),
    ("Disable ", "", "UPDATE_USER"),
    ("Change the role of ", "", "UPDATE_USER"),
    ("Change the settings", "", "UPDATE_SETTINGS"),
    ("Add the database ", "", "ADD_DATABASE"),
    ("Edit the database ", "", "UPDATE_DATABASE"),
    ("Add the provider ", "", "CREATE_PROVIDER"),
    ("Edit the provider ", "", "UPDATE_PROVIDER"),
    ("Add the application ", "", "CREATE_APPLICATION"),
    ("Edit the application ", "", "UPDATE_APPLICATION"),
    ("Edit ", "", "UPDATE_LABOR"),
    ("Deactivate ", "", "UPDATE_LABOR"),
    ("Reactivate ", "", "UPDATE_LABOR"),
    ("Link ", "", "LINK_USER"),
    ("Relink ", "", "LINK_USER"),
    ("Unlink ", "", "UNLINK_USER"),
    ("Swap ", "", "SWAP_LABORS"),
    ("Merge ", " (member ", "MERGE_USERS"),
    ("Merge ", "", "MERGE_LABORS"),
    ("Move a login at ", "", "MOVE_LOGIN"),
    ("Remove a login at ", "", "REMOVE_LOGIN"),
    ("First sign-in of ", "", "SIGN_IN"),
    ("Move ", "", "SIGN_IN"),
    ("Update ", "", "SIGN_IN"),
    ("Sign-up of ", "", "SIGN_UP"),
    ("Approve ", "", "APPROVE_SIGN_UP"),
    ("Reject ", "", "REJECT_SIGN_UP"),
    ("Resolve case ", "", "RESOLVE_CASE"),
    ("Repair ", "", "REPAIR"),
    ("Mend the links ", "", "RELINK_DATABASE"),
    ("Make ", "", "MAKE_ADMINISTRATOR"),
    ("", "", "OTHER"),
];

pub fn kind_of(plan: &Value) -> &'static str {
    let summary = plan["summary"]
        .as_str()
        .unwrap_or_default()
        .trim_start_matches("Undo: ");
    KINDS
        .into_iter()
        .find(|(start, part, _)| summary.starts_with(start) && summary.contains(part))
        .map_or("OTHER", |(.., kind)| kind)
}
