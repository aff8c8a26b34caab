//! SCIM as the standard has it, and who may speak it.

use futures_util::future::join_all;

use super::NAMES;
use crate::harness::*;

on_each_backend!(
    lists_are_filtered_and_paged_in_a_stable_order,
    requests_at_the_same_moment_lose_nothing
);

#[tokio::test]
#[ignore = "needs scim2-tester: run `.ci/run ignored`"]
async fn scim2_tester_finds_no_fault() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let scim = site.scim("sso").await;

    let tester = std::env::var("TEST_SCIM2").expect("TEST_SCIM2 is the program of scim2-cli");
    let ran = tokio::process::Command::new(tester)
        .args([
            "--url",
            &scim.url,
            "-h",
            &format!("Authorization: Bearer {}", scim.token),
            "test",
        ])
        .env("NO_PROXY", "127.0.0.1")
        .stdin(std::process::Stdio::null())
        .output()
        .await
        .unwrap();

    let report = String::from_utf8_lossy(&ran.stdout);
    let verdicts = |word: &str| {
        report
            .lines()
            .filter(|line| line.trim_start().starts_with(word))
            .count()
    };
    let faults: usize = ["ERROR", "CRITICAL", "DEVIATION", "SKIPPED"]
        .map(verdicts)
        .iter()
        .sum();
    assert!(
        ran.status.success() && faults == 0 && verdicts("SUCCESS") > 100,
        "{report}{}",
        String::from_utf8_lossy(&ran.stderr)
    );
}

