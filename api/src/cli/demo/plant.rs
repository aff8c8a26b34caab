//! The plant's history so far: set-up, some years at the old directory, and the first weeks at the new one.

use std::path::Path;

use practice_provider::{CLIENT_ID, CLIENT_SECRET};
use rules::{
    AccessRule, Draft, LaborKey, Problem, Purpose, Role,
    people::{
        labors::{self, LaborFields},
        logins::{self, NamedLogin},
        users::{self, NewUser, UserFields},
    },
    setup::{
        databases::DatabaseFields,
        oidc::OidcFields,
        providers::ProviderFields,
        settings::{self, SwitchFields},
    },
};

use super::{
    cast::{self, COMPANY, Character, OLD},
    legacy,
    workforce::{self, Worker},
};
use crate::{
    Result,
    access::{Admin, Caller},
    actions::{Actions, Import, Options, Source},
};

fn set<T>(value: impl Into<T>) -> Option<Option<T>> {
    Some(Some(value.into()))
}

fn because(reason: &str) -> Options {
    Options {
        reason: Some(reason.to_owned()),
        ..Options::default()
    }
}

pub async fn build(
    actions: &Actions,
    folder: &Path,
    company_issuer: &str,
    old_issuer: &str,
) -> Result {
    let admin = &Caller::operator(actions, cast::ADMINISTRATOR.0).admin()?;
    let test = DatabaseFields {
        name: set("Test"),
        purpose: set(Purpose::Test),
        ..DatabaseFields::default()
    };
    admin
        .add_database(Options::default(), "test", test, None)
        .await?;
    let training = folder.join("entities/training.sqlite");
    legacy::connect(admin, &training).await?;
    let contact = set("the help desk (ext. 4411)");
    admin
        .change(Options::default(), |draft| {
            settings::update_settings(draft, &SwitchFields::default(), &contact)
        })
        .await?;
    add_provider(admin, &OLD, old_issuer).await?;
    add_provider(admin, &COMPANY, company_issuer).await?;
    add_staff(admin, cast::ADMINISTRATOR, Role::Admin).await?;
    add_staff(admin, cast::SUPPORT, Role::Support).await?;

    let (known, crowd) = (workforce::known(), workforce::crowd());
    add_labors(admin, "prod", known.iter().chain(&crowd)).await?;
    add_labors(admin, "test", known.iter().take(3).chain(&crowd[..60])).await?;
    add_labors(
        admin,
        legacy::KEY,
        known.iter().take(2).chain(crowd.iter().step_by(6)),
    )
    .await?;

    let everyone = || {
        crowd
            .iter()
            .filter(|worker| worker.email.is_some())
            .map(|worker| Character(&worker.name))
    };
    for who in everyone()
        .skip(1)
        .step_by(9)
        .chain([cast::MOVING, cast::DUPLICATED])
    {
        actions.sign_in(&who.identity(&OLD)).await?;
    }
    for who in
        everyone()
            .step_by(3)
            .take(45)
            .chain([cast::REHIRE, cast::RETURNING, cast::DUPLICATED])
    {
        actions.sign_in(&who.identity(&COMPANY)).await?;
    }
    workforce::book_work(&folder.join("entities/prod.sqlite")).await?;

    let (left, inactive) = (
        labor(admin, "00440").await?,
        LaborFields {
            active: set(false),
            ..LaborFields::default()
        },
    );
    admin
        .change(because("Left the company in March"), |draft| {
            labors::update(draft, &left, &inactive)
        })
        .await?;
    let leaver = admin
        .links_to(&[left])
        .await?
        .pop()
        .map(|link| link.member_id);
    let disabled = UserFields {
        active: set(false),
        ..UserFields::default()
    };
    let disable = |draft: &mut Draft| {
        leaver
            .map(|member| users::update(draft, member, &disabled))
            .transpose()
    };
    admin
        .change(because("Left the company in March"), disable)
        .await?;
    let (key, contractor) = (
        admin.replace_sign_up_key(&"prod".into()).await?,
        Character(&crowd[10].name),
    );
    let password = crate::store::secrets::random_token()?;
    actions
        .sign_up(
            &key,
            contractor.0,
            &format!("{}@contractor.example", contractor.hint()),
            &password,
            [127, 0, 0, 1].into(),
        )
        .await?;
    for who in [
        cast::NO_MAILBOX,
        cast::REHIRE,
        cast::AMBIGUOUS,
        cast::AMBIGUOUS,
    ] {
        actions.sign_in(&who.identity(&COMPANY)).await?;
    }
    legacy::add_own_users(&training).await
}

async fn add_provider(admin: &Admin, source: &cast::Source, issuer: &str) -> Result {
    let rule = |database: &str, group: Option<&str>, create_labor| AccessRule {
        database: database.into(),
        group: group.map(Into::into),
        create_labor,
    };
    let fields = ProviderFields {
        name: set(source.name),
        oidc: set(OidcFields {
            issuer: set(issuer),
            client_id: set(CLIENT_ID),
            ..OidcFields::default()
        }),
        access_rules: set([
            rule("prod", None, true),
            rule("test", Some("Testers"), true),
            rule(legacy::KEY, None, false),
        ]),
        ..ProviderFields::default()
    };
    let ignores_case = source.key == OLD.key;
    admin
        .create_provider(
            Options::default(),
            source.key,
            ignores_case,
            fields,
            Some(CLIENT_SECRET.into()),
        )
        .await
        .map(drop)
}

async fn add_staff(admin: &Admin, who: Character<'_>, role: Role) -> Result {
    let new = NewUser {
        name: who.0.to_owned(),
        email: Some(who.email()),
        labors: Vec::new(),
        role: Some(role),
    };
    let login = NamedLogin {
        provider: COMPANY.key.into(),
        subject: who.identity(&COMPANY).subject,
    };
    let created = admin
        .change(Options::default(), |draft| users::create(draft, &new))
        .await?;
    let member = created.keys.member(created.answer);
    admin
        .change(Options::default(), |draft| {
            logins::add(draft, member, &login)
        })
        .await
        .map(drop)
}

async fn add_labors(
    admin: &Admin,
    database: &str,
    workers: impl Iterator<Item = &Worker>,
) -> Result {
    let file = Source::Bytes(workforce::spreadsheet(workers).into_bytes());
    admin
        .import(
            because("From the HR system"),
            Import::Labors(vec![database.into()]),
            file,
            Vec::new(),
        )
        .await
        .map(drop)
}

async fn labor(admin: &Admin, labor_id: &str) -> Result<LaborKey> {
    let labor = admin.labor_by_id(&"prod".into(), &labor_id.into()).await?;
    Ok(labor
        .ok_or_else(|| Problem::not_found(format!("The demo has no Labor {labor_id}.")))?
        .key())
}
