/* Keeps Rust's standard library out of .text. No build changes it, and it is most of the code. */
SECTIONS { .prebuilt : { *prebuilt.a:*(.text .text.*) } } INSERT AFTER .text;
