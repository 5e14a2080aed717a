#include "engine/tools/options/record_options.h"
#include "engine/tools/options/sky_options.h"
#include "engine/tools/options/terrain_options.h"

#include <mutex>

namespace firnlight {
namespace {

constexpr double snowAlbedo = 0.5;

std::optional<double> valueAt(const RasterPtr& field, const std::optional<Site>& site, std::optional<double> otherwise)
{
    if (!field || !site)
        return otherwise;
    const float value =
        field->read({static_cast<int>(site->cell.col), static_cast<int>(site->cell.row), 1, 1}).values().front();
    return std::isnan(value) ? otherwise : value;
}

class SunshineTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        m_records.declareFiles(declare, "Records of sunshine duration, of any number of stations");
        m_records.declareRest(declare);
        m_terrain.declareDem(declare, false);
        m_sky.declare(declare);
    }

    void check() const override { m_records.check(); }

    void run(Run& run) override
    {
        std::optional<Dem> dem;
        std::optional<SiteSurvey> survey;
        if (!m_terrain.files.empty())
            survey.emplace(dem.emplace(m_terrain.open(run.progress).dem));
        else
            run.progress.unused({"dem-crs", "dem-nodata", "resolution"}, "there is no ‹dem›");
        const LightModel sky = openSky(dem ? &*dem : nullptr, run);
        std::mutex surveyMutex;
        const auto estimate = [&](const Station& station, const CoefficientChoice& choice, const Progress& progress) {
            std::optional<Site> site;
            if (survey) {
                const std::lock_guard lock(surveyMutex);
                site = surveyed(*survey, station, progress);
            }
            const SunshineSite surroundings{
                valueAt(sky.aod550, site, sky.clearSky.aod550), valueAt(sky.waterCm, site, sky.clearSky.waterCm),
                site ? &site->horizon : nullptr, valueAt(sky.albedo.field, site, sky.albedo.number) >= snowAlbedo};
            if (station.elevationM || !site)
                return estimateFromSunshine(station, surroundings, choice, progress);
            Station onTerrain = station;
            onTerrain.elevationM = site->elevationM;
            return estimateFromSunshine(onTerrain, surroundings, choice, progress);
        };
        m_records.run(run, StationNeeds::Sunshine, dem ? dem->georef().crs : Crs(), estimate);
        if (run.report["scores"].empty())
            run.progress.unused(
                {"albedo"},
                "it only decides whether measurements above the clear sky are believed, and there are none");
    }

private:
    static std::optional<Site> surveyed(SiteSurvey& survey, const Station& station, const Progress& progress)
    {
        auto site = survey.at(*station.place);
        if (!site)
            progress.doubt("off-dem",
                           station.name + " lies outside the DEM or in a void, so its horizon was taken to be open.");
        return site;
    }

    [[nodiscard]] LightModel openSky(const Dem* dem, const Run& run) const
    {
        run.progress.unused({"clear-sky"}, "the sunshine model is built on Yang's clear sky");
        run.progress.unused({"diffuse", "reflection"}, "the results are for an open level surface");
        return SkySettings{
            .clearSky = ClearSkyModel::Yang, .aod = m_sky.aod, .water = m_sky.water, .albedo = m_sky.albedo}
            .open(dem, run.progress);
    }

    RecordOptions m_records;
    TerrainOptions m_terrain;
    SkyOptions m_sky{{.clearSky = ClearSkyModel::Yang}};
};

const ToolRegistration<SunshineTool>
    registration({.name = "sunshine",
                  .title = "Radiation from sunshine hours",
                  .help = "Estimates daily global, direct and diffuse radiation from sunshine duration, with monthly "
                          "and yearly means and trends.",
                  .category = "Records",
                  .writes = Writes::Optionally});

} // namespace
} // namespace firnlight
