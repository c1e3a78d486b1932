//! Prints `owatree.h`.

fn main() -> Result<(), cbindgen::Error> {
    let root = env!("CARGO_MANIFEST_DIR");
    let mut config = cbindgen::Config::from_root_or_default(root);
    config.header = Some(include_str!("../../header/start.h").trim_end().into());
    config.after_includes = Some(include_str!("../../header/sizes.h").trim_end().into());
    let builder = cbindgen::Builder::new().with_config(config);
    let header = builder.with_src(format!("{root}/src/lib.rs")).generate()?;
    header.write(std::io::stdout());
    Ok(())
}
