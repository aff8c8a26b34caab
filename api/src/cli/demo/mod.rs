//! A made-up plant on throwaway data, built through the product's own actions.

mod audit;
mod directory;
mod frontend;
mod legacy;
mod movers;
mod past;
mod people;
mod plant;
mod stuck;
mod workforce;

use practice_provider::{Person, PracticeProvider};

use super::{Report, serve::Serve};
use crate::{Error, Result, access::Caller, actions::Actions, store::StoreOptions};

pub async fn run(serve: Serve) -> Result<Report> {
    let listening = serve.listen().await?;
    let folder = tempfile::Builder::new()
        .prefix("laborlink-demo-")
        .tempdir()
        .map_err(Error::internal)?;
    let options = StoreOptions {
        data_dir: folder.path().into(),
        database_url: None,
        secret_key: None,
    };
    let actions = Actions::open(&options).await?;

    let company = start_provider(people::COMPANY.name, people::at_company()).await?;
    let old = start_provider(people::OLD.name, people::at_old_provider()).await?;
    eprintln!("Building the demo's plant…");
    let site = &listening.site.public_url;
    let admin = Caller::operator(&actions, people::ADMINISTRATOR.name).admin()?;
    frontend::start(&admin, site).await?;
    plant::build(&actions, folder.path(), &company.issuer(), &old.issuer()).await?;
    let on_probation = audit::hire(&actions).await?;
    movers::build(&actions, &admin, folder.path(), site).await?;
    movers::move_a_crew(&admin).await?;
    audit::build(&admin, on_probation).await?;
    past::build(folder.path()).await?;
    stuck::build(&admin, folder.path()).await?;
    let export = directory::export(folder.path())?;
    eprintln!(
        "A directory export to try under Go live: {}",
        export.display()
    );
    let welcome = format!(
        "This link opens the admin UI, signed in. Sign out there to try the technicians' side.\n\
         {site}/auth/{}/start?login_hint={}&next=/admin\n",
        people::COMPANY.key,
        people::ADMINISTRATOR.hint(),
    );
    listening.serve(actions, &welcome).await
}

async fn start_provider(
    name: &str,
    accounts: impl IntoIterator<Item = Person>,
) -> Result<PracticeProvider> {
    let provider = PracticeProvider::start(name)
        .await
        .map_err(Error::internal)?;
    for account in accounts {
        provider.add(account);
    }
    Ok(provider)
}
