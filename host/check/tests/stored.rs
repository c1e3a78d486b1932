//! Certificates that an earlier release wrote.

#[test]
fn version_1_is_still_accepted_where_the_costs_have_a_spacing() {
    let stored = [
        (include_str!("stored/rounding.txt"), " within "),
        (include_str!("stored/flow.txt"), "\nflow "),
    ];
    for (text, step) in stored {
        assert!(text.starts_with("owatree certificate 1\n") && text.contains(step));
        let proved = owatree_check::check(text.as_bytes()).unwrap();
        assert!(proved.value.is_some() && proved.value == proved.bound);
    }
}
