//! Round-trips text through the fast and the lazy compressor.

use miniz_oxide::{deflate::compress_to_vec_zlib, inflate::decompress_to_vec_zlib};

fn run() {
    let text = workload::expand("the @ of @ % holds for @=%.\n", 3000);
    for level in [1, 3, 6] {
        let packed = compress_to_vec_zlib(text.as_bytes(), level);
        assert!(decompress_to_vec_zlib(&packed).unwrap() == text.as_bytes());
        println!("level {level}: {:08x}", workload::checksum(packed));
    }
}

workload::main!(run);
