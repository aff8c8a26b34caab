//! What would happen if this person signed in now.

use leptos::prelude::*;

use crate::{
    api::{
        self,
        providers::Provider,
        sign_in::{EmailStatus, IdentityInput},
    },
    app::App,
    components::*,
    pages::settings::switch_choices,
    words::{EMAIL_STATUSES, code, filled},
};

#[component]
pub fn Simulator() -> impl IntoView {
    let body = show(load(api::providers::providers), |providers| {
        if providers.is_empty() {
            let advice = "Add one, even switched off, to simulate its sign-ins.";
            empty(
                "There is no provider yet",
                view! { <a href="/admin/providers">{advice}</a> },
            )
        } else {
            simulator(App::get(), providers)
        }
    });
    page(
        "Simulator",
        "What would happen if this person signed in now? Nothing is written.",
        (),
        body,
    )
}

fn simulator(app: App, providers: Vec<Provider>) -> AnyView {
    let given = |name| app.param(name).get_untracked();
    let provider = text(given("provider"));
    let subject = text(given("subject"));
    let email = text(given("email"));
    let name = text(given("name"));
    let labor_id = text(given("labor"));
    let groups = text(given("groups"));
    if provider.get_untracked().is_empty() {
        let preferred = providers
            .iter()
            .rev()
            .max_by_key(|each| each.enabled)
            .map(|each| each.key.clone())
            .unwrap_or_default();
        provider.set(preferred);
    }
    let status = EMAIL_STATUSES
        .iter()
        .map(|(status, _)| *status)
        .find(|status| code(status) == given("status"));
    let status = RwSignal::new(status.unwrap_or(EmailStatus::Verified));
    let unlisted = RwSignal::new(!given("unlisted").is_empty());
    let form = Form::new();
    let assumed = [(); 3].map(|()| RwSignal::new(None));

    let question = settled(move || {
        let groups: Vec<String> = groups
            .get()
            .split(';')
            .map(|group| group.trim().to_owned())
            .collect();
        let identity = IdentityInput {
            provider: provider.get(),
            subject: filled(subject.get()).unwrap_or_else(|| "(someone new)".to_owned()),
            email: filled(email.get()),
            email_status: status.get(),
            name: filled(name.get()),
            labor_id: filled(labor_id.get()),
            groups: Some(groups),
            groups_unknown: unlisted.get(),
        };
        (identity, assumed.map(|switch| switch.get()))
    });
    let decision = load(move || {
        let (identity, assumed) = question.get();
        api::sign_in::simulate(identity, assumed.into())
    });
    let started = Memo::new(move |_| {
        [subject, email, labor_id]
            .iter()
            .any(|field| !field.get().trim().is_empty())
    });
    let outcome = move || {
        if started.get() {
            show(decision, |decision| {
                let steps = decision
                    .plan
                    .as_ref()
                    .filter(|plan| plan.steps.total_count > 0)
                    .map(|plan| panel("What would change", (), plan_view(plan)));
                let summary = (decision_summary(&decision), trace(&decision.trace));
                (panel("Outcome", (), summary), steps)
            })
        } else {
            panel(
                "Outcome",
                (),
                empty(
                    "Type an email to begin",
                    "Or start from a Labor or a case: each has a link to here.",
                ),
            )
        }
    };
    let identity = view! {
        <div class="fields">
            {form
                .field("Provider", "identity.provider")
                .choice(provider, providers.into_iter().map(|each| (each.key, each.name)))}
            {form.field("Subject", "identity.subject").hint("Blank: someone new.").text(subject)}
            {form.field("Email", "identity.email").text(email)}
            {form.field("The email is", "identity.emailStatus").choice(status, EMAIL_STATUSES)}
            {form.field("Name", "identity.name").text(name)}
            {form.field("Labor ID", "identity.laborId").text(labor_id)}
        </div>
        {form.field("Groups", "identity.groups").hint("Separated by semicolons.").text(groups)}
        {checkbox("The provider could not list the groups", (), unlisted)}
    };
    view! {
        <div class="columns">
            <div class="stack">
                {panel("Who signs in", (), identity)}
                {panel("Under which settings", (), switch_choices(form, assumed, "As today"))}
            </div>
            <div class="stack" aria-live="polite">
                {outcome}
            </div>
        </div>
    }
    .into_any()
}
