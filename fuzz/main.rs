//! Hands libFuzzer's inputs to the target that `CORDON_FUZZ` names.
#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<cordon::fuzz::Target> = LazyLock::new(|| {
    let name = std::env::var("CORDON_FUZZ").unwrap_or_default();
    cordon::fuzz::target(&name).unwrap_or_else(|| panic!("there is no target `{name}`"))
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    TARGET(input);
});
