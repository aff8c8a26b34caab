//! A plan in plain sentences.

use leptos::prelude::*;

use super::layout::note;
use crate::{
    api::{
        Notice,
        history::{FieldChange, Plan, Step, StepAction, Steps},
    },
    words::{count, field_name},
};

/// The sentence says these already, or they mean nothing to a reader.
const UNSHOWN: [&str; 11] = [
    "erased",
    "revoked",
    "userGuid",
    "seenGuid",
    "memberId",
    "laborPk",
    "movedTo",
    "suspended",
    "endsAt",
    "active",
    "accessRules",
];
/// A step that changes only one of these says the new value.
const SAID_WHEN_ALONE: [&str; 9] = [
    "staffSignIn",
    "retentionDays",
    "lookAlikes",
    "role",
    "enabled",
    "supportContact",
    "matchEmailInRegistration",
    "matchEmailInEntity",
    "moveLinkedLabor",
];

/// The sentence has the whole of these lists.
const SAID_IN_FULL: [&str; 2] = ["domainAliases", "sharedMailboxes"];

pub fn plan_view(plan: &Plan) -> AnyView {
    (warnings(&plan.warnings), steps(&plan.steps)).into_any()
}

pub fn warnings(warnings: &[Notice]) -> AnyView {
    let (first, rest) = warnings.split_at(warnings.len().min(4));
    let each = |warnings: &[Notice]| {
        warnings
            .iter()
            .map(|warning| note("warn", warning.message.clone()))
            .collect_view()
    };
    let rest = (!rest.is_empty()).then(|| {
        view! {
            <details>
                <summary>{count(rest.len() as i32, "more warning")}</summary>
                <div class="stack tight">{each(rest)}</div>
            </details>
        }
    });
    (!first.is_empty())
        .then(|| view! { <div class="stack tight">{each(first)}{rest}</div> })
        .into_any()
}

pub fn steps(steps: &Steps) -> AnyView {
    let more = steps.total_count - steps.nodes.len() as i32;
    let list = view! {
        <ol class="steps" tabindex="0" aria-label="Steps">
            {steps.nodes.iter().map(step).collect_view()}
            {(more > 0).then(|| view! { <li class="quiet">"and "{count(more, "more step")}</li> })}
        </ol>
    };
    (steps.total_count > 0).then_some(list).into_any()
}

fn step(step: &Step) -> AnyView {
    let is_said =
        matches!(&step.fields[..], [only] if SAID_WHEN_ALONE.contains(&only.name.as_str()));
    let is_edit = step.action == StepAction::Update && !is_said;
    let shown = step
        .fields
        .iter()
        .filter(|field| is_edit && !UNSHOWN.contains(&field.name.as_str()))
        .filter(|field| !SAID_IN_FULL.iter().any(|list| field.name.starts_with(list)));
    let field = |change: &FieldChange| {
        let FieldChange {
            name,
            before,
            after,
        } = change;
        let or_none = |value: &Option<String>| value.clone().unwrap_or_else(|| "none".to_owned());
        view! {
            <small>
                {field_name(name)}": "<del>{or_none(before)}</del>" → "<ins>{or_none(after)}</ins>
            </small>
        }
    };
    view! { <li>{step.description.clone()}{shown.map(field).collect_view()}</li> }.into_any()
}
