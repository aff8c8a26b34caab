//! The sign-in log, and who is missing from it.

use practice_provider::Person;

use crate::harness::*;

on_each_backend!(
    every_sign_in_is_logged_in_or_refused,
    the_log_is_paged_and_filtered_by_time,
    those_who_do_not_sign_in_are_listed_until_they_are_offboarded,
);

async fn every_sign_in_is_logged_in_or_refused(site: Site) {
    site.add_provider("sso", json!({})).await;
    site.arrives("sso", ada()).await;
    let unverified = json!({ "sub": "x", "email": "boss@example.com", "email_verified": false, "name": "=Mallory" });
    let refused = site.arrives("sso", unverified).await;
    let reference = refused.page.text_of("reference").unwrap();

    let sam = site.staff("Sam", "sam@example.com", "VIEWER").await;
    site.with_password(&sam).await;
    for email in ["sam@example.com", "my password, in the wrong field"] {
        let fields = [("email", email), ("password", "not the right one")];
        site.nobody().submit("/sign-in", &fields).await;
    }
    let ada_id = site.member(1, "{ id }").await["id"].take();
    site.change("offboardUser", json!({ "user": ada_id })).await;
    site.sign_in_as(
        "sso",
        Person {
            claims: ada(),
            ..Person::default()
        },
    )
    .await;

    assert_eq!(
        site.log(
            json!({}),
            &["name", "email", "providerKey", "address", "refusal"]
        )
        .await,
        [
            "Ada Okafor|ada@example.com|sso|127.0.0.1|USER_DISABLED",
            "null|null|null|127.0.0.1|WRONG_PASSWORD",
            "Sam|sam@example.com|null|127.0.0.1|WRONG_PASSWORD",
            "Sam|sam@example.com|null|127.0.0.1|null",
            "=Mallory|null|sso|127.0.0.1|EMAIL_NOT_VERIFIED",
            "Ada Okafor|ada@example.com|sso|127.0.0.1|null",
        ]
    );
    assert_eq!(
        site.log(json!({ "user": ada_id }), &["refusal"]).await,
        ["USER_DISABLED", "null"]
    );
    assert_eq!(
        site.log(json!({ "refused": false, "provider": "sso" }), &["name"])
            .await,
        ["Ada Okafor"]
    );
    assert_eq!(
        site.log(json!({ "search": "mallory" }), &["caseReference"])
            .await,
        [reference]
    );

    let csv = site
        .get(r#"{ exportSignIns(filter: {search: "mallory"}) }"#)
        .await;
    assert_has(
        csv.as_str().unwrap(),
        &format!("EMAIL_NOT_VERIFIED,,'=Mallory,,sso,127.0.0.1,,,{reference}"),
    );
}

async fn the_log_is_paged_and_filtered_by_time(site: Site) {
    // Several in one instant, and not in the order of their numbers.
    let times = [
        "03T10:00:00",
        "01T10:00:00.500",
        "01T10:00:00",
        "02T00:00:00",
        "01T10:00:00",
        "01T10:00:00",
    ];
    for (number, time) in times.iter().enumerate() {
        let insert =
            format!("INSERT INTO sign_in (at, name) VALUES ('2020-03-{time}+00:00', '{number}')");
        site.sql("registration", &insert).await;
    }

    let mut names = Vec::new();
    let mut after = Value::Null;
    for _ in 0..3 {
        let selection = "{ totalCount nodes { name } pageInfo { endCursor } }";
        let mut page = site
            .ask("signIns", json!({ "first": 2, "after": after }), selection)
            .await;
        assert_eq!(page["totalCount"], 6);
        names.extend(each(&page["nodes"], "/name"));
        after = page["pageInfo"]["endCursor"].take();
    }
    assert_eq!(names, ["0", "3", "1", "5", "4", "2"]);

    let span = json!({ "from": "2020-03-01T12:00:00.500+02:00", "until": "2020-03-03T10:00:00Z" });
    assert_eq!(site.log(span, &["name"]).await, ["3", "1"]);
    let too_late = site
        .attempt(r#"{ signIns(filter: {until: "+12020-03-03T10:00:00Z"}) { totalCount } }"#)
        .await;
    assert_eq!(too_late.unwrap_err()["field"], "filter.until");
}

async fn those_who_do_not_sign_in_are_listed_until_they_are_offboarded(site: Site) {
    site.add_provider("sso", json!({})).await;
    site.arrives("sso", ada()).await;
    site.arrives("sso", person("bo", "bo@example.com")).await;
    site.user("Never", "", &[&site.labor("prod", "NEVER", "").await])
        .await;
    let long_ago = days_ago(100);
    let backdate = format!(
        "UPDATE change SET at = '{long_ago}'; UPDATE user_account SET last_sign_in_at = '{long_ago}' WHERE member_id = 1"
    );
    site.sql("registration", &backdate).await;
    site.user("New hire", "", &[&site.labor("prod", "NEW", "").await])
        .await;

    let dormant = async |days: i32| {
        let filter = json!({ "filter": { "active": true, "notSignedInForDays": days } });
        each(
            &site.ask("users", filter, "{ nodes { memberId } }").await["nodes"],
            "/memberId",
        )
    };
    assert_eq!(dormant(90).await, ["1", "3"]);
    assert_eq!(dormant(101).await, [""; 0]);

    site.change(
        "offboardUser",
        json!({ "user": site.member(1, "{ id }").await["id"] }),
    )
    .await;
    let csv = site.get("{ exportDormantUsers(days: 90) }").await;
    assert_eq!(
        Vec::from_iter(csv.as_str().unwrap().lines().skip(1)),
        ["3,Never,,,,"]
    );
    let negative = site.attempt("{ exportDormantUsers(days: -1) }").await;
    assert_eq!(negative.unwrap_err()["field"], "days");
}

#[tokio::test]
async fn the_throttle_is_logged_once_and_behind_a_proxy_with_the_clients_address() {
    let mut site = Site::new().await;
    site.restart(&["--trusted-proxy", "127.0.0.1"]).await;
    let visitor = site.nobody();
    for _ in 0..14 {
        let form = [
            ("email", "sam@example.com"),
            ("password", "not the right one"),
        ];
        let request = visitor
            .post("/sign-in")
            .header("x-forwarded-for", "203.0.113.9")
            .form(&form);
        visitor.follow(request).await;
    }

    let log = site.log(json!({}), &["refusal", "address"]).await;
    assert_eq!(log[0], "TOO_MANY_TRIES|203.0.113.9");
    assert_eq!(log[1..], ["WRONG_PASSWORD|203.0.113.9"; 10]);
}

#[tokio::test]
#[ignore = "needs PostgreSQL: run `.ci/run ignored`"]
async fn a_returning_sign_in_is_logged_while_the_journal_is_locked() {
    let site = Site::start(Backend::Postgres).await;
    site.add_provider("sso", json!({})).await;
    site.arrives("sso", ada()).await;

    let journal = site.begin("registration").await;
    journal
        .run("UPDATE installation SET revision = revision")
        .await;
    let (_, page) = site
        .sign_in_as(
            "sso",
            Person {
                claims: ada(),
                ..Person::default()
            },
        )
        .await;
    assert_eq!(page.status, 200);
    assert_eq!(site.log(json!({}), &["refusal"]).await, ["null", "null"]);
    journal.commit().await;
}
