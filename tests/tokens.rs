//! API tokens.

use crate::harness::*;

#[tokio::test]
async fn a_token_is_stored_hashed_and_stops_when_it_is_revoked() {
    let site = Site::new().await;
    let made = site
        .get(
            r#"mutation { createApiToken(name: "Reports", role: VIEWER) { secret token { id } } }"#,
        )
        .await;
    let secret = made["secret"].as_str().unwrap();
    let program = site.nobody().with_token(secret);
    assert_eq!(
        program.get("{ viewer { name role } }").await,
        json!({ "name": "Reports", "role": "VIEWER" })
    );
    assert!(
        !site
            .select("registration", "SELECT digest FROM api_token")
            .await
            .concat()
            .contains(&secret[4..])
    );
    site.get(&format!(
        "mutation {{ revokeApiToken(id: {}) {{ id }} }}",
        made["token"]["id"]
    ))
    .await;
    assert_eq!(
        program.attempt("{ databases { key } }").await.unwrap_err()["code"],
        "UNAUTHENTICATED"
    );
}

#[tokio::test]
async fn a_token_stops_when_it_expires() {
    let site = Site::new().await;
    let made = site
        .run([
            "token",
            "create",
            "--name",
            "Brief",
            "--role",
            "viewer",
            "--expires-in-days",
            "1",
        ])
        .await;
    let program = site.nobody().with_token(made.out.trim());
    assert_eq!(program.get("{ viewer { name } }").await["name"], "Brief");

    let expire = format!(
        "UPDATE api_token SET expires_at = '{}' WHERE expires_at IS NOT NULL",
        days_ago(0)
    );
    site.sql("registration", &expire).await;
    let refusal = program.attempt("{ viewer { name } }").await.unwrap_err();
    assert_eq!(
        (&refusal["code"], &refusal["message"]),
        (
            &json!("UNAUTHENTICATED"),
            &json!("That API token has expired.")
        )
    );

    let past = format!(
        r#"mutation {{ createApiToken(name: "Late", role: VIEWER, expiresAt: "{}") {{ secret }} }}"#,
        days_ago(1)
    );
    assert_eq!(site.attempt(&past).await.unwrap_err()["field"], "expiresAt");
}

#[tokio::test]
async fn an_undo_revokes_a_token_and_none_brings_one_back() {
    let site = Site::new().await;
    let program = site.with_role("VIEWER").await;

    let revoked = site.undo(&site.last_change().await).await;
    site.refused("undoChange", json!({ "id": revoked["change"]["id"] }))
        .await;
    assert!(program.attempt("{ viewer { name } }").await.is_err());
}
