//! What a new installation has still to do.

use leptos::prelude::*;

use crate::{
    api::{self, databases::DatabaseDetail},
    components::*,
};

struct FirstStep {
    done: bool,
    name: &'static str,
    to: &'static str,
    about: &'static str,
}

pub fn first_steps(databases: Loaded<Vec<DatabaseDetail>>) -> AnyView {
    let providers = load(api::providers::providers);
    let list = move || {
        let databases = databases.get()?.ok()?;
        let providers = providers.get()?.ok()?;
        let any = |figure: fn(&DatabaseDetail) -> Option<i32>| {
            databases.iter().any(|database| figure(database) != Some(0))
        };
        let has_provider = !providers.is_empty();
        let is_live = any(|database| database.link_count)
            && providers.iter().any(|provider| provider.enabled);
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
