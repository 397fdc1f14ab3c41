use proptest::collection::vec;
use proptest::sample::Index;

use super::*;

/// Random and periodic texts, and factors of the Fibonacci and Thue-Morse words.
fn text() -> impl Strategy<Value = Vec<u8>> {
    let periodic = (vec(0..3u8, 1..7), 0..30usize).prop_map(|(period, n)| period.repeat(n));
    let fibonacci = (0..12).fold((vec![0], vec![1]), |(a, b), _| (b.clone(), [b, a].concat()));
    let thue_morse = (0..300u32).map(|i| i.count_ones() as u8 % 2).collect();
    let factor = |whole: Vec<u8>| {
        (0..100usize, 0..200usize).prop_map(move |(at, n)| whole[at..at + n].to_vec())
    };
    prop_oneof![
        vec(0..2u8, 0..6),
        vec(0..2u8, 0..200),
        vec(any::<u8>(), 0..100),
        vec(periodic, 1..4).prop_map(|parts| parts.concat()),
        factor(fibonacci.1),
        factor(thue_morse),
    ]
}

/// Builds a word along a tree of concatenations that `seed` chooses.
fn build_in_any_order(words: &mut Words, text: &[u8], seed: usize) -> Word {
    if text.len() < 2 {
        return build(words, text);
    }
    let (left, right) = text.split_at(1 + seed % (text.len() - 1));
    let left = build_in_any_order(words, left, seed.wrapping_mul(31) >> 1);
    let right = build_in_any_order(words, right, seed.wrapping_mul(37) >> 1);
    words.concat(left, right)
}

fn assert_parts_are_canonical(words: &mut Words, word: Word) {
    let letters = expand(words, word);
    assert_eq!(words.concat_all(letters.into_iter().map(Word::from_letter)), word);
    match words.rule(word) {
        Rule::Letter(_) => {}
        Rule::Run(base, _) => assert_parts_are_canonical(words, base),
        Rule::Block(parts) => {
            for part in Vec::from(parts) {
                assert_parts_are_canonical(words, part);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_word_has_one_handle(text in text(), seed: usize) {
        let words = &mut Words::default();
        let word = build_in_any_order(words, &text, seed);
        let letters: Vec<_> = text.iter().copied().map(letter).collect();
        prop_assert_eq!(&expand(words, word), &letters);
        prop_assert_eq!(words.length(word), text.len().into());
        prop_assert_eq!(word.is_empty(), text.is_empty());
        let backwards = letters.iter().rfold(Word::EMPTY, |rest, &first| {
            words.concat(Word::from_letter(first), rest)
        });
        prop_assert_eq!(backwards, word);
        assert_parts_are_canonical(words, word);
    }

    #[test]
    fn cuts_agree_with_slices(text in text(), at: Index) {
        let words = &mut Words::default();
        let word = build(words, &text);
        let (front, back) = text.split_at(at.index(text.len() + 1));
        prop_assert_eq!(words.prefix(word, &front.len().into()), build(words, front));
        prop_assert_eq!(words.suffix(word, &back.len().into()), build(words, back));
        prop_assert_eq!(words.prefix(word, &two_to_the(70)), word);
        prop_assert_eq!(words.first(word), text.first().copied().map(letter));
        prop_assert_eq!(
            words.split_first(word),
            text.split_first().map(|(&first, rest)| (letter(first), build(words, rest)))
        );
        prop_assert_eq!(
            words.split_last(word),
            text.split_last().map(|(&last, rest)| (build(words, rest), letter(last)))
        );
    }

    #[test]
    fn prefixes_agree_with_slices(shared in text(), a in text(), b in text()) {
        let words = &mut Words::default();
        let texts = [[&shared[..], &a].concat(), [&shared[..], &b].concat(), shared];
        let built = texts.map(|text| (build(words, &text), text));
        for ((u, a), (v, b)) in built.iter().flat_map(|a| built.iter().map(move |b| (a, b))) {
            let n = a.iter().zip(b).take_while(|(a, b)| a == b).count();
            let rests = (build(words, &a[n..]), build(words, &b[n..]));
            prop_assert_eq!(words.compare_lengths(*u, *v), a.len().cmp(&b.len()));
            prop_assert_eq!(words.common_prefix(*u, *v), build(words, &a[..n]));
            prop_assert_eq!(words.cancel_prefix(*u, *v), rests);
            prop_assert_eq!(words.strip_prefix(*u, *v), a.starts_with(b).then_some(rests.0));
        }
    }

    #[test]
    fn suffixes_agree_with_slices(shared in text(), a in text(), b in text()) {
        let words = &mut Words::default();
        let texts = [[&a[..], &shared].concat(), [&b[..], &shared].concat(), shared];
        let built = texts.map(|text| (build(words, &text), text));
        for ((u, a), (v, b)) in built.iter().flat_map(|a| built.iter().map(move |b| (a, b))) {
            let n = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
            let rests = (build(words, &a[..a.len() - n]), build(words, &b[..b.len() - n]));
            prop_assert_eq!(words.common_suffix(*u, *v), build(words, &a[a.len() - n..]));
            prop_assert_eq!(words.cancel_suffix(*u, *v), rests);
            prop_assert_eq!(words.strip_suffix(*u, *v), a.ends_with(b).then_some(rests.0));
        }
    }

    #[test]
    fn a_power_is_a_repeated_concatenation(text in text(), exponent in 0..150usize) {
        let words = &mut Words::default();
        let word = build(words, &text);
        let power = words.power(word, &exponent.into());
        prop_assert_eq!(power, words.concat_all(vec![word; exponent]));
    }
}

#[test]
fn doubling_a_thousand_times() {
    for seed in [&b"f"[..], b"gh", b"ghhgf"] {
        let words = &mut Words::default();
        let start = build(words, seed);
        let mut word = start;
        for _ in 0..1000 {
            let double = words.concat(word, word);
            assert_eq!(words.strip_suffix(double, word), Some(word));
            assert_eq!(words.common_prefix(double, word), word);
            word = double;
        }
        assert_eq!(words.length(word), two_to_the(1000) * seed.len());
        assert_eq!(words.power(start, &two_to_the(1000)), word);
    }
}

#[test]
fn consecutive_fibonacci_words_commute_up_to_two_letters() {
    let words = &mut Words::default();
    let (a, b) = fibonacci(words, 100);
    let (ab, ba) = (words.concat(a, b), words.concat(b, a));
    let rests = (build(words, b"gh"), build(words, b"hg"));
    assert_eq!(words.cancel_prefix(ab, ba), rests);
    let length = words.length(ab) - 2u32;
    assert_eq!(words.common_prefix(ab, ba), words.prefix(ab, &length));
}

#[test]
fn thue_morse_words_differ_from_their_complements() {
    let words = &mut Words::default();
    let (half, other_half) = thue_morse(words, 79);
    let (word, complement) = thue_morse(words, 80);
    assert_ne!(word, complement);
    assert_eq!(words.prefix(word, &two_to_the(79)), half);
    assert_eq!(words.suffix(word, &two_to_the(79)), other_half);
    assert_eq!(words.strip_suffix(complement, half), Some(other_half));
}
