//! The sign-in rules that no worked example covers.

use crate::harness::*;

on_each_backend!(
    a_labor_that_another_program_inserts_or_edits_is_matched,
    emails_are_compared_the_same_way_in_either_database,
    a_database_that_is_down_is_never_taken_for_no_match,
);

async fn a_labor_that_another_program_inserts_or_edits_is_matched(site: Site) {
    site.add_provider("sso", json!({})).await;
    site.arrives("sso", person("first", "first@example.com"))
        .await;
    site.sql(
        "prod",
        &format!(
            "INSERT INTO labor (labor_id, name, email) \
             VALUES ('007', 'Ada', '{ADA}'), ('008', 'Bo', NULL)"
        ),
    )
    .await;
    site.arrives("sso", ada()).await;
    site.sql(
        "prod",
        "UPDATE labor SET email = 'bo@example.com' WHERE labor_id = '008'",
    )
    .await;
    site.arrives("sso", person("bo", "bo@example.com")).await;
    assert_eq!(site.labors("prod").await, ["007=2", "008=3", "FIRST=1"]);
}

async fn emails_are_compared_the_same_way_in_either_database(site: Site) {
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod", "createLabor": false }] }),
    )
    .await;
    let pairs = [
        (" Ada@Example.COM\u{a0}", "ada@example.com", true),
        ("\u{feff}bo@example.com\u{200b}", "BO@example.com", true),
        ("JOSÉ@example.com", "jose\u{301}@example.com", true),
        ("ИВАН@example.com", "иван@example.com", true),
        ("rené@example.com", "rene@example.com", false),
        ("\u{212a}im@example.com", "kim@example.com", false),
        ("a.b@example.com", "a_b@example.com", false),
        ("cd@example.com", "%@example.com", false),
        ("ef+tag@example.com", "ef@example.com", false),
    ];
    for (index, (stored, sent, same)) in pairs.into_iter().enumerate() {
        site.sql(
            "prod",
            &format!(
                "INSERT INTO labor (labor_id, name, email) \
                 VALUES ('{index}', 'Someone', '{stored}')"
            ),
        )
        .await;
        let outcome = site
            .arrives("sso", person(&index.to_string(), sent))
            .await
            .outcome;
        assert_eq!(
            outcome,
            if same { "CREATED" } else { "NO_LABOR" },
            "{stored:?} and {sent:?}"
        );
    }
}

async fn a_database_that_is_down_is_never_taken_for_no_match(site: Site) {
    site.add_test_database().await;
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
    )
    .await;
    site.arrives("sso", ada()).await;

    site.set_down("prod", true).await;
    assert_eq!(
        site.arrives("sso", person("bo", "bo@example.com"))
            .await
            .outcome,
        "DATABASE_UNAVAILABLE"
    );
    let returning = site.arrives("sso", ada()).await;
    assert_eq!(returning.outcome, "RETURNING");
    assert_has(returning.page.html, "cannot be reached just now");
    site.set_down("test", true).await;
    assert_eq!(
        site.arrives("sso", ada()).await.outcome,
        "DATABASE_UNAVAILABLE"
    );

    site.set_down("prod", false).await;
    let mut bo = person("bo", "bo@example.com");
    bo["name"] = "Bo Lund".into();
    let bo = site.arrives("sso", bo).await;
    assert_eq!(
        (bo.outcome.as_str(), bo.warnings),
        ("CREATED", vec!["DATABASE_SKIPPED".to_owned()])
    );
}

#[tokio::test]
async fn an_email_is_trusted_only_if_verified_or_if_the_provider_is() {
    let site = Site::new().await;
    site.add_provider("wary", json!({})).await;
    site.add_provider("trusting", json!({ "trustEmail": true }))
        .await;
    assert_eq!(
        site.arrives("wary", json!({ "sub": "a", "email": ADA }))
            .await
            .outcome,
        "EMAIL_NOT_VERIFIED"
    );
    assert_eq!(
        site.arrives("trusting", json!({ "sub": "a" }))
            .await
            .outcome,
        "EMAIL_MISSING"
    );
    assert_eq!(
        site.arrives("trusting", json!({ "sub": "a", "email": ADA }))
            .await
            .outcome,
        "CREATED"
    );

    site.labor("prod", "00503", "").await;
    let by_id = site
        .arrives(
            "wary",
            json!({ "sub": "tom", "employee": "00503", "email": "tom@example.com" }),
        )
        .await;
    assert_eq!(
        by_id.visitor.get("{ me { email } }").await["email"],
        Value::Null,
        "an untrusted email is not stored"
    );
}

