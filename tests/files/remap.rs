//! Moving logins from one provider to another.

use super::{at_the_old_provider, counts, lines, places};
use crate::harness::*;

on_each_backend!(a_thousand_people_move_and_thirty_duplicates_are_merged);

async fn a_thousand_people_move_and_thirty_duplicates_are_merged(site: Site) {
    at_the_old_provider(&site, 1000).await;
    for n in (1..=30).map(|n| n * 33) {
        site.provision(
            "entra",
            &format!("oid-{n}"),
            &format!("person{n}@new.example"),
        )
        .await;
    }
    site.add_work_orders("prod").await;
    site.sql(
        "prod",
        "INSERT INTO work_order SELECT labor_pk, labor_pk FROM labor",
    )
    .await;
    let before = site.tables().await;
    let map = site
        .upload(lines("old_subject,new_subject,new_email", 1000, |n| {
            format!("P{n}@CORP,oid-{n},person{n}@new.example")
        }))
        .await;

    let unmerged = site
        .change(
            "remapLogins",
            json!({ "from": "ad", "to": "entra", "upload": map }),
        )
        .await;
    assert_eq!(
        each(&unmerged["problems"]["nodes"], "/row"),
        (1..=30)
            .map(|n| (n * 33 + 1).to_string())
            .collect::<Vec<_>>()
    );
    assert_eq!(site.tables().await, before);

    let given = json!({ "from": "ad", "to": "entra", "upload": map, "mergeDuplicates": true });
    let moved = site.change("remapLogins", given.clone()).await;
    assert_eq!(counts(&moved), [0, 1000, 0]);
    let selection = r#"{ totalCount nodes { memberId email externalLogins { subject }
                       labor(database: "prod") { laborId email active workCount } } }"#;
    let users = site
        .ask(
            "users",
            json!({ "filter": { "active": true }, "first": 1000 }),
            selection,
        )
        .await;
    assert_eq!(
        (
            &users["totalCount"],
            site.count("prod", "labor WHERE active").await
        ),
        (&json!(1000), 1000)
    );
    for (user, n) in users["nodes"].as_array().unwrap().iter().zip(1..) {
        let email = format!("person{n}@new.example");
        let labor = json!({
            "laborId": format!("L{n}"),
            "email": email,
            "active": true,
            "workCount": if n % 33 == 0 { 2 } else { 1 }
        });
        let logins = json!([
            { "subject": format!("p{n}@corp") },
            { "subject": format!("oid-{n}") }
        ]);
        assert_eq!(
            user,
            &json!({ "memberId": n, "email": email, "externalLogins": logins, "labor": labor })
        );
    }
    assert_eq!(
        counts(&site.change("remapLogins", given).await),
        [0, 0, 1000]
    );
    site.undo(&moved).await;
    assert_eq!(site.tables().await, before);
}

#[tokio::test]
async fn rows_with_no_login_and_logins_with_no_row_are_listed_and_a_wrong_map_is_refused() {
    let site = Site::new().await;
    at_the_old_provider(&site, 3).await;
    let command = "remap file --from ad --to entra --merge-duplicates --column UPN=old_subject \
                   --column 2=new_subject";
    let report = site
        .with_file(
            command,
            "UPN,Object ID\np1@corp,one\nP2@corp,two\nreception@corp,desk\n",
        )
        .await;
    assert_eq!(
        (counts(&report), each(&report["skipped"], "/row")),
        ([0, 2, 0], vec!["4".to_owned(), "null".to_owned()])
    );
    assert_eq!(
        each(&report["warnings"], "/code"),
        ["LOGINS_WITHOUT_ROW", "ROWS_WITHOUT_LOGIN"]
    );

    let wrong = site
        .with_file(
            command,
            "UPN,Object ID\np3@corp,one\np1@corp,\np2@corp,x\nP2@corp,y\n",
        )
        .await;
    assert_eq!(
        places(&wrong),
        ["2 Object ID", "3 Object ID", "5 UPN"],
        "two real people are never merged"
    );
}
