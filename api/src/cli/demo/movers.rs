//! A joiner, a mover and a leaver, as the company's directory tells of them by SCIM.

use std::path::Path;

use chrono::{TimeDelta, Timelike, Utc};
use rules::{
    Draft,
    people::{
        many::LaborEdit,
        users::{self, UserFields},
    },
    setup::{following::FollowingFields, providers::ProviderFields},
};
use scim::{Kind, Object, Resource};
use serde_json::{Value, json};

use super::{
    people::{COMPANY, CONTRACTOR, DemoPerson, JOINER, LEAVER, MOVER},
    plant::because,
    workforce,
};
use crate::{
    Error, Result,
    access::Admin,
    actions::{Actions, Options},
    providers::{Scim, ScimClient},
    store::LaborFilter,
};

const MAIDEN_NAME: DemoPerson = DemoPerson::named("Lena Brandt");

pub async fn build(actions: &Actions, admin: &Admin, folder: &Path, site: &str) -> Result {
    let key = COMPANY.key.into();
    let fields = ProviderFields {
        following: FollowingFields {
            follow_groups: Some(Some(true)),
            copy_to_labor: Some(Some(true)),
            ..FollowingFields::default()
        },
        ..ProviderFields::default()
    };
    admin
        .update_provider(Options::default(), &key, fields, None)
        .await?;
    let token = admin.replace_scim_token(&key).await?;
    let client = Scim::new(actions).client(site, &key, &token).await?;
    let client = client.ok_or_else(|| Error::internal("the new SCIM token is refused"))?;

    let mover = create(&client, Kind::User, account(MOVER, MAIDEN_NAME, "00710")).await?;
    let leaver = create(&client, Kind::User, account(LEAVER, LEAVER, "00711")).await?;
    create(
        &client,
        Kind::User,
        account(CONTRACTOR, CONTRACTOR, "00712"),
    )
    .await?;
    let testers = json!({ "displayName": "Testers", "members": [{ "value": mover }] });
    let testers = create(&client, Kind::Group, testers).await?;
    workforce::run_sql(
        &folder.join("entities/prod.sqlite"),
        "INSERT INTO work_order (title, assigned_to) SELECT 'Pump overhaul', labor_pk \
         FROM labor WHERE labor_id IN ('00710', '00711')",
    )
    .await?;
    end_contract(admin).await?;

    create(&client, Kind::User, account(JOINER, JOINER, "00713")).await?;
    let married = json!({ "op": "replace", "value": account(MOVER, MOVER, "00710") });
    patch(&client, Kind::User, &mover, married).await?;
    patch(
        &client,
        Kind::Group,
        &testers,
        json!({ "op": "remove", "path": "members" }),
    )
    .await?;
    let left = json!({ "op": "replace", "path": "active", "value": false });
    patch(&client, Kind::User, &leaver, left).await
}

fn account(who: DemoPerson, called: DemoPerson, labor_id: &str) -> Value {
    json!({
        "externalId": who.identity(&COMPANY).subject,
        "userName": called.email(),
        "displayName": called.name,
        "emails": [{ "type": "work", "value": called.email() }],
        "active": true,
        "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User": { "employeeNumber": labor_id },
    })
}

/// Returns its ID.
async fn create(client: &ScimClient, kind: Kind, attributes: Value) -> Result<String> {
    let resource =
        Resource::new(kind, serde_json::from_value(attributes)?).map_err(Error::internal)?;
    let created = client.create(resource).await.map_err(Error::internal)?;
    let id = created.get("id").and_then(Value::as_str);
    Ok(id.unwrap_or_default().to_owned())
}

async fn patch(client: &ScimClient, kind: Kind, id: &str, operation: Value) -> Result {
    let request: Object = serde_json::from_value(json!({ "Operations": [operation] }))?;
    let patching = client.replace(kind, id, |old| old.patched(&request));
    patching.await.map_err(Error::internal)?;
    client
        .note(&format!("PATCH /{}/{id}", kind.endpoint()), 200, None)
        .await;
    Ok(())
}

async fn end_contract(admin: &Admin) -> Result {
    let subject = CONTRACTOR.identity(&COMPANY).subject;
    let login = admin.login(&COMPANY.key.into(), &subject).await?;
    let login = login.ok_or_else(|| Error::internal("the contractor has no login"))?;

    let end = (Utc::now() + TimeDelta::weeks(6)).with_minute(0);
    let fields = UserFields {
        ends_at: Some(end.and_then(|end| end.with_second(0))),
        ..UserFields::default()
    };
    let options = Options {
        reason: Some("On contract for the shutdown".to_owned()),
        ..Options::default()
    };
    let update = |draft: &mut Draft| users::update(draft, login.record.member_id, &fields);
    admin.change(options, update).await?;
    Ok(())
}

/// One change to all that a filter finds.
pub async fn move_a_crew(admin: &Admin) -> Result {
    let crew = LaborFilter {
        craft: Some("Facilities".to_owned()),
        repair_center: Some("Wood yard".to_owned()),
        ..LaborFilter::default()
    };
    let edit = LaborEdit {
        repair_center: Some(Some("Power house".to_owned())),
        ..LaborEdit::default()
    };
    let options = because("The facilities crew has one shop from now on");
    admin
        .update_labors(options, &"prod".into(), &crew, &edit)
        .await?;
    Ok(())
}
