//! A plan in plain sentences.

use leptos::prelude::*;

use super::layout::note;
use crate::{
    api::{
        Notice,
        history::{Plan, Step, Steps},
    },
    words::count,
};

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
    let detail = |sentence: &String| view! { <small>{sentence.clone()}</small> };
    let details = step.details.iter().map(detail).collect_view();
    view! { <li>{step.description.clone()}{details}</li> }.into_any()
}
