#pragma once

#include <cstddef>
#include <cstdint>

// The vector loops of the shadow sweep. Heights are "lifted": the fall of a sunray along the line is added, so
// that a shadow's top is simply the running maximum. Each loop may touch 64 values past `count`.
namespace firnlight {

/// The lift at the i-th position of a row is `firstM + i * perColM`.
struct Lift {
    float firstM = 0.0F;
    float perColM = 0.0F;
};

/// Values between two columns of a row: position i lies `share` of the way from `values[i]` to `values[i + 1]`.
struct Between {
    const float* values = nullptr;
    float share = 0.0F;
};

/// Raises the shadow's top on `count` lines to the terrain that they cross.
void raiseShadow(float* topsM, Between terrainM, Lift lift, int count);

/// One row of cells against the shadow.
struct ShadowTest {
    const float* cellsM = nullptr;
    Lift cellLift;
    Between topsM;        ///< of all terrain from two rows back on
    Between previousRowM; ///< on each cell's own ray, where half a cell to the side matters most
    Lift previousLift;
};

/// Writes a word for each 64 cells, `wordStride` apart, with the bits of those in the open set.
void testShadow(const ShadowTest& row, int count, std::uint64_t* words, std::size_t wordStride);

/// Swaps the rows and columns of 64 x 64 bits.
void transposeBits(const std::uint64_t* from, std::uint64_t* to);

} // namespace firnlight
