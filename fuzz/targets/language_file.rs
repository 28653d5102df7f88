//! Language files: the text before the first zero byte is the TOML file, and the rest is the grammar `g.lark`.
#![no_main]

use spackle::Language;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let folder = std::env::temp_dir().join("spackle-fuzz");
    std::fs::create_dir_all(&folder).unwrap();
    let mut parts = data.splitn(2, |&byte| byte == 0);
    for name in ["g.toml", "g.lark"] {
        std::fs::write(folder.join(name), parts.next().unwrap_or_default()).unwrap();
    }
    spackle_fuzz::exercise(Language::load(folder.join("g.toml")));
});
