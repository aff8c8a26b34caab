//! The endpoint, its limits, and the traps in the library under it.

use crate::harness::*;

#[tokio::test]
async fn the_committed_schema_is_the_real_one() {
    let printed = Server::command()
        .arg("schema")
        .output()
        .await
        .unwrap()
        .stdout;
    let same = String::from_utf8(printed).unwrap() == include_str!("../schema.graphql");
    assert!(
        same,
        "run: cargo run -q -- schema > schema.new && mv schema.new schema.graphql"
    );
}

const INTROSPECTION: &str = "
    { __schema {
        queryType { name } mutationType { name } types { ...Type }
        directives { name locations args { ...Value } }
    } }
    fragment Type on __Type {
        kind name description
        fields(includeDeprecated: true) {
            name description args { ...Value } type { ...Ref } isDeprecated deprecationReason
        }
        inputFields { ...Value } interfaces { ...Ref } possibleTypes { ...Ref }
        enumValues(includeDeprecated: true) { name description isDeprecated deprecationReason }
    }
    fragment Value on __InputValue { name description type { ...Ref } defaultValue }
    fragment Ref on __Type {
        kind name ofType { kind name ofType { kind name ofType {
        kind name ofType { kind name ofType { kind name ofType {
        kind name ofType { kind name ofType { kind name ofType {
        kind name } } } } } } } } } }";

#[tokio::test]
async fn introspection_passes_and_everything_is_described() {
    let schema = Site::new().await.nobody().get(INTROSPECTION).await;
    let list = |of: &Value, name: &str| of[name].as_array().cloned().unwrap_or_default();
    let mut undescribed = Vec::new();
    for kind in list(&schema, "types").iter().filter(|kind| {
        !kind["name"].as_str().unwrap().starts_with("__") && kind["kind"] != "SCALAR"
    }) {
        let members = [
            list(kind, "fields"),
            list(kind, "inputFields"),
            list(kind, "enumValues"),
        ]
        .concat();
        let arguments: Vec<Value> = members
            .iter()
            .flat_map(|member| list(member, "args"))
            .collect();
        let bare = [kind]
            .into_iter()
            .chain(&members)
            .chain(&arguments)
            .filter(|part| part["description"].is_null());
        undescribed.extend(bare.map(|part| format!("{}.{}", kind["name"], part["name"])));
    }
    assert_eq!(undescribed, [""; 0]);
}

#[tokio::test]
#[ignore = "needs Node: run `.ci/run ignored`"]
async fn all_audits_of_graphql_http_pass() {
    let site = Site::new().await;
    let results = Peer::start("audit.js", &[&format!("{}/graphql", site.url)])
        .json()
        .await;
    assert_eq!(results, json!({ "passed": 61, "failed": [] }));
}

#[tokio::test]
async fn a_failed_field_is_null_and_keys_keep_their_order() {
    let site = Site::new().await;
    let query = r#"{ z: labors(database: "nowhere") { totalCount }
                     y: labors(database: "prod") { totalCount } a: __typename }"#;
    let text = site
        .post("/graphql")
        .json(&json!({ "query": query }))
        .send()
        .await
        .unwrap()
        .text()
        .await
        .unwrap();
    assert!(
        text.starts_with(r#"{"data":{"z":null,"y":{"totalCount":0},"a":"Query"},"errors":[{"#),
        "{text}"
    );
    assert_has(text, r#""path":["z"]"#);
}

#[tokio::test]
async fn a_failed_field_that_cannot_be_null_nulls_the_nearest_that_can() {
    let site = Site::new().await;
    let query = r#"mutation { createLabor(input: {database: "prod", name: "A"}) {
                   plan { steps(first: -1) { totalCount } } } }"#;
    let response = site.graphql(query, json!({})).await;
    assert_eq!(
        (&response["data"], &response["errors"][0]["path"]),
        (
            &json!({ "createLabor": null }),
            &json!(["createLabor", "plan", "steps"])
        )
    );
}

#[tokio::test]
async fn a_variable_that_is_not_supplied_keeps_the_field_and_null_clears_it() {
    let site = Site::new().await;
    let id = site.labor("prod", "1", ADA).await;
    site.edit_labor(&id, json!({ "phone": "555" })).await;
    let query = "
        mutation($id: ID!, $phone: String, $email: String, $options: ChangeOptions) { ...Edit }
        fragment Edit on Mutation {
            updateLabor(id: $id, input: {phone: $phone, email: $email}, options: $options) {
                labor { phone email }
            }
        }";
    let response = site
        .graphql(query, json!({ "id": id, "email": null }))
        .await;
    assert_eq!(
        response["data"]["updateLabor"]["labor"],
        json!({ "phone": "555", "email": null }),
        "{response}"
    );
}

