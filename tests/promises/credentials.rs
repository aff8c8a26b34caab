//! A credential ends with its reason.

use practice_provider::Person;

use super::warnings;
use crate::harness::*;

impl Site {
    async fn technician(&self, email: &str) -> Value {
        self.user(
            "Ada Okafor",
            email,
            &[&self.labor("prod", "00417", "").await],
        )
        .await
    }

    async fn takes_password(&self, email: &str) -> bool {
        self.nobody()
            .submit("/sign-in", &[("email", email), ("password", PASSWORD)])
            .await
            .status
            == 200
    }

    async fn opens(&self, link: &str) -> bool {
        self.nobody().visit(link).await.status == 200
    }

    async fn set_role(&self, user: &Value, role: Value) -> Value {
        self.change(
            "updateUser",
            json!({ "id": user, "input": { "role": role } }),
        )
        .await
    }
}

#[tokio::test]
async fn a_promotion_ends_the_password_and_names_who_attached_each_login() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let ada = site.technician(ADA).await;
    let support = site.with_role("SUPPORT").await;
    support
        .change(
            "addExternalLogin",
            json!({ "user": ada, "login": { "provider": "sso", "subject": "mine" } }),
        )
        .await;
    site.with_password(&ada).await;

    let sam = site.staff("Sam", "sam@example.com", "ADMIN").await;
    let merge = site
        .preview("mergeUsers", json!({ "keep": sam, "duplicate": ada }))
        .await;
    assert_has(&merge["plan"]["warnings"], "SUPPORT token attached it");
    let promoted = site.set_role(&ada, json!("ADMIN")).await;
    assert_eq!(warnings(&promoted), ["PASSWORD_ENDS", "LOGIN_GAINS_ROLE"]);
    assert_has(
        &promoted["plan"]["warnings"][1]["message"],
        "login mine will sign in with this role. SUPPORT token attached it",
    );
    assert!(!site.takes_password(ADA).await);

    // An undo can promote too.
    let demoted = site.set_role(&ada, Value::Null).await;
    site.with_password(&ada).await;
    site.undo(&demoted).await;
    assert!(!site.takes_password(ADA).await);
}

#[tokio::test]
async fn links_and_passwords_are_in_the_history_and_a_password_can_be_removed() {
    let site = Site::new().await;
    let ada = site.technician(ADA).await;
    let session = site.with_password(&ada).await;
    let removed = site.change("removePassword", json!({ "user": ada })).await;
    assert_eq!(warnings(&removed), ["NO_WAY_IN"]);
    assert!(!site.takes_password(ADA).await && session.attempt("{ me { id } }").await.is_err());
    let told = [
        "Remove the password of",
        "Set the password of",
        "Make a password link for",
        "Create the User",
    ];
    assert_eq!(
        site.history(json!({ "user": ada })).await,
        told.map(|start| format!("{start} Ada Okafor"))
    );

    let made = site
        .get(&format!(
            "mutation {{ inviteUser(user: {ada}) {{ url change {{ id }} }} }}"
        ))
        .await;
    site.undo(&made).await;
    assert!(!site.opens(made["url"].as_str().unwrap()).await);
}

#[tokio::test]
async fn a_link_ends_with_its_address_and_with_the_next_link() {
    let site = Site::new().await;
    let ada = site.technician("ada@exmaple.com").await;
    let mistyped = site.invitation(&ada).await;
    site.change(
        "updateUser",
        json!({ "id": ada, "input": { "email": ADA } }),
    )
    .await;
    assert!(!site.opens(&mistyped).await);
    let first = site.invitation(&ada).await;
    let second = site.invitation(&ada).await;
    assert_eq!(
        [site.opens(&first).await, site.opens(&second).await],
        [false, true]
    );
}

