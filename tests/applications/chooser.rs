//! Which application, and which database. A question with one answer is not asked.

use super::{authorize, parameter};
use crate::harness::*;

async fn database_of(site: &Site, tokens: &Value) -> Value {
    site.holding(tokens)
        .get("{ viewer { labor { database { key } } } }")
        .await["labor"]["database"]["key"]
        .take()
}

#[tokio::test]
async fn someone_with_two_databases_is_asked_and_the_last_choice_is_remembered() {
    let site = Site::new().await;
    site.add_test_database().await;
    site.add_database("training", "Training", "TRAINING").await;
    let ada = site.with_application(json!({})).await;
    assert_eq!(
        database_of(&site, &site.tokens_for(&ada, "").await).await,
        "prod"
    );
    for named in ["test", "nowhere"] {
        assert_eq!(
            parameter(
                &ada.redirect(&authorize(&format!("&database={named}")))
                    .await,
                "error"
            ),
            "access_denied"
        );
    }

    site.change(
        "linkUser",
        json!({
            "user": ada.get("{ me { id } }").await["id"],
            "labor": site.labor("test", "T", "").await
        }),
    )
    .await;
    assert_eq!(
        database_of(&site, &site.tokens_for(&ada, "&database=test").await).await,
        "test"
    );
    let page = ada.visit(&authorize("")).await.html;
    let place = |text| {
        page.find(text)
            .unwrap_or_else(|| panic!("{text} in {page}"))
    };
    assert!(
        place("Test") < place("Last time")
            && place("Not for real work") < place("Production")
            && !page.contains("Training")
    );
    assert_eq!(
        database_of(&site, &site.tokens_for(&ada, "&prompt=none").await).await,
        "test"
    );

    ada.redirect("/?database=prod").await;
    assert_eq!(
        database_of(&site, &site.tokens_for(&ada, "").await).await,
        "prod"
    );
    assert_has(ada.visit(&authorize("")).await.html, "Which database?");

    site.set_down("prod", true).await;
    assert_has(ada.visit(&authorize("")).await.html, "Not for real work");
}

#[tokio::test]
async fn an_application_serves_only_its_own_databases() {
    let site = Site::new().await;
    site.add_test_database().await;
    let ada = site
        .with_application(json!({
            "databases": ["test"],
            "startUrl": "https://app.example/"
        }))
        .await;
    assert_eq!(
        parameter(&ada.redirect(&authorize("")).await, "error"),
        "access_denied"
    );
    assert_eq!(ada.redirect("/").await, "/signed-in");

    let add = async |name: &str| {
        let url = format!("https://{name}.example/");
        site.change(
            "createApplication",
            json!({ "input": { "name": name, "redirectUris": [url], "startUrl": url } }),
        )
        .await;
    };
    add("reports").await;
    assert_eq!(ada.redirect("/").await, "https://reports.example/");
    add("requests").await;
    let page = ada.visit("/").await.html;
    assert!(
        page.contains("Open reports")
            && page.contains("Open requests")
            && !page.contains("Open App"),
        "{page}"
    );
}

#[tokio::test]
async fn someone_who_is_not_signed_in_goes_by_way_of_the_provider_that_the_link_names() {
    let site = Site::new().await;
    let signed_in = site.with_application(json!({})).await;
    assert_eq!(
        parameter(
            &site.nobody().redirect(&authorize("&prompt=none")).await,
            "error"
        ),
        "login_required"
    );
    for again in ["&prompt=login", "&max_age=0"] {
        assert!(
            signed_in
                .redirect(&authorize(again))
                .await
                .starts_with("/sign-in?next=")
        );
    }
    site.provider.add(practice_provider::Person {
        hint: "ada".into(),
        claims: ada(),
        ..Default::default()
    });
    let visitor = site.nobody();
    let mut address = authorize("&provider=sso&login_hint=ada");
    while !address.starts_with(super::CALLBACK) {
        address = visitor.redirect(&address).await;
    }
    assert_eq!(
        database_of(
            &site,
            &site.exchange(&parameter(&address, "code"), &[]).await
        )
        .await,
        "prod"
    );
}

#[tokio::test]
async fn a_link_to_a_database_that_is_not_theirs_opens_no_other_unasked() {
    let site = Site::new().await;
    site.add_test_database().await;
    let ada = site.with_application(json!({})).await;

    ada.redirect("/?database=test").await;

    let page = ada.visit(&authorize("")).await;
    assert_eq!(
        page.text_of("message"),
        Some("Your link was for Test, where you have no active Labor.")
    );
    let silent = ada.redirect(&authorize("&prompt=none")).await;
    assert_eq!(parameter(&silent, "error"), "interaction_required");
    site.tokens_for(&ada, "&database=prod").await;
    assert_eq!(
        database_of(&site, &site.tokens_for(&ada, "").await).await,
        "prod"
    );
}

#[tokio::test]
async fn a_links_database_is_for_whoever_followed_it_and_ends_with_their_sign_out() {
    let site = Site::new().await;
    site.add_test_database().await;
    site.with_application(json!({})).await;
    let rules = json!([{ "database": "prod" }, { "database": "test" }]);
    site.add_provider("both", json!({ "accessRules": rules }))
        .await;
    let tablet = site.nobody();
    let cy = || person("cy", "cy@example.com");

    tablet.visit("/?database=test").await;
    tablet.signs_in(&site, "both", cy()).await;
    assert_eq!(
        database_of(&site, &site.tokens_for(&tablet, "").await).await,
        "test"
    );

    tablet.redirect("/?database=test").await;
    tablet.submit("/sign-out", &[]).await;
    tablet.signs_in(&site, "both", cy()).await;
    assert_has(tablet.visit(&authorize("")).await.html, "Which database?");

    tablet.redirect("/?database=test").await;
    site.sql("registration", "DELETE FROM session").await;
    tablet.signs_in(&site, "both", super::bo()).await;
    assert_has(tablet.visit(&authorize("")).await.html, "Which database?");
}

#[tokio::test]
async fn after_not_you_a_links_database_is_neither_lost_nor_opened_unasked() {
    let site = Site::new().await;
    site.add_test_database().await;
    let tablet = site.with_application(json!({})).await;
    let rules = json!([{ "database": "prod" }, { "database": "test" }]);
    site.add_provider("both", json!({ "accessRules": rules }))
        .await;

    for (provider, subject, says) in [
        ("sso", "bo", "Your link was for Test"),
        ("both", "cy", "Which database?"),
    ] {
        tablet.redirect("/?database=test").await;
        tablet.submit("/sign-out", &[("next", "/sign-in")]).await;
        tablet
            .signs_in(
                &site,
                provider,
                person(subject, &format!("{subject}@example.com")),
            )
            .await;
        assert_has(tablet.visit(&authorize("")).await.html, says);
    }
}

#[tokio::test]
async fn a_choice_on_the_last_persons_page_is_asked_again() {
    let site = Site::new().await;
    site.add_test_database().await;
    let tablet = site.with_application(json!({})).await;
    tablet.redirect("/?database=test").await;
    let choice = |page: Page| {
        let address = page.html.split("choice\" href=\"").nth(1).unwrap();
        address.split('"').next().unwrap().replace("&#38;", "&")
    };
    let adas = choice(tablet.visit(&authorize("")).await);

    tablet.signs_in(&site, "sso", super::bo()).await;
    let again = tablet.visit(&adas).await;

    assert_eq!(again.text_of("who"), Some("Bo Lind"));
    assert_ne!(
        parameter(&tablet.redirect(&choice(again)).await, "code"),
        ""
    );
}
