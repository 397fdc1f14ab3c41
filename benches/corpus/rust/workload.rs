//! What the workloads share: an entry point, a checksum and seeded input.

/// Makes `$run` the program's entry point.
#[macro_export]
macro_rules! main {
    ($run:path) => {
        #[unsafe(no_mangle)]
        extern "C" fn main() -> i32 {
            $run();
            0
        }

        /// Replaces the C library's source of hash seeds, so that every run
        /// executes the same instructions.
        #[unsafe(no_mangle)]
        unsafe extern "C" fn getrandom(buffer: *mut u8, length: usize, _flags: u32) -> isize {
            // SAFETY: the caller passes a buffer of `length` bytes.
            unsafe { buffer.write_bytes(0x5a, length) };
            length as isize
        }
    };
}

pub fn checksum(data: impl AsRef<[u8]>) -> u32 {
    let add = |sum: u32, &byte: &u8| sum.wrapping_mul(31).wrapping_add(byte.into());
    data.as_ref().iter().fold(0, add)
}

#[derive(Default)]
pub struct Random(u32);

impl Random {
    pub fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (self.0 >> 8) % bound
    }
}

/// `count` copies of `template`, in which each `@` is a word and each `%` a number.
pub fn expand(template: &str, count: usize) -> String {
    const WORDS: [&str; 8] =
        ["term", "equals", "Herbrand", "loop", "calling", "free", "proved", "monoid"];
    let mut random = Random::default();
    let mut text = String::new();
    for character in template.repeat(count).chars() {
        match character {
            '@' => text += WORDS[random.below(8) as usize],
            '%' => text += &(1 + random.below(9999)).to_string(),
            _ => text.push(character),
        }
    }
    text
}
