//! Putting a split history together, and taking that back.

use crate::harness::*;

on_each_backend!(
    work_moves_with_a_merge_and_exactly_that_work_moves_back,
    a_unique_constraint_refuses_the_merge_and_names_its_table,
    merging_users_leaves_one_user_with_all_logins_and_work,
);

async fn work_moves_with_a_merge_and_exactly_that_work_moves_back(site: Site) {
    let keep = site.labor("prod", "KEEP", "").await;
    let duplicate = site.labor("prod", "DUP", ADA).await;
    site.user("Ada", ADA, &[&duplicate]).await;
    site.add_work_orders("prod").await;
    site.book_work("prod", "KEEP", [1]).await;
    site.book_work("prod", "DUP", [2, 3]).await;
    site.sql(
        "prod",
        r#"CREATE TABLE "Crew ""A"" list"
           (shift TEXT, "Who" BIGINT REFERENCES labor, PRIMARY KEY (shift, "Who"));
           INSERT INTO "Crew ""A"" list" VALUES ('day', 1), ('night', 2);
           CREATE TABLE note (body TEXT, author INTEGER, reader INTEGER REFERENCES labor);
           INSERT INTO note VALUES ('same', 1, 1), ('same', 2, 1), ('same', 2, 1), ('same', 1, 2),
           (NULL, 2, NULL);"#,
    )
    .await;
    site.change(
        "updateDatabase",
        json!({ "key": "prod", "input": { "workColumns": ["note.author"] } }),
    )
    .await;
    let given = json!({ "keep": keep, "duplicate": duplicate });
    let before = site.tables().await;

    let steps = each(
        &site.preview("mergeLabors", given.clone()).await["plan"]["steps"]["nodes"],
        "/description",
    )
    .join("\n");
    assert_has(
        &steps,
        "Move 2 rows of work_order from Labor DUP to Labor KEEP in Production",
    );
    assert_has(&steps, "Move 3 rows of note");
    assert_eq!(site.tables().await, before);

    let merged = site.change("mergeLabors", given).await;
    let labors = site
        .get(r#"{ labors(database: "prod") { nodes { active email workCount user { name } } } }"#)
        .await;
    let retired = json!({ "active": false, "email": null, "workCount": 0, "user": null });
    assert_eq!(
        labors["nodes"],
        json!([
            retired,
            {
                "active": true,
                "email": ADA,
                "workCount": 14,
                "user": { "name": "Ada" }
            }
        ])
    );

    site.book_work("prod", "KEEP", [4]).await;
    site.undo(&merged).await;
    assert_eq!(
        site.work_orders("prod").await,
        ["1:KEEP", "2:DUP", "3:DUP", "4:KEEP"]
    );
    site.sql("prod", "DELETE FROM work_order WHERE id = 4")
        .await;
    assert_eq!(site.tables().await, before);
}

async fn a_unique_constraint_refuses_the_merge_and_names_its_table(site: Site) {
    let keep = site.labor("prod", "KEEP", "").await;
    let duplicate = site.labor("prod", "DUP", "").await;
    site.add_work_orders("prod").await;
    site.book_work("prod", "DUP", [1]).await;
    site.sql(
        "prod",
        "CREATE TABLE year_plan (id INTEGER PRIMARY KEY, labor_pk BIGINT REFERENCES labor,
         year INTEGER, UNIQUE (labor_pk, year));
         INSERT INTO year_plan VALUES (1, 1, 2026), (2, 2, 2026)",
    )
    .await;
    let before = site.tables().await;
    for dry_run in [true, false] {
        let error = site
            .refused(
                "mergeLabors",
                json!({
                    "keep": keep,
                    "duplicate": duplicate,
                    "options": { "dryRun": dry_run }
                }),
            )
            .await;
        assert_has(
            &error["message"],
            "a unique constraint of the table year_plan",
        );
    }
    assert_eq!(site.tables().await, before);

    let keyless = "CREATE TABLE note (author BIGINT REFERENCES labor, \
                   reader BIGINT REFERENCES labor); INSERT INTO note VALUES (2, 2)";
    site.sql("prod", &format!("DROP TABLE year_plan; {keyless}"))
        .await;
    assert_has(
        site.refused(
            "mergeLabors",
            json!({ "keep": keep, "duplicate": duplicate }),
        )
        .await,
        "Rows of note refer to the duplicate in several columns",
    );
}

