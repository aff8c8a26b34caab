//! Keys that rotate, providers that are down, proxies and private authorities.

use practice_provider::{Person, Signing};
use tokio::net::TcpListener;

use super::with_claims;
use crate::harness::*;

const IN: &str = "ada ada@example.com ADA";

#[tokio::test]
async fn keys_are_cached_and_fetched_again_for_an_unknown_one_at_a_bounded_rate() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    for _ in 0..3 {
        assert_eq!(site.outcome("sso", with_claims(ada())).await, IN);
    }
    assert_eq!(site.provider.key_fetches(), 1);
    site.provider.rotate_key().unwrap();
    assert_eq!(site.outcome("sso", with_claims(ada())).await, IN);
    for _ in 0..5 {
        site.outcome(
            "sso",
            Person {
                signing: Signing::Forged,
                ..with_claims(ada())
            },
        )
        .await;
    }
    assert_eq!(site.provider.key_fetches(), 2);
}

#[tokio::test]
async fn a_provider_that_hangs_or_floods_affects_only_its_own_sign_ins() {
    let mut site = Site::new().await;
    let hanging = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let flooding = TcpListener::bind("127.0.0.1:0").await.unwrap();
    for (key, listener) in [("hanging", &hanging), ("flooding", &flooding)] {
        site.add_provider(
            key,
            json!({
                "oidc": { "issuer": format!("http://{}", listener.local_addr().unwrap()) }
            }),
        )
        .await;
    }
    tokio::spawn(
        axum::serve(
            flooding,
            axum::Router::new().fallback(async || " ".repeat(2 << 20)),
        )
        .into_future(),
    );
    site.add_provider("sso", json!({})).await;
    site.restart(&[]).await;

    let visitor = site.nobody();
    let stuck = tokio::spawn(async move { visitor.visit("/auth/hanging/start").await });
    let _held_open = hanging.accept().await.unwrap();
    assert_eq!(site.outcome("sso", with_claims(ada())).await, IN);
    assert_eq!(
        site.nobody().visit("/auth/flooding/start").await.status,
        502
    );
    assert_has(site.server.log(), "sent more than 1048576 bytes");
    assert_eq!(stuck.await.unwrap().code(), "PROVIDER_UNREACHABLE");
}

#[tokio::test]
async fn the_providers_own_error_becomes_a_page_in_our_words() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    for (error, says) in [
        ("access_denied", "The sign-in was cancelled"),
        ("server_error", "reported an error"),
    ] {
        let visitor = site.nobody();
        let url: url::Url = visitor.redirect("/auth/sso/start").await.parse().unwrap();
        let state = url
            .query_pairs()
            .find(|(name, _)| name == "state")
            .unwrap()
            .1;
        let page = visitor
            .visit(&format!(
                "/auth/sso/callback?state={state}&error={error}&error_description=Call+555"
            ))
            .await;
        assert!(
            page.status == 403 && page.html.contains(says) && !page.html.contains("555"),
            "{page:?}"
        );
    }
}

#[tokio::test]
async fn calls_go_through_the_proxy_that_the_environment_names() {
    let mut site = Site::new().await;
    // The issuer itself never answers. The practice provider stands in as the proxy, and answers
    // for it.
    let silent = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let proxy = site.provider.issuer();
    let issuer = format!("http://{}", silent.local_addr().unwrap());
    site.provider.amend_discovery(json!({ "issuer": issuer }));
    site.add_provider("sso", json!({ "oidc": { "issuer": issuer } }))
        .await;
    site.restart_with(&[
        ("HTTP_PROXY", &proxy),
        ("http_proxy", &proxy),
        ("NO_PROXY", ""),
        ("no_proxy", ""),
    ])
    .await;
    assert_eq!(site.outcome("sso", with_claims(ada())).await, IN);
}

#[tokio::test]
#[ignore = "needs Node, and the test authority: run `.ci/run ignored`"]
async fn a_private_certificate_authority_is_trusted_once_it_is_named() {
    let mut site = Site::new().await;
    let port = site
        .provider
        .issuer()
        .rsplit(':')
        .next()
        .unwrap()
        .to_owned();
    let (_tls, issuer) = Peer::tls_before(&port).await;
    site.provider.amend_discovery(json!({ "issuer": issuer }));
    site.add_provider("sso", json!({ "oidc": { "issuer": issuer } }))
        .await;
    assert_eq!(
        site.outcome("sso", with_claims(ada())).await,
        "CERTIFICATE_NOT_TRUSTED"
    );
    site.restart_with(&[("SSL_CERT_FILE", &authority_file("ca.pem"))])
        .await;
    assert_eq!(site.outcome("sso", with_claims(ada())).await, IN);
}
