#pragma once

#include "engine/networks/upscaling.h"
#include "engine/radiation/model/window_light.h"
#include "engine/terrain/shadows.h"

namespace firnlight {

/// For each zone of an area, such as a product's pixel: its cells, and their light summed in each step [W/m2].
struct ZoneSums {
    std::vector<std::size_t> cells;
    Array2D<float> lightWm2; ///< a row for each step, with a column for each zone

    ZoneSums(int zones, const Upscaling& upscaling)
        : cells(zones), lightWm2(zones, static_cast<int>(upscaling.steps().size()))
    {
    }
};

/// The upscaled light on one window of a DEM. It cannot tell direct from diffuse light.
class UpscaledLight final : public WindowLight {
public:
    static constexpr std::size_t bytesPerCell = 56;

    /// `upscaling` must outlive this.
    UpscaledLight(const Upscaling& upscaling, const Dem& dem, const Window& window, const Progress& progress = {});

    [[nodiscard]] bool beginDay(Interval day, const Progress& progress) override;
    void add(Interval span, const Progress& progress) override;
    [[nodiscard]] LightMaps take(bool withParts, const Progress& progress) override;

    /// Adds the window's cells to their zones, for every step.
    /// @param zones  for each cell; negative for none
    void addTo(ZoneSums& sums, const Array2D<int>& zones, const Progress& progress = {}) const;

private:
    /// lit x ci
    [[nodiscard]] Grid sunlitAt(UnixTime time) const;
    void residualTerms(int col, int row, std::span<double> terms) const noexcept;
    void add(const UpscaledField& field, UnixTime time, double weight);

    const Upscaling& m_upscaling;
    Relief m_relief;
    Normals m_normals;
    Grid m_skyView;
    ShadowCaster m_shadows;
    // Only the beam's term moves with the sun, so the others are summed as coefficients.
    Array2D<double> m_beamSum;
    UpscaledField m_restSum;
};

/// A zone's mean, or the whole area's, over `span`; NaN if a step in it is not known or it passes the period's ends.
[[nodiscard]] double upscaledMeanWm2(const Upscaling& upscaling, const ZoneSums& sums, Interval span,
                                     std::optional<int> zone = {});

} // namespace firnlight
