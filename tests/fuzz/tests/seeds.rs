//! Each target runs on its seeds, and reaches past the first refusal with some.

use std::fs;
use std::path::Path;

#[test]
fn every_target_accepts_some_of_its_seeds() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for (name, target) in owatree_fuzz::TARGETS {
        let seeds = fs::read_dir(root.join("seeds").join(name)).unwrap();
        let accepted =
            seeds.filter(|seed| target(&fs::read(seed.as_ref().unwrap().path()).unwrap()));
        assert!(accepted.count() > 0, "{name}");
    }
}
