//! The set-up link, invitations, passwords and sessions.

use crate::harness::*;

on_each_backend!(
    the_set_up_link_makes_one_administrator,
    guessing_is_throttled_for_an_account
);

async fn sign_in(site: &Site, email: &str, password: &str) -> (Client, Page) {
    let visitor = site.nobody();
    let page = visitor
        .submit("/sign-in", &[("email", email), ("password", password)])
        .await;
    (visitor, page)
}

async fn the_set_up_link_makes_one_administrator(mut site: Site) {
    let link = site.server.next_link().await;
    let visitor = site.nobody();
    let too_short = visitor
        .submit(
            &link,
            &[
                ("name", "Morgan"),
                ("email", "morgan@example.com"),
                ("password", "short"),
            ],
        )
        .await;
    assert_eq!(
        too_short.text_of("password-fault"),
        Some("A password has 12 to 255 characters.")
    );
    assert_has(&too_short.html, "value=\"Morgan\"");
    let bad_email = visitor
        .submit(
            &link,
            &[
                ("name", "Morgan"),
                ("email", "morgan"),
                ("password", PASSWORD),
            ],
        )
        .await;
    assert_has(bad_email.text_of("email-fault").unwrap(), "has no @");

    let fields = [
        ("name", "Morgan"),
        ("email", "morgan@example.com"),
        ("password", PASSWORD),
    ];
    assert!(visitor.submit(&link, &fields).await.url.ends_with("/admin"));
    assert_eq!(
        visitor.get("{ me { name role hasPassword } }").await,
        json!({ "name": "Morgan", "role": "ADMIN", "hasPassword": true })
    );
    assert_eq!(site.nobody().submit(&link, &fields).await.status, 404);
    assert!(
        sign_in(&site, " MORGAN@example.com", PASSWORD)
            .await
            .0
            .is_signed_in()
            .await
    );
}

async fn guessing_is_throttled_for_an_account(site: Site) {
    let site = site.capped().await;
    site.add_provider("sso", json!({})).await;
    for email in ["sam@example.com", "kim@example.com"] {
        site.with_password(&site.staff("Someone", email, "SUPPORT").await)
            .await;
    }
    for _ in 0..10 {
        assert_eq!(
            sign_in(&site, "sam@example.com", "wrong").await.1.status,
            401
        );
    }
    assert_eq!(
        sign_in(&site, "sam@example.com", PASSWORD).await.1.status,
        429
    );
    assert_eq!(
        sign_in(&site, "kim@example.com", PASSWORD).await.1.status,
        200
    );

    site.sql("registration", "UPDATE guess_count SET guesses = 1000")
        .await;
    assert_eq!(
        sign_in(&site, "kim@example.com", PASSWORD).await.1.status,
        429,
        "the address is throttled too"
    );
    assert_eq!(
        site.arrives("sso", ada()).await.outcome,
        "CREATED",
        "but single sign-on never is"
    );
    site.sql(
        "registration",
        "UPDATE guess_count SET expires_at = '2020-01-01T00:00:00+00:00'",
    )
    .await;
    assert_eq!(
        sign_in(&site, "sam@example.com", PASSWORD).await.1.status,
        200
    );
}

#[tokio::test]
async fn an_unknown_email_and_a_wrong_password_look_alike() {
    let site = Site::new().await;
    site.with_password(&site.staff("Sam", "sam@example.com", "SUPPORT").await)
        .await;
    let known = sign_in(&site, "sam@example.com", "wrong").await.1;
    let unknown = sign_in(&site, "kim@example.com", "wrong").await.1;
    assert_eq!(
        (known.status, known.html),
        (unknown.status, unknown.html.replace("kim@", "sam@"))
    );
}

