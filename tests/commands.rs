//! The commands, and the demo.

use crate::harness::*;

#[tokio::test]
async fn a_refusal_exits_1_and_wrong_usage_exits_2() {
    let site = Site::new().await;
    for (line, code, says) in [
        (
            "token create --name x --role owner",
            2,
            "possible values: admin, support, viewer",
        ),
        (
            "serve --public-url https://example.com/under",
            2,
            "with no path",
        ),
        (
            "import labors missing.csv --database prod",
            1,
            "missing.csv cannot be read",
        ),
        (
            "export labors --database nowhere",
            1,
            "no database with the key “nowhere”",
        ),
        ("admin invite not-an-email", 1, "has no @"),
        (
            "check --database-url mysql://host/db",
            1,
            "starts with postgres:// or sqlite:",
        ),
        (
            &format!("serve --listen {}", &site.url["http://".len()..]),
            1,
            "Pick another address with --listen",
        ),
    ] {
        let ran = site.run(line.split(' ')).await;
        assert_eq!((ran.code, ran.out.as_str()), (code, ""), "{line}");
        assert_has(ran.err, says);
    }
}

#[tokio::test]
async fn admin_invite_is_the_way_back_in() {
    let site = Site::new().await;
    let technician = site
        .user(
            "Someone with that email",
            "morgan@example.com",
            &[&site.labor("prod", "1", "").await],
        )
        .await;
    for password in [PASSWORD, "a second long password"] {
        let link = site
            .run(["admin", "invite", "morgan@example.com"])
            .await
            .out;
        let visitor = site.nobody();
        assert!(link.starts_with(&site.url), "{link}");
        visitor.submit(link.trim(), &[("password", password)]).await;
        assert_eq!(
            visitor.get("{ me { memberId role } }").await,
            json!({ "memberId": 2, "role": "ADMIN" })
        );
    }
    assert_eq!(
        site.ask(
            "node",
            json!({ "id": technician }),
            "{ ... on User { role } }"
        )
        .await["role"],
        Value::Null
    );
}

#[tokio::test]
async fn the_demo_prints_a_link_that_signs_in_and_its_people_cover_the_outcomes() {
    let folder = tempfile::tempdir().unwrap();
    let mut demo = Server::demo(folder.path()).await;
    let admin = Client::new(&demo.url);
    let page = admin.visit(&demo.next_link().await).await;
    assert!(page.url.ends_with("/admin"), "{page:?}");
    let counts = each(
        &admin.get("{ databases { laborCount } }").await,
        "/laborCount",
    );
    assert!(
        counts.len() == 4 && counts[0].parse::<u32>().unwrap() > 200,
        "{counts:?}"
    );
    assert_eq!(
        each(&admin.get("{ databases { mapped } }").await, "/mapped"),
        ["false", "false", "false", "true"]
    );
    assert_eq!(
        admin
            .get("{ pendingChanges { waitsFor { database { key } } } }")
            .await[0]["waitsFor"][0]["database"]["key"],
        "west"
    );
    let survey = admin
        .get(r#"{ surveyDatabase(key: "training") { toBringOver } }"#)
        .await;
    assert_eq!(survey["toBringOver"], 2);

    for (who, shows) in [
        ("ada.okafor", "00417"),
        ("noor.haddad", "NOOR.HADDAD"),
        ("jose.muller", "00418"),
        ("wei.zhang", "00502"),
        ("priya.nair", "PRIYA.NAIR"),
        ("chris.berg", "DUPLICATE_LABOR_EMAIL"),
        ("rosa.lindqvist", "USER_DISABLED"),
        ("tomas.ferreira", "EMAIL_MISSING"),
    ] {
        assert_has(
            Client::new(&demo.url)
                .visit(&format!(
                    "/auth/company/start?next=/signed-in&login_hint={who}"
                ))
                .await
                .html,
            shows,
        );
    }
    demo.signal("TERM").await;
    assert_eq!(demo.exit_code().await, Some(0));
    assert_eq!(
        folder.path().read_dir().unwrap().count(),
        1,
        "nothing is left but the test's own log"
    );
}
