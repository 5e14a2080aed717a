#pragma once

#include "engine/radiation/maps/terrain_light.h"

namespace firnlight {

enum class MeltModel {
    Enhanced, ///< Pellicciotti et al. (2005)
    Hock      ///< Hock (1999)
};

/// Melt is the sum of a term of the air's warmth and one of the light. The defaults come from other glaciers.
struct MeltFactors {
    MeltModel model = MeltModel::Enhanced;
    double temperature = 0.05;              ///< mm/h for each degree
    double radiation = 0.0094;              ///< mm/h for each absorbed W/m2
    double degreeDay = 1.8;                 ///< mm/d for each degree
    double onSnow = 0.0006, onIce = 0.0008; ///< mm/h for each degree and W/m2 of potential beam

    [[nodiscard]] MeltFactors scaled(double ofWarmth, double ofLight) const noexcept;
};

struct Melting {
    MeltFactors factors;
    std::function<double(Interval)> seaLevelC; ///< the air's mean, carried down to 0 m
    double lapseCPerM = -0.0065;
};

/// Follows the light into the surface: what each cell absorbs, and what that and the air melt.
class SurfaceLight final : public WindowLight {
public:
    SurfaceLight(std::unique_ptr<WindowLight> light, const Dem& dem, const Window& window, LightModel model,
                 std::optional<Melting> melting, double stepSeconds, const Progress& progress = {});

    void shareShadows(Interval period, int days) override;
    void sumGlobalOnly() override;
    [[nodiscard]] bool beginDay(Interval day, const Progress& progress) override;
    [[nodiscard]] std::vector<Interval> bridged() const override { return m_light->bridged(); }
    void add(Interval span, const Progress& progress) override;
    [[nodiscard]] LightMaps take(bool withParts, const Progress& progress) override;

    /// The melt since the last take(), in mm: the warmth's term, and the light's.
    [[nodiscard]] const std::array<Grid, 2>& meltTerms() const noexcept { return m_terms; }

private:
    void addMelt(Interval hour, const Grid& lightJm2, const Progress& progress);
    [[nodiscard]] Grid potentialBeamJm2(Interval hour, const Progress& progress);

    std::unique_ptr<WindowLight> m_light;
    Window m_window;
    LightModel m_model;
    std::optional<Melting> m_melting;
    double m_stepSeconds;
    Grid m_elevationsM, m_albedo;
    Vec3 m_up;
    std::unique_ptr<TerrainLight> m_clear; ///< for Hock's beam
    bool m_withParts = true;
    LightMaps m_sums;
    std::array<Grid, 2> m_terms;
};

} // namespace firnlight
