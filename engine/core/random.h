#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>

namespace firnlight {

/// SplitMix64 of Steele, Lea & Flood (2014), doi:10.1145/2660193.2660195. It costs nothing to start, so each cell or
/// task can have its own stream; and unlike the standard distributions it gives the same numbers with any compiler.
class RandomStream {
public:
    /// @param keys  the seed, and whatever tells this stream from the others
    explicit constexpr RandomStream(std::initializer_list<std::int64_t> keys) noexcept
    {
        for (const std::int64_t key : keys) {
            m_state ^= static_cast<std::uint64_t>(key);
            m_state = bits();
        }
    }

    constexpr std::uint64_t bits() noexcept
    {
        std::uint64_t z = m_state += 0x9E3779B97F4A7C15U;
        z = (z ^ z >> 30U) * 0xBF58476D1CE4E5B9U;
        z = (z ^ z >> 27U) * 0x94D049BB133111EBU;
        return z ^ z >> 31U;
    }
    /// From 0 up to 1.
    constexpr double uniform() noexcept { return static_cast<double>(bits() >> 11U) * 0x1p-53; }
    /// From 0 up to `count`, which is positive.
    constexpr std::size_t below(std::size_t count) noexcept { return bits() % count; }

private:
    std::uint64_t m_state = 0;
};

} // namespace firnlight
