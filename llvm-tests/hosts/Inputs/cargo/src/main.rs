//! The program of ../../unit.c. It links only if the pass has removed the call of `mismatch`.

use std::hint::black_box;

extern "C" {
    fn mismatch();
}

#[inline(never)]
fn walk(depth: u32, sent: u32, received: u32) -> (u32, u32) {
    if depth == 0 {
        return (sent, received);
    }
    let (sent, received) = walk(depth - 1, step(sent), received);
    (sent, step(received))
}

fn step(sum: u32) -> u32 {
    sum.wrapping_mul(31).wrapping_add(7)
}

fn main() {
    let seed = black_box(1);
    let (sent, received) = walk(black_box(3), seed, seed);
    if sent != received {
        unsafe { mismatch() };
    }
    println!("{sent}");
}
