//! Old mail domains, and shared mailboxes.

use super::named;
use crate::harness::*;

#[tokio::test]
async fn an_alias_finds_only_a_free_labor_whose_name_agrees() {
    let site = Site::new().await;
    let overrides = json!({ "matchEmailInRegistration": true });
    let more = json!({ "allowedDomains": ["new.example"], "overrides": overrides });
    site.add_provider("sso", more).await;
    site.settings(json!({ "domainAliases": [{ "old": "@Old.example", "new": "new.example" }] }))
        .await;
    site.on_file("1", "Robert Miller", "r.miller@old.example")
        .await;
    site.on_file("2", "John Smith", "j.smith@old.example").await;
    site.on_file("3", "Mario Rossi", "m.rossi@old.example")
        .await;
    let taken = site.on_file("4", "Ada Okafor", "ada@old.example").await;
    site.user("Ada Okafor", "ada@old.example", &[&taken]).await;
    site.on_file("5", "Wei Zhang", "wei@old.example").await;
    site.on_file("6", "Wei Zhang", "wei@new.example").await;

    for (name, mailbox) in [
        ("Bob Miller", "r.miller"),
        ("Jane Smith", "j.smith"),
        ("Maria Rossi", "m.rossi"),
        ("Ada Okafor", "ada"),
        ("Wei Zhang", "wei"),
    ] {
        let arrival = site
            .arrives("sso", named(name, &format!("{mailbox}@new.example")))
            .await;
        assert_eq!(arrival.outcome, "CREATED", "{name}");
    }
    assert_eq!(
        site.labors("prod").await,
        [
            "1=2",
            "2",
            "3",
            "4=1",
            "5",
            "6=6",
            "ADA=5",
            "J.SMITH=3",
            "M.ROSSI=4"
        ]
    );

    let mut at_old = named("John Smith", "j.smith@old.example");
    at_old["sub"] = "another".into();
    assert_eq!(
        site.arrives("sso", at_old).await.outcome,
        "DOMAIN_NOT_ALLOWED"
    );
}

#[tokio::test]
async fn a_shared_mailbox_matches_no_one() {
    const SHOP: &str = "shop@example.com";
    let site = Site::new().await;
    site.add_provider(
        "sso",
        json!({ "overrides": { "matchEmailInRegistration": true } }),
    )
    .await;
    site.add_provider(
        "other",
        json!({ "overrides": { "matchEmailInRegistration": true } }),
    )
    .await;
    site.settings(json!({ "sharedMailboxes": ["Shop@Example.com"] }))
        .await;
    site.on_file("1", "Otis Crane", SHOP).await;

    assert_eq!(
        site.arrives("sso", named("Wanda Pruitt", SHOP))
            .await
            .outcome,
        "CREATED"
    );
    assert_eq!(
        site.arrives("other", named("Lars Ek", SHOP)).await.outcome,
        "CREATED"
    );
    assert_eq!(
        site.labors("prod").await,
        ["1", "LARS.EK=2", "WANDA.PRUITT=1"]
    );
    assert_eq!(
        (site.findings().await, site.open_cases().await),
        (vec![], vec![])
    );

    let upload = site
        .upload(format!("name,email\nSomeone Else,{SHOP}\n"))
        .await;
    let import = site
        .change(
            "importLabors",
            json!({ "databases": ["prod"], "upload": upload }),
        )
        .await;
    assert_has(&import["problems"], "shared mailbox");
}

#[tokio::test]
async fn the_settings_are_checked_said_in_words_and_undone() {
    let site = Site::new().await;
    for (input, field) in [
        (
            json!({ "domainAliases": [{ "old": "a.example", "new": "A.example" }] }),
            "input.domainAliases",
        ),
        (
            json!({ "domainAliases": [{ "old": "a b", "new": "b.example" }] }),
            "input.domainAliases",
        ),
        (
            json!({ "sharedMailboxes": ["shop"] }),
            "input.sharedMailboxes",
        ),
    ] {
        assert_eq!(
            site.refused("updateSettings", json!({ "input": input }))
                .await["field"],
            field
        );
    }

    let before = site.tables().await["registration.settings"].clone();
    let aliases = json!([{ "old": "a.example", "new": "b.example" }]);
    let set = site
        .settings(json!({ "lookAlikes": "HOLD", "domainAliases": aliases }))
        .await;
    assert_eq!(
        set["plan"]["steps"]["nodes"][0]["description"],
        "Set the old mail domains to a.example → b.example and look-alikes to be held"
    );
    site.undo(&set).await;
    assert_eq!(site.tables().await["registration.settings"], before);
}
