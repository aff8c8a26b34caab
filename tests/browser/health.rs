//! Findings and pending changes.

use super::{every_page::look_over, signed_in_as};
use crate::harness::*;

#[tokio::test]
#[ignore = "needs Chromium and Node: run `.ci/run ignored`"]
async fn an_administrator_sees_a_pending_change_and_abandons_it() {
    let site = Site::new().await;
    site.add_test_database().await;
    let admin = signed_in_as(&site, "ADMIN").await;
    let mut faults = Vec::new();
    let lock = site.lock("test").await;
    let upload = site.upload("labor_id,name\n1,One\n").await;
    site.refused(
        "importLabors",
        json!({ "databases": ["prod", "test"], "upload": upload }),
    )
    .await;

    // Past the last of the findings.
    admin.open("/admin/health?page=2").await;
    admin.see("1 finding").await;
    admin
        .see("The database Test is locked by another program")
        .await;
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