#[tokio::test]
async fn a_session_ends_by_signing_out_expiring_or_a_change_to_the_user() {
    let site = Site::new().await;
    let sam = site.staff("Sam", "sam@example.com", "SUPPORT").await;
    let visitor = site.with_password(&sam).await;
    visitor.submit("/sign-out", &[]).await;
    assert_eq!(site.count("registration", "session").await, 0);

    let visitor = sign_in(&site, "sam@example.com", PASSWORD).await.0;
    assert!(visitor.is_signed_in().await);
    site.sql(
        "registration",
        "UPDATE session SET expires_at = '2020-01-01T00:00:00+00:00'",
    )
    .await;
    assert!(!visitor.is_signed_in().await);
    assert!(
        visitor
            .visit("/admin/users?q=a")
            .await
            .url
            .ends_with("/sign-in?next=%2Fadmin%2Fusers%3Fq%3Da")
    );

    for input in [json!({ "role": "VIEWER" }), json!({ "active": false })] {
        let visitor = sign_in(&site, "sam@example.com", PASSWORD).await.0;
        assert!(visitor.is_signed_in().await);
        site.change("updateUser", json!({ "id": sam, "input": input }))
            .await;
        assert!(!visitor.is_signed_in().await);
    }
    assert_eq!(
        sign_in(&site, "sam@example.com", PASSWORD).await.1.code(),
        "USER_DISABLED"
    );
}

#[tokio::test]
async fn moving_a_login_ends_the_sessions_that_it_began() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let visitor = site.arrives("sso", ada()).await.visitor;
    let other = site.provision("sso", "bo", "bo@example.com").await["user"]["id"].take();
    site.change(
        "moveExternalLogin",
        json!({ "login": { "provider": "sso", "subject": "ada" }, "toUser": other }),
    )
    .await;
    assert!(!visitor.is_signed_in().await);
}

#[tokio::test]
async fn an_invitation_works_once_and_dies_with_a_promotion() {
    let site = Site::new().await;
    let ada = site
        .user("Ada", ADA, &[&site.labor("prod", "1", "").await])
        .await;
    let link = site.invitation(&ada).await;
    assert!(
        site.nobody()
            .submit(&link, &[("password", PASSWORD)])
            .await
            .url
            .ends_with("/signed-in")
    );
    assert_eq!(
        site.nobody()
            .submit(&link, &[("password", PASSWORD)])
            .await
            .status,
        404
    );

    let link = site.invitation(&ada).await;
    site.change(
        "updateUser",
        json!({ "id": ada, "input": { "role": "ADMIN" } }),
    )
    .await;
    assert_eq!(site.nobody().visit(&link).await.status, 404);
}

#[tokio::test]
async fn of_the_users_who_share_an_email_one_has_a_password() {
    let site = Site::new().await;
    let first = site.staff("One", ADA, "VIEWER").await;
    let second = site.staff("Two", "two@example.com", "VIEWER").await;
    let third = site.staff("Three", ADA, "VIEWER").await;
    let _ = site.with_password(&first).await;
    site.with_password(&second).await;
    assert_has(
        site.attempt(&format!(
            "mutation {{ inviteUser(user: {third}) {{ url }} }}"
        ))
        .await
        .unwrap_err(),
        "another User already has one",
    );
    assert_eq!(
        site.refused(
            "updateUser",
            json!({ "id": second, "input": { "email": ADA } })
        )
        .await["code"],
        "ALREADY_EXISTS"
    );
    site.change(
        "updateUser",
        json!({ "id": second, "input": { "email": "new@example.com" } }),
    )
    .await;
    assert_eq!(
        sign_in(&site, "new@example.com", PASSWORD).await.1.status,
        200
    );
}

#[tokio::test]
async fn another_site_cannot_use_the_cookie() {
    let site = Site::new().await;
    let visitor = site
        .with_password(&site.staff("Morgan", "morgan@example.com", "ADMIN").await)
        .await;
    let query = json!({ "query": "{ me { id } }" });
    for (origin, status) in [
        (site.url.as_str(), 200),
        ("https://evil.example", 403),
        ("null", 403),
        ("http://127.0.0.1:1", 403),
    ] {
        assert_eq!(
            visitor
                .post("/graphql")
                .header("origin", origin)
                .json(&query)
                .send()
                .await
                .unwrap()
                .status(),
            status,
            "{origin}"
        );
    }
    for path in ["/sign-out", "/sign-in", "/uploads"] {
        assert_eq!(
            visitor
                .post(path)
                .header("origin", "https://evil.example")
                .form(&[("a", "b")])
                .send()
                .await
                .unwrap()
                .status(),
            403,
            "{path}"
        );
    }
    assert!(visitor.is_signed_in().await);
}
