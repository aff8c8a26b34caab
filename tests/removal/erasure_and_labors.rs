//! An erasure, where a link was wrong or a Labor has changed hands.

use super::warnings;
use crate::harness::*;

impl Site {
    async fn labor_named(&self, labor_id: &str, name: &str) -> Value {
        let input = json!({ "database": "prod", "laborId": labor_id, "name": name, "phone": format!("555-{labor_id}") });
        self.change("createLabor", json!({ "input": input })).await["labor"]["id"].take()
    }

    async fn unlink(&self, user: &Value) {
        let given = json!({ "user": user, "database": "prod", "disableIfLast": true });
        self.change("unlinkUser", given).await;
    }
}

#[tokio::test]
async fn someone_who_leaves_with_a_colleagues_labor_takes_only_their_own_name_along() {
    let site = Site::new().await;
    let theirs = site.labor_named("1001", "Zofia Quillfeather").await;
    let hers = site.labor_named("1002", "Dagny Moreau").await;
    let leaver = site
        .user("Zofia Quillfeather", "zq@example.com", &[&theirs])
        .await;
    let colleague = site.user("Dagny Moreau", "dm@example.com", &[&hers]).await;
    let swapped = site
        .change("swapLabors", json!({ "a": theirs, "b": hers }))
        .await;

    let erased = site.offboard_and_erase(&leaver).await;
    assert!(warnings(&erased).contains(&"LABOR_OF_ANOTHER".to_owned()));
    assert_eq!(site.traces(&["Quillfeather", "555-1001"]).await, [""; 0]);
    assert_has(
        site.history(json!({ "user": colleague })).await.concat(),
        "Create the User Dagny Moreau",
    );
    assert_has(
        site.history(json!({ "labor": hers })).await.concat(),
        "Create Labor 1002 (Dagny Moreau)",
    );

    site.undo(&swapped).await;
    assert_eq!(site.labors("prod").await, ["1001", "1002=2"]);
    assert_eq!(site.findings().await, [""; 0]);
}

#[tokio::test]
async fn a_labor_that_they_once_had_goes_under_any_form_of_their_name() {
    for form in [
        "Quillfeather, Zofia",
        "Z. Quillfeather",
        "ZOFIA QUILLFEATHER",
    ] {
        let site = Site::new().await;
        let labor = site.labor_named("ZQUILLFEATHER", form).await;
        let leaver = site.user("Zofia Quillfeather", "", &[&labor]).await;
        site.edit_labor(&labor, json!({ "active": false })).await;
        let then = json!({ "database": "prod", "at": days_ago(0) });
        site.unlink(&leaver).await;

        site.change("eraseUser", json!({ "user": leaver })).await;
        assert_eq!(site.traces(&["Quillfeather"]).await, [""; 0], "{form}");
        assert_eq!(
            site.ask("accessAt", then, "{ totalCount }").await["totalCount"],
            0
        );
    }
}

#[tokio::test]
async fn of_two_who_had_one_labor_in_turn_either_is_erased_alone() {
    let people = [
        ("Zofia Quillfeather", "zq@example.com"),
        ("Dagny Moreau", "dm@example.com"),
    ];
    for (goes, stays) in [(0, 1), (1, 0)] {
        let site = Site::new().await;
        let labor = site.labor_named("1001", people[0].0).await;
        let mut users = Vec::new();
        for (name, email) in people {
            if let Some(earlier) = users.last() {
                site.unlink(earlier).await;
            }
            site.edit_labor(&labor, json!({ "name": name, "email": email }))
                .await;
            users.push(site.user(name, email, &[&labor]).await);
        }

        site.offboard_and_erase(&users[goes]).await;
        assert_eq!(
            site.traces(&[people[goes].0, people[goes].1]).await,
            [""; 0]
        );
        assert_has(
            site.history(json!({ "user": users[stays] })).await.concat(),
            &format!("Create the User {}", people[stays].0),
        );
    }
}