#[tokio::test]
async fn a_token_is_good_for_its_providers_scim_and_nothing_else() {
    let site = Site::new().await;
    site.add_provider("other", json!({})).await;
    site.add_provider("sso", json!({})).await;
    let others = site.scim("other").await;
    let first = site.scim("sso").await;
    let scim = site.scim("sso").await;
    let id = scim.add_named("Ada Okafor").await;
    let api_token = site
        .get(r#"mutation { createApiToken(name: "A", role: ADMIN) { secret } }"#)
        .await;

    for token in [
        &first.token,
        &others.token,
        api_token["secret"].as_str().unwrap(),
        "",
    ] {
        let mut stranger = scim.clone();
        stranger.token = token.to_owned();
        stranger.expect(401, "GET", "/Users", Value::Null).await;
    }
    let as_a_program = site.nobody().with_token(&scim.token);
    assert_eq!(
        as_a_program
            .attempt("{ viewer { name } }")
            .await
            .unwrap_err()["code"],
        "UNAUTHENTICATED"
    );
    assert_eq!(others.get("/Users").await["totalResults"], 0);
    others
        .expect(404, "DELETE", &format!("/Users/{id}"), Value::Null)
        .await;
    assert!(
        !String::from_utf8_lossy(&site.places.dump("registration").await).contains(&scim.token)
    );

    let ended = site
        .change("removeScimToken", json!({ "provider": "sso" }))
        .await;
    scim.expect(401, "GET", "/Users", Value::Null).await;
    site.undo(&ended).await;
    scim.expect(401, "GET", "/Users", Value::Null).await;
    assert_eq!(
        site.scim("sso").await.get("/Users").await["totalResults"],
        1
    );
}

async fn lists_are_filtered_and_paged_in_a_stable_order(site: Site) {
    site.add_provider("sso", json!({})).await;
    let scim = site.scim("sso").await;
    let mut ids = Vec::new();
    for name in &NAMES[..5] {
        ids.push(scim.add_named(name).await);
    }
    scim.set(&ids[0], "active", false).await;
    let found = async |query: &str| {
        let list = scim.get(&format!("/Users?{query}")).await;
        format!(
            "{} of {}",
            each(&list["Resources"], "/externalId").join(" "),
            list["totalResults"]
        )
    };

    for (query, expected) in [
        ("", "ada bo cyrus dagny emeka of 5"),
        ("startIndex=2&count=2", "bo cyrus of 5"),
        ("startIndex=-3&count=1", "ada of 5"),
        ("startIndex=9", " of 5"),
        ("count=0", " of 5"),
        ("filter=active eq true&startIndex=4", "emeka of 4"),
        (r#"filter=USERNAME eq "Bo@Example.com""#, "bo of 1"),
        (r#"filter=externalId eq "BO""#, " of 0"),
        (
            r#"filter=externalId eq "ada" and active eq false"#,
            "ada of 1",
        ),
        (r#"filter=externalId eq "ada" and active eq true"#, " of 0"),
        (
            r#"filter=externalId eq "ada" or displayName sw "em""#,
            "ada emeka of 2",
        ),
        (r#"filter=emails.value eq "%25@example.com""#, " of 0"),
        (r#"filter=userName eq "a\u0000'--""#, " of 0"),
    ] {
        assert_eq!(found(query).await, expected, "{query}");
    }
}

#[tokio::test]
async fn a_wrong_request_names_its_cause_changes_nothing_and_shows_on_the_provider() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let scim = site.scim("sso").await;
    let ada = format!("/Users/{}", scim.add_named("Ada Okafor").await);
    let before = scim.get(&ada).await;
    let patch = |operation: Value| json!({ "Operations": [{ "op": "replace", "path": "displayName", "value": "Half" }, operation] });

    for (method, path, body, scim_type) in [
        (
            "GET",
            "/Users?filter=userName eq",
            Value::Null,
            "invalidFilter",
        ),
        ("GET", "/Users?count=many", Value::Null, "invalidValue"),
        ("POST", "/Users", json!([]), "invalidSyntax"),
        (
            "POST",
            "/Users",
            json!({ "userName": "a\0" }),
            "invalidValue",
        ),
        (
            "POST",
            "/Groups",
            json!({ "displayName": "G", "members": ["x"] }),
            "invalidValue",
        ),
        (
            "PATCH",
            &ada,
            patch(json!({ "op": "move", "value": 1 })),
            "invalidSyntax",
        ),
        ("PATCH", &ada, patch(json!({ "op": "remove" })), "noTarget"),
        (
            "PATCH",
            &ada,
            patch(json!({ "op": "add", "path": "a[", "value": 1 })),
            "invalidPath",
        ),
        (
            "PATCH",
            &ada,
            patch(json!({ "op": "add", "path": "id", "value": "x" })),
            "mutability",
        ),
        (
            "PATCH",
            &ada,
            patch(json!({ "op": "add", "path": "active", "value": "no" })),
            "invalidValue",
        ),
    ] {
        let error = scim.expect(400, method, path, body).await;
        assert_eq!(error["scimType"], scim_type, "{error}");
    }
    assert_eq!(scim.get(&ada).await, before);

    scim.expect(409, "POST", "/Users", account("ADA", "Another"))
        .await;
    scim.expect(404, "GET", "/Users/nobody", Value::Null).await;
    let status = site
        .scim_status("{ lastRequest { request status } errors { status detail } }")
        .await;
    assert_eq!(
        status["lastRequest"],
        json!({ "request": "GET /Users/nobody", "status": 404 })
    );
    assert_eq!(each(&status["errors"], "/status").len(), 10);
    assert_eq!(
        status["errors"][0]["detail"],
        "Another User has the userName ADA@example.com."
    );
}

async fn requests_at_the_same_moment_lose_nothing(site: Site) {
    site.with_groups(json!({})).await;
    let scim = site.scim("sso").await;
    let second = site.places.serve(&[]).await;
    let mut other = scim.clone();
    other.url = scim.url.replace(&site.url, &second.url);
    let instances = [&scim, &other].into_iter().cycle();

    let twice = instances
        .clone()
        .take(4)
        .map(|scim| scim.send("POST", "/Users", account("lucia", NAMES[11])));
    let mut statuses: Vec<u16> = join_all(twice)
        .await
        .iter()
        .map(|(status, _)| *status)
        .collect();
    statuses.sort();
    assert_eq!(statuses, [201, 409, 409, 409]);

    let crew = scim.add_group("Crew", &[]).await;
    let hire = async |(scim, name): (&Scim, &&str)| {
        scim.set_member(&crew, &scim.add_named(name).await, true)
            .await
    };
    join_all(instances.zip(&NAMES[..8]).map(hire)).await;

    let group = scim.get(&format!("/Groups/{crew}")).await;
    assert_eq!(each(&group["members"], "/value").len(), 8);
    assert_eq!(site.active_users().await, 8);
    assert_eq!(site.labors("prod").await.len(), 8);
}