async fn merging_users_leaves_one_user_with_all_logins_and_work(site: Site) {
    site.add_test_database().await;
    site.add_provider("old", json!({})).await;
    site.add_provider(
        "new",
        json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] }),
    )
    .await;
    let keep = site.provision("old", "ada", "before@example.com").await["user"]["id"].take();
    let duplicate = site.provision("new", "ada", "after@example.com").await["user"]["id"].take();
    for user in [&keep, &duplicate] {
        site.change(
            "updateUser",
            json!({ "id": user, "input": { "name": "Ada" } }),
        )
        .await;
    }
    site.add_work_orders("prod").await;
    site.book_work("prod", "BEFORE", [1]).await;
    site.book_work("prod", "AFTER", [2]).await;
    let before = site.labor_id("prod", "BEFORE").await;
    let after = site.labor_id("prod", "AFTER").await;
    assert_has(
        site.refused("mergeLabors", json!({ "keep": before, "duplicate": after }))
            .await,
        "Merge the Users instead",
    );
    assert_has(
        site.refused(
            "mergeLabors",
            json!({ "keep": before, "duplicate": site.labor_id("test", "AFTER").await }),
        )
        .await,
        "in one database",
    );

    let merged = site
        .change(
            "mergeUsers",
            json!({ "keep": keep, "duplicate": duplicate }),
        )
        .await;
    let steps = each(&merged["plan"]["steps"]["nodes"], "/description");
    assert_has(steps.join("; "), "Disable the User Ada (member 2)");
    assert_has(
        steps.join("; "),
        "Link Ada (member 1) to Labor AFTER in Test",
    );
    assert_has(steps.join("; "), "in Production, and clear its email");
    assert_eq!(
        [site.labors("prod").await, site.labors("test").await].concat(),
        ["AFTER", "BEFORE=1", "AFTER=1"]
    );
    assert_eq!(site.work_orders("prod").await, ["1:BEFORE", "2:BEFORE"]);
    assert_eq!(
        site.member(2, "{ active externalLogins { subject } }")
            .await,
        json!({ "active": false, "externalLogins": [] })
    );

    site.undo(&merged).await;
    site.change(
        "mergeUsers",
        json!({ "keep": keep, "duplicate": duplicate, "keepLabors": [after] }),
    )
    .await;
    assert_eq!(site.work_orders("prod").await, ["1:AFTER", "2:AFTER"]);
    assert_eq!(
        site.arrives("new", person("ada", "after@example.com"))
            .await
            .visitor
            .get("{ me { memberId } }")
            .await["memberId"],
        1
    );
}

#[tokio::test]
async fn a_swap_exchanges_the_users_and_warns_of_the_work_that_stays() {
    let site = Site::new().await;
    let a = site.labor("prod", "A", "").await;
    let b = site.labor("prod", "B", "").await;
    let _ = site.user("One", "", &[&a]).await;
    let second = site.user("Two", "", &[&b]).await;
    site.add_work_orders("prod").await;
    site.book_work("prod", "A", [1]).await;
    let swapped = site.change("swapLabors", json!({ "a": a, "b": b })).await;
    assert_eq!(
        each(&swapped["plan"]["warnings"], "/code"),
        ["WORK_STAYS_BEHIND"]
    );
    assert_eq!(site.labors("prod").await, ["A=2", "B=1"]);

    site.change(
        "linkUser",
        json!({ "user": second, "labor": b, "takeOver": true }),
    )
    .await;
    assert_eq!(
        site.member(1, "{ active }").await["active"],
        false,
        "that was their last database"
    );
    assert_has(
        site.refused("deleteLabor", json!({ "id": a })).await,
        "has work",
    );
}
