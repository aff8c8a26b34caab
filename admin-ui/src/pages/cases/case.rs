//! One case: who they could be, and how it was decided.

use leptos::prelude::*;

use super::fixes::Fixes;
use crate::{
    api::{self, cases::Case, sign_in::EmailStatus},
    app::{App, address},
    components::*,
    pages::segment,
    words::{Cause, EMAIL_STATUSES, cause, code, count, filled, label},
};

#[component]
pub fn CasePage() -> impl IntoView {
    let app = App::get();
    let reference = segment("reference");
    let case = load(move || api::cases::case(reference.get()));
    show(case, move |case| {
        let brief = &case.brief;
        let fixes = Fixes::new(app, &case);
        let Cause { title, advice } = cause(&brief.code);
        let about = view! {
            <span>
                "Case "{mono(&brief.reference)}" · "{count(brief.attempts, "attempt")}
                ", the last "{when(&brief.last_attempt_at)}
            </span>
            {if brief.open { badge("warn", "Open") } else { badge("good", "Closed") }}
        };
        let state = match (&case.closed_at, &case.closed_by) {
            (Some(at), Some(by)) => note(
                "good",
                view! {
                    "Closed by "
                    {by.clone()}
                    ", "
                    {when(at)}
                    ": "
                    {case.note.clone()}
                },
            ),
            _ => view! {
                <div class="note lead">
                    <p>{case.message.clone()}</p>
                    <p>
                        <strong>"What to do: "</strong>
                        {advice}
                    </p>
                </div>
            }
            .into_any(),
        };
        let cards = fixes.cards();
        let retry = case.retry.as_ref().map(|retry| {
            let outcome = (decision_summary(retry), retry.plan.as_ref().map(plan_view));
            panel("If they try again now", (), outcome)
        });
        let candidates = (!cards.is_empty()).then(|| {
            view! {
                <h2>
                    {if brief.with_password || fixes.knows_who() {
                        "Who they are"
                    } else {
                        "Who could they be?"
                    }}
                </h2>
                <div class="cards">{cards}</div>
            }
        });
        let body = view! {
            {state}
            {candidates}
            {fixes.others()}
            <div class="columns">
                {if brief.with_password { password(&case) } else { identity(&case) }}
                <div class="stack">
                    {retry}{panel("How it was decided", (), trace(&case.trace))}
                </div>
            </div>
        };
        let title = format!("{}: {title}", brief.who());
        page(title, about, fixes.dismiss(), body)
    })
}

fn password(case: &Case) -> AnyView {
    let about = facts(vec![
        ("With", "Their password".into_any()),
        ("Email", email_or_dash(&case.brief.email)),
    ]);
    panel("How they signed in", (), about)
}

fn identity(case: &Case) -> AnyView {
    let brief = &case.brief;
    let tone = if case.email_status == EmailStatus::Verified {
        "good"
    } else {
        "warn"
    };
    let status = brief
        .email
        .is_some()
        .then(|| badge(tone, label(&EMAIL_STATUSES, case.email_status)));
    let groups = case.groups.as_ref().map(|groups| groups.join("; "));
    let text = |value: &Option<String>| value.clone().unwrap_or_default();
    let provider_key = brief.provider.as_ref().map_or("", |provider| &provider.key);
    let simulator = address(
        "/admin/simulator",
        &[
            ("provider", provider_key),
            ("subject", &text(&brief.subject)),
            ("email", &text(&brief.email)),
            ("status", &code(case.email_status)),
            ("name", &text(&brief.name)),
            ("labor", &text(&case.labor_id)),
            ("groups", &text(&groups)),
            ("unlisted", if groups.is_none() { "yes" } else { "" }),
        ],
    );
    let provider_name = brief
        .provider
        .as_ref()
        .map(|provider| provider.name.clone());
    let email = (email_or_dash(&brief.email), " ", status).into_any();
    let about = facts(vec![
        ("Provider", or_dash(provider_name)),
        ("Name", or_dash(brief.name.clone())),
        ("Email", email),
        ("Subject", mono(text(&brief.subject))),
        ("Labor ID", or_dash(case.labor_id.clone())),
        (
            "Groups",
            or_dash(groups.map_or(Some("Could not be listed".to_owned()), filled)),
        ),
    ]);
    panel(
        "What the provider sent",
        view! { <a href=simulator>"Open in the simulator"</a> },
        about,
    )
}
