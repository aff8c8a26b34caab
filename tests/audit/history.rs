//! Searching the history, and what it has besides people.

use crate::harness::*;

on_each_backend!(
    the_history_is_searched_and_filtered,
    a_large_import_shows_one_persons_steps,
    tokens_keys_and_notifications_are_in_the_history_without_their_secrets,
);

async fn the_history_is_searched_and_filtered(site: Site) {
    let upload = site
        .upload("labor_id,name\n17,José Núñez\n18,Bo Lind\n")
        .await;
    site.change(
        "importLabors",
        json!({ "databases": ["prod"], "upload": upload }),
    )
    .await;
    let import = site.history(json!({})).await.remove(0);
    site.sql(
        "registration",
        &format!("UPDATE change SET at = '{}'", days_ago(10)),
    )
    .await;
    let input = json!({ "database": "prod", "laborId": "19", "name": "Cy" });
    let support = site.with_role("SUPPORT").await;
    let created = support
        .change(
            "createLabor",
            json!({ "input": input, "options": { "reason": "100% for the shutdown" } }),
        )
        .await;
    let created = created["plan"]["summary"].as_str().unwrap();

    for (filter, expected) in [
        (json!({ "search": "nunez JOSE" }), vec![import.as_str()]),
        // Not across two steps, and not in how a step is stored.
        (json!({ "search": "jose lind" }), vec![]),
        (json!({ "search": "laborPk" }), vec![]),
        (json!({ "search": "%" }), vec![created]),
        (json!({ "actor": "support" }), vec![created]),
        (
            json!({ "kinds": ["CREATE_LABOR", "IMPORT_LABORS"] }),
            vec![created, &import],
        ),
        (
            json!({ "kinds": ["CREATE_LABOR", "IMPORT_LABORS"], "until": days_ago(5) }),
            vec![&import],
        ),
        (
            json!({ "from": days_ago(5), "search": "labor" }),
            vec![created],
        ),
    ] {
        assert_eq!(site.history(filter.clone()).await, expected, "{filter}");
    }

    let unknown = site
        .attempt(r#"{ changes(filter: {kinds: ["NOPE"]}) { totalCount } }"#)
        .await;
    assert_eq!(unknown.unwrap_err()["field"], "filter.kinds");
    let csv = site
        .get(r#"{ exportChanges(filter: {actor: "support"}) }"#)
        .await;
    assert_has(
        csv,
        &format!("SUPPORT token,,CREATE_LABOR,{created},100% for the shutdown,1,"),
    );
}

async fn a_large_import_shows_one_persons_steps(site: Site) {
    site.import_people(600).await;
    let user = site.member(550, "{ id }").await["id"].take();
    let labor = site.labor_id("prod", "L55").await;
    let own_steps = async |whose: Value| {
        let own = format!(
            "ownSteps({}) {{ nodes {{ description }} }}",
            arguments(&whose)
        );
        let changes = site
            .ask(
                "changes",
                json!({ "filter": whose }),
                &format!("{{ nodes {{ {own} }} }}"),
            )
            .await;
        each(&changes["nodes"][0]["ownSteps"]["nodes"], "/description")
    };

    let steps = own_steps(json!({ "user": user })).await;
    assert_eq!(steps.len(), 4, "{steps:?}");
    assert!(
        steps.iter().all(|step| step.contains("Worker 550")),
        "{steps:?}"
    );
    let steps = own_steps(json!({ "labor": labor })).await;
    assert_eq!(steps.len(), 2, "{steps:?}");
    assert!(steps.iter().all(|step| step.contains("L55 ")), "{steps:?}");
}

async fn tokens_keys_and_notifications_are_in_the_history_without_their_secrets(site: Site) {
    let mutate = async |text: &str| site.get(&format!("mutation {{ {text} }}")).await;
    let token =
        mutate(r#"createApiToken(name: "Reports", role: VIEWER) { secret token { id } }"#).await;
    mutate(&format!(
        "revokeApiToken(id: {}) {{ id }}",
        token["token"]["id"]
    ))
    .await;
    mutate("rotateSigningKey").await;
    let mail = r#"setMailServer(input: {host: "127.0.0.1", port: 1, from: "ll@example.com", username: "us", password: "hunter2-hunter2"}) { __typename }"#;
    mutate(mail).await;
    mutate(mail).await;
    let hook = mutate(r#"addRecipient(input: {address: "https://hooks.example/T0/path"}) { secret recipient { id } }"#).await;
    mutate(&format!(
        "removeRecipient(id: {}) {{ __typename }}",
        hook["recipient"]["id"]
    ))
    .await;
    let removal = site.last_change().await;
    let key = mutate(r#"replaceSignUpKey(database: "prod")"#).await;

    let changes = site
        .get("{ changes(first: 7) { nodes { undoable plan { summary } } } }")
        .await;
    let listed = each(&changes["nodes"], "/plan/summary")
        .into_iter()
        .zip(each(&changes["nodes"], "/undoable"));
    assert_eq!(
        Vec::from_iter(listed.map(|(summary, undoable)| format!("{summary}: {undoable}"))),
        [
            "Make a sign-up key for Production: false",
            "Remove the recipient https://hooks.example/…: true",
            "Add the recipient https://hooks.example/…: true",
            "Send mail through 127.0.0.1:1 as ll@example.com: false",
            "Rotate the signing key: false",
            "Revoke the API token Reports: false",
            "Make the API token Reports: true",
        ]
    );
    let stored = site
        .select(
            "registration",
            "SELECT plan FROM change UNION ALL SELECT steps FROM change_steps",
        )
        .await
        .concat();
    for secret in [&token["secret"], &hook["secret"], &key, &json!("hunter2")] {
        assert!(!stored.contains(secret.as_str().unwrap()), "{secret}");
    }
    let back = site
        .refused("undoChange", json!({ "id": removal["change"]["id"] }))
        .await;
    assert_has(&back["message"], "signing secret is not kept");
}

#[tokio::test]
async fn a_recipient_comes_back_by_an_undo_and_its_number_goes_to_no_other() {
    let site = Site::new().await;
    let add = async |address: &str| {
        let added = format!(
            r#"mutation {{ addRecipient(input: {{address: "{address}"}}) {{ recipient {{ id }} }} }}"#
        );
        site.get(&added).await["recipient"]["id"].take()
    };
    let first = add("first@example.com").await;
    site.get(&format!(
        "mutation {{ removeRecipient(id: {first}) {{ __typename }} }}"
    ))
    .await;
    let removal = site.last_change().await;
    assert_ne!(add("second@example.com").await, first);

    site.undo(&site.last_change().await).await;
    site.undo(&removal).await;
    let recipients = site
        .get("{ notifications { recipients { id address } } }")
        .await;
    assert_eq!(
        recipients["recipients"],
        json!([{ "id": first, "address": "first@example.com" }])
    );
}

#[tokio::test]
async fn a_command_records_its_account_and_its_reason() {
    let site = Site::new().await;
    let account = whoami::username().unwrap();
    site.user("Stranded", "", &[&site.labor("prod", "1", "").await])
        .await;
    site.sql("prod", "UPDATE labor SET member_id = 99").await;

    for words in [
        &["token", "create", "--name", "Script", "--role", "viewer"][..],
        &["admin", "invite", "root@example.com"],
        &["check", "--repair"],
    ] {
        let mut command = site.places.command();
        command
            .args(words)
            .args(["--reason", words[0]])
            .env("SUDO_USER", "a-colleague");
        assert!(command.output().await.unwrap().status.success());
        assert_eq!(
            site.get("{ changes(first: 1) { nodes { actor { name } reason } } }")
                .await["nodes"][0],
            json!({ "actor": { "name": format!("Command line (a-colleague as {account})") }, "reason": words[0] })
        );
    }
}
