//! The plant's history so far: set-up, some years at the old provider, and the first weeks at the
//! new one.

use std::path::Path;

use practice_provider::{CLIENT_ID, CLIENT_SECRET};
use rules::{
    AccessRule, DomainAlias, Draft, LaborKey, Problem, Purpose, Recipient, Role,
    people::{
        labors::{self, LaborFields},
        logins::{self, NamedLogin},
        users::{self, NewUser, UserFields},
    },
    setup::{
        databases::DatabaseFields,
        oidc::OidcFields,
        providers::ProviderFields,
        settings::{self, SettingsFields},
    },
};

use super::{
    legacy,
    people::{self, COMPANY, DemoPerson, DemoProvider, OLD},
    workforce::{self, DemoLabor},
};
use crate::{
    Result,
    access::{Admin, Caller},
    actions::{Actions, Import, Options, Source, Vouching},
};

fn set<T>(value: impl Into<T>) -> Option<Option<T>> {
    Some(Some(value.into()))
}

pub fn because(reason: &str) -> Options {
    Options::because(Some(reason.to_owned()))
}

pub async fn build(
    actions: &Actions,
    folder: &Path,
    company_issuer: &str,
    old_issuer: &str,
) -> Result {
    let admin = &Caller::operator(actions, people::ADMINISTRATOR.name).admin()?;
    let training = folder.join("entities/training.sqlite");
    add_test_database(admin).await?;
    legacy::connect(admin, &training).await?;
    change_settings(admin).await?;
    add_provider(admin, &OLD, old_issuer).await?;
    add_provider(admin, &COMPANY, company_issuer).await?;
    add_staff(admin, people::ADMINISTRATOR, Role::Admin).await?;
    add_staff(admin, people::SUPPORT, Role::Support).await?;

    let featured = workforce::featured();
    let others = workforce::others();
    let untidy = workforce::untidy();
    add_labors(admin, "prod", featured.iter().chain(&others).chain(&untidy)).await?;
    add_labors(admin, "test", featured.iter().take(3).chain(&others[..60])).await?;
    let trainees = featured.iter().take(2).chain(others.iter().step_by(6));
    add_labors(admin, legacy::KEY, trainees).await?;

    sign_in_so_far(actions, &others).await?;
    workforce::book_work(&folder.join("entities/prod.sqlite")).await?;
    disable_leaver(admin).await?;
    sign_up_contractor(actions, admin, DemoPerson::named(&others[10].name)).await?;

    add_recipient(admin).await?;

    // Each of these is refused, and leaves a case.
    for who in [
        people::NO_MAILBOX,
        people::REHIRE,
        people::AMBIGUOUS,
        people::AMBIGUOUS,
    ] {
        sign_in(actions, who, &COMPANY).await?;
    }
    legacy::add_own_users(&training).await
}

async fn sign_in(actions: &Actions, who: DemoPerson<'_>, provider: &DemoProvider) -> Result {
    let identity = who.identity(provider);
    let visit = actions.visit([10, 20, 4, 17].into(), None);
    actions
        .sign_in(&identity, &Vouching::default(), &visit)
        .await?;
    Ok(())
}

async fn add_test_database(admin: &Admin) -> Result {
    let fields = DatabaseFields {
        name: set("Test"),
        purpose: set(Purpose::Test),
        ..DatabaseFields::default()
    };
    admin
        .add_database(Options::default(), "test", fields, None)
        .await?;
    Ok(())
}

/// There is no mail server, so what this recipient is sent shows as failed deliveries.
async fn add_recipient(admin: &Admin) -> Result {
    let help_desk = Recipient {
        id: 0,
        address: "helpdesk@harbormill.example".to_owned(),
        cases: true,
        sign_ups: true,
        links: false,
    };
    admin.add_recipient(help_desk).await?;
    Ok(())
}

async fn change_settings(admin: &Admin) -> Result {
    let fields = SettingsFields {
        support_contact: set("the help desk (ext. 4411)"),
        idle_minutes: set(240),
        domain_aliases: set([DomainAlias {
            old: people::FORMER_DOMAIN.to_owned(),
            new: COMPANY.domain.to_owned(),
        }]),
        shared_mailboxes: set([people::SHARED_MAILBOX.to_owned()]),
        ..SettingsFields::default()
    };
    let update = |draft: &mut Draft| settings::update_settings(draft, &fields);
    admin.change(Options::default(), update).await?;
    Ok(())
}

