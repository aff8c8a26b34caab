//! The first page: who is linked, and what needs a person.

use leptos::prelude::*;

use super::{
    databases::unused_default, notifications::failed_deliveries, providers::directory_troubles,
};
use crate::{
    api::{
        self, NaiveDate,
        databases::{DatabaseDetail, DatabasePurpose},
        history::ChangeFilter,
        people::{Role, UserFilter},
        providers::Provider,
    },
    app::{App, address},
    components::*,
    words::{count, grouped},
};

#[component]
pub fn Overview() -> impl IntoView {
    let app = App::get();
    let databases = load(api::databases::database_details);
    let cards = show(
        databases,
        |all| view! { <div class="cards">{all.iter().map(database_card).collect_view()}</div> },
    );
    let for_support = |view: fn() -> AnyView| app.is(Role::Support).then(view);
    let steps = app.is(Role::Admin).then(|| first_steps(databases));
    page(
        "Overview",
        "Who is linked, and what needs a person.",
        (),
        (
            steps,
            unused_default(),
            cards,
            for_support(attention),
            for_support(recent),
        ),
    )
}

fn database_card(database: &DatabaseDetail) -> AnyView {
    let list = |show| {
        address(
            "/admin/labors",
            &[("database", &database.key), ("show", show)],
        )
    };
    let all = database.labor_count.unwrap_or_default();
    let linked = database.linked.unwrap_or_default();
    let waiting = grouped(database.waiting.unwrap_or_default());
    let figures = match database.reachable {
        Some(true) => view! {
            <p>
                <span class="figure">{grouped(linked)}</span>
                <span class="quiet">" of "{count(all, "labor")}" linked"</span>
            </p>
            <progress aria-label="Labors that have a User" max=all.max(1) value=linked />
            <small>
                <a href=list("waiting")>{waiting}" waiting for a first sign-in"</a>
            </small>
        }
        .into_any(),
        _ => note("bad", "It cannot be reached just now."),
    };
    let kind = (database.purpose != DatabasePurpose::Production)
        .then(|| badge("warn", "Not for real work"));
    view! {
        <article class="card">
            <div class="row apart">
                <h2>
                    <a class="name" href=list("")>
                        {database.name.clone()}
                    </a>
                </h2>
                {kind}
            </div>
            {figures}
        </article>
    }
    .into_any()
}

struct FirstStep {
    done: bool,
    name: &'static str,
    to: &'static str,
    about: &'static str,
}

fn first_steps(databases: Loaded<Vec<DatabaseDetail>>) -> AnyView {
    let providers = load(api::providers::providers);
    let list = move || {
        let databases = databases.get()?.ok()?;
        let providers = providers.get()?.ok()?;
        let any = |figure: fn(&DatabaseDetail) -> Option<i32>| {
            databases.iter().any(|database| figure(database) != Some(0))
        };
        let has_provider = !providers.is_empty();
        let is_live =
            any(|database| database.linked) && providers.iter().any(|provider| provider.enabled);
        let steps = [
            FirstStep {
                done: !databases.is_empty(),
                name: "Add a database",
                to: "/admin/databases",
                about: "Where the maintenance system keeps its labors.",
            },
            FirstStep {
                done: has_provider,
                name: "Add your identity provider",
                to: "/admin/new-provider",
                about: "Entra, Okta, Google or any other, with the databases that it gives.",
            },
            FirstStep {
                done: any(|database| database.labor_count),
                name: "Create or import labors",
                to: "/admin/labors",
                about: "Optional. A Labor with someone's email becomes theirs when they sign in.",
            },
            FirstStep {
                done: is_live,
                name: "Go live with existing labors",
                to: "/admin/go-live",
                about: "Clear duplicates, and say whose Labor is which before anyone signs in.",
            },
            FirstStep {
                done: is_live,
                name: "Have someone sign in",
                to: "/admin/simulator",
                about: "The simulator shows beforehand what will happen.",
            },
        ];

        let step = |step: FirstStep| {
            let FirstStep {
                done,
                name,
                to,
                about,
            } = step;
            view! {
                <li class:done=done>
                    <div>
                        <a class="name" href=to>
                            {name}
                        </a>
                        {done.then(|| view! { <span class="unseen">" (done)"</span> })}
                        <small>{about}</small>
                    </div>
                </li>
            }
        };
        (!is_live).then(|| {
            panel(
                "Steps to a first sign-in",
                (),
                view! { <ol class="checklist">{steps.map(step).collect_view()}</ol> },
            )
        })
    };
    list.into_any()
}

fn attention() -> AnyView {
    let findings = show(load(|| api::health::findings(1, None)), |page| {
        let first = page.nodes.first()?;
        let link = view! { <a href="/admin/health">"See "{count(page.total_count, "finding")}</a> };
        let tone = if first.breaks_invariant {
            "bad"
        } else {
            "warn"
        };
        Some(note(tone, (format!("{} ", first.message), link)))
    });
    let cases = load(|| api::cases::cases(true, 5, None));
    let cases = show(cases, |page| match page.total_count {
        0 => empty(
            "No one is waiting",
            "A refused sign-in opens a case, which shows here.",
        ),
        _ => case_table(&page.nodes),
    });
    let sign_ups = load(|| api::people::user_count(UserFilter::awaiting_approval(), 0));
    let sign_ups = show(sign_ups, |waiting| {
        let link = view! { <a href="/admin/sign-ups">"Review"</a> };
        (waiting.total_count > 0).then(|| {
            let sentence = format!(
                "Waiting for approval: {}. ",
                count(waiting.total_count, "sign-up")
            );
            note("", (sentence, link))
        })
    });
    let deliveries = App::get().is(Role::Admin).then(failed_deliveries);
    panel(
        "Needs attention",
        view! { <a href="/admin/cases">"All cases"</a> },
        (
            expiring_secrets(),
            directory_troubles(),
            cases,
            sign_ups,
            findings,
            deliveries,
        ),
    )
}

fn expiring_secrets() -> AnyView {
    let warning = |provider: Provider| {
        let NaiveDate(day) = provider.oidc?.client_secret_expires_on?;
        let days = ((js_sys::Date::parse(&day) - js_sys::Date::now()) / 86_400_000.0).ceil() as i32;
        let (tone, when) = if days > 0 {
            ("warn", format!("expires in {}", count(days, "day")))
        } else {
            ("bad", format!("expired on {day}"))
        };
        let link = view! { <a href=format!("/admin/providers/{}", provider.key)>"Replace it"</a> };
        (days <= 30).then(|| {
            let sentence = format!(
                "The client secret of {} {when}. Without one, no one signs in there. ",
                provider.name
            );
            note(tone, (sentence, link))
        })
    };
    show(load(api::providers::providers), move |all| {
        all.into_iter().filter_map(warning).collect_view()
    })
}

fn recent() -> AnyView {
    let changes = load(|| api::history::changes(ChangeFilter::default(), 5, None));
    let changes = show(changes, |page| change_list(&page.nodes));
    panel(
        "Latest changes",
        view! { <a href="/admin/history">"All history"</a> },
        changes,
    )
}
