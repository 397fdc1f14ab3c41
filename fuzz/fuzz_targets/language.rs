//! Any bytes are a program or get an error message, and every small program gets its three reports.
//!
//! In the paper's class a run must confirm each failed proof, so this also tests completeness.

#![no_main]

use herbrand::Program;

const SMALL: usize = 1024;

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    match Program::parse("fuzz", source) {
        Err(error) => assert!(error.to_string().starts_with("error: ")),
        Ok(program) if source.len() <= SMALL => {
            let invariants = program.infer();
            std::hint::black_box((program.summaries().to_string(), invariants.dot().to_string()));

            // Up to its definitions, the listing is the same program.
            let listing = invariants.to_string();
            let listing = listing.split("\nwhere\n").next().unwrap_or_default();
            let again = Program::parse("listing", listing).expect("the listing parses");
            let verdicts = program.check();
            let text = verdicts.to_string();
            assert!(text.contains("has several variables") || !text.contains(" is undecided: "));
            assert_eq!(again.check().all_hold(), verdicts.all_hold());
        }
        Ok(_) => {}
    }
});
