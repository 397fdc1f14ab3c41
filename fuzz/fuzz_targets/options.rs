//! Any text is a list of options or gets an error message, and a list means what its items mean.

#![no_main]

// The parser is private to the crate and needs nothing else from it.
#[path = "../../src/llvm/options.rs"]
mod options;

use options::Options;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The pass reads its parameters and the environment in this way.
    let text = String::from_utf8_lossy(bytes);
    let mut whole = Options::default();
    let result = whole.parse(&text);

    let mut one_by_one = Options::default();
    assert_eq!(text.split([';', ',']).try_for_each(|item| one_by_one.parse(item)), result);
    assert_eq!(one_by_one, whole);

    match result {
        // `herbrand opt` puts valid options into a pipeline, where these would end the pass's name.
        Ok(()) => assert!(!text.contains(['<', '>', '(', ')'])),
        Err(error) => {
            let message = error.to_string();
            assert!(message.starts_with("invalid option") && !message.contains(char::is_control));
        }
    }
});
