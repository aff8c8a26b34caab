//! The guided move from one provider to another.

use leptos::prelude::*;

use super::rehearsal::rehearsal;
use crate::{
    api::{self, people::UserFilter, providers::Provider},
    app::App,
    components::*,
    pages::providers::{switch_row, switched},
    words::grouped,
};

const STEPS: [(&str, &str); 5] = [
    ("", "1. Providers"),
    ("remap", "2. Remap"),
    ("rehearse", "3. Rehearse"),
    ("switch", "4. Switch over"),
    ("watch", "5. Watch"),
];

#[component]
pub fn MovePage() -> impl IntoView {
    let app = App::get();
    let step = app.param("step");
    let from = app.param("from");
    let to = app.param("to");
    let providers = load(api::providers::providers);
    let all = Memo::new(move |_| providers.get().and_then(Result::ok));
    let named = move |key: Memo<String>| {
        all.get()?
            .into_iter()
            .find(|provider| provider.key == key.get())
    };
    let content = move |(step, _): (String, String)| {
        let old = untrack(|| named(from));
        let new = untrack(|| named(to));
        match (step.as_str(), old, new) {
            ("rehearse", _, Some(to)) => (
                rehearsal(app, &to, FileChoice::new()),
                next_step(app, "switch", "Next: switch over"),
            )
                .into_any(),
            ("remap", Some(from), Some(to)) => (
                remap(&from, &to),
                next_step(app, "rehearse", "Next: rehearse"),
            )
                .into_any(),
            ("switch", Some(_), Some(_)) => (
                move || Some(switch_over(app, &named(from)?, &named(to)?)),
                next_step(app, "watch", "Next: watch"),
            )
                .into_any(),
            ("watch", Some(from), Some(to)) => watch(app, &from, &to),
            _ => show(providers, move |providers| {
                choose(app, &providers, from, to)
            }),
        }
    };
    let key = move || {
        let chosen = format!("{} {} {}", from.get(), to.get(), all.with(Option::is_some));
        [(step.get(), chosen)]
    };
    let body = view! {
        <div class="toolbar">{tabs("step", "Steps", step.into(), pairs(&STEPS))}</div>
        <For each=key key=Clone::clone children=content />
    };
    page(
        "Move to another provider",
        "In this order, no one gets a second Labor.",
        (),
        body,
    )
}

fn choose(app: App, providers: &[Provider], from: Memo<String>, to: Memo<String>) -> AnyView {
    let one = |name: &'static str, label: &'static str, value: Memo<String>| {
        let named = providers
            .iter()
            .map(|each| (each.key.clone(), each.name.clone()));
        let choices = [(String::new(), "Choose…".to_owned())]
            .into_iter()
            .chain(named);
        view! {
            <div class="field">
                <label for=name>{label}</label>
                {select_with(value.into(), choices, move |key| app.set_param(name, &key))
                    .attr("id", name)}
            </div>
        }
    };
    let already_on = providers
        .iter()
        .find(|provider| provider.key == to.get() && provider.enabled);
    let too_early = already_on.map(|provider| {
        let action = switched(&provider.key, false);
        let risk = format!(
            "{} is on. Anyone who signs in there before the remap may get a second Labor. The \
             remap can merge those.",
            provider.name
        );
        view! {
            <div class="note warn row apart">
                <span>{risk}</span>
                {button("", "Switch it off", move || app.review("Switch off", action.clone()))}
            </div>
        }
    });
    let about = "Add the new provider switched off, so that no one signs in there before \
                 LaborLink knows who they are.";
    let body = view! {
        <p class="quiet">{about}</p>
        <div class="fields">{one("from", "From", from)}{one("to", "To", to)}</div>
        {too_early}
    };
    let ready = !from.get().is_empty() && !to.get().is_empty() && from.get() != to.get();
    let add = view! { <a href="/admin/new-provider?off=yes">"Add the new provider"</a> };
    (
        panel("Which providers?", add, body),
        ready.then(|| next_step(app, "remap", "Next: remap")),
    )
        .into_any()
}

fn remap(from: &Provider, to: &Provider) -> AnyView {
    let merge = RwSignal::new(false);
    let keys = StoredValue::new((from.key.clone(), to.key.clone()));
    let run = move |upload, columns, options| {
        let (from, to) = keys.get_value();
        api::files::remap_logins(from, to, merge.get(), upload, columns, options)
    };
    let about = "Each person gains their new login and keeps the old one, so going back is \
                 switching the old provider on.";
    let flow = import_flow(
        "A map with old_subject, new_subject and perhaps new_email.",
        "Remap",
        ["", "remapped", "remapped already"],
        run,
    );
    let body = view! {
        <p class="quiet">{about}</p>
        {checkbox(
            "Merge duplicates",
            "Anyone who signed in too early is merged into their original User, work and all.",
            merge,
        )}
        {flow}
    };
    panel(format!("Remap from {} to {}", from.name, to.name), (), body)
}

fn switch_over(app: App, from: &Provider, to: &Provider) -> AnyView {
    let row = |provider, wanted, about| switch_row(app, provider, wanted, about);
    let rows = view! {
        <div>
            {row(to, true, "Switch the new provider on once the rehearsal shows what you expect.")}
            {row(
                from,
                false,
                "Both can be on for a while. The old logins are kept when it is off.",
            )}
        </div>
    };
    panel("Switch over", (), rows)
}

fn watch(app: App, from: &Provider, to: &Provider) -> AnyView {
    let everyone = UserFilter {
        provider: Some(from.key.clone()),
        active: Some(true),
        ..UserFilter::default()
    };
    let arrived = UserFilter {
        signed_in_at: Some(to.key.clone()),
        ..everyone.clone()
    };
    let not_yet = StoredValue::new(UserFilter {
        not_signed_in_at: Some(to.key.clone()),
        ..everyone
    });
    let place = Place::new(app, "member");
    let figures = load(move || {
        let arrived = api::people::user_count(arrived.clone(), 0);
        let waiting = api::people::users(not_yet.get_value(), user_order(place), place.slice());
        async { Ok((arrived.await?.total_count, waiting.await?)) }
    });
    let from = from.name.clone();
    let to = to.name.clone();
    show(figures, move |(arrived, waiting)| {
        let all = arrived + waiting.total_count;
        let sentence = format!(
            " of the {} active Users of {from} have signed in with {to}",
            grouped(all),
        );
        let bar = view! {
            <p>
                <span class="figure">{grouped(arrived)}</span>
                <span class="quiet">{sentence}</span>
            </p>
            <progress aria-label="Signed in at the new provider" max=all.max(1) value=arrived />
        };
        let export = button("plain", "Export", move || {
            let csv = api::files::export_users(not_yet.get_value());
            app.download("not-signed-in.csv".into(), csv)
        });
        let nothing = empty(
            "Everyone has signed in",
            "The old provider can be switched off.",
        );
        let rest = UserList::at(place).view(&waiting, nothing);
        let refresh = button("plain", "Refresh", move || app.changed.notify());
        (
            panel("Who has arrived", refresh, bar),
            panel("Not yet", export, rest),
        )
    })
}
