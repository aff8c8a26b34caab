//! A made-up plant on throwaway data, built through the product's own actions.

mod cast;
mod frontend;
mod legacy;
mod plant;
mod stuck;
mod workforce;

use practice_provider::PracticeProvider;

use super::{Report, serve::Serve};
use crate::{Error, Result, access::Caller, actions::Actions, store::StoreOptions};

pub async fn run(serve: Serve) -> Result<Report> {
    let listening = serve.listen().await?;
    let folder = tempfile::Builder::new()
        .prefix("laborlink-demo-")
        .tempdir()
        .map_err(Error::internal)?;
    let actions = Actions::open(&StoreOptions {
        data_dir: folder.path().into(),
        database_url: None,
        secret_key: None,
    })
    .await?;
    let company = PracticeProvider::start(cast::COMPANY.name)
        .await
        .map_err(Error::internal)?;
    let old = PracticeProvider::start(cast::OLD.name)
        .await
        .map_err(Error::internal)?;
    cast::at_company()
        .into_iter()
        .for_each(|person| company.add(person));
    cast::at_old_directory()
        .into_iter()
        .for_each(|person| old.add(person));
    eprintln!("Building the demo's plant…");
    plant::build(&actions, folder.path(), &company.issuer(), &old.issuer()).await?;

    let site = &listening.site.public_url;
    let admin = Caller::operator(&actions, cast::ADMINISTRATOR.0).admin()?;
    frontend::start(&admin, site).await?;
    stuck::build(&admin, folder.path()).await?;
    let welcome = format!(
        "This link opens the admin UI, signed in. Sign out there to try the technicians' side.\n\
         {site}/auth/{}/start?login_hint={}&next=/admin\n",
        cast::COMPANY.key,
        cast::ADMINISTRATOR.hint(),
    );
    listening.serve(actions, &welcome).await
}
