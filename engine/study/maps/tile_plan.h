#pragma once

#include "engine/study/terrain.h"

namespace firnlight {

/// The tiles in which a window is worked through, one at a time.
struct TilePlan {
    std::vector<Window> tiles; ///< row by row; those that no outline touches are left out
    int side = 0;
    std::size_t cells = 0;
    std::size_t spareBytes = 0; ///< of the memory, beside the largest tile
};

/// Tiles are the DEM's frames, cut smaller only if they do not fit. Throws BadInput, with the memory that would do,
/// if even the smallest do not.
/// @param marginCells  by which the model grows each tile, at the same cost per cell
/// @param earlierSide  of a run whose work goes on; each tile then lies within one of its tiles
[[nodiscard]] TilePlan planTiles(const StudyArea& area, const Window& window, std::size_t bytesPerCell, int marginCells,
                                 std::size_t memoryBytes, int earlierSide = 0);

/// Part I of N.
struct Shard {
    int index = 1;
    int count = 1;

    /// Throws BadInput.
    [[nodiscard]] static Shard parse(const std::string& text);
    /// This shard's rows of the area: whole rows of frames where there are enough, as those cost least.
    [[nodiscard]] Window rowsOf(const StudyArea& area) const;
};

/// @param shard  as "I/N"; unset for the whole area
[[nodiscard]] Window rowsOf(const StudyArea& area, const std::optional<std::string>& shard);

} // namespace firnlight
