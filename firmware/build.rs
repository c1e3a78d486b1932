//! Gives the image its linker scripts.

fn main() {
    println!("cargo::rerun-if-changed=memory.x");
    if std::env::var_os("CARGO_FEATURE_IMAGE").is_some() {
        let here = std::env::var("CARGO_MANIFEST_DIR").expect("cargo sets this");
        // Not `rustc-link-search`: that would offer our memory.x to every dependent.
        for argument in [&format!("-L{here}"), "-Tlink.x", "-Tdefmt.x"] {
            println!("cargo::rustc-link-arg-bin=owatree-image={argument}");
        }
    }
}
