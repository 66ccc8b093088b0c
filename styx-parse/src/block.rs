//! Works on sixteen bytes at once. A test gives one bit for each byte, the first lowest.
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

    use super::{Block, tail_mask};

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
    fn bits(found: m128i) -> u64 {
        u64::from(move_mask_i8_m128i(found) as u16)
    }

    #[inline(always)]
    pub(crate) fn unusual(block: &Block) -> u64 {
        let bytes = m128i::from(*block);
        bits(between(bytes, b'z' + 1, b'-') | between(bytes, b'<', b'A'))
    }

    #[inline(always)]
    pub(crate) fn ascii(block: &Block) -> u64 {
        bits(m128i::from(*block)) ^ 0xffff
    }

    #[inline(always)]
    pub(crate) fn any_of<const N: usize>(block: &Block, wanted: [u8; N]) -> u64 {
        let bytes = m128i::from(*block);
        bits(wanted.iter().fold(splat(0), |found, &byte| found | equal(bytes, byte)))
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

    /// Gathers the high bit of each byte that `test` gives.
    #[inline(always)]
    fn bits(block: &Block, test: impl Fn(u64) -> u64) -> u64 {
        let bytes = u128::from_le_bytes(*block);
        let gather = |word: u64| (test(word) & HIGH).wrapping_mul(0x0002_0408_1020_4081) >> 56;
        gather(bytes as u64) | gather((bytes >> 64) as u64) << 8
    }

    #[inline(always)]
    pub(crate) fn unusual(block: &Block) -> u64 {
        bits(block, |word| {
            let outside = word | !at_least(word, b'-') | at_least(word, b'{');
            outside | (at_least(word, b'<') & !at_least(word, b'A'))
        })
    }

    #[inline(always)]
    pub(crate) fn ascii(block: &Block) -> u64 {
        bits(block, |word| !word)
    }

    #[inline(always)]
    pub(crate) fn any_of<const N: usize>(block: &Block, wanted: [u8; N]) -> u64 {
        bits(block, |word| wanted.iter().fold(0, |found, &byte| found | equal(word, byte)))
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
            let expect = |is_found: bool| [u64::from(is_found) << position; 2];
            let text: Block = among(b'z');
            assert_eq!([unusual(&text), words::unusual(&text)], expect(is_unusual(byte)));
            assert_eq!([ascii(&among(0xff)), words::ascii(&among(0xff))], expect(byte.is_ascii()));
            assert_eq!(
                [any_of(&text, *b"\"\n"), words::any_of(&text, *b"\"\n")],
                expect(b"\"\n".contains(&byte))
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
