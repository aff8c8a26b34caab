use std::{
    net::{IpAddr, Ipv4Addr, SocketAddr},
    time::Duration,
};

use axum::serve::ListenerExt;
use clap::Args;
use ipnet::IpNet;
use rules::Problem;
use tokio::{net::TcpListener, task::JoinHandle};
use url::Url;

use super::{Common, Report, report::write_out};
use crate::{
    Error, Result,
    actions::Actions,
    http::{self, Site},
    providers::{LdapSync, Scim},
    store::Channel,
};

pub const DEFAULT_ADDRESS: &str = "127.0.0.1:8080";

const DELIVER_EVERY: Duration = Duration::from_secs(1);
const RECOVER_EVERY: Duration = Duration::from_secs(2);
const FOLLOW_EVERY: Duration = Duration::from_secs(2);
const RENEW_EVERY: Duration = Duration::from_secs(5);
const SWEEP_EVERY: Duration = Duration::from_secs(600);

#[derive(Args)]
pub struct Serve {
    /// The address to listen on. Port 0 takes a free one
    #[arg(long, env = "LABORLINK_LISTEN", value_name = "ADDRESS", default_value = DEFAULT_ADDRESS)]
    listen: String,
    /// Where people reach LaborLink, such as https://laborlink.example.com [default: the address
    /// above]
    #[arg(long, env = "LABORLINK_PUBLIC_URL", value_name = "URL", value_parser = origin)]
    public_url: Option<String>,
    /// The address or range, such as 10.0.0.0/8, of proxies whose X-Forwarded-For is believed
    #[arg(
        long,
        env = "LABORLINK_TRUSTED_PROXY",
        value_name = "IP",
        value_delimiter = ',',
        value_parser = range
    )]
    trusted_proxy: Vec<IpNet>,
}

fn range(text: &str) -> Result<IpNet, &'static str> {
    let text = text.trim();
    let single = || text.parse().map(|one: IpAddr| one.to_canonical().into());
    text.parse()
        .or_else(|_| single())
        .map_err(|_| "write an address, or a range such as 10.0.0.0/8")
}

pub fn origin(text: &str) -> Result<String, &'static str> {
    if let Ok(url) = Url::parse(text)
        && matches!(url.scheme(), "http" | "https")
        && url.path() == "/"
        && url.query().is_none()
    {
        return Ok(url.origin().ascii_serialization());
    }
    Err("write it as https://host or https://host:port, with no path")
}

pub struct Listening {
    listener: TcpListener,
    address: SocketAddr,
    pub site: Site,
}

impl Serve {
    pub(super) async fn run(self, common: &Common) -> Result<Report> {
        let listening = self.listen().await?;
        let actions = common.open().await?;
        let welcome = actions.set_up_link().await?.map(|path| {
            format!(
                "Create the first administrator with this link, which works once:\n{}{path}\n",
                listening.site.public_url
            )
        });
        listening.serve(actions, &welcome.unwrap_or_default()).await
    }

    pub async fn listen(self) -> Result<Listening> {
        let unusable = |cause| {
            Problem::invalid(format!(
                "LaborLink cannot listen on {}: {cause}. Pick another address with --listen.",
                self.listen
            ))
        };
        let listener = TcpListener::bind(&self.listen).await.map_err(unusable)?;
        let address = listener.local_addr().map_err(unusable)?;
        let reachable = if address.ip().is_unspecified() {
            (Ipv4Addr::LOCALHOST, address.port()).into()
        } else {
            address
        };
        let public_url = self
            .public_url
            .unwrap_or_else(|| format!("http://{reachable}"));
        Ok(Listening {
            listener,
            address,
            site: Site {
                public_url,
                trusted_proxies: self.trusted_proxy,
            },
        })
    }
}

impl Listening {
    /// Until SIGTERM or Ctrl-C.
    pub async fn serve(self, actions: Actions, welcome: &str) -> Result<Report> {
        let stop = stop_signal()?;
        let _served = actions.serving_at(&self.site.public_url).await?;
        // Briefly: a database that hangs must not keep the server from starting.
        let recovering = tokio::spawn({
            let actions = actions.clone();
            async move { actions.recover().await }
        });
        let _ = tokio::time::timeout(Duration::from_secs(3), recovering).await;

        let chores = start_chores(&actions);
        let routes = http::router(actions.clone(), self.site)?;
        let address = self.address;
        let banner = format!("LaborLink is listening on http://{address}\n{welcome}");
        write_out(&banner).map_err(Error::internal)?;

        let listener = self
            .listener
            .tap_io(|connection| drop(connection.set_nodelay(true)));
        http::serve(listener, routes, stop).await;

        for chore in &chores {
            chore.abort();
        }
        let _ = tokio::time::timeout(Duration::from_secs(5), actions.close()).await;
        Ok(Report::default())
    }
}

fn start_chores(actions: &Actions) -> [JoinHandle<()>; 7] {
    let deliver = |channel| {
        move |actions: Actions| async move { actions.deliver_notifications(channel).await }
    };
    let recover = |actions: Actions| async move { actions.recover_stale().await };
    let renew = |actions: Actions| async move { actions.renew_rosters().await };
    let sync = |actions: Actions| async move { LdapSync::new(&actions).run_due().await };
    let apply_scim = |actions: Actions| async move { Scim::new(&actions).apply_overdue().await };
    let sweep = |actions: Actions| async move { actions.sweep().await };
    [
        tokio::spawn(every(
            DELIVER_EVERY,
            actions.clone(),
            deliver(Channel::Mail),
        )),
        tokio::spawn(every(
            DELIVER_EVERY,
            actions.clone(),
            deliver(Channel::Webhooks),
        )),
        tokio::spawn(every(RECOVER_EVERY, actions.clone(), recover)),
        tokio::spawn(every(RENEW_EVERY, actions.clone(), renew)),
        tokio::spawn(every(FOLLOW_EVERY, actions.clone(), sync)),
        tokio::spawn(every(FOLLOW_EVERY, actions.clone(), apply_scim)),
        tokio::spawn(every(SWEEP_EVERY, actions.clone(), sweep)),
    ]
}

async fn every<F: Future<Output = Result>>(
    pause: Duration,
    actions: Actions,
    chore: impl Fn(Actions) -> F,
) {
    loop {
        if let Err(cause) = chore(actions.clone()).await {
            tracing::warn!(%cause, "a chore failed, and will be tried again");
        }
        tokio::time::sleep(pause).await;
    }
}

#[cfg(unix)]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut terminate = signal(SignalKind::terminate()).map_err(Error::internal)?;
    let mut interrupt = signal(SignalKind::interrupt()).map_err(Error::internal)?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