#[tokio::test]
async fn a_reset_that_is_still_to_be_mailed_ends_with_the_password() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    site.settings(json!({ "matchEmailInRegistration": true }))
        .await;
    site.with_password(&site.technician(ADA).await).await;
    let down = tokio::net::TcpSocket::new_v4().unwrap();
    down.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let mail = json!({
        "host": "127.0.0.1",
        "port": down.local_addr().unwrap().port(),
        "tls": false,
        "from": "ll@example.com"
    });
    site.get(&format!(
        "mutation {{ setMailServer(input: {{{}}}) {{ __typename }} }}",
        arguments(&mail)
    ))
    .await;
    site.nobody()
        .submit("/forgot-password", &[("email", ADA)])
        .await;
    assert_eq!(site.count("registration", "delivery").await, 1);

    assert_eq!(site.arrives("sso", ada()).await.outcome, "MIGRATED");
    assert_eq!(site.count("registration", "delivery").await, 0);
    assert_eq!(
        site.count("registration", "ticket WHERE member_id IS NOT NULL")
            .await,
        0
    );
}

/// The other transaction does what LaborLink's own would, while the sign-in waits for the User's
/// row.
#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn a_session_does_not_begin_on_a_credential_that_is_ending() {
    let site = Site::start(Backend::Postgres).await;
    site.add_provider("sso", json!({})).await;
    site.with_password(&site.provision("sso", "ada", ADA).await["user"]["id"])
        .await;
    site.provision("sso", "bo", "bo@example.com").await;
    let with_the_row = async || {
        let other = site.begin("registration").await;
        other
            .run("SELECT FROM user_account WHERE member_id = 1 FOR UPDATE")
            .await;
        other
    };
    let meanwhile = async |other: Transaction, ending: &str| {
        until("the sign-in to wait", async || {
            site.waiters("registration").await > 0
        })
        .await;
        other.run(&format!("{ending}; DELETE FROM session")).await;
        other.commit().await;
    };

    let changing = meanwhile(with_the_row().await, "UPDATE password SET hash = 'another'");
    assert!(!tokio::join!(site.takes_password(ADA), changing).0);
    let moving = meanwhile(
        with_the_row().await,
        "UPDATE external_login SET member_id = 2",
    );
    let claims = json!({ "sub": "ada" });
    let ((visitor, _), ()) = tokio::join!(
        site.sign_in_as(
            "sso",
            Person {
                claims,
                ..Person::default()
            }
        ),
        moving
    );
    assert_eq!(visitor.get("{ me { memberId } }").await["memberId"], 2);
}

#[tokio::test]
async fn whatever_takes_the_last_administrators_way_in_warns() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let sam = site.staff("Sam", "sam@example.com", "ADMIN").await;
    site.add_login(&sam, "sso", "sam").await;
    let changes = [
        (
            "updateProvider",
            json!({ "key": "sso", "input": { "enabled": false } }),
        ),
        (
            "removeExternalLogin",
            json!({ "login": { "provider": "sso", "subject": "sam" } }),
        ),
    ];
    for has_password in [false, true] {
        for (mutation, given) in &changes {
            let warned = warnings(&site.preview(mutation, given.clone()).await);
            assert_eq!(
                warned.contains(&"ADMINISTRATORS_LOCKED_OUT".to_owned()),
                !has_password,
                "{mutation}"
            );
        }
        site.with_password(&sam).await;
    }
}

#[tokio::test]
async fn a_new_mail_host_asks_for_the_password_again() {
    let site = Site::new().await;
    let set = async |host: &str, password: Value| {
        let input = json!({
            "host": host,
            "port": 587,
            "tls": true,
            "username": "ll",
            "password": password,
            "from": ADA
        });
        site.attempt(&format!(
            "mutation {{ setMailServer(input: {{{}}}) {{ __typename }} }}",
            arguments(&input)
        ))
        .await
    };
    set("localhost", json!("secret")).await.unwrap();
    set("localhost", Value::Null).await.unwrap();
    assert_eq!(
        set("127.0.0.1", Value::Null).await.unwrap_err()["field"],
        "input.password"
    );
}