#[tokio::test]
async fn a_query_past_a_limit_is_refused_with_the_limit_named() {
    let site = Site::new().await.capped().await;
    let doubling: String = (0..23)
        .map(|n| {
            format!(
                "fragment F{n} on Query {{ ...F{next} ...F{next} }} ",
                next = n + 1
            )
        })
        .collect();
    let deep = |levels| {
        format!(
            "{{ me {{ {}id{} }} }}",
            "containers { user { ".repeat(levels),
            " } }".repeat(levels)
        )
    };
    let pages: String = (0..80)
        .map(|n| format!("a{n}: users(first: $n) {{ nodes {{ id }} }} "))
        .collect();
    for (query, limit) in [
        (
            format!("{{ ...F0 }} {doubling} fragment F23 on Query {{ __typename }}"),
            "20000 fields",
        ),
        (deep(7), "depth limit of 15"),
        (
            format!("query($n: Int = 1000) {{ {pages} }}"),
            "limit is 1000000",
        ),
        (
            format!("{{ user(by: {}) }}", "[".repeat(200_000)),
            "more than 48 deep",
        ),
        (
            "{ users(first: 1001) { totalCount } }".to_owned(),
            "1000 items",
        ),
        (
            format!(
                "{{ __schema {{ types {{ {}name{} }} }} }}",
                "fields { type { ".repeat(8),
                " } }".repeat(8)
            ),
            "limit is 1000000",
        ),
        (format!("{{ a }} #{}", "x".repeat(1 << 20)), "1 MB"),
    ] {
        let error = site.attempt(&query).await.unwrap_err();
        assert_eq!(error["code"], "LIMIT_EXCEEDED", "{error}");
        assert_has(&error["message"], limit);
    }
    site.get(&deep(6)).await;
    assert_has(
        site.attempt("{ ...A } fragment A on Query { ...A }")
            .await
            .unwrap_err(),
        "includes itself",
    );
}

#[tokio::test]
async fn a_mutation_does_not_run_over_get() {
    let site = Site::new().await;
    let visitor = site
        .with_password(&site.staff("Morgan", "morgan@example.com", "ADMIN").await)
        .await;
    let page = visitor
        .visit(
            "/graphql?query=mutation{createLabor(input:{database:\"prod\",name:\"A\"})\
             {plan{summary}}}",
        )
        .await;
    assert_eq!((page.status, site.labors("prod").await.len()), (405, 0));
}

#[tokio::test]
async fn the_number_of_statements_does_not_grow_with_the_page() {
    let mut site = Site::new().await;
    site.add_test_database().await;
    site.add_provider("sso", json!({})).await;
    let rows = |line: fn(usize) -> String| (1..=300).map(line).collect::<String>();
    let labors = site
        .upload(format!(
            "labor_id,name\n{}",
            rows(|n| format!("{n},Worker\n"))
        ))
        .await;
    site.change(
        "importLabors",
        json!({ "databases": ["prod", "test"], "upload": labors }),
    )
    .await;
    let users = rows(|n| format!("{n},User,prod,{n},sso,s{n}\n{n},User,test,{n},,\n"));
    site.change(
        "importUsers",
        json!({
            "upload": site
                .upload(format!(
                    "member_id,name,database,labor_id,provider,subject\n{users}"
                ))
                .await
        }),
    )
    .await;
    site.add_work_orders("prod").await;
    site.restart(&["--log", "laborlink=trace"]).await;

    let statements = async |size: usize| {
        let before = site.server.log().len();
        let selection = "{ nodes { id name email hasPassword
                         externalLogins { subject provider { name } user { id } }
                         containers { database { key name }
                         resource { state labor { laborId name email workCount user { memberId } } }
                         } } }";
        let page = site.ask("users", json!({ "first": size }), selection).await;
        let last = &page["nodes"][size.min(300) - 1];
        assert_eq!(
            last["containers"][1]["resource"]["labor"]["user"]["memberId"],
            size.min(300)
        );
        site.server.log()[before..]
            .lines()
            .filter(|line| line.contains("request{") && line.contains("statement"))
            .count()
    };
    statements(1).await;
    // Two databases answer at different moments, so what follows them can go in one batch or in
    // two.
    let small = statements(2).await;
    let large = statements(1000).await;
    assert!(
        (8..=20).contains(&small) && large <= 20,
        "{small} statements for 2 Users, {large} for 300"
    );
}

#[tokio::test]
async fn one_database_being_down_fails_only_its_own_fields() {
    let site = Site::new().await;
    site.add_test_database().await;
    site.user(
        "Ada",
        ADA,
        &[
            &site.labor("prod", "P", "").await,
            &site.labor("test", "T", "").await,
        ],
    )
    .await;
    site.set_down("test", true).await;
    let response = site
        .graphql(
            "{ mappings { nodes { resource { state labor { laborId } } } } }",
            json!({}),
        )
        .await;
    let resources = json!([
        { "resource": { "state": "LINKED", "labor": { "laborId": "P" } } },
        { "resource": { "state": "DATABASE_UNAVAILABLE", "labor": null } }
    ]);
    assert_eq!(response["data"]["mappings"]["nodes"], resources);
    assert_eq!(
        each(&response["errors"], "/message"),
        ["The database Test cannot be reached. Try again when it is back."]
    );
}

#[tokio::test]
async fn a_query_that_has_run_before_fails_just_as_it_would_the_first_time() {
    let site = Site::new().await;
    let query = r#"query($key: String!, $filter: LaborFilter) {
                   a: labors(database: $key, filter: $filter) { totalCount } b: __typename }"#;
    for variables in [
        json!({ "key": "nowhere", "filter": null }),
        json!({ "key": 7, "filter": null }),
        json!({ "filter": null }),
        json!({ "key": "prod", "filter": { "unknown": true } }),
    ] {
        let first_time = site.graphql(query, variables.clone()).await;
        assert!(first_time["errors"].is_array(), "{first_time}");
        let good = site
            .graphql(query, json!({ "key": "prod", "filter": null }))
            .await;
        assert_eq!(
            good,
            json!({ "data": { "a": { "totalCount": 0 }, "b": "Query" } })
        );
        assert_eq!(site.graphql(query, variables).await, first_time);
    }
}
