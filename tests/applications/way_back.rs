//! No page on the way loses the application that someone came from.

use super::{CALLBACK, authorize, parameter};
use crate::harness::*;

fn leads_to_the_application(sign_in: &Page) {
    let fields = sign_in.hidden_fields();
    assert!(
        fields[0].1.starts_with("/oauth/authorize?client_id=app"),
        "{fields:?}"
    );
}

#[tokio::test]
async fn a_refusal_keeps_its_reference_and_its_way_back_when_it_is_reloaded() {
    let site = Site::new().await;
    site.with_application(json!({})).await;
    site.provider.add(practice_provider::Person {
        hint: "x".into(),
        claims: json!({ "sub": "x" }),
        ..Default::default()
    });
    let visitor = site.nobody();

    let refusal = visitor
        .visit(&authorize("&provider=sso&login_hint=x"))
        .await;
    let reloaded = visitor.visit(&refusal.url).await;

    assert_eq!((reloaded.status, reloaded.code()), (403, "EMAIL_MISSING"));
    assert_eq!(
        reloaded.text_of("reference").unwrap(),
        refusal.text_of("reference").unwrap()
    );
    assert_eq!(
        site.get("{ cases { nodes { attempts } } }").await["nodes"][0]["attempts"],
        1
    );
    leads_to_the_application(&visitor.visit(&reloaded.link("Back to sign-in")).await);
    assert_eq!(
        visitor
            .redirect(&refusal.url.replace("why=", "why=A"))
            .await,
        "/sign-in"
    );
}

#[tokio::test]
async fn a_sign_up_leads_back_also_after_a_mistake_in_it() {
    let site = Site::new().await;
    site.with_application(json!({})).await;
    let key = site
        .get(r#"mutation { replaceSignUpKey(database: "prod") }"#)
        .await;
    let visitor = site.nobody();
    let sign_in = visitor.visit(&authorize("")).await;

    let mut page = visitor.visit(&sign_in.link("Sign up")).await;
    for key in ["wrong", key.as_str().unwrap()] {
        let typed = [
            ("key", key),
            ("name", "Bo"),
            ("email", "bo@example.com"),
            ("password", PASSWORD),
        ];
        page = visitor
            .follow(visitor.form(&page, "/sign-up", &typed))
            .await;
    }

    assert_has(&page.html, "Thank you");
    leads_to_the_application(&visitor.visit(&page.link("Back to sign-in")).await);
}

#[tokio::test]
#[ignore = "needs Node: run `.ci/run ignored`"]
async fn a_mailed_password_link_opens_the_application_in_whichever_browser() {
    let site = Site::new().await;
    let user = site
        .with_application(json!({}))
        .await
        .get("{ me { id } }")
        .await["id"]
        .take();
    site.with_password(&user).await;
    let mut mail = crate::notifications::with_mail(&site).await;
    let mut resets = async || {
        let visitor = site.nobody();
        let sign_in = visitor.visit(&authorize("")).await;
        let form = visitor.visit(&sign_in.link("Forgot your password?")).await;
        let sent = visitor
            .follow(visitor.form(&form, "/forgot-password", &[("email", ADA)]))
            .await;
        leads_to_the_application(&visitor.visit(&sent.link("Back to sign-in")).await);

        let phone = site.nobody();
        let link = crate::notifications::link_in(&mail.json().await);
        let saved = phone
            .post(&link)
            .form(&[("password", PASSWORD)])
            .send()
            .await
            .unwrap();
        phone
            .redirect(saved.headers()["location"].to_str().unwrap())
            .await
    };

    let back = resets().await;
    assert!(
        back.starts_with(CALLBACK) && parameter(&back, "state") == "s",
        "{back}"
    );

    let id = site.get("{ applications { id } }").await[0]["id"].take();
    let start = json!({ "id": id, "input": { "startUrl": "https://app.example/" } });
    site.change("updateApplication", start).await;
    let other =
        json!({ "name": "B", "redirectUris": [CALLBACK], "startUrl": "https://b.example/" });
    site.change("createApplication", json!({ "input": other }))
        .await;
    assert_eq!(resets().await, "https://app.example/");
}
