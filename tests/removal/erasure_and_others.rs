//! What an erasure leaves to everyone else.

use super::warnings;
use crate::harness::*;

async fn chris(site: &Site, labor_id: &str, email: &str) -> (Value, Value) {
    let input =
        json!({ "database": "prod", "laborId": labor_id, "name": "Chris Berg", "email": email });
    let labor = site.change("createLabor", json!({ "input": input })).await["labor"]["id"].take();
    (site.user("Chris Berg", email, &[&labor]).await, labor)
}

#[tokio::test]
async fn a_namesake_keeps_their_history_and_their_undo() {
    let site = Site::new().await;
    let (leaver, _) = chris(&site, "1", "chris@example.com").await;
    let (namesake, _) = chris(&site, "2", "chris.b@example.com").await;
    let renamed = site
        .change(
            "updateUser",
            json!({ "id": namesake, "input": { "name": "Chris Lind" } }),
        )
        .await;
    let before = site.history(json!({ "user": namesake })).await;

    site.offboard_and_erase(&leaver).await;
    assert_eq!(site.history(json!({ "user": namesake })).await, before);
    assert_eq!(
        site.history(json!({ "user": leaver })).await,
        [
            "Erase member 1",
            "Offboard Erased User",
            "Create the User Erased User"
        ]
    );
    assert_eq!(site.traces(&["chris@example.com"]).await, [""; 0]);

    site.undo(&renamed).await;
    assert_eq!(site.member(2, "{ name }").await["name"], "Chris Berg");
}

#[tokio::test]
async fn someone_who_shares_their_email_or_once_had_their_labor_stays_whole() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let scim = site.scim("sso").await;
    let bystander = scim.add(account("bystander", "Dagny Moreau")).await;
    let (leaver, theirs) = chris(&site, "CBERG", "berg@example.com").await;
    let hers = site.labor("prod", "2", "berg@example.com").await;
    let sister = site
        .user("Christine Berg", "berg@example.com", &[&hers])
        .await;
    site.change("swapLabors", json!({ "a": theirs, "b": hers }))
        .await;
    let swapped_back = site
        .change("swapLabors", json!({ "a": theirs, "b": hers }))
        .await;
    let edited = site.edit_labor(&hers, json!({ "phone": "1" })).await;

    let erased = site.offboard_and_erase(&leaver).await;
    assert!(warnings(&erased).contains(&"OTHER_USER_STAYS".to_owned()));
    assert_eq!(site.traces(&["Chris Berg", "CBERG"]).await, [""; 0]);
    scim.get(&format!("/Users/{bystander}")).await;

    let refusal = site
        .refused("undoChange", json!({ "id": swapped_back["change"]["id"] }))
        .await;
    assert_has(refusal, "someone who was erased");
    site.undo(&edited).await;
    assert_has(
        site.history(json!({ "user": sister })).await.concat(),
        "Create the User Christine Berg",
    );
    assert_eq!(site.labors("prod").await, ["2=3", "BYSTANDER=1", "CBERG"]);
    assert_eq!(site.findings().await, [""; 0]);
}

#[tokio::test]
async fn a_name_that_is_also_a_word_of_the_records_harms_no_other_change() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let claims = json!({ "sub": "1", "email": "user@example.com", "email_verified": true, "name": "Production" });
    site.arrives("sso", claims).await;
    site.arrives("sso", ada()).await;
    let adas = site.last_change().await;
    let query = format!(
        "{{ node(id: {}) {{ ... on Change {{ plan {{ summary steps {{ nodes {{ description }} }} }} }} }} }}",
        adas["change"]["id"]
    );
    let before = site.get(&query).await;

    site.offboard_and_erase(&site.member(1, "{ id }").await["id"])
        .await;
    assert_eq!(site.get(&query).await, before);
    assert_eq!(warnings(&site.undo(&adas).await), [""; 0]);
}

#[tokio::test]
async fn work_on_everyone_passes_the_erased_by() {
    let site = Site::new().await;
    site.import_people(2).await;
    site.offboard_and_erase(&site.member(1, "{ id }").await["id"])
        .await;
    site.add_test_database().await;

    site.change("grantDatabase", json!({ "database": "test", "filter": {} }))
        .await;
    assert_eq!(site.labors("test").await, ["L2=2"]);
    let upload = site
        .upload(site.get("{ exportUsers }").await.as_str().unwrap())
        .await;
    let again = site
        .change("importUsers", json!({ "upload": upload }))
        .await;
    assert_eq!(
        (&again["problems"]["nodes"], &again["change"]),
        (&json!([]), &Value::Null)
    );
}
