#pragma once

#include "engine/radiation/kernels/light_kernel.h"
#include "engine/radiation/model/sky_source.h"
#include "engine/terrain/shadows.h"

namespace firnlight {

/// A time step with its sun and its shadows.
struct SunStep {
    UnixTime time = 0.0;
    double weight = 0.0;
    Sun sun;
    std::shared_ptr<const SunMask> mask;
};

/// Feeds the light kernel, one block of a relief's window at a time. Thread-safe.
class BlockLight {
public:
    /// The arguments must outlive it.
    BlockLight(const Relief& relief, const Normals& normals, const LightModel& model);

    /// Counted from the window's corner.
    [[nodiscard]] const std::vector<Window>& blocks() const noexcept { return m_blocks; }
    /// Spares the work of keeping the parts apart; see BlockSky::withParts. Not thread-safe.
    void sumGlobalOnly() noexcept { m_withParts = false; }
    /// @param sky  null for a clear sky
    void add(std::size_t block, std::span<const SunStep> steps, const SkyField* sky, BlockSums& sums) const;

private:
    struct Scratch;
    struct HeightRange {
        float middleM = 0.0F, halfM = 0.0F;
    };
    [[nodiscard]] Window onDem(const Window& block) const noexcept;
    void loadCells(const Window& block, HeightRange range, double latDeg, Scratch& scratch) const;
    [[nodiscard]] BlockStep prepare(const SunStep& step, const GroundFrame& ground, double latDeg,
                                    HeightRange range) const;

    const Relief& m_relief;
    const Normals& m_normals;
    const LightModel& m_model;
    std::vector<Window> m_blocks;
    std::vector<HeightRange> m_ranges; ///< NaN for a block of voids
    Grid m_aod550, m_waterCm, m_gain;
    bool m_withParts = true;
};

} // namespace firnlight
