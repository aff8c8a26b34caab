//! Editing a recipient.

use super::add_recipient;
use crate::harness::*;

on_each_backend!(an_edit_is_previewed_kept_in_the_history_and_undone);

async fn recipients(site: &Site) -> Value {
    let query = "{ notifications { recipients { address hearsCases hearsSignUps } } }";
    site.get(query).await["recipients"].take()
}

async fn an_edit_is_previewed_kept_in_the_history_and_undone(site: Site) {
    let id = add_recipient(&site, "desk@exmaple.com").await;
    let edit = |input: Value| json!({ "id": id, "input": input });
    let before = recipients(&site).await;

    let preview = site
        .preview(
            "updateRecipient",
            edit(json!({ "address": " desk@example.com" })),
        )
        .await;
    assert_eq!(
        each(&preview["plan"]["steps"]["nodes"], "/description"),
        ["Change the address of the recipient desk@exmaple.com"]
    );
    assert_eq!(recipients(&site).await, before);
    let corrected = site
        .change(
            "updateRecipient",
            edit(json!({ "address": " desk@example.com" })),
        )
        .await;
    site.change("updateRecipient", edit(json!({ "signUps": false })))
        .await;
    assert_eq!(recipients(&site).await[0]["address"], "desk@example.com");

    let support = site.with_role("SUPPORT").await;
    let undo = json!({ "id": corrected["change"]["id"] });
    assert_eq!(
        support.refused("undoChange", undo).await["code"],
        "FORBIDDEN"
    );
    let undone = site.undo(&corrected).await;
    let expected =
        json!([{ "address": "desk@exmaple.com", "hearsCases": true, "hearsSignUps": false }]);
    assert_eq!(recipients(&site).await, expected);

    site.get(&format!(
        "mutation {{ removeRecipient(id: {id}) {{ __typename }} }}"
    ))
    .await;
    let redo = json!({ "id": undone["change"]["id"] });
    assert_has(site.refused("undoChange", redo).await, "is gone");
}

#[tokio::test]
async fn an_edit_is_held_to_what_a_new_recipient_is() {
    let site = Site::new().await;
    add_recipient(&site, "taken@example.com").await;
    let id = add_recipient(&site, "desk@example.com").await;
    for (input, says) in [
        (
            json!({ "address": "TAKEN@example.com" }),
            "a recipient already",
        ),
        (json!({ "address": "desk" }), "has no @"),
        (json!({ "address": "https://hook.example/" }), "stays one"),
        (json!({ "mappings": true }), "Only a webhook"),
        (json!({ "cases": null }), "cannot be empty"),
    ] {
        assert_has(
            site.refused("updateRecipient", json!({ "id": id, "input": input }))
                .await,
            says,
        );
    }
}
