//! For frontend developers: ready queries to run, and the schema.

use leptos::prelude::*;

use crate::{api, app::App, components::*};

/// `DATABASE` stands for the first database's key.
const READY: [(&str, &str); 5] = [
    (
        "Who am I?",
        "{\n  me {\n    name\n    memberId\n    containers {\n      database { key }\n      resource { labor { laborId } }\n    }\n  }\n}",
    ),
    (
        "A User's Labor",
        "{\n  user(by: { memberId: 1 }) {\n    name\n    labor(database: \"DATABASE\") { laborId name active }\n  }\n}",
    ),
    (
        "Find a Labor",
        "{\n  labors(database: \"DATABASE\", filter: { search: \"a\" }, first: 3) {\n    totalCount\n    nodes { laborId name user { memberId } }\n  }\n}",
    ),
    (
        "A page of mappings",
        "{\n  mappings(filter: { database: \"DATABASE\" }, first: 3) {\n    nodes {\n      user { memberId userGuid }\n      resource { state labor { laborId } }\n    }\n    pageInfo { hasNextPage endCursor }\n  }\n}",
    ),
    (
        "Preview a change",
        "mutation {\n  createLabor(\n    input: { database: \"DATABASE\", name: \"Ada Okafor\" }\n    options: { dryRun: true }\n  ) {\n    plan { summary fingerprint }\n  }\n}",
    ),
];

#[component]
pub fn ApiConsole() -> impl IntoView {
    let app = App::get();
    let ready = move |query: &str| {
        query.replace("DATABASE", app.databases.get_untracked().first().map_or("prod", |first| &first.key))
    };
    let (form, query, answer) = (Form::new(), text(ready(READY[0].1)), text(""));
    let run = move || form.send(api::as_typed(query.get()), move |text| drop(answer.try_set(text)));
    let examples = READY.map(|(name, example)| {
        button("", name, move || {
            query.set(ready(example));
            run();
        })
    });
    let editor = form.view(
        (
            form.field("Query", "query")
                .hint("It runs as you, and a mutation without dryRun is real.")
                .lines(query),
            form.finish("Run"),
        ),
        run,
    );
    let result = move || match answer.get() {
        text if text.is_empty() => empty("Nothing has run yet", "Pick a query above, or write your own."),
        text => view! { <pre tabindex="0" aria-label="Answer" role="region">{text}</pre> }.into_any(),
    };
    let body = view! {
        <div class="row">{examples.collect_view()}</div>
        <div class="columns console"><div class="panel panel-body">{editor}</div>{panel("Answer", (), result)}</div>
    };
    let about = view! { <span>"Programs send JSON to "{mono(format!("{}/graphql", app.viewer.get_value().public_url))}", with a token."</span> };
    page(
        "API",
        about,
        view! { <a class="button" href="/schema.graphql" download="schema.graphql">"Download the schema"</a> },
        body,
    )
}
