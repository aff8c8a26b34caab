/// A GraphQL answer is thousands of small allocations, and the system's allocator took a quarter
/// of its time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::io::Result<std::process::ExitCode> {
    laborlink::cli::run()
}
