//! Pages that offer what is right, and say what is so.

use super::{every_page::look_over, signed_in_as};
use crate::harness::*;

in_chromium! {
    async fn from_a_skipped_database_to_a_promotion() {
        let site = Site::new().await;
        site.add_test_database().await;
        site.add_provider("sso", json!({ "accessRules": [{ "database": "prod" }, { "database": "test" }] })).await;
        site.edit_labor(&site.labor("test", "OLD", ADA).await, json!({ "active": false })).await;
        site.arrives("sso", ada()).await;
        site.with_password(&site.member(1, "{ id }").await["id"]).await;
        let reference = site.get("{ cases { nodes { reference } } }").await["nodes"][0]["reference"].take();
        let admin = signed_in_as(&site, "ADMIN").await;

        admin.open(&format!("/admin/cases/{}", reference.as_str().unwrap())).await;
        for button in ["Cancel", "Resolve"] {
            admin.press("Create a Labor for them").await;
            admin.see("New Labor in Test").await;
            admin.confirm("Review").await;
            admin.see("Close case").await;
            assert_eq!(site.labors("test").await, ["OLD"]);
            admin.confirm(button).await;
        }
        admin.see("Done: Resolve case").await;
        assert_eq!([site.labors("prod").await, site.labors("test").await].concat(), ["ADA=1", "ADA.OKAFOR=1", "OLD"]);

        admin.open("/admin/labors/prod/1").await;
        admin.press("Simulate a sign-in").await;
        admin.see("Gets in, as a returning User").await;

        admin.open("/admin/users/1").await;
        admin.press_in("Password", "Remove").await;
        admin.see("Remove the password of Ada Okafor").await;
        admin.confirm("Cancel").await;
        admin.press("Set role").await;
        admin.choose("Role", "Support").await;
        admin.confirm("Review").await;
        admin.see("The SSO login ada will sign in with this role").await;
        admin.confirm("Set role").await;
        admin.confirm("Make link").await;
        admin.see("Send them this link").await;
        admin.finish().await;
    }
}

in_chromium! {
    async fn an_administrator_sees_a_pending_change_and_abandons_it() {
        let site = Site::new().await;
        site.add_test_database().await;
        let (admin, mut faults) = (signed_in_as(&site, "ADMIN").await, Vec::new());
        let (lock, upload) = (site.lock("test").await, site.upload("labor_id,name\n1,One\n").await);
        site.refused("importLabors", json!({ "databases": ["prod", "test"], "upload": upload })).await;

        // Past the last of the findings.
        admin.open("/admin/health?after=NTA").await;
        admin.see("This page is empty now. 1 finding still to see.").await;
        admin.press("Go to the first page").await;
        admin.see("The database Test is locked by another program").await;
        look_over(&admin, "a pending change", &mut faults).await;
        admin.press("Abandon").await;
        admin.confirm("Abandon").await;
        admin.see("Abandoned by Sam Whitlock").await;
        assert_eq!((site.labors("prod").await, faults), (vec![], vec![]));

        lock.commit().await;
        site.nothing_is_pending().await;
        admin.press("Check again").await;
        admin.see("Everything holds").await;
        admin.see("Sam Whitlock abandoned it.").await;
        admin.finish().await;
    }
}