#[tokio::test]
async fn a_provider_that_is_off_refuses_but_can_be_simulated() {
    let site = Site::new().await;
    site.add_provider("sso", json!({ "enabled": false })).await;
    assert_eq!(
        site.arrives("sso", ada()).await.outcome,
        "PROVIDER_DISABLED"
    );
    assert!(
        !site
            .nobody()
            .visit("/sign-in")
            .await
            .html
            .contains("/auth/sso")
    );
    let identity = json!({
        "provider": "sso",
        "subject": "ada",
        "email": ADA,
        "emailStatus": "VERIFIED"
    });
    let simulated = site
        .ask(
            "simulateSignIn",
            json!({ "identity": identity }),
            "{ outcome trace { code } }",
        )
        .await;
    assert_eq!(
        (&simulated["outcome"], &simulated["trace"][0]["code"]),
        (&json!("CREATED"), &json!("PROVIDER_ASSUMED_ON"))
    );
}

#[tokio::test]
async fn a_provider_overrides_the_settings_and_a_simulation_overrides_both() {
    let site = Site::new().await;
    site.add_provider("old", json!({})).await;
    site.add_provider(
        "sso",
        json!({ "overrides": { "matchEmailInRegistration": true } }),
    )
    .await;
    site.provision("old", "ada", ADA).await;
    let identity = json!({
        "provider": "sso",
        "subject": "ada",
        "email": ADA,
        "emailStatus": "VERIFIED"
    });
    for (assuming, outcome) in [
        (json!({}), "MIGRATED"),
        (json!({ "matchEmailInRegistration": false }), "CREATED"),
    ] {
        assert_eq!(
            site.ask(
                "simulateSignIn",
                json!({ "identity": identity, "assuming": assuming }),
                "{ outcome }"
            )
            .await["outcome"],
            outcome
        );
    }
}

#[tokio::test]
async fn subjects_are_exact_unless_the_provider_ignores_case() {
    let site = Site::new().await;
    site.add_provider("exact", json!({})).await;
    site.add_provider("upn", json!({ "subjectIgnoresCase": true }))
        .await;
    for (provider, email, second_time) in [
        ("exact", ADA, "LABOR_ALREADY_LINKED"),
        ("upn", "bo@example.com", "RETURNING"),
    ] {
        site.arrives(provider, person("Someone", email)).await;
        assert_eq!(
            site.arrives(provider, person("SOMEONE", email))
                .await
                .outcome,
            second_time
        );
    }
}

#[tokio::test]
async fn a_made_up_labor_id_gets_a_number_if_it_is_taken() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site.labor("prod", "ada", "").await;
    site.provision("sso", "1", ADA).await;
    site.provision("sso", "2", "ada@other.example").await;
    assert_eq!(site.labors("prod").await, ["ada", "ADA2=1", "ADA3=2"]);
}

#[tokio::test]
async fn access_that_support_took_away_stays_away() {
    let site = Site::new().await;
    site.add_test_database().await;
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
    )
    .await;
    let user = site.provision("sso", "ada", ADA).await["user"]["id"].take();
    site.change("unlinkUser", json!({ "user": user, "database": "test" }))
        .await;
    assert_eq!(site.arrives("sso", ada()).await.outcome, "RETURNING");
    assert_eq!(site.labors("test").await, ["ADA"]);
}

#[tokio::test]
async fn the_forecast_for_a_labor_is_what_its_first_sign_in_does() {
    let site = Site::new().await;
    site.add_provider("sso", json!({ "oidc": { "laborIdClaim": null } }))
        .await;
    let forecast = async |email: &str| {
        let given = json!({
            "database": "prod",
            "input": { "name": "Ada", "laborId": "X", "email": email }
        });
        each(
            &site.ask("firstSignInForecast", given, "{ code }").await,
            "/code",
        )
    };
    assert_eq!(
        [forecast(ADA).await, forecast("").await],
        [["LINKED"], ["NOT_LINKED"]]
    );
    site.labor("prod", "00417", ADA).await;
    assert_eq!(forecast(ADA).await, ["REFUSED"]);
    site.settings(json!({ "matchEmailInEntity": false })).await;
    assert_eq!(forecast("bo@example.com").await, ["NOT_LINKED"]);
    assert_eq!(site.labors("prod").await, ["00417"]);
}
