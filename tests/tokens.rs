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
