//! Gives the bare-metal programs their linker scripts.

fn main() {
    println!("cargo::rerun-if-changed=memory.x");
    let here = std::env::var("CARGO_MANIFEST_DIR").expect("cargo sets this");
    let programs: [(_, &[_]); 2] = [
        ("image", &["-Tlink.x", "-Tdefmt.x"]),
        ("least", &["-Tlink.x"]),
    ];
    for (name, scripts) in programs {
        if std::env::var_os(format!("CARGO_FEATURE_{}", name.to_uppercase())).is_some() {
            // Not `rustc-link-search`: that would offer our memory.x to every dependent.
            println!("cargo::rustc-link-arg-bin=owatree-{name}=-L{here}");
            for script in scripts {
                println!("cargo::rustc-link-arg-bin=owatree-{name}={script}");
            }
        }
    }
}
