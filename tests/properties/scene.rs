//! The installation that is walked through, and the mutation that a [`Change`] is in it.

use super::changes::{Change, Labor, Login};
use crate::harness::{walks::Pick, *};

pub struct Scene {
    pub site: Site,
    /// Counts up, for keys and numbers that must be new.
    made: u32,
}

impl Scene {
    pub async fn start(backend: Backend) -> Self {
        let site = Site::start(backend).await;
        site.add_test_database().await;
        site.add_work_orders("prod").await;
        site.add_provider("old", json!({})).await;
        let rules = json!([
            { "database": "prod" },
            { "database": "test", "group": "g" }
        ]);
        site.add_provider("new", json!({ "accessRules": rules }))
            .await;
        Self { site, made: 0 }
    }

    /// Makes the change if it can be made, and checks nothing.
    pub async fn prepare(&mut self, change: Change) {
        let (kind, given) = self.mutation(change).await;
        let _ = self.site.try_change(kind, given).await;
    }

    /// The maintenance system books work on every ninth Labor.
    pub async fn book_work(&mut self, remainder: u8) {
        self.made += 1;
        let some = format!(
            "SELECT {} * 1000 + labor_pk, labor_pk FROM labor WHERE labor_pk % 9 = {remainder}",
            self.made
        );
        self.site
            .sql("prod", &format!("INSERT INTO work_order {some}"))
            .await;
    }

    /// Its name and its arguments.
    pub async fn mutation(&mut self, change: Change) -> (&'static str, Value) {
        self.made += 1;
        let fresh = format!("k{}", self.made);
        let site = &self.site;
        let records = Records::of(site).await;
        match change {
            Change::ProvisionUser(identity) => {
                let identity = json!({
                    "provider": identity.provider,
                    "subject": identity.subject,
                    "email": identity.email,
                    "name": identity.name,
                    "emailStatus": identity.email_status,
                    "groups": [identity.group],
                    "laborId": identity.labor_id
                });
                ("provisionUser", json!({ "identity": identity }))
            }
            Change::CreateLabor {
                database,
                labor_id,
                email,
            } => {
                let input = json!({
                    "database": database,
                    "name": "Worker",
                    "laborId": labor_id,
                    "email": email
                });
                ("createLabor", json!({ "input": input }))
            }
            Change::UpdateLaborId { labor, labor_id } => {
                let given = json!({ "id": records.labor(labor), "input": { "laborId": labor_id } });
                ("updateLabor", given)
            }
            Change::UpdateLabor {
                labor,
                email,
                active,
            } => {
                let input = json!({ "email": email, "active": active });
                let given = json!({ "id": records.labor(labor), "input": input });
                ("updateLabor", given)
            }
            Change::DeleteLabor(labor) => ("deleteLabor", json!({ "id": records.labor(labor) })),
            Change::CreateUser { labor, email } => {
                let input =
                    json!({ "name": "Made", "email": email, "labors": [records.labor(labor)] });
                ("createUser", json!({ "input": input }))
            }
            Change::UpdateUser {
                user,
                email,
                active,
                role,
            } => {
                let input = json!({ "email": email, "active": active, "role": role });
                let given = json!({ "id": records.user(user), "input": input });
                ("updateUser", given)
            }
            Change::LinkUser {
                user,
                labor,
                take_over,
            } => {
                let given = json!({
                    "user": records.user(user),
                    "labor": records.labor(labor),
                    "takeOver": take_over
                });
                ("linkUser", given)
            }
            Change::UnlinkUser {
                user,
                database,
                disable_if_last,
            } => {
                let given = json!({
                    "user": records.user(user),
                    "database": database,
                    "disableIfLast": disable_if_last
                });
                ("unlinkUser", given)
            }
            Change::AddExternalLogin { user, subject } => {
                let login = json!({ "provider": "old", "subject": subject });
                let given = json!({ "user": records.user(user), "login": login });
                ("addExternalLogin", given)
            }
            Change::MoveExternalLogin { login, to_user } => {
                let given =
                    json!({ "login": records.login(login), "toUser": records.user(to_user) });
                ("moveExternalLogin", given)
            }
            Change::RemoveExternalLogin(login) => {
                let given = json!({ "login": records.login(login) });
                ("removeExternalLogin", given)
            }
            Change::ResolveCaseToUser { case, user } => {
                let resolution = json!({ "user": records.user(user) });
                let given = json!({ "id": records.case(case), "resolution": resolution });
                ("resolveCase", given)
            }
            Change::ResolveCaseToLabor { case, labor } => {
                let resolution = json!({ "labors": [records.labor(labor)] });
                let given = json!({ "id": records.case(case), "resolution": resolution });
                ("resolveCase", given)
            }
            Change::SwapLabors { database, a, b } => {
                let a = records.labor(Labor(database, a));
                let b = records.labor(Labor(database, b));
                ("swapLabors", json!({ "a": a, "b": b }))
            }
            Change::MergeLabors {
                database,
                keep,
                duplicate,
            } => {
                let keep = records.labor(Labor(database, keep));
                let duplicate = records.labor(Labor(database, duplicate));
                let given = json!({ "keep": keep, "duplicate": duplicate });
                ("mergeLabors", given)
            }
            Change::MergeDuplicate {
                database,
                keep,
                duplicate,
            } => {
                let keep = records.labor(Labor(database, keep));
                let duplicate = records.labor(Labor(database, duplicate));
                (
                    "mergeDuplicate",
                    json!({ "keep": keep, "duplicate": duplicate }),
                )
            }
            Change::MarkDistinct { database, a, b } => {
                let a = records.labor(Labor(database, a));
                let b = records.labor(Labor(database, b));
                ("markDistinct", json!({ "a": a, "b": b }))
            }
            Change::MergeUsers { keep, duplicate } => {
                let given =
                    json!({ "keep": records.user(keep), "duplicate": records.user(duplicate) });
                ("mergeUsers", given)
            }
            Change::UpdateSettings {
                match_users,
                match_labors,
                move_linked_labor,
            } => {
                let input = json!({
                    "matchEmailInRegistration": match_users,
                    "matchEmailInEntity": match_labors,
                    "moveLinkedLabor": move_linked_labor
                });
                ("updateSettings", json!({ "input": input }))
            }
            Change::AddDatabase => {
                let input = json!({ "key": fresh, "name": "More" });
                ("addDatabase", json!({ "input": input }))
            }
            Change::UpdateDatabase { purpose } => {
                let input = json!({ "name": fresh, "purpose": purpose });
                ("updateDatabase", json!({ "key": "test", "input": input }))
            }
            Change::CreateProvider(database) => {
                let input = json!({
                    "key": fresh,
                    "name": "More",
                    "accessRules": [{ "database": database }]
                });
                ("createProvider", json!({ "input": input }))
            }
            Change::UpdateProvider { trust_email } => {
                let input = json!({ "name": fresh, "trustEmail": trust_email });
                ("updateProvider", json!({ "key": "new", "input": input }))
            }
            Change::ImportLabors { labor_id, email } => {
                let file = format!(
                    "labor_id,name,email\n{labor_id},{fresh},{email}\n,Second,{fresh}@example.com\n"
                );
                let upload = site.upload(file).await;
                let given = json!({ "databases": ["prod", "test"], "upload": upload });
                ("importLabors", given)
            }
            Change::ImportUsers(database) => {
                site.labor(database, &fresh, "").await;
                let file = format!(
                    "member_id,name,database,labor_id,provider,subject\n\
                     {},Old,{database},{fresh},old,{fresh}\n",
                    self.made * 1000
                );
                ("importUsers", json!({ "upload": site.upload(file).await }))
            }
            Change::RemapLogins {
                login,
                subject,
                email,
            } => {
                let old = records.login(login)["subject"].take();
                let file = format!("old_subject,new_subject,new_email\n{old},{subject},{email}\n");
                let upload = site.upload(file).await;
                let given = json!({
                    "from": "old",
                    "to": "new",
                    "mergeDuplicates": true,
                    "upload": upload
                });
                ("remapLogins", given)
            }
            Change::GrantDatabase { search } => {
                let given = json!({ "database": "test", "filter": { "search": search } });
                ("grantDatabase", given)
            }
            Change::UpdateLabors {
                database,
                search,
                active,
            } => {
                let input = json!({ "active": active, "craft": "Welder" });
                (
                    "updateLabors",
                    json!({ "database": database, "filter": { "search": search }, "input": input }),
                )
            }
            Change::UpdateUsers { search, active } => {
                let input = json!({ "active": active, "endsAt": "2099-01-01T00:00:00Z" });
                (
                    "updateUsers",
                    json!({ "filter": { "search": search }, "input": input }),
                )
            }
            Change::OffboardUsers { search } => {
                ("offboardUsers", json!({ "filter": { "search": search } }))
            }
            Change::TakeDatabase {
                database,
                search,
                disable_if_last,
            } => {
                let given = json!({
                    "database": database,
                    "filter": { "search": search },
                    "disableIfLast": disable_if_last
                });
                ("takeDatabase", given)
            }
            Change::CreateApplication(database) => {
                let input = json!({
                    "name": "App",
                    "redirectUris": ["https://app.example/"],
                    "databases": [database]
                });
                ("createApplication", json!({ "input": input }))
            }
            Change::UpdateApplication => {
                let applications = site.get("{ applications { id } }").await;
                let given = json!({ "id": applications[0]["id"], "input": { "name": fresh } });
                ("updateApplication", given)
            }
            Change::Repair => ("repair", json!({})),
            Change::RelinkDatabase(database) => ("relinkDatabase", json!({ "key": database })),
        }
    }
}

