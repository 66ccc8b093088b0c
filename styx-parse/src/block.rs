//! Works on sixteen bytes at once. A search gives a position, or 16 for none.
//!
//! x86-64 always has SSE2. Other targets use arithmetic on two words.

/// How many bytes a search looks at.
pub(crate) const BLOCK: usize = 16;

pub(crate) type Block = [u8; BLOCK];

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use sse2::*;
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub(crate) use words::*;

/// Whether `byte` is outside the set that most bare text keeps to: `-./`, digits, `:;`, letters
/// and ``[\]^_` ``. All that can end a bare scalar is. The set is two ranges, so cheap to test.
#[inline(always)]
pub(crate) const fn is_unusual(byte: u8) -> bool {
    !matches!(byte, b'-'..=b';' | b'A'..=b'z')
}

/// A block whose last `len` bytes are 0xFF and whose others are 0. `len` is at most 16.
#[inline(always)]
fn tail_mask(len: usize) -> Option<Block> {
    const RAMP: &[u8] = [[0; BLOCK], [0xff; BLOCK]].as_flattened();
    RAMP.get(len..)?.first_chunk().copied()
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2 {
    use safe_arch::*;

    use super::{BLOCK, Block, tail_mask};

    #[inline(always)]
    fn splat(byte: u8) -> m128i {
        set_splat_i8_m128i(byte as i8)
    }

    #[inline(always)]
    fn equal(bytes: m128i, byte: u8) -> m128i {
        cmp_eq_mask_i8_m128i(bytes, splat(byte))
    }

    /// The bytes from `start` up to `end`, going round past 255. Moving `start` to the bottom of
    /// the signed range lets one comparison test both ends.
    #[inline(always)]
    fn between(bytes: m128i, start: u8, end: u8) -> m128i {
        let shift = 0x80u8.wrapping_sub(start);
        cmp_gt_mask_i8_m128i(splat(end.wrapping_add(shift)), add_i8_m128i(bytes, splat(shift)))
    }

    #[inline(always)]
    fn first(bits: i32) -> usize {
        (bits | 1 << BLOCK).trailing_zeros() as usize
    }

    /// The first unusual byte, or dot if `DOTS`.
    #[inline(always)]
    pub(crate) fn first_unusual<const DOTS: bool>(block: &Block) -> usize {
        let bytes = m128i::from(*block);
        let found = between(bytes, b'z' + 1, b'-') | between(bytes, b'<', b'A');
        first(move_mask_i8_m128i(if DOTS { found | equal(bytes, b'.') } else { found }))
    }

    #[inline(always)]
    pub(crate) fn first_of<const N: usize>(block: &Block, wanted: [u8; N]) -> usize {
        let bytes = m128i::from(*block);
        let found = wanted.iter().fold(splat(0), |found, &byte| found | equal(bytes, byte));
        first(move_mask_i8_m128i(found))
    }

    #[inline(always)]
    pub(crate) fn first_non_space(block: &Block) -> usize {
        first(!move_mask_i8_m128i(equal(m128i::from(*block), b' ')))
    }

    /// The number that the last `len` bytes spell, if they are all digits.
    #[inline(always)]
    pub(crate) fn trailing_digits(block: &Block, len: usize) -> Option<u64> {
        let digits = (m128i::from(*block) ^ splat(b'0')) & m128i::from(tail_mask(len)?);
        if move_mask_i8_m128i(add_saturating_u8_m128i(digits, splat(0x80 - 10))) != 0 {
            return None;
        }
        let pairs = shr_imm_u16_m128i::<8>(mul_i16_keep_low_m128i(
            digits,
            set_splat_i16_m128i(10 << 8 | 1),
        ));
        let fours = mul_i16_horizontal_add_m128i(pairs, set_splat_i32_m128i(1 << 16 | 100));
        let fours = pack_i32_to_i16_m128i(fours, fours);
        let eights = mul_i16_horizontal_add_m128i(fours, set_splat_i32_m128i(1 << 16 | 10_000));
        let eights = get_i64_from_m128i_s(eights) as u64;
        Some((eights & 0xffff_ffff) * 100_000_000 + (eights >> 32))
    }
}

#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod words {
    use super::{Block, tail_mask};

    const ONES: u64 = u64::MAX / 255;
    const HIGH: u64 = ONES * 0x80;

    /// Sets the high bit of each byte whose low seven bits are at least `least`.
    #[inline(always)]
    fn at_least(word: u64, least: u8) -> u64 {
        (word & !HIGH) + ONES * u64::from(0x80 - least)
    }

    #[inline(always)]
    fn equal(word: u64, byte: u8) -> u64 {
        let difference = word ^ (ONES * u64::from(byte));
        !(at_least(difference, 1) | difference)
    }

    #[inline(always)]
    fn first(block: &Block, test: impl Fn(u64) -> u64) -> usize {
        let bytes = u128::from_le_bytes(*block);
        let [low, high] =
            [bytes as u64, (bytes >> 64) as u64].map(|word| u128::from(test(word) & HIGH));
        (high << 64 | low).trailing_zeros() as usize / 8
    }

    /// The first unusual byte, or dot if `DOTS`.
    #[inline(always)]
    pub(crate) fn first_unusual<const DOTS: bool>(block: &Block) -> usize {
        first(block, |word| {
            let outside = word | !at_least(word, b'-') | at_least(word, b'{');
            outside
                | (at_least(word, b'<') & !at_least(word, b'A'))
                | if DOTS { equal(word, b'.') } else { 0 }
        })
    }

    #[inline(always)]
    pub(crate) fn first_of<const N: usize>(block: &Block, wanted: [u8; N]) -> usize {
        first(block, |word| wanted.iter().fold(0, |found, &byte| found | equal(word, byte)))
    }

    #[inline(always)]
    pub(crate) fn first_non_space(block: &Block) -> usize {
        first(block, |word| !equal(word, b' '))
    }

    /// The number that the last `len` bytes spell, if they are all digits.
    #[inline(always)]
    pub(crate) fn trailing_digits(block: &Block, len: usize) -> Option<u64> {
        let digits = (u128::from_le_bytes(*block) ^ u128::from_le_bytes([b'0'; 16]))
            & u128::from_le_bytes(tail_mask(len)?);
        let eight = |word: u64| {
            let word = Some(word).filter(|&word| (word | at_least(word, 10)) & HIGH == 0)?;
            let pairs = (word * 10 + (word >> 8)) & 0x00ff_00ff_00ff_00ff;
            let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
            Some((fours & 0xffff) * 10_000 + (fours >> 32))
        };
        Some(eight(digits as u64)? * 100_000_000 + eight((digits >> 64) as u64)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_implementations_find_every_byte_at_every_position() {
        for (byte, position) in (0..=255).flat_map(|byte| (0..BLOCK).map(move |at| (byte, at))) {
            let among =
                |filler: u8| std::array::from_fn(|at| if at == position { byte } else { filler });
            let expect = |is_found: bool| [if is_found { position } else { BLOCK }; 2];
            let (text, spaces): (Block, Block) = (among(b'z'), among(b' '));
            assert_eq!(
                [first_unusual::<false>(&text), words::first_unusual::<false>(&text)],
                expect(is_unusual(byte))
            );
            assert_eq!(
                [first_unusual::<true>(&text), words::first_unusual::<true>(&text)],
                expect(is_unusual(byte) || byte == b'.')
            );
            assert_eq!(
                [first_of(&text, *b"\"\n"), words::first_of(&text, *b"\"\n")],
                expect(b"\"\n".contains(&byte))
            );
            assert_eq!(
                [first_non_space(&spaces), words::first_non_space(&spaces)],
                expect(byte != b' ')
            );

            let digits: Block = among(b'9');
            for len in [1, 8, 9, BLOCK] {
                let tail = &digits[BLOCK - len..];
                let expected = str::from_utf8(tail)
                    .ok()
                    .filter(|_| tail.iter().all(u8::is_ascii_digit))
                    .map(|text| text.parse().unwrap());
                assert_eq!(
                    [trailing_digits(&digits, len), words::trailing_digits(&digits, len)],
                    [expected; 2]
                );
            }
        }
    }
}
