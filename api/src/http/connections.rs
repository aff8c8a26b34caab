//! Accepting connections. `axum::serve` would keep one for good that never sends a request.

use std::{net::SocketAddr, pin::pin, time::Duration};

use axum::{Router, extract::ConnectInfo, serve::Listener};
use hyper::{
    Request,
    body::Incoming,
    server::conn::http1,
    service::{Service, service_fn},
};
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    server::graceful::GracefulShutdown,
    service::TowerToHyperService,
};

/// For a request's head to arrive, on an idle connection too. A proxy should be the one to close,
/// and nginx waits a minute.
const IDLE: Duration = Duration::from_secs(130);
const MAX_HEAD: usize = 64 << 10;
/// How long requests that are under way get to finish. A change that is cut off is finished at the
/// next start.
const GRACE: Duration = Duration::from_secs(20);

pub async fn serve(
    mut listener: impl Listener<Addr = SocketAddr>,
    routes: Router,
    stop: impl Future<Output = ()>,
) {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new())
        .header_read_timeout(IDLE)
        .max_buf_size(MAX_HEAD);
    let connections = GracefulShutdown::new();
    let mut stop = pin!(stop);

    loop {
        let (stream, peer) = tokio::select! {
            accepted = listener.accept() => accepted,
            () = &mut stop => break,
        };
        let routes = TowerToHyperService::new(routes.clone());
        let service = service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(ConnectInfo(peer));
            routes.call(request)
        });
        let connection = http.serve_connection(TokioIo::new(stream), service);
        tokio::spawn(connections.watch(connection));
    }

    drop(listener);
    let finished = tokio::time::timeout(GRACE, connections.shutdown()).await;
    if finished.is_err() {
        tracing::warn!("requests were cut off");
    }
}

#[cfg(test)]
mod tests {
    use tokio::{
        io::{AsyncReadExt, AsyncWriteExt},
        net::{TcpListener, TcpStream},
        time::Instant,
    };

    use super::*;

    /// The clock is paused, so it jumps to the next timer whenever there is nothing to do.
    #[tokio::test(start_paused = true)]
    async fn a_connection_that_stalls_in_its_head_is_closed() {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let mut stalled = TcpStream::connect(listener.local_addr().unwrap())
            .await
            .unwrap();
        let began = Instant::now();
        tokio::spawn(serve(listener, Router::new(), std::future::pending()));
        stalled
            .write_all(b"GET / HTTP/1.1\r\nhost: ")
            .await
            .unwrap();
        // The end of the stream, or a reset.
        assert_eq!(stalled.read(&mut [0]).await.unwrap_or_default(), 0);
        assert!(began.elapsed() >= IDLE);
    }
}
