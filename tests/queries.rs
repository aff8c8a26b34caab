//! Lookups, filters, pages and search.

use crate::harness::*;

on_each_backend!(
    every_list_can_be_paged_to_its_end,
    labors_are_filtered,
    users_are_found_and_filtered,
    search_ignores_case_and_accents,
    search_finds_a_name_however_it_was_typed_or_pasted
);

async fn all_pages(site: &Site, field: &str, mut given: Value) -> Vec<String> {
    let mut ids = Vec::new();
    given["first"] = json!(2);
    loop {
        let page = site
            .ask(
                field,
                given.clone(),
                "{ edges { node { id } } pageInfo { hasNextPage endCursor } totalCount }",
            )
            .await;
        ids.extend(each(&page["edges"], "/node/id"));
        if page["pageInfo"]["hasNextPage"] == false {
            assert_eq!(page["totalCount"], ids.len(), "{field}");
            return ids;
        }
        given["after"] = page["pageInfo"]["endCursor"].clone();
    }
}

async fn every_list_can_be_paged_to_its_end(site: Site) {
    site.add_test_database().await;
    site.add_provider(
        "sso",
        json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
    )
    .await;
    for name in ["e", "B", "a", "D", "c"] {
        site.provision("sso", name, &format!("{name}@example.com"))
            .await;
        site.provision("sso", &format!("refused {name}"), "").await;
    }
    for id in ["b_1", "B-2", "é"] {
        site.labor("prod", id, "").await;
    }
    for (field, given) in [
        ("users", json!({})),
        ("labors", json!({ "database": "prod" })),
        ("mappings", json!({})),
        ("changes", json!({})),
        ("cases", json!({})),
    ] {
        let mut whole = given.clone();
        whole["first"] = json!(100);
        let at_once = each(
            &site.ask(field, whole, "{ nodes { id } }").await["nodes"],
            "/id",
        );
        assert!(at_once.len() >= 5);
        assert_eq!(all_pages(&site, field, given).await, at_once, "{field}");
    }
    assert_eq!(
        site.labors("prod").await,
        ["A=3", "B=2", "B-2", "b_1", "C=5", "D=4", "E=1", "é"]
    );
    let mine = site
        .ask(
            "mappings",
            json!({ "filter": { "database": "test", "memberIds": [2, 4] } }),
            "{ nodes { resource { labor { laborId } } } }",
        )
        .await;
    assert_eq!(each(&mine["nodes"], "/resource/labor/laborId"), ["B", "D"]);
    assert_eq!(
        site.attempt(r#"{ users(after: "nonsense") { totalCount } }"#)
            .await
            .unwrap_err()["field"],
        "after"
    );
}

async fn labors_are_filtered(site: Site) {
    site.user("Ada", "", &[&site.labor("prod", "A", ADA).await])
        .await;
    site.labor("prod", "B", "ADA@example.com").await;
    site.edit_labor(
        &site.labor("prod", "C", "c@example.com").await,
        json!({ "active": false }),
    )
    .await;
    site.labor("prod", "D", "c@example.com").await;
    for (filter, expected) in [
        (json!({ "linked": true }), "A"),
        (json!({ "linked": false, "active": true }), "BD"),
        (json!({ "active": false }), "C"),
        (json!({ "sharedEmail": true }), "AB"),
        (json!({ "sharedEmail": false }), "CD"),
        (json!({ "email": " Ada@Example.com" }), "AB"),
        (json!({ "email": "" }), ""),
        (json!({ "laborIds": ["a", "D", "nope"] }), "AD"),
        (json!({ "laborIds": [] }), ""),
        (json!({ "laborPks": [2, 3] }), "BC"),
        (json!({ "search": "worker c@" }), "CD"),
    ] {
        let page = site
            .ask(
                "labors",
                json!({ "database": "prod", "filter": filter }),
                "{ nodes { laborId } }",
            )
            .await;
        assert_eq!(
            each(&page["nodes"], "/laborId").concat(),
            expected,
            "{filter}"
        );
    }
}

async fn users_are_found_and_filtered(site: Site) {
    site.add_provider("sso", json!({ "subjectIgnoresCase": true }))
        .await;
    site.arrives("sso", person("AOkafor", ADA)).await;
    site.staff("Sam", "sam@example.com", "SUPPORT").await;
    let guid = site.member(1, "{ userGuid }").await["userGuid"]
        .as_str()
        .unwrap()
        .to_uppercase();
    for (by, found) in [
        (json!({ "userGuid": guid }), json!(1)),
        (
            json!({ "login": { "provider": "sso", "subject": "aokafor" } }),
            json!(1),
        ),
        (json!({ "memberId": 99 }), Value::Null),
        (json!({ "userGuid": "no GUID" }), Value::Null),
        (
            json!({ "login": { "provider": "nope", "subject": "x" } }),
            Value::Null,
        ),
    ] {
        assert_eq!(
            site.ask("user", json!({ "by": by }), "{ memberId }").await["memberId"],
            found,
            "{by}"
        );
    }
    for (filter, expected) in [
        (json!({ "email": "SAM@example.com" }), "2"),
        (json!({ "provider": "sso" }), "1"),
        (json!({ "staff": true }), "2"),
        (json!({ "active": false }), ""),
        (json!({ "database": "prod" }), "1"),
        (json!({ "signedInAt": "sso" }), "1"),
        (json!({ "notSignedInAt": "sso" }), "2"),
        (json!({ "search": guid }), "1"),
        (json!({ "search": "2" }), "2"),
        (json!({ "search": "aokaf" }), "1"),
    ] {
        assert_eq!(
            each(
                &site
                    .ask(
                        "users",
                        json!({ "filter": filter }),
                        "{ nodes { memberId } }"
                    )
                    .await["nodes"],
                "/memberId"
            )
            .concat(),
            expected,
            "{filter}"
        );
    }
}

async fn search_ignores_case_and_accents(site: Site) {
    site.add_test_database().await;
    site.add_provider("sso", json!({})).await;
    site.staff("José Müller", "", "VIEWER").await;
    let names = "('1', 'JOSÉ MÜLLER'), ('2', 'Jose Miller'), ('3', 'Иван 100%'), \
                 ('4', 'Łukasz O''Neil [*]'), ('5', 'Zoë a.b')";
    site.sql(
        "test",
        &format!("INSERT INTO labor (labor_id, name) VALUES {names}"),
    )
    .await;
    let found = async |text: &str| {
        let all = site
            .ask(
                "search",
                json!({ "text": text }),
                "{ matchingUsers { name } matchingLabors { laborId } matchingCases { reference } }",
            )
            .await;
        [
            each(&all["matchingUsers"], "/name"),
            each(&all["matchingLabors"], "/laborId"),
            each(&all["matchingCases"], "/reference"),
        ]
        .concat()
        .join(" ")
    };
    for (text, expected) in [
        ("jose", "José Müller 1 2"),
        ("JOSÉ", "José Müller 1 2"),
        ("muller, jos", "José Müller 1"),
        ("иВАН", "3"),
        ("lukasz o'n", "4"),
        ("%", "3"),
        ("[*]", "4"),
        (".", "5"),
        ("_", ""),
        ("\\", ""),
        ("(", ""),
    ] {
        assert_eq!(found(text).await, expected, "{text}");
    }
    // By now the texts are in memory, which must not hide what another program writes.
    for edit in [
        "INSERT INTO labor (labor_id, name) VALUES ('6', 'Two\n1 Lïnes')",
        "UPDATE labor SET labor_id = '7' WHERE labor_id = '6'",
    ] {
        site.sql("test", edit).await;
        for _ in 0..3 {
            assert_eq!(
                found("lines").await,
                if edit.starts_with("INSERT") { "6" } else { "7" }
            );
        }
    }
    let reference = site
        .arrives("sso", json!({ "sub": "no-mailbox" }))
        .await
        .page
        .text_of("reference")
        .unwrap()
        .to_owned();
    assert_eq!(
        found(&reference.to_lowercase().replace('-', "")).await,
        reference
    );
    assert_eq!(found("no-mailbox").await, reference);
}

async fn search_finds_a_name_however_it_was_typed_or_pasted(site: Site) {
    let names = "('1', 'Ann O’Hara', NULL), ('2', 'Bo O''Hara', 'bo@example.com'), ('3', 'Νίκος \
                 Παπάς', NULL), ('4', 'Пётр Майоров', NULL), ('5', 'Rene\u{301}e Mu\u{308}ller', \
                 NULL), ('6', 'Jo Strauß', NULL), ('7', 'Cy Strauss', NULL), ('8', 'Renée Roth', NULL)";
    site.sql(
        "prod",
        &format!("INSERT INTO labor (labor_id, name, email) VALUES {names}"),
    )
    .await;
    for (text, expected) in [
        ("o'hara", "1 2"),
        ("O’Hara", "1 2"),
        ("ΝΙΚΟΣ παπασ", "3"),
        ("петр маиоров", "4"),
        ("renee", "5 8"),
        ("Renée", "5 8"),
        ("Rene\u{301}e", "5 8"),
        ("müller", "5"),
        ("strauss", "6 7"),
        ("Strauß", "6 7"),
        ("Someone Else <bo@example.com>", "2"),
        ("\"O'Hara, Ann\" <ann@example.com>;", "1"),
        ("<bo@example.com>", "2"),
    ] {
        let found = site
            .ask(
                "search",
                json!({ "text": text }),
                "{ matchingLabors { laborId } }",
            )
            .await;
        assert_eq!(
            each(&found["matchingLabors"], "/laborId").join(" "),
            expected,
            "{text}"
        );
    }
}
