#pragma once

#include "engine/atmosphere/beam_split.h"
#include "engine/atmosphere/diffuse_fraction.h"
#include "engine/atmosphere/sky_shape.h"
#include "engine/core/raster_source.h"
#include "engine/sun/position.h"
#include "engine/terrain/site.h"

#include <functional>

namespace firnlight {

enum class Reflection { Simple, None, Neighbours };

/// A quantity given as one number or as a raster on the DEM's grid.
struct NumberOrField {
    double number = 0.0; ///< also stands in for the raster's voids
    RasterPtr field;
};

/// The clear sky, and how its light reaches a slope.
struct LightModel {
    ClearSky clearSky;
    /// Optional rasters on the DEM's grid. The first two replace the numbers of Yang's model where they have values.
    RasterPtr aod550, waterCm;
    /// Optional factor on the clear sky of each cell, as fusion with a snapshot gives; voids count as 1.
    RasterPtr clearSkyGain;
    NumberOrField albedo{.number = 0.2};
    DiffuseModel diffuse = DiffuseModel::HayDavies;
    Reflection reflection = Reflection::Simple;
    /// Takes Viso in place of V, as Zhang & Chen (2022) do.
    bool solidAngleSkyView = false;
    Split split = Split::Dirindex;
    bool capsPeaks = true; ///< of the surface that spreads a product's cells
    /// The ground's albedo on the day around a time, in place of the number, for simple reflection. It may be empty.
    std::function<double(UnixTime)> albedoOn;
    bool albedoIsGiven = false; ///< by the user, so that a source's own does not replace it
    /// Each cell's own albedo, where that changes with the date. It may be empty.
    std::function<Grid(const Window&, UnixTime)> cellAlbedoOn;
};

/// Irradiance on a surface's own area [W/m2].
struct SlopeLight {
    double direct = 0.0;
    double diffuse = 0.0;
    double reflected = 0.0;
    double horizontal = 0.0; ///< global, on an unshaded level surface
    bool lit = false;

    [[nodiscard]] constexpr double global() const noexcept { return direct + diffuse + reflected; }
};

/// How a surface stands to the sun and the sky.
struct Exposure {
    double mu = 0.0;        ///< sine of the sun's elevation
    double incidence = 0.0; ///< ci
    bool sunVisible = true; ///< above the horizon
    double skyView = 1.0;
    double albedo = 0.0;      ///< of the ground in view; 0 for no reflection
    double horizonBand = 0.0; ///< the sine of the slope, times the share of the horizon's band that it sees
};

/// Direct, diffuse and simply reflected light on a slope.
[[nodiscard]] SlopeLight lightOnSlope(const SkyLight& sky, double topWm2, const Exposure& exposure,
                                      DiffuseModel diffuse) noexcept;

/// A sensor at a site: the plain, one-point form of what the maps hold.
class PointLight {
public:
    /// Reads the model's rasters at the site. Reflection from neighbours is taken as simple reflection.
    /// @param sensor  {} for a level sensor, `site.ground` for one parallel to the slope
    /// @param dem     the site's DEM; null for a site on an open plain, with no rasters in the model
    PointLight(Site site, Tilt sensor, const LightModel& model, const Dem* dem = nullptr);

    [[nodiscard]] const Site& site() const noexcept { return m_site; }
    [[nodiscard]] double skyView() const noexcept { return m_skyView; }
    [[nodiscard]] SkyLight clearSky(double mu, double topWm2) const noexcept;
    /// @param state  {} for a clear sky
    [[nodiscard]] SlopeLight at(UnixTime time, const SkyState& state = {}) const;

private:
    Site m_site;
    Tilt m_sensor;
    ClearSky m_clearSky;
    DiffuseModel m_diffuse;
    double m_gain = 1.0, m_skyView = 1.0, m_albedo = 0.0, m_horizonBand = 0.0;
    std::function<double(UnixTime)> m_albedoOn;
};

} // namespace firnlight
