//! For frontend developers: ready queries to run, and the schema.

use leptos::prelude::*;
use serde_json::Value;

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

const LABOR_OF_USER: &str = r"query ($member: Int!, $database: String!) {
  user(by: { memberId: $member }) {
    name
    labor(database: $database) { laborId name active }
  }
}";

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

/// Each with its variables. `DATABASE` stands for the first database's key.
const READY: [(&str, &str, &str); 5] = [
    ("Who am I?", WHO_AM_I, ""),
    (
        "A User's Labor",
        LABOR_OF_USER,
        r#"{ "member": 1, "database": "DATABASE" }"#,
    ),
    ("Find a Labor", FIND_LABOR, ""),
    ("A page of mappings", PAGE_OF_LINKS, ""),
    ("Preview a change", PREVIEW_CHANGE, ""),
];

/// Text that outlasts a reload. It may hold a secret, so it is kept for this tab and person only.
fn kept(app: App, name: &str, at_first: String) -> RwSignal<String> {
    let storage = || window().session_storage().ok().flatten();
    let key = format!("{name} of {}", app.viewer.get_value().name);
    let earlier = storage().and_then(|storage| storage.get_item(&key).ok()?);
    let typed = text(earlier.unwrap_or(at_first));
    // A browser that keeps nothing still runs the query.
    Effect::new(move || {
        let _ = storage().map(|storage| storage.set_item(&key, &typed.get()));
    });
    typed
}

fn parsed(variables: &str) -> Result<Value, String> {
    if variables.trim().is_empty() {
        return Ok(Value::Null);
    }
    match serde_json::from_str(variables) {
        Ok(object @ Value::Object(_)) => Ok(object),
        Ok(_) => Err(r#"Write them as an object, such as { "member": 1 }."#.to_owned()),
        Err(cause) => Err(format!("This is not JSON: {cause}.")),
    }
}

#[component]
pub fn ApiConsole() -> impl IntoView {
    let app = App::get();
    let ready = move |query: &str| {
        let databases = app.databases.get_untracked();
        let key = databases.first().map_or("prod", |first| &first.key);
        query.replace("DATABASE", key)
    };
    let form = Form::new();
    let query = kept(app, "query", ready(WHO_AM_I));
    let variables = kept(app, "variables", String::new());
    let answer = text("");
    let run = move || match parsed(&variables.get()) {
        Ok(variables) => form.send(api::as_typed(query.get(), variables), move |text| {
            drop(answer.try_set(text))
        }),
        Err(message) => form.refuse("variables", &message),
    };
    let examples = READY.map(|(name, example, its_variables)| {
        button("", name, move || {
            query.set(ready(example));
            variables.set(ready(its_variables));
            run();
        })
    });
    let field = form
        .field("Query", "query")
        .hint("It runs as you, and a mutation without dryRun is real.")
        .lines(query);
    let variables_field = form
        .field("Variables", "variables")
        .hint("Optional. A JSON object.")
        .lines(variables);
    let editor = form.view((field, variables_field, form.finish("Run")), run);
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
