//! From each refusal, by way of its case, to the person being signed in.

use crate::harness::*;

/// A site with the provider `sso`, and a caller with the role Support.
struct Scene {
    site: Site,
    support: Client,
}

impl Scene {
    async fn new(provider: Value) -> Self {
        let site = Site::new().await;
        site.add_provider("sso", provider).await;
        Self {
            support: site.with_role("SUPPORT").await,
            site,
        }
    }

    async fn case_of(&self, claims: &Value, code: &str) -> Value {
        let arrival = self.site.arrives("sso", claims.clone()).await;
        assert_eq!(arrival.outcome, code);
        let selection = "{ id usersInQuestion { id } laborsInQuestion { id } \
                         retry { refusal { code } } }";
        let case = self
            .support
            .ask(
                "case",
                json!({ "reference": arrival.page.text_of("reference") }),
                selection,
            )
            .await;
        assert_eq!(case["retry"]["refusal"]["code"], code);
        case
    }

    /// Returns who they then are, as `00417=1`.
    async fn resolves(
        &self,
        claims: Value,
        code: &str,
        resolution: impl FnOnce(&Value) -> Value,
    ) -> String {
        let case = self.case_of(&claims, code).await;
        self.support
            .change(
                "resolveCase",
                json!({ "id": case["id"], "resolution": resolution(&case) }),
            )
            .await;
        assert_eq!(self.site.open_cases().await, [""; 0]);
        let again = self.site.arrives("sso", claims).await;
        assert_eq!(again.outcome, "RETURNING", "after {code}");
        let me = again
            .visitor
            .get(r#"{ me { memberId labor(database: "prod") { laborId } } }"#)
            .await;
        format!(
            "{}={}",
            me["labor"]["laborId"].as_str().unwrap(),
            me["memberId"]
        )
    }
}

fn the_user(case: &Value) -> Value {
    json!({ "user": case["usersInQuestion"][0]["id"] })
}

fn the_labor(case: &Value) -> Value {
    json!({ "labors": [case["laborsInQuestion"][0]["id"]] })
}

#[tokio::test]
async fn support_names_the_labor_of_someone_who_cannot_be_matched() {
    let in_group = json!({ "accessRules": [{ "database": "prod", "group": "Maintenance" }] });
    for (provider, claims, code) in [
        (json!({}), json!({ "sub": "ada" }), "EMAIL_MISSING"),
        (
            json!({}),
            json!({ "sub": "ada", "email": ADA }),
            "EMAIL_NOT_VERIFIED",
        ),
        (
            json!({ "allowedDomains": ["plant.example"] }),
            ada(),
            "DOMAIN_NOT_ALLOWED",
        ),
        (in_group.clone(), ada(), "NO_DATABASE"),
        (
            in_group,
            json!({ "sub": "ada", "hasgroups": true }),
            "GROUPS_UNKNOWN",
        ),
        (
            json!({ "accessRules": [{ "database": "prod", "createLabor": false }] }),
            ada(),
            "NO_LABOR",
        ),
    ] {
        let scene = Scene::new(provider).await;
        let labor = scene.site.labor("prod", "00417", "").await;
        assert_eq!(
            scene
                .resolves(claims, code, |_| json!({ "labors": [labor] }))
                .await,
            "00417=1"
        );
    }
}

#[tokio::test]
async fn support_picks_among_the_labors_in_question() {
    let with_id = json!({ "sub": "ada", "email": ADA, "email_verified": true, "employee": "B" });
    for (second_email, claims, code) in [
        (ADA, ada(), "DUPLICATE_LABOR_EMAIL"),
        ("bo@example.com", with_id, "LABOR_ID_CONFLICT"),
    ] {
        let scene = Scene::new(json!({})).await;
        scene.site.labor("prod", "A", ADA).await;
        scene.site.labor("prod", "B", second_email).await;
        assert_eq!(scene.resolves(claims, code, the_labor).await, "A=1");
    }
}

#[tokio::test]
async fn a_rehire_keeps_their_member_id_and_labor() {
    for (match_users, subject, code) in [
        (false, "new account", "LABOR_INACTIVE"),
        (true, "new account", "USER_DISABLED"),
        (false, "ada", "USER_DISABLED"),
    ] {
        let scene = Scene::new(json!({
            "overrides": { "matchEmailInRegistration": match_users }
        }))
        .await;
        let user = scene.site.provision("sso", "ada", ADA).await["user"]["id"].take();
        scene
            .site
            .edit_labor(
                &scene.site.labor_id("prod", "ADA").await,
                json!({ "active": false }),
            )
            .await;
        scene
            .site
            .change(
                "updateUser",
                json!({ "id": user, "input": { "active": false } }),
            )
            .await;
        assert_eq!(
            scene.resolves(person(subject, ADA), code, the_user).await,
            "ADA=1"
        );
    }
}

#[tokio::test]
async fn support_says_which_user_a_second_account_is() {
    for (match_users, namesake, code) in [
        (false, false, "LABOR_ALREADY_LINKED"),
        (true, false, "SECOND_LOGIN_AT_PROVIDER"),
        (true, true, "DUPLICATE_USER_EMAIL"),
    ] {
        let scene = Scene::new(json!({
            "overrides": { "matchEmailInRegistration": match_users }
        }))
        .await;
        scene.site.provision("sso", "first account", ADA).await;
        if namesake {
            scene
                .site
                .user("Namesake", ADA, &[&scene.site.labor("prod", "N", "").await])
                .await;
        }
        assert_eq!(scene.resolves(ada(), code, the_user).await, "ADA=1");
    }
}

#[tokio::test]
async fn a_staff_account_takes_an_administrator() {
    let scene = Scene::new(json!({
        "overrides": { "matchEmailInRegistration": true }
    }))
    .await;
    scene.site.staff("Ada", ADA, "VIEWER").await;
    let case = scene.case_of(&ada(), "STAFF_ACCOUNT").await;
    let given = json!({ "id": case["id"], "resolution": the_user(&case) });
    assert_has(
        scene.support.refused("resolveCase", given.clone()).await,
        "takes an administrator",
    );
    scene.site.change("resolveCase", given).await;
    assert_eq!(
        scene
            .site
            .arrives("sso", ada())
            .await
            .visitor
            .get("{ me { role } }")
            .await["role"],
        "VIEWER"
    );
}

#[tokio::test]
async fn a_dismissed_case_keeps_its_note_and_a_retry_opens_another() {
    let scene = Scene::new(json!({})).await;
    let claims = json!({ "sub": "ada" });
    let given = json!({
        "id": scene.case_of(&claims, "EMAIL_MISSING").await["id"],
        "resolution": { "dismiss": "Not ours" }
    });
    scene.support.preview("resolveCase", given.clone()).await;
    scene.support.change("resolveCase", given.clone()).await;
    assert_eq!(
        scene.support.refused("resolveCase", given).await["code"],
        "STALE"
    );
    scene.case_of(&claims, "EMAIL_MISSING").await;
    let cases = scene
        .support
        .get("{ cases { nodes { open note closedBy } } }")
        .await;
    assert_eq!(
        cases["nodes"],
        json!([
            { "open": true, "note": null, "closedBy": null },
            { "open": false, "note": "Not ours", "closedBy": "SUPPORT token" }
        ])
    );
}

#[tokio::test]
async fn the_support_guide_has_an_entry_for_each_refusal_code() {
    let codes = Site::new()
        .await
        .get(r#"{ __type(name: "RefusalCode") { enumValues { name } } }"#)
        .await;
    for code in each(&codes["enumValues"], "/name") {
        assert_has(include_str!("../docs/support.md"), &format!("| `{code}` |"));
    }
}
