#pragma once

#include "engine/terrain/slope.h"

#include <cstdint>
#include <span>

namespace firnlight {

/// Shadows and irradiance work on square blocks of cells, so that a row of a block fits one machine word.
inline constexpr int blockSide = 64;

/// One bit for each cell of a window: set unless other terrain hides the sun.
class SunMask {
public:
    SunMask() = default;
    SunMask(int width, int height)
        : m_blockCols(ceilDiv(width, blockSide)),
          m_words(Window{0, 0, m_blockCols, ceilDiv(height, blockSide)}.cells() * blockSide)
    {
    }
    /// The block's rows; bit i of each is its i-th column.
    [[nodiscard]] std::uint64_t* block(int blockCol, int blockRow) noexcept
    {
        return &m_words[start(blockCol, blockRow)];
    }
    [[nodiscard]] const std::uint64_t* block(int blockCol, int blockRow) const noexcept
    {
        return &m_words[start(blockCol, blockRow)];
    }
    /// Column and row count from the window's corner.
    [[nodiscard]] bool isOpen(int col, int row) const noexcept
    {
        return (block(col / blockSide, row / blockSide)[row % blockSide] >> (col % blockSide) & 1U) != 0;
    }

private:
    [[nodiscard]] std::size_t start(int blockCol, int blockRow) const noexcept
    {
        return (static_cast<std::size_t>(blockRow) * m_blockCols + blockCol) * blockSide;
    }
    int m_blockCols = 0;
    std::vector<std::uint64_t> m_words;
};

/// Casts shadows over a relief by sweeping rows away from the sun, in time linear in its cells. Thread-safe.
class ShadowCaster {
public:
    /// The relief must outlive the caster.
    explicit ShadowCaster(const Relief& relief);
    ~ShadowCaster();

    /// @param sun  Earth-fixed unit vector
    [[nodiscard]] SunMask cast(const Vec3& sun) const;
    /// The same for each. Suns from the same quarter of the sky share one pass over the terrain.
    [[nodiscard]] std::vector<SunMask> cast(std::span<const Vec3> suns) const;

private:
    struct State;
    std::unique_ptr<State> m_state;
};

/// 1 where the sun is up, above the terrain and in front of the slope; else 0; noData in voids.
[[nodiscard]] Grid litMap(const Relief& relief, const Normals& normals, const SunMask& mask, const Vec3& sun);

} // namespace firnlight
