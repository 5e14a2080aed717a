#include "engine/core/error.h"
#include "engine/study/air_temperature.h"
#include "engine/study/stakes.h"
#include "engine/tools/options/map_options.h"
#include "engine/tools/options/period_options.h"
#include "engine/tools/options/radiation_options.h"
#include "engine/tools/options/sky_options.h"
#include "engine/tools/options/terrain_options.h"

#include <cmath>

namespace firnlight {
namespace {

Json scoresOf(const std::vector<StakeReading>& readings, const std::function<double(const StakeReading&)>& estimate)
{
    double count = 0.0, sum = 0.0, squares = 0.0;
    for (const StakeReading& reading : readings)
        if (const double error = estimate(reading) - reading.meltMm; !std::isnan(error)) {
            ++count;
            sum += error;
            squares += error * error;
        }
    return count > 0.0 ? Json{{"n", int(count)}, {"mbe", sum / count}, {"rmse", std::sqrt(squares / count)}}
                       : Json{{"n", 0}};
}

void reportStakes(const std::vector<StakeReading>& readings, Run& run)
{
    const auto asGiven = [](const StakeReading& reading) { return reading.termsMm[0] + reading.termsMm[1]; };
    Table rows({Table::text("stake"), Table::time("from"), Table::time("to"), Table::whole("measured"),
                Table::whole("unfitted"), Table::whole("left_out")});
    for (const StakeReading& reading : readings)
        rows.add({reading.stake, reading.interval.start, reading.interval.end, reading.meltMm, asGiven(reading),
                  reading.leftOutMm});
    run.add("stakes", rows);
    run.report["stakes"] = {{"unit", "mm"},
                            {"unfitted", scoresOf(readings, asGiven)},
                            {"left_out", scoresOf(readings, &StakeReading::leftOutMm)}};
}

class MeltTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        m_terrain.declare(declare);
        m_radiation.declare(declare);
        declareMelt(declare);
        m_period.declare(declare);
        m_sky.declare(declare);
        m_thermometer.declare(declare);
        m_maps.declare(declare);
    }

    void check() const override
    {
        m_period.check(false);
        if (m_period.time)
            throw BadInput("clashing-settings", "Nothing melts in an instant. Give ‹date›, or ‹from› with ‹to›.",
                           "time");
    }

    void run(Run& run) override
    {
        const StudyArea area = m_terrain.open(run.progress);
        const Radiation radiation = m_radiation.open(run, m_period, area.dem);
        const Interval period = m_period.resolve(area.dem.geometry().centre().lonDeg, radiation.sky->span());
        m_sky.absorbs = true;
        const LightModel light = radiation.adapt(m_sky.open(&area.dem, run.progress), run.progress);
        const TemperatureSettings air = temperatureSettings();
        Melting melting{m_factors,
                        openAirTemperature(air, area.dem, period, run.progress.part(0.0, "Reading the temperature")),
                        air.lapseCPerM};
        const bool isHock = m_factors.model == MeltModel::Hock;
        if (isHock)
            run.progress.unused({"temperature-factor", "radiation-factor"}, "it belongs to ‹model=enhanced›");
        else
            run.progress.unused({"melt-factor", "snow-factor", "ice-factor"}, "it belongs to ‹model=hock›");

        MapModel model = terrainMapModel(area.dem, light, radiation.sky, m_period.stepSeconds());
        if (m_stakes) {
            std::vector<StakeReading> readings = readStakes(*m_stakes, area.dem, period, run.progress.part(0.0));
            melting.factors = fitToStakes(readings, area.dem, model, light, melting, m_period.stepSeconds(),
                                          run.progress.part(0.0, "Fitting the stakes"));
            reportStakes(readings, run);
        }
        const MeltFactors& used = melting.factors;
        run.report["factors"] =
            isHock ? Json{{"melt_factor", used.degreeDay}, {"snow_factor", used.onSnow}, {"ice_factor", used.onIce}}
                   : Json{{"temperature_factor", used.temperature}, {"radiation_factor", used.radiation}};
        run.report["caveat"] =
            std::string("This is melt, and not mass balance: it has no snowfall, refreezing or sublimation.") +
            (m_stakes ? "" : " Its factors were not fitted to this glacier.");
        addSurface(model, area.dem, light, melting, m_period.stepSeconds(), run.progress);
        m_maps.write(area, period, m_period, model, run);
    }

private:
    void declareMelt(Declaration& declare)
    {
        declare.group("Melt");
        declare(m_temperatures, {.name = "temperature",
                                 .help = "Stations or a product with the air's temperature",
                                 .role = FileRole::Stations,
                                 .required = true});
        declare(
            m_factors.model, Choices<MeltModel>{{"enhanced", MeltModel::Enhanced}, {"hock", MeltModel::Hock}},
            {.name = "model",
             .help = "Pellicciotti et al. (2005), from the absorbed light, or Hock (1999), from the potential beam"});
        declare(m_stakes, {.name = "stakes",
                           .help = "A CSV of stake,lat,lon,from,to,melt in mm of water, to fit the factors to"});
        declare(m_lapseCPerKm, {.name = "lapse-rate",
                                .help = "How the temperature changes with height",
                                .unit = "K/km",
                                .range = Range{-15, 5}});
        declare(m_elevationM, {.name = "temperature-elevation",
                               .help = "The height of a product's cell, or of a station that states none",
                               .unit = "m",
                               .range = Range{-500, 9000},
                               .advanced = true});
        const auto factor = [&](double& member, const char* name, const char* help, double most) {
            declare(member, {.name = name, .help = help, .range = Range{0, most}, .advanced = true});
        };
        factor(m_factors.temperature, "temperature-factor", "The enhanced model's mm an hour for each degree", 2.0);
        factor(m_factors.radiation, "radiation-factor", "The enhanced model's mm an hour for each absorbed W/m2", 0.1);
        factor(m_factors.degreeDay, "melt-factor", "Hock's mm a day for each degree", 50.0);
        factor(m_factors.onSnow, "snow-factor",
               "Hock's mm an hour for each degree and W/m2, where the albedo is over 0.5", 0.1);
        factor(m_factors.onIce, "ice-factor", "The same where it is not", 0.1);
    }

    /// A file that is also the source of the sky is read as that.
    [[nodiscard]] TemperatureSettings temperatureSettings() const
    {
        TemperatureSettings settings{.lapseCPerM = m_lapseCPerKm / 1000.0, .elevationM = m_elevationM};
        for (const Path& file : m_temperatures) {
            const bool isSource =
                std::ranges::count(m_radiation.files, file) + std::ranges::count(m_radiation.correcting, file) > 0;
            settings.inputs.push_back((isSource ? m_radiation.station : m_thermometer).inputs({file}).front());
        }
        return settings;
    }

    TerrainOptions m_terrain;
    RadiationOptions m_radiation;
    PeriodOptions m_period;
    SkyOptions m_sky;
    StationOptions m_thermometer;
    MapOptions m_maps;
    std::vector<Path> m_temperatures;
    std::optional<Path> m_stakes;
    std::optional<double> m_elevationM;
    double m_lapseCPerKm = -6.5;
    MeltFactors m_factors;
};

const ToolRegistration<MeltTool> registration(
    {.name = "melt",
     .title = "Melt",
     .help = "Maps the melt of snow and ice from the light and the air's temperature; this is not mass balance.",
     .category = "Maps"});

} // namespace
} // namespace firnlight
