#pragma once

#include "engine/terrain/dem.h"

namespace firnlight {

/// A window of a DEM, in memory, with the terrain that can shade it: full resolution nearby, the overview beyond.
class Relief {
public:
    /// Cells of full resolution kept around the window.
    static constexpr int nearMargin = 512;

    /// Shadows take the direction that they have in the middle of the frame that holds the window's centre, so a
    /// window should not reach far beyond that frame; see Dem::cutByFrames().
    Relief(const Dem& dem, const Window& window, const Progress& progress = {});

    [[nodiscard]] const Dem& dem() const noexcept { return m_dem; }
    [[nodiscard]] const Window& window() const noexcept { return m_window; }
    [[nodiscard]] const Window& frame() const noexcept { return m_frame; }

    /// The full-resolution terrain and the cells of the DEM that it covers.
    [[nodiscard]] const Grid& near() const noexcept { return m_near; }
    [[nodiscard]] const Window& nearWindow() const noexcept { return m_nearWindow; }
    /// The overview and the overview cells that it covers; empty if near() is the whole DEM.
    [[nodiscard]] const Grid& far() const noexcept { return m_far; }
    [[nodiscard]] const Window& farWindow() const noexcept { return m_farWindow; }

    /// A cell of the near window, by its column and row on the DEM.
    [[nodiscard]] float elevationM(int col, int row) const noexcept
    {
        return m_near(col - m_nearWindow.col, row - m_nearWindow.row);
    }
    /// Bilinear, from the near terrain where it reaches; noData in voids and beyond the DEM.
    [[nodiscard]] float elevationAtM(CellPoint point) const noexcept;
    /// The highest of all the terrain held.
    [[nodiscard]] float highestM() const noexcept { return m_highestM; }

private:
    Dem m_dem;
    Window m_window, m_frame, m_nearWindow, m_farWindow;
    Grid m_near, m_far;
    float m_highestM = 0.0F;
};

} // namespace firnlight
