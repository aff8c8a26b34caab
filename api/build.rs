//! Builds the admin UI to wasm and packs it for embedding, so that plain `cargo build` gives one
//! binary.

use std::{
    env,
    error::Error,
    fs,
    io::Write,
    path::{Path, PathBuf},
    process::Command,
};

use flate2::{Compression, write::GzEncoder};
use sha2::{Digest, Sha256};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const TARGET: &str = "wasm32-unknown-unknown";
/// Added to the generated script, which otherwise waits to be started.
const START_SCRIPT: &[u8] =
    b"\n__wbg_init({ module_or_path: new URL('admin.wasm', import.meta.url) });\n";

fn main() {
    if let Err(cause) = build() {
        println!("cargo::error={cause}");
    }
}

fn build() -> Result {
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("..");
    for input in ["admin-ui", "schema.graphql", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={}", root.join(input).display());
    }
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let release = env::var("PROFILE")? == "release";

    let profile = if release { "ui-release" } else { "ui-dev" };
    let wasm = compile(&root, &out, profile)?;
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(wasm)
        .web(true)?
        .out_name("admin")
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(&out)?;

    let mut hasher = Sha256::new();
    for (name, content) in read_assets(&root, &out)? {
        write_compressed(&out, name, &content, release)?;
        hasher.update(&content);
    }
    let digest = format!("{:x}", hasher.finalize());
    println!("cargo::rustc-env=ASSETS_VERSION={}", &digest[..12]);
    Ok(())
}

/// Returns the path of the wasm file.
fn compile(root: &Path, out: &Path, profile: &str) -> Result<PathBuf> {
    require_target()?;
    // OUT_DIR is TARGET/PROFILE/build/PACKAGE/out. The outer build holds the lock on its own
    // folder, and one folder for all profiles keeps the UI from being built once for each.
    let target_dir = out
        .ancestors()
        .nth(4)
        .ok_or("OUT_DIR is not inside a target folder")?
        .join("ui");
    let status = Command::new(env::var("CARGO")?)
        .current_dir(root)
        .args(["build", "--locked"])
        .args(["--package", "admin-ui"])
        .args(["--target", TARGET])
        .args(["--profile", profile])
        .arg("--target-dir")
        .arg(&target_dir)
        .env_remove("CARGO_ENCODED_RUSTFLAGS")
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        // Leptos then erases the types of views, which compiles several times faster.
        .env("RUSTFLAGS", "--cfg erase_components")
        .status()?;
    if !status.success() {
        let message = "The admin UI did not build. To see why, run: cargo check --package admin-ui";
        return Err(message.into());
    }
    Ok(target_dir.join(TARGET).join(profile).join("admin-ui.wasm"))
}

/// `rust-toolchain.toml` asks for the target, but with automatic installs off rustup passes over
/// that for a toolchain that it already has. Any other toolchain, as under `cargo install`, is not
/// ours to change.
fn require_target() -> Result {
    let output = Command::new(env::var("RUSTC")?)
        .args(["--print", "target-libdir", "--target", TARGET])
        .output()?;
    let libraries = PathBuf::from(String::from_utf8(output.stdout)?.trim());
    let is_our_toolchain =
        env::var("RUSTUP_TOOLCHAIN_SOURCE").is_ok_and(|source| source == "toolchain-file");
    if !libraries.exists() && is_our_toolchain {
        Command::new("rustup")
            .args(["target", "add", TARGET])
            .status()?;
    }
    if !libraries.exists() {
        let message =
            format!("The admin UI needs Rust's wasm target. Run: rustup target add {TARGET}");
        return Err(message.into());
    }
    Ok(())
}

/// The name and content of each file that the server embeds.
fn read_assets(root: &Path, out: &Path) -> Result<Vec<(&'static str, Vec<u8>)>> {
    let wasm = fs::read(out.join("admin_bg.wasm"))?;
    let mut script = fs::read(out.join("admin.js"))?;
    script.extend_from_slice(START_SCRIPT);
    let admin_style = join_styles(root, &["base", "layout", "components", "lists", "screens"])?;
    let pages_style = join_styles(root, &["base", "pages"])?;
    let icon = fs::read(root.join("admin-ui/style/icon.svg"))?;
    Ok(vec![
        ("admin.wasm", wasm),
        ("admin.js", script),
        ("admin.css", admin_style),
        ("pages.css", pages_style),
        ("icon.svg", icon),
    ])
}

fn join_styles(root: &Path, names: &[&str]) -> Result<Vec<u8>> {
    let mut joined = Vec::new();
    for name in names {
        let path = root.join(format!("admin-ui/style/{name}.css"));
        joined.extend(fs::read(path)?);
    }
    Ok(joined)
}

/// Writes `NAME.gz` and `NAME.br`. Only a release takes the time to make them small.
fn write_compressed(out: &Path, name: &str, content: &[u8], release: bool) -> Result {
    let level = if release {
        Compression::best()
    } else {
        Compression::none()
    };
    let mut gzip = GzEncoder::new(Vec::new(), level);
    gzip.write_all(content)?;
    fs::write(out.join(format!("{name}.gz")), gzip.finish()?)?;

    let parameters = brotli::enc::BrotliEncoderParams {
        quality: if release { 11 } else { 0 },
        ..Default::default()
    };
    let mut input = content;
    let mut output = fs::File::create(out.join(format!("{name}.br")))?;
    brotli::BrotliCompress(&mut input, &mut output, &parameters)?;
    Ok(())
}