async fn sign_in_so_far(actions: &Actions, others: &[DemoLabor]) -> Result {
    let with_email: Vec<_> = others
        .iter()
        .filter(|labor| labor.email.is_some())
        .map(|labor| DemoPerson::named(&labor.name))
        .collect();

    let at_old = with_email.iter().copied().skip(1).step_by(9);
    for who in at_old.chain([people::MOVING, people::DUPLICATED]) {
        sign_in(actions, who, &OLD).await?;
    }
    let at_company = with_email.iter().copied().step_by(3).take(45);
    for who in at_company.chain([
        people::REHIRE,
        people::RETURNING,
        people::DUPLICATED,
        people::FLAGGED,
    ]) {
        sign_in(actions, who, &COMPANY).await?;
    }
    Ok(())
}

/// The rehire's Labor, and then her User.
async fn disable_leaver(admin: &Admin) -> Result {
    const REASON: &str = "Left the company in March";
    let labor = labor_key(admin, "00440").await?;
    let inactive = LaborFields {
        active: set(false),
        ..LaborFields::default()
    };
    let deactivate = |draft: &mut Draft| labors::update(draft, &labor, &inactive);
    admin.change(because(REASON), deactivate).await?;

    let link = admin.holders(&[labor]).await?.pop().map(|(_, link)| link);
    let leaver = link.map(|link| link.member_id);
    let disabled = UserFields {
        active: set(false),
        ..UserFields::default()
    };
    let disable = |draft: &mut Draft| {
        leaver
            .map(|member| users::update(draft, member, &disabled))
            .transpose()
    };
    admin.change(because(REASON), disable).await?;
    Ok(())
}

async fn sign_up_contractor(actions: &Actions, admin: &Admin, who: DemoPerson<'_>) -> Result {
    let key = admin.replace_sign_up_key(&"prod".into()).await?;
    let email = format!("{}@contractor.example", who.hint());
    let password = crate::store::secrets::random_token()?;
    let from = [127, 0, 0, 1].into();
    actions
        .sign_up(&key, who.name, &email, &password, from)
        .await?;
    Ok(())
}

async fn add_provider(admin: &Admin, provider: &DemoProvider, issuer: &str) -> Result {
    let rule = |database: &str, group: Option<&str>, create_labor| AccessRule {
        database: database.into(),
        group: group.map(Into::into),
        create_labor,
        craft: None,
        repair_center: None,
    };
    let fields = ProviderFields {
        name: set(provider.name),
        oidc: set(OidcFields {
            issuer: set(issuer),
            client_id: set(CLIENT_ID),
            signs_out: set(provider.key == COMPANY.key),
            ..OidcFields::default()
        }),
        access_rules: set([
            rule("prod", None, true),
            rule("test", Some("Testers"), true),
            rule(legacy::KEY, None, false),
        ]),
        ..ProviderFields::default()
    };
    let ignores_case = provider.key == OLD.key;
    let secret = Some(CLIENT_SECRET.into());
    let options = Options::default();
    admin
        .create_provider(options, provider.key, ignores_case, fields, secret)
        .await?;
    Ok(())
}

async fn add_staff(admin: &Admin, who: DemoPerson<'_>, role: Role) -> Result {
    let new = NewUser {
        name: who.name.to_owned(),
        email: Some(who.email()),
        labors: Vec::new(),
        role: Some(role),
    };
    let login = NamedLogin {
        provider: COMPANY.key.into(),
        subject: who.identity(&COMPANY).subject,
    };
    let create = |draft: &mut Draft| users::create(draft, &new);
    let created = admin.change(Options::default(), create).await?;
    let member = created.keys.member(created.answer);
    let add_login = |draft: &mut Draft| logins::add(draft, member, &login);
    admin.change(Options::default(), add_login).await?;
    Ok(())
}

async fn add_labors(
    admin: &Admin,
    database: &str,
    rows: impl Iterator<Item = &DemoLabor>,
) -> Result {
    let file = Source::Bytes(workforce::spreadsheet(rows).into_bytes());
    let options = because("From the HR system");
    let import = Import::Labors(vec![database.into()], Default::default());
    admin.import(options, import, file, Vec::new()).await?;
    Ok(())
}

async fn labor_key(admin: &Admin, labor_id: &str) -> Result<LaborKey> {
    match admin.labor_by_id(&"prod".into(), &labor_id.into()).await? {
        Some(labor) => Ok(labor.key()),
        None => Err(Problem::not_found(format!("The demo has no Labor {labor_id}.")).into()),
    }
}
