//! What needs a person. Nothing here reads a whole table at each visit.

use leptos::prelude::*;

use crate::{
    api::{
        self, NaiveDate, Pending,
        cases::CasePage,
        databases::DatabasePurpose,
        people::{Role, UserFilter},
        providers::{Directory, Provider},
    },
    app::{App, address},
    components::*,
    pages::{notifications::failed_deliveries, providers::directory_troubles},
    words::{JUST_NOW, count, grouped, recent_time},
};

/// How many of something are waiting, and where to deal with them.
#[derive(Clone, PartialEq)]
struct Queue {
    length: i32,
    to: String,
    remark: Option<String>,
}

impl Queue {
    fn at(to: &str, length: i32) -> Self {
        Self {
            length,
            to: to.to_owned(),
            remark: None,
        }
    }
}

pub fn attention(app: App, cases: Loaded<CasePage>) -> AnyView {
    let sign_ups = load(|| api::people::user_count(UserFilter::awaiting_approval(), 0));
    let duplicates = load(move || duplicates(app));
    let directories = load(api::providers::directories);
    let deliveries = app
        .is(Role::Admin)
        .then(|| load(api::notifications::notifications));

    let tiles = (
        tile("Open cases", cases, |page| {
            Queue::at("/admin/cases", page.total_count)
        }),
        tile("Sign-ups", sign_ups, |page| {
            Queue::at("/admin/sign-ups", page.total_count)
        }),
        tile("Possible duplicates", duplicates, Queue::clone),
        tile("Held leavers", directories, |all| held_leavers(all)),
        deliveries.map(|deliveries| {
            tile("Failed deliveries", deliveries, |all| {
                Queue::at(
                    "/admin/settings#deliveries",
                    all.failed_deliveries.len() as i32,
                )
            })
        }),
    );

    let body = (
        view! { <div class="tiles">{tiles}</div> },
        expiring_secrets(),
        directory_troubles(directories),
        deliveries.map(failed_deliveries),
    );
    let health = view! { <a href="/admin/health">"Run a health check"</a> };
    panel("Needs a person", health, body)
}

fn tile<T: 'static>(name: &'static str, data: Loaded<T>, queue: fn(&T) -> Queue) -> AnyView {
    let content = move || {
        let queue = data.with(|answer| Some(answer.as_ref()?.as_ref().map(queue).ok()));
        let figure = match &queue {
            None => "…".to_owned(),
            Some(None) => "?".to_owned(),
            Some(Some(queue)) => grouped(queue.length),
        };
        let queue = queue.flatten();
        let is_waiting = queue.as_ref().is_some_and(|queue| queue.length > 0);
        let (to, remark) = queue.map(|queue| (queue.to, queue.remark)).unzip();
        view! {
            <a class="tile" class:waiting=is_waiting href=to>
                <span class="figure">{figure}</span>
                " "
                <span>{name}</span>
                {remark.flatten().map(|remark| view! { <small>{remark}</small> })}
            </a>
        }
    };
    content.into_any()
}

/// A test database is mostly a copy, and would count each pair again.
fn duplicates(app: App) -> Pending<Queue> {
    let databases = app.databases.get();
    Box::pin(async move {
        let mut queue = Queue::at("/admin/duplicates", 0);
        let for_real_work = databases
            .iter()
            .filter(|database| database.purpose == DatabasePurpose::Production);
        for database in for_real_work {
            let found = match api::people::duplicate_count(database.key.clone()).await {
                Ok(found) => found,
                Err(fault) if fault.is_signed_out() => return Err(fault),
                Err(_) => {
                    queue.remark = Some(format!("without {}", database.name));
                    continue;
                }
            };
            if queue.length == 0 && found.pairs > 0 {
                queue.to = address("/admin/duplicates", &[("database", &database.key)]);
            }
            queue.length += found.pairs;
            let age = recent_time(&found.counted_at);
            if age != JUST_NOW {
                queue.remark.get_or_insert(format!("counted {age}"));
            }
        }
        Ok(queue)
    })
}

fn held_leavers(directories: &[Directory]) -> Queue {
    let held = |directory: &Directory| directory.scim.as_ref().map_or(0, |scim| scim.held_count);
    let to = match directories.iter().find(|directory| held(directory) > 0) {
        Some(first) => format!("/admin/providers/{}/directory", first.key),
        None => "/admin/providers".to_owned(),
    };
    Queue::at(&to, directories.iter().map(held).sum())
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
