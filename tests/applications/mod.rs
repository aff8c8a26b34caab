//! LaborLink as an OpenID provider: the flow, the chooser, and what a token may read.

mod asking;
mod chooser;
mod clients;
mod logging;
mod redirects;
mod sessions;
mod signing_out;
mod tokens;
mod way_back;

use practice_provider::Person;

use crate::harness::*;

/// Never visited: the tests stop at the redirect.
const CALLBACK: &str = "https://app.example/callback";
/// From RFC 7636.
const VERIFIER: &str = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
const CHALLENGE: &str = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM";

fn authorize(more: &str) -> String {
    format!(
        "/oauth/authorize?client_id=app&redirect_uri={CALLBACK}&response_type=code\
         &code_challenge_method=S256&code_challenge={CHALLENGE}&state=s{more}"
    )
}

fn parameter(address: &str, name: &str) -> String {
    let url: url::Url = address
        .parse()
        .unwrap_or_else(|_| panic!("not back at the application: {address}"));
    url.query_pairs()
        .find(|(own, _)| own == name)
        .map(|(_, value)| value.into_owned())
        .unwrap_or_default()
}

fn claims_of(tokens: &Value) -> Value {
    let id_token = tokens["id_token"].as_str();
    jsonwebtoken::dangerous::insecure_decode_claims(id_token.unwrap_or_else(|| panic!("{tokens}")))
        .unwrap()
}

fn bo() -> Value {
    json!({ "sub": "bo", "email": "bo@example.com", "email_verified": true, "name": "Bo Lind" })
}

impl Client {
    /// Follows the redirects, and returns the first address that starts so.
    async fn go_until(&self, start: &str, mut address: String) -> String {
        while !address.starts_with(start) {
            address = self.redirect(&address).await;
        }
        address
    }

    /// What "Continue with" would ask of the provider.
    async fn prompt_at(&self, provider: &str) -> String {
        parameter(
            &self.redirect(&format!("/auth/{provider}/start")).await,
            "prompt",
        )
    }

    /// In this browser, whoever was there before.
    async fn signs_in(&self, site: &Site, provider: &str, claims: Value) -> Page {
        let person = Person {
            claims,
            ..Person::default()
        };
        self.visit(&site.start_for(provider, person)).await
    }
}

impl Site {
    /// With the client ID `app`. Returns Ada, signed in, as member 1 with the Labor `ADA`.
    async fn with_application(&self, mut input: Value) -> Client {
        input["name"] = json!("App");
        input["redirectUris"] = json!([CALLBACK]);
        self.add_provider("sso", json!({})).await;
        self.change("createApplication", json!({ "input": input }))
            .await;
        self.arrives("sso", ada()).await.visitor
    }

    async fn token(&self, fields: &[(&str, &str)]) -> Value {
        let mut form = std::collections::BTreeMap::from([("client_id", "app")]);
        form.extend(fields.iter().copied());
        self.nobody()
            .post("/oauth/token")
            .form(&form)
            .send()
            .await
            .unwrap()
            .json()
            .await
            .unwrap()
    }

    async fn exchange(&self, code: &str, other: &[(&str, &str)]) -> Value {
        let right = [
            ("grant_type", "authorization_code"),
            ("code", code),
            ("redirect_uri", CALLBACK),
            ("code_verifier", VERIFIER),
        ];
        self.token(&[&right, other].concat()).await
    }

    async fn refresh(&self, tokens: &Value) -> Value {
        self.token(&[
            ("grant_type", "refresh_token"),
            ("refresh_token", tokens["refresh_token"].as_str().unwrap()),
        ])
        .await
    }

    async fn tokens_for(&self, visitor: &Client, more: &str) -> Value {
        self.exchange(
            &parameter(&visitor.redirect(&authorize(more)).await, "code"),
            &[],
        )
        .await
    }

    fn holding(&self, tokens: &Value) -> Client {
        self.nobody().with_token(
            tokens["access_token"]
                .as_str()
                .unwrap_or_else(|| panic!("{tokens}")),
        )
    }
}

#[tokio::test]
#[ignore = "needs Node: run `.ci/run ignored`"]
async fn openid_client_goes_from_discovery_to_sign_out() {
    let site = Site::new().await;
    let ada = site.with_application(json!({})).await;
    let guid = ada.get("{ me { userGuid } }").await["userGuid"].take();
    let mut client = Peer::start("client.js", &[&site.url, "app", CALLBACK]);
    for _ in ["sign-in", "sign-out"] {
        let back = ada.redirect(&client.line().await).await;
        client.tell(&back).await;
    }
    let seen = client.json().await;
    let expected = json!({
        "sub": guid,
        "member_id": 1,
        "database": "prod",
        "labor_id": "ADA",
        "name": "Ada Okafor",
        "email": ADA
    });
    assert_eq!(seen["userinfo"], expected);
    assert!(
        expected
            .as_object()
            .unwrap()
            .iter()
            .all(|(name, value)| seen["claims"][name] == *value),
        "{seen}"
    );
    assert_eq!(
        (&seen["afterwards"], &seen["refusal"]),
        (
            &json!(format!("{CALLBACK}?state=bye")),
            &json!("invalid_grant")
        )
    );
    assert!(ada.attempt("{ me { id } }").await.is_err());
}

#[tokio::test]
async fn the_examples_in_the_frontend_guide_give_the_answers_shown() {
    let site = Site::new().await;
    site.labor("prod", "00417", ADA).await;
    site.labor("prod", "00418", "").await;
    let ada = site
        .with_application(json!({ "readsDirectory": true }))
        .await;
    let frontend = site.holding(&site.tokens_for(&ada, "").await);
    site.sql(
        "prod",
        "UPDATE labor SET name = CASE labor_id WHEN '00417' THEN 'Ada Okafor' ELSE 'Tom Berg' END",
    )
    .await;
    let blocks = |language: &str| -> Vec<&str> {
        include_str!("../../docs/frontends.md")
            .split("```")
            .skip(1)
            .step_by(2)
            .filter_map(|block| block.strip_prefix(language))
            .collect()
    };
    let queries = blocks("graphql");
    let answers = blocks("json");
    assert!(queries.len() >= 3 && queries.len() == answers.len());
    for (query, answer) in queries.into_iter().zip(answers) {
        assert_eq!(
            frontend.graphql(query, json!({})).await,
            json!({ "data": serde_json::from_str::<Value>(answer).unwrap() })
        );
    }
}
