//! From a new installation to a linked person, through the npm package `oidc-provider`.

use super::{Browser, ada_signs_in, real_provider, signed_in_as};
use crate::harness::*;

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn an_administrator_sets_up_and_ada_signs_in_and_is_relinked() {
    let mut site = Site::new().await;
    let (_provider, issuer) = real_provider(&site).await;

    let admin = Browser::start(&site.url).await;
    admin.open(&site.server.next_link().await).await;
    admin.fill("Your name", "Morgan Reyes").await;
    admin.fill("Email", "morgan@example.com").await;
    admin.fill("Password", PASSWORD).await;
    admin.press("Create administrator").await;
    admin.press("Add your identity provider").await;
    admin.fill("Name", "Company").await;
    admin.fill("Issuer", "idp.example").await;
    admin.fill("Client ID", "laborlink").await;
    admin
        .fill("Client secret", "a secret: with+odd/signs")
        .await;
    assert_eq!(
        admin.value("Redirect URI").await,
        format!("{}/auth/company/callback", site.url)
    );
    admin.press("Add provider").await;
    admin.see("The issuer is not a URL").await;
    admin.fill("Issuer", &issuer).await;
    admin.press("Add provider").await;
    admin.see("Done: Add the provider Company").await;

    admin.press("Labors").await;
    for (id, email, forecast) in [
        ("00417", ADA, "they will be linked to this Labor"),
        ("00999", "", "cannot find this Labor"),
    ] {
        admin.press("New Labor").await;
        admin.fill("Name", "Ada Okafor").await;
        admin.fill("Labor ID", id).await;
        admin.fill("Email", email).await;
        admin.see(forecast).await;
        admin.press("Create Labor").await;
        admin.see(&format!("Done: Create Labor {id}")).await;
    }

    let ada = ada_signs_in(&site).await;
    ada.see("Production Labor 00417").await;
    let me = async || {
        let query = json!({
            "query": r#"{ me { userGuid memberId labor(database: "prod") { laborId } } }"#
        });
        let fetch = format!(
            "return fetch('/graphql', {{ method: 'POST', \
             headers: {{ 'content-type': 'application/json' }}, \
             body: JSON.stringify({query}) }}).then(r => r.json())"
        );
        ada.script(&fetch).await["data"]["me"].take()
    };
    let first = me().await;
    let marks = "SELECT labor_id || ' ' || user_guid || ' ' || member_id FROM labor \
                 WHERE member_id IS NOT NULL";
    let guid = first["userGuid"].as_str().unwrap();
    assert_eq!(
        site.select("prod", marks).await,
        [format!("00417 {guid} 2")]
    );

    admin.press("Users").await;
    admin.press("Ada Okafor").await;
    admin.press("Relink").await;
    admin.pick("00999").await;
    admin
        .see("Link Ada Okafor to Labor 00999 in Production, in place of Labor 00417")
        .await;
    admin.apply("Relink", "Relink").await;
    admin.press("Settings").await;
    admin.see("No email is shared by active Users").await;
    admin.press("Match Email in Registration Database").await;
    admin.apply("Switch on", "Change the settings").await;

    assert_eq!(me().await["labor"]["laborId"], "00999");
    assert_eq!(
        site.select("prod", marks).await,
        [format!("00999 {guid} 2")]
    );
    assert_eq!(
        site.get("{ settings { matchEmailInRegistration } }").await["matchEmailInRegistration"],
        true
    );
    admin.finish().await;
    ada.finish().await;
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn an_administrator_runs_the_rest_of_the_set_up() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site.provision("sso", "ada", ADA).await;
    site.provision("sso", "bo", "bo@example.com").await;
    site.labor("prod", "SPARE", "").await;
    let admin = signed_in_as(&site, "ADMIN").await;

    admin.press("Databases").await;
    admin.press("Add database").await;
    admin.fill("Name", "Training").await;
    admin.choose("Purpose", "Training").await;
    admin
        .apply("Add database", "Add the database Training")
        .await;
    admin.press("Providers").await;
    admin.press("SSO").await;
    admin.press("Add rule").await;
    admin.choose("Move a Labor", "Off").await;
    admin.press("Review changes").await;
    admin.apply("Save", "Edit the provider SSO").await;
    let provider = site
        .get("{ providers { accessRules { database { key } } overrides { moveLinkedLabor } } }")
        .await[0]
        .take();
    assert_eq!(
        (
            each(&provider["accessRules"], "/database/key").join(" "),
            &provider["overrides"]["moveLinkedLabor"]
        ),
        ("prod training".into(), &json!(false))
    );

    admin.press("API tokens").await;
    admin.press("New token").await;
    admin.fill("Name", "Reports").await;
    admin.press("Create token").await;
    let program = site.nobody().with_token(&admin.value("API token").await);
    assert_eq!(program.get("{ viewer { role } }").await["role"], "VIEWER");
    admin.press("Close").await;
    admin.press_in("Reports", "Revoke").await;
    admin.confirm("Revoke").await;
    admin.see("Revoked").await;

    admin.open("/admin/users/1").await;
    admin.press("Add login").await;
    admin.fill("Subject", "second").await;
    admin.apply("Add login", "Give").await;
    admin.press_in("second", "Move").await;
    admin.pick("bo@example.com").await;
    admin.apply("Move", "Move a login").await;
    admin.see_no("second").await;
    admin.press("Remove").await;
    admin.apply("Remove", "Remove a login").await;
    admin.press("Set role").await;
    admin.choose("Role", "Viewer").await;
    admin.press("Review").await;
    admin.apply("Set role", "Change the role").await;
    admin.press("Unlink").await;
    admin.apply("Unlink", "Unlink").await;
    admin.press("Disable").await;
    admin.apply("Disable", "Disable").await;
    let ada = site
        .member(
            1,
            "{ active role externalLogins { subject } containers { id } }",
        )
        .await;
    assert_eq!(
        ada,
        json!({
            "active": false,
            "role": "VIEWER",
            "externalLogins": [],
            "containers": []
        })
    );

    admin.press("Labors").await;
    admin.fill("Name, Labor ID or email", "spa").await;
    admin.see("1 labor").await;
    admin.press("Worker SPARE").await;
    admin.press("Edit").await;
    admin.fill("Phone", "555").await;
    admin.apply("Save", "Edit Labor SPARE").await;
    admin.press("Deactivate").await;
    admin.apply("Deactivate", "Deactivate").await;
    admin.press("Delete").await;
    admin.apply("Delete", "Delete Labor SPARE").await;
    admin.see("2 labors").await;
    admin.finish().await;
}