/// What there is to pick from. A pick from an empty list names a record that does not exist.
struct Records(Value);

impl Records {
    async fn of(site: &Site) -> Self {
        let query = r#"{
            users(first: 200) { nodes { id externalLogins { subject provider { key } } } }
            cases(open: true) { nodes { id } }
            prod: labors(database: "prod", first: 200) { nodes { id } }
            test: labors(database: "test", first: 200) { nodes { id } }
        }"#;
        Self(site.graphql(query, json!({})).await["data"].take())
    }

    fn user(&self, pick: Pick) -> Value {
        one_of(&self.0["users"]["nodes"], pick)["id"].take()
    }

    fn case(&self, pick: Pick) -> Value {
        one_of(&self.0["cases"]["nodes"], pick)["id"].take()
    }

    fn labor(&self, Labor(database, pick): Labor) -> Value {
        one_of(&self.0[database]["nodes"], pick)["id"].take()
    }

    fn login(&self, picked: Login) -> Value {
        let user = one_of(&self.0["users"]["nodes"], picked.user);
        let login = one_of(&user["externalLogins"], picked.login);
        let provider = login["provider"]["key"].as_str().unwrap_or("old");
        let subject = login["subject"].as_str().unwrap_or("s0");
        json!({ "provider": provider, "subject": subject })
    }
}

fn one_of(list: &Value, pick: Pick) -> Value {
    let picked = list.as_array().and_then(|all| pick.among(all));
    picked.cloned().unwrap_or_else(|| json!({ "id": "none" }))
}
