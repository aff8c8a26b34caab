#[tokio::main]
async fn main() -> std::process::ExitCode {
    laborlink::cli::run().await
}
