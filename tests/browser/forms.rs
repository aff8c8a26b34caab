//! Forms, with a second tab, a colleague, and an answer that is lost.

use super::signed_in_as;
use crate::harness::*;

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn forms_send_only_what_was_edited_and_keep_what_is_unsaved() {
    let site = Site::new().await;
    site.add_provider("sso", json!({})).await;
    let ada = site.provision("sso", "ada", ADA).await["user"]["id"].take();
    let input = json!({ "name": "Orders", "redirectUris": ["https://app.example/"] });
    site.change("createApplication", json!({ "input": input }))
        .await;
    let admin = signed_in_as(&site, "ADMIN").await;

    admin.open("/admin/providers/sso").await;
    admin.fill("Name", "Company").await;
    admin.press("Switch off").await;
    admin.apply("Switch off", "Edit the provider").await;
    admin.see("Switch on").await;
    admin.press("Test sign-in").await;
    admin.confirm("Back to the form").await;
    assert_eq!(admin.value("Name").await, "Company");
    let colleagues = json!({
        "trustEmail": true,
        "oidc": { "clientId": "new" },
        "overrides": { "moveLinkedLabor": false }
    });
    site.change(
        "updateProvider",
        json!({ "key": "sso", "input": colleagues }),
    )
    .await;
    admin.press("Review changes").await;
    admin.apply("Save", "Edit the provider Company").await;
    let provider = site
        .get("{ providers { trustEmail oidc { clientId } overrides { moveLinkedLabor } } }")
        .await;
    assert_eq!(provider[0], colleagues);

    admin.open("/admin/users/1").await;
    admin.press("Edit").await;
    admin.fill("Email", "okafor@example.com").await;
    site.change(
        "updateUser",
        json!({ "id": ada, "input": { "name": "Ada O." } }),
    )
    .await;
    admin.apply("Save", "Edit the User Ada O.").await;

    admin.open("/admin/applications").await;
    admin.press("Edit").await;
    admin.fill("Name", "Work orders").await;
    admin
        .fill(
            "Redirect URIs",
            "https://app.example/ https://mine.example/",
        )
        .await;
    let id = site.get("{ applications { id } }").await[0]["id"].take();
    site.change(
        "updateApplication",
        json!({
            "id": id,
            "input": { "enabled": false, "redirectUris": ["https://theirs.example/"] }
        }),
    )
    .await;
    admin
        .apply("Save", "Edit the application Work orders")
        .await;
    let both = json!({
        "enabled": false,
        "redirectUris": ["https://theirs.example/", "https://mine.example/"]
    });
    assert_eq!(
        site.get("{ applications { enabled redirectUris } }").await[0],
        both
    );

    admin.open("/admin/settings").await;
    admin.fill("Who to contact", "the help desk").await;
    admin.press("Move a Labor from an earlier account").await;
    admin.apply("Switch off", "Change the settings").await;
    until("the switch to be off", async || {
        let state = "return document.querySelector('[aria-label^=\"Move a Labor\"]').ariaChecked";
        admin.script(state).await == "false"
    })
    .await;
    assert_eq!(admin.value("Who to contact").await, "the help desk");
    admin.finish().await;
}

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn a_stale_preview_is_made_again_and_a_lost_answer_makes_no_second_labor() {
    let site = Site::new().await;
    let labor = site.labor("prod", "00417", "").await;
    let admin = signed_in_as(&site, "ADMIN").await;

    admin.open("/admin/labors/prod/1").await;
    admin.press("Deactivate").await;
    admin.see("Reason").await;
    site.edit_labor(&labor, json!({ "name": "Ada" })).await;
    admin.confirm("Deactivate").await;
    admin.confirm("Preview it again").await;
    admin
        .apply("Deactivate", "Deactivate Labor 00417 (Ada)")
        .await;

    admin.open("/admin/import").await;
    admin
        .drop_file(&site.file("labors.csv", "labor_id,name,active\n00417,Ada Okafor,yes\n"))
        .await;
    admin.see("from “Ada” to “Ada Okafor”").await;
    site.edit_labor(&labor, json!({ "name": "A. Okafor" }))
        .await;
    admin
        .script("document.querySelector('form button.primary').click()")
        .await;
    admin.press("Preview it again").await;
    admin.see("from “A. Okafor” to “Ada Okafor”").await;

    admin.open("/admin/labors").await;
    admin.press("New Labor").await;
    admin.fill("Name", "Bo Berg").await;
    let losing_one_answer = "const real = fetch; window.fetch = async request => {
            const isLost = (await request.clone().text()).includes('createLabor'),
                answer = await real(request);
            if (isLost) { window.fetch = real; throw new TypeError('lost') }
            return answer }";
    admin.script(losing_one_answer).await;
    admin.confirm("Create Labor").await;
    admin.see("LaborLink cannot be reached").await;
    admin.confirm("Create Labor").await;
    admin.see("Done already: Create Labor BO.BERG").await;
    assert_eq!(site.labors("prod").await, ["00417", "BO.BERG"]);
    admin.finish().await;
}
