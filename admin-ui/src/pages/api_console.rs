//! For frontend developers: ready queries to run, and the schema.

use leptos::prelude::*;

use crate::{api, app::App, components::*};

const WHO_AM_I: &str = r"{
  me {
    name
    memberId
    containers {
      database { key }
      resource { labor { laborId } }
    }
  }
}";

const LABOR_OF_USER: &str = r#"{
  user(by: { memberId: 1 }) {
    name
    labor(database: "DATABASE") { laborId name active }
  }
}"#;

const FIND_LABOR: &str = r#"{
  labors(database: "DATABASE", filter: { search: "a" }, first: 3) {
    totalCount
    nodes { laborId name user { memberId } }
  }
}"#;

const PAGE_OF_LINKS: &str = r#"{
  mappings(filter: { database: "DATABASE" }, first: 3) {
    nodes {
      user { memberId userGuid }
      resource { state labor { laborId } }
    }
    pageInfo { hasNextPage endCursor }
  }
}"#;

const PREVIEW_CHANGE: &str = r#"mutation {
  createLabor(
    input: { database: "DATABASE", name: "Ada Okafor" }
    options: { dryRun: true }
  ) {
    plan { summary fingerprint }
  }
}"#;

/// `DATABASE` stands for the first database's key.
const READY: [(&str, &str); 5] = [
    ("Who am I?", WHO_AM_I),
    ("A User's Labor", LABOR_OF_USER),
    ("Find a Labor", FIND_LABOR),
    ("A page of mappings", PAGE_OF_LINKS),
    ("Preview a change", PREVIEW_CHANGE),
];

#[component]
pub fn ApiConsole() -> impl IntoView {
    let app = App::get();
    let ready = move |query: &str| {
        let databases = app.databases.get_untracked();
        let key = databases.first().map_or("prod", |first| &first.key);
        query.replace("DATABASE", key)
    };
    let form = Form::new();
    let query = text(ready(WHO_AM_I));
    let answer = text("");
    let run = move || {
        form.send(api::as_typed(query.get()), move |text| {
            drop(answer.try_set(text))
        })
    };
    let examples = READY.map(|(name, example)| {
        button("", name, move || {
            query.set(ready(example));
            run();
        })
    });
    let field = form
        .field("Query", "query")
        .hint("It runs as you, and a mutation without dryRun is real.")
        .lines(query);
    let editor = form.view((field, form.finish("Run")), run);
    let result = move || match answer.get() {
        text if text.is_empty() => empty(
            "Nothing has run yet",
            "Pick a query above, or write your own.",
        ),
        text => view! {
            <pre tabindex="0" aria-label="Answer" role="region">
                {text}
            </pre>
        }
        .into_any(),
    };
    let body = view! {
        <div class="row">{examples.collect_view()}</div>
        <div class="columns console">
            <div class="panel panel-body">{editor}</div>
            {panel("Answer", (), result)}
        </div>
    };
    let endpoint = mono(format!("{}/graphql", app.viewer.get_value().public_url));
    let about = view! { <span>"Programs send JSON to "{endpoint} ", with a token."</span> };
    let download = view! {
        <a class="button" href="/schema.graphql" download="schema.graphql">
            "Download the schema"
        </a>
    };
    page("API", about, download, body)
}
