//! Builds the admin UI to wasm and packs it for embedding, so that plain `cargo build` gives one binary.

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
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(compile(
            &root,
            &out,
            if release { "ui-release" } else { "ui-dev" },
        )?)
        .web(true)?
        .out_name("admin")
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(&out)?;

    let style = |names: &[&str]| -> Result<Vec<u8>> {
        let sheets = names
            .iter()
            .map(|name| fs::read(root.join(format!("admin-ui/style/{name}.css"))));
        Ok(sheets.collect::<std::io::Result<Vec<_>>>()?.concat())
    };
    let start = b"\n__wbg_init({ module_or_path: new URL('admin.wasm', import.meta.url) });\n";
    let mut version = Sha256::new();
    for (name, content) in [
        ("admin.wasm", fs::read(out.join("admin_bg.wasm"))?),
        (
            "admin.js",
            [fs::read(out.join("admin.js"))?.as_slice(), start].concat(),
        ),
        (
            "admin.css",
            style(&["base", "layout", "components", "screens"])?,
        ),
        ("pages.css", style(&["base", "pages"])?),
        ("icon.svg", fs::read(root.join("admin-ui/style/icon.svg"))?),
    ] {
        let level = if release {
            Compression::best()
        } else {
            Compression::none()
        };
        let mut packed = GzEncoder::new(Vec::new(), level);
        packed.write_all(&content)?;
        fs::write(out.join(format!("{name}.gz")), packed.finish()?)?;
        let quality = if release { 11 } else { 0 };
        let parameters = brotli::enc::BrotliEncoderParams {
            quality,
            ..Default::default()
        };
        brotli::BrotliCompress(
            &mut content.as_slice(),
            &mut fs::File::create(out.join(format!("{name}.br")))?,
            &parameters,
        )?;
        version.update(&content);
    }
    println!(
        "cargo::rustc-env=ASSETS_VERSION={}",
        &format!("{:x}", version.finalize())[..12]
    );
    Ok(())
}

/// `rust-toolchain.toml` asks for the target, but with automatic installs off rustup passes over that for a
/// toolchain that it already has. Any other toolchain, as under `cargo install`, is not ours to change.
fn require_target() -> Result {
    let libraries = Command::new(env::var("RUSTC")?)
        .args(["--print", "target-libdir", "--target", TARGET])
        .output()?;
    let libraries = PathBuf::from(String::from_utf8(libraries.stdout)?.trim());
    if !libraries.exists()
        && env::var("RUSTUP_TOOLCHAIN_SOURCE").is_ok_and(|from| from == "toolchain-file")
    {
        Command::new("rustup")
            .args(["target", "add", TARGET])
            .status()?;
    }
    match libraries.exists() {
        true => Ok(()),
        false => Err(format!(
            "The admin UI needs Rust's wasm target. Run: rustup target add {TARGET}"
        )
        .into()),
    }
}

fn compile(root: &Path, out: &Path, profile: &str) -> Result<PathBuf> {
    require_target()?;
    // OUT_DIR is TARGET/PROFILE/build/PACKAGE/out. The outer build holds the lock on its own folder, and
    // one folder for all profiles keeps the UI from being built once for each.
    let target_dir = out
        .ancestors()
        .nth(4)
        .ok_or("OUT_DIR is not inside a target folder")?
        .join("ui");
    let status = Command::new(env::var("CARGO")?)
        .current_dir(root)
        .args([
            "build",
            "--locked",
            "--package",
            "admin-ui",
            "--target",
            TARGET,
            "--profile",
            profile,
        ])
        .arg("--target-dir")
        .arg(&target_dir)
        .env_remove("CARGO_ENCODED_RUSTFLAGS")
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        // Leptos then erases the types of views, which compiles several times faster.
        .env("RUSTFLAGS", "--cfg erase_components")
        .status()?;
    if !status.success() {
        return Err(
            "The admin UI did not build. To see why, run: cargo check --package admin-ui".into(),
        );
    }
    Ok(target_dir.join(TARGET).join(profile).join("admin-ui.wasm"))
}
