//! The certificate checker.

/// A tree that is accepted must not beat the bound that is accepted with it.
pub(crate) fn certificate(bytes: &[u8]) -> bool {
    let proved = match owatree_check::check(bytes) {
        Ok(proved) => proved,
        Err(error) => {
            assert!(!error.to_string().is_empty());
            return false;
        }
    };
    let second_line = bytes.split(|&byte| byte == b'\n').nth(1).unwrap();
    let are_gains = second_line.windows(5).any(|word| word == b"gains");
    assert!(proved.tree.is_none() || proved.bound.is_some());
    if let Some((value, bound)) = proved.value.zip(proved.bound) {
        assert!(if are_gains {
            value <= bound
        } else {
            value >= bound
        });
    }
    true
}
