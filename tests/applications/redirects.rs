//! Where a code may be sent, and how.

use super::{CALLBACK, authorize, parameter};
use crate::harness::*;

async fn with_uris(site: &Site, uris: Value) -> Result<Value, Value> {
    let id = site.get("{ applications { id } }").await[0]["id"].take();
    let given = json!({ "id": id, "input": { "redirectUris": uris } });
    site.try_change("updateApplication", given).await
}

#[tokio::test]
async fn the_answer_comes_in_the_fragment_or_by_a_post_if_that_is_asked_for() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;

    let back = ada.redirect(&authorize("&response_mode=fragment")).await;
    assert!(back.starts_with(&format!("{CALLBACK}#code=")), "{back}");
    let code = parameter(&back.replace('#', "?"), "code");
    assert!(site.exchange(&code, &[]).await["id_token"].is_string());

    let page = ada
        .visit(&authorize("%22%3E%3Cb%3E&response_mode=form_post"))
        .await;
    assert_has(&page.html, &format!("action=\"{CALLBACK}\""));
    assert!(!page.html.contains("<b>"), "{}", page.html);
    let (names, values): (Vec<_>, Vec<_>) = page.hidden_fields().into_iter().unzip();
    assert_eq!(names, ["code", "iss", "state"]);
    assert!(site.exchange(&values[0], &[]).await["id_token"].is_string());

    let refusal = authorize("&response_mode=form_post&prompt=none");
    let refusal = site.nobody().visit(&refusal).await.hidden_fields();
    assert_eq!(refusal[0].1, "login_required");
    let unknown = ada.redirect(&authorize("&response_mode=jwt")).await;
    assert_eq!(parameter(&unknown, "error"), "invalid_request");
}

#[tokio::test]
async fn loopback_takes_any_port_and_an_app_its_own_scheme() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;
    let registered = [
        "http://127.0.0.1/done",
        "http://[::1]:8000/done",
        "http://localhost:3000/done",
        "https://app.example:8443/done",
        "workorders://signed-in",
        "com.example.app:/done",
    ];
    with_uris(&site, json!(registered)).await.unwrap();

    for (uri, is_taken) in [
        ("http://127.0.0.1:49152/done", true),
        ("http://[::1]:49152/done", true),
        ("http://localhost/done", true),
        ("workorders://signed-in", true),
        ("com.example.app:/done", true),
        ("http://127.0.0.1:49152/other", false),
        ("http://127.0.0.2:49152/done", false),
        ("http://127.0.0.1:80@evil.example/done", false),
        ("https://app.example:9443/done", false),
        ("workorders://elsewhere", false),
    ] {
        let request = authorize("").replace(CALLBACK, uri);
        if is_taken {
            let back = ada.redirect(&request).await;
            assert!(back.starts_with(&format!("{uri}?code=")), "{back}");
            let tokens = site
                .exchange(&parameter(&back, "code"), &[("redirect_uri", uri)])
                .await;
            assert!(tokens["id_token"].is_string(), "{tokens}");
        } else {
            assert_has(ada.visit(&request).await.html, "is not registered for it");
        }
    }
}

#[tokio::test]
async fn a_uri_that_could_never_match_or_would_run_is_refused_with_its_fault() {
    let site = Site::new().await;
    site.with_application(json!({})).await;
    for (uri, says) in [
        ("https://*.app.example/callback", "wildcard"),
        ("https://app.example/*", "wildcard"),
        ("https://app.example/callback,", "comma"),
        ("https://a.example/,https://b.example/", "comma"),
        ("https://a.example/ https://b.example/", "space"),
        ("https://a.example/,myapp://x", "comma"),
        ("htps://app.example/", "must start with"),
        ("C:\\app\\callback", "must start with"),
        ("localhost:3000/callback", "must start with"),
        ("JavaScript://%0Aalert(1)", "must start with"),
        ("data:text/html,x", "must start with"),
        ("file:///callback", "must start with"),
    ] {
        let error = with_uris(&site, json!([uri])).await.unwrap_err();
        assert_eq!(error["field"], "input.redirectUris");
        assert_has(&error["message"], says);
    }
}

#[tokio::test]
async fn a_registered_origin_may_send_any_header() {
    let site = Site::new().await;
    site.with_application(json!({})).await;
    with_uris(
        &site,
        json!([CALLBACK, "capacitor://localhost", "com.example.app:/done"]),
    )
    .await
    .unwrap();
    let asked = "authorization,baggage,traceparent";
    for (origin, path, is_allowed) in [
        ("https://app.example", "/graphql", true),
        ("https://app.example", "/oauth/token", true),
        ("https://app.example", "/oauth/userinfo", true),
        ("https://app.example", "/oauth/keys", true),
        (
            "https://app.example",
            "/.well-known/openid-configuration",
            true,
        ),
        ("https://evil.example", "/graphql", false),
        ("capacitor://localhost", "/graphql", true),
        ("null", "/graphql", false),
    ] {
        let preflight = site
            .http
            .request(reqwest::Method::OPTIONS, format!("{}{path}", site.url))
            .header("origin", origin)
            .header("access-control-request-headers", asked);
        let response = preflight.send().await.unwrap();
        let header = |name| Some(response.headers().get(name)?.to_str().unwrap());
        assert_eq!(
            header("access-control-allow-headers"),
            is_allowed.then_some(asked),
            "{path}"
        );
        assert_eq!(header("access-control-allow-origin").is_some(), is_allowed);
    }
}
