use leptos::prelude::*;

use super::{case_fixes::Fixes, segment};
use crate::{
    api::{Case, EmailStatus, query},
    app::{App, address},
    components::*,
    words::{EMAIL_STATUSES, cause, code, count, label},
};

#[component]
pub fn CasePage() -> impl IntoView {
    let (app, reference) = (App::get(), segment("reference"));
    show(load(move || query::case(reference.get())), move |case| {
        let (brief, fixes) = (&case.brief, Fixes::new(app, &case));
        let (title, advice) = cause(&brief.code);
        let about = view! {
            <span>"Case "{mono(&brief.reference)}" · "{count(brief.attempts, "attempt")}", the last "{when(&brief.last_attempt_at)}</span>
            {if brief.open { badge("warn", "Open") } else { badge("good", "Closed") }}
        };
        let state = match (&case.closed_at, &case.closed_by) {
            (Some(at), Some(by)) => note("good", view! { "Closed by "{by.clone()}", "{when(at)}": "{case.note.clone()} }),
            _ => view! { <div class="note lead"><p>{case.message.clone()}</p><p><strong>"What to do: "</strong>{advice}</p></div> }.into_any(),
        };
        let users = case.users_in_question.iter().flatten().map(|user| user_card(user, fixes.for_user(user)));
        let labors = case.labors_in_question.iter().map(|labor| labor_card(labor, fixes.for_labor(labor)));
        let cards: Vec<AnyView> = users.chain(labors).collect();
        let retry = case.retry.as_ref().map(|retry| {
            panel("If they try again now", (), (verdict(retry), retry.plan.as_ref().map(plan_view)))
        });
        let body = view! {
            {state}
            {(!cards.is_empty()).then(|| view! { <h2>"Who could they be?"</h2><div class="cards">{cards}</div> })}
            {fixes.others()}
            <div class="columns">{identity(&case)}<div class="stack">{retry}{panel("How it was decided", (), trace(&case.trace))}</div></div>
        };
        page(format!("{}: {title}", brief.who()), about, fixes.dismiss(), body)
    })
}

fn identity(case: &Case) -> AnyView {
    let brief = &case.brief;
    let tone = if case.email_status == EmailStatus::Verified { "good" } else { "warn" };
    let status = brief.email.is_some().then(|| badge(tone, label(&EMAIL_STATUSES, case.email_status)));
    let groups = case.groups.as_ref().map(|groups| groups.join("; "));
    let text = |value: &Option<String>| value.clone().unwrap_or_default();
    let simulator = address(
        "/admin/simulator",
        &[
            ("provider", brief.provider.as_ref().map_or("", |provider| &provider.key)),
            ("subject", &text(&brief.subject)),
            ("email", &text(&brief.email)),
            ("status", &code(case.email_status)),
            ("name", &text(&brief.name)),
            ("labor", &text(&case.labor_id)),
            ("groups", &text(&groups)),
            ("unlisted", if groups.is_none() { "yes" } else { "" }),
        ],
    );
    let about = facts(vec![
        ("Provider", or_dash(brief.provider.as_ref().map(|provider| provider.name.clone()))),
        ("Name", or_dash(brief.name.clone())),
        ("Email", (email_or_dash(&brief.email), " ", status).into_any()),
        ("Subject", mono(text(&brief.subject))),
        ("Labor ID", or_dash(case.labor_id.clone())),
        ("Groups", or_dash(groups.map_or(Some("Could not be listed".to_owned()), crate::words::filled))),
    ]);
    panel("What the provider sent", view! { <a href=simulator>"Open in the simulator"</a> }, about)
}
