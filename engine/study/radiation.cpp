#include "engine/study/radiation.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/file_kind.h"
#include "engine/stations/estimates/sunshine_model.h"
#include "engine/stations/records/record_means.h"
#include "engine/stations/sky/merged_sky.h"
#include "engine/stations/sky/station_sky.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// Moves the station files to the front, and returns how many they are. The rest goes to the product reader, whose
/// refusals say why.
std::size_t putStationsFirst(std::vector<StationInput>& files)
{
    // A product can have thousands of files, so after a few of one ending the others are taken to be like them.
    constexpr int enough = 8;
    std::map<Path, int> others;
    const auto isStation = [&](const StationInput& input) {
        int& count = others[input.file.extension()];
        const bool is = count < enough && kindOf(input.file) == FileKind::Stations;
        count += is ? 0 : 1;
        return is;
    };
    return files.size() - std::ranges::stable_partition(files, isStation).size();
}

bool hasValues(const std::vector<float>& column)
{
    return std::ranges::any_of(column, [](float value) { return !std::isnan(value); });
}

/// The days that have sunshine hours but no global irradiance, estimated from those hours.
std::optional<Station> estimatedDays(const Station& station, const Dem* dem, const Progress& progress)
{
    const bool measured = hasValues(station.globalWm2);
    if (!hasValues(station.sunshineHours) || station.stepSeconds > 1.1 * secondsPerDay ||
        (measured && station.stepSeconds < dailyStepS))
        return {};
    Station days = station;
    for (std::size_t row = 0; measured && row < days.times.size(); ++row)
        if (!std::isnan(days.globalWm2[row]))
            days.sunshineHours[row] = noData;
    if (!hasValues(days.sunshineHours))
        return {};
    constexpr double recorderHeightM = 2.0;
    const std::optional<Site> site = dem ? SiteSurvey(*dem).at(station.place.value(), recorderHeightM) : std::nullopt;
    fillFromSunshine(days, site ? &site->horizon : nullptr, progress);
    progress.doubt("doubtful-source",
                   station.name +
                       (measured ? ": on days with no measurement, the radiation is estimated from the sunshine hours."
                                 : ": the radiation is estimated from the sunshine hours."));
    return days;
}

/// Makes the sky of the parts.
Radiation assembled(Radiation parts, double stepSeconds)
{
    parts.sky = parts.product ? productSky(parts.product, parts.method) : nullptr;
    if (!parts.stations.empty())
        parts.sky = parts.product ? mergedSky(parts.sky, parts.stations, parts.errors(), parts.method, stepSeconds)
                                  : stationSky(parts.stations, parts.method, stepSeconds);
    return parts;
}

/// Throws BadInput, with the cause alone, for a station that cannot correct the product.
Gauge gaugeFor(const Station& station, const SkySource* product, const RadiationSettings& settings, bool isAlone,
               const Dem& dem, SiteSurvey& survey, const Progress& progress)
{
    if (product && station.stepSeconds > 1.1 * secondsPerDay)
        throw BadInput("no-overlap", "its rows are longer than a day");
    if (product && product->span().overlapSeconds(recordSpan(station)) <= 0.0)
        throw BadInput("no-overlap",
                       fmt::format("it shares no time with the product, as it covers {} to {}",
                                   formatIsoTime(recordSpan(station).start), formatIsoTime(recordSpan(station).end)));
    const Station record = averagedRecord(station, settings.stepSeconds);
    std::optional<StationAgainstProduct> against;
    try {
        against.emplace(record, product, dem, survey,
                        LightModel{.split = settings.split, .capsPeaks = settings.capsPeaks}, settings.stepSeconds,
                        progress);
    } catch (const BadInput& error) {
        if (error.code() != "no-overlap")
            throw;
        throw BadInput("no-overlap", fmt::format("it stands outside the product, at {:.3f}, {:.3f}",
                                                 station.place->latDeg, station.place->lonDeg));
    }
    constexpr int mostDays = 96;
    Gauge gauge = gaugeOf(record, *against, product ? product->span() : settings.period.value_or(recordSpan(record)),
                          product   ? mostDays
                          : isAlone ? 0
                                    : mostDays / 2);
    if (product && gauge.days.empty())
        throw BadInput("no-overlap", "it has no day of sunlight in common with the product there");
    return gauge;
}

/// Says how far the choice between two stations would move a total, by the days that they share.
void tellDisagreement(const Radiation& radiation, const Progress& progress)
{
    double widest = 0.0;
    std::string text;
    for (std::size_t i = 0; i < radiation.gauges.size(); ++i)
        for (std::size_t j = 0; j < radiation.gauges.size(); ++j) {
            double own = 0.0, other = 0.0;
            std::size_t days = 0;
            for (const auto& [date, day] : radiation.gauges[i].days)
                if (const auto theirs = radiation.gauges[j].days.find(date);
                    i != j && theirs != radiation.gauges[j].days.end()) {
                    own += day.clearWm2 * day.difference;
                    other += day.clearWm2 * theirs->second.difference;
                    ++days;
                }
            if (other > 0.0 && own / other - 1.0 > widest) {
                widest = own / other - 1.0;
                text = fmt::format("With their horizons taken out, {} sees {:.0f} % more light than {}, on {} sampled. "
                                   "That is how far the choice of "
                                   "station moves a total.",
                                   radiation.stations[i].name, 100.0 * widest, radiation.stations[j].name,
                                   counted(days, "day"));
            }
        }
    if (!text.empty())
        progress.tell({widest > 0.05 ? Level::Doubt : Level::Note, "stations-disagree", text});
}

} // namespace

Radiation Radiation::withMethod(DownscaleMethod other, double stepSeconds) const
{
    Radiation parts = *this;
    parts.method = other;
    return assembled(std::move(parts), stepSeconds);
}

Radiation Radiation::keeping(bool keepsProduct, const std::function<bool(const Station&)>& keepsStation,
                             double stepSeconds) const
{
    Radiation parts{nullptr, method, keepsProduct ? product : nullptr, description, {}, {}, split, capsPeaks, albedo};
    for (std::size_t i = 0; i < stations.size(); ++i)
        if (keepsStation(stations[i])) {
            parts.stations.push_back(stations[i]);
            parts.gauges.push_back(gauges.at(i));
        }
    return assembled(std::move(parts), stepSeconds);
}

SkyErrors Radiation::errors() const
{
    if (product)
        return SkyErrors::fit(gauges, hasWord(description.family, {"himawari", "goes", "modis", "saf", "meteoswiss"})
                                          ? satelliteErrors
                                          : reanalysisErrors);
    // The clear sky is as sure as its turbidity.
    return {.gauges = gauges, .sizes = sky ? distantStationErrors : IndexErrors{0.04, 0.03, 0.0}};
}

LightModel Radiation::adapt(LightModel model, const Progress& progress) const
{
    model.split = split;
    model.capsPeaks = capsPeaks;
    if (sky && method == DownscaleMethod::Paper)
        return asInPaper(std::move(model));
    if (albedo.on && !model.albedoIsGiven && !model.albedo.field && model.reflection == Reflection::Simple) {
        model.albedoOn = albedo.on;
        progress.note("source-albedo",
                      fmt::format("The ground's albedo follows {}, day by day. ‹albedo› sets another.", albedo.basis));
    }
    return model;
}

std::string Radiation::coverage() const
{
    if (!sky)
        return {};
    return fmt::format("{} covers {} to {}.", sky->name(), formatIsoTime(sky->span().start),
                       formatIsoTime(sky->span().end));
}

ProductFile openGlobalProduct(const std::vector<Path>& files, const ProductSettings& settings, const Progress& progress)
{
    ProductFile file = openProduct(files, settings, progress.part(0.0, "Reading the product").about(files.front()));
    if (!file.product->has(Flux::Global))
        throw BadInput("wrong-kind",
                       fmt::format("{} holds {}, which is only a part of the sunlight. Give the file of global "
                                   "irradiance (such as ssrd or SIS) with it.",
                                   file.product->name(), file.description.variable),
                       "radiation")
            .in(files.front());
    return file;
}

Radiation openRadiation(const RadiationSettings& settings, const Dem* dem, const Progress& progress)
{
    const Progress ofSource = progress.changing([](Notice& notice) { notice = notice.renamed(asSourceParameter); });
    const bool isPaper = settings.method == DownscaleMethod::Paper;
    if (settings.inputs.empty()) {
        const std::string reason = "there is no ‹radiation›";
        progress.unused(productParameters, reason);
        ofSource.unused(stationParameters(), reason);
        progress.unused({"split"}, reason);
        if (isPaper)
            progress.unused({"method"}, reason);
        return {};
    }
    if (isPaper)
        progress.unused({"split"}, "the paper's method keeps the clear sky's direct share");
    if (isPaper)
        progress.unused({"diffuse", "reflection", "albedo"},
                        "the paper's method has isotropic diffuse light and no reflection");
    std::vector<StationInput> inputs = settings.inputs;
    const std::size_t stationFiles = putStationsFirst(inputs);
    std::vector<Path> productFiles;
    for (const StationInput& input : std::span(inputs).subspan(stationFiles))
        productFiles.push_back(input.file);
    inputs.resize(stationFiles);

    Radiation radiation{.method = settings.method, .split = settings.split, .capsPeaks = settings.capsPeaks};
    if (productFiles.empty()) {
        progress.unused(productParameters, "the source is a station");
    } else {
        ProductFile file = openGlobalProduct(productFiles, settings.product, progress);
        radiation.product = file.product;
        radiation.description = std::move(file.description);
    }
    if (inputs.empty())
        ofSource.unused(stationParameters(), "the source is a product");
    std::vector<Station> stations;
    try {
        stations = openStations(std::move(inputs), StationNeeds::Record, dem ? dem->georef().crs : Crs(), ofSource);
    } catch (const BadInput& error) {
        throw BadInput(error.notice().renamed(asSourceParameter));
    }
    radiation.addStations(std::move(stations), settings, dem, progress);
    return radiation;
}

void Radiation::addStations(std::vector<Station> more, const RadiationSettings& settings, const Dem* dem,
                            const Progress& progress)
{
    std::vector<Station> sources;
    for (Station& station : more) {
        if (!station.place)
            throw BadInput(
                "no-position",
                fmt::format("The source station {} has no position. Give it with ‹source-at› LAT,LON.", station.name),
                "source-at");
        std::optional<Station> estimated = estimatedDays(station, dem, progress);
        Station source = usableRows(std::move(station), false, progress, settings.period);
        if (hasValues(source.globalWm2))
            sources.push_back(std::move(source));
        else if (!estimated)
            progress.doubt("input-left-out", source.name + " has no usable global irradiance, and is not a source.");
        if (estimated)
            sources.push_back(std::move(*estimated));
    }
    if (sources.empty() && !product)
        throw BadInput(
            "no-data",
            "No source station holds a usable value of global irradiance. The tool ‹tool=stations› shows how "
            "a file is read, and which values fail quality control.",
            "radiation");

    const SkySourcePtr ofProduct = product ? productSky(product, method) : nullptr;
    const bool isAlone = sources.size() == 1;
    std::optional<SiteSurvey> survey;
    for (Station& station : sources) {
        try {
            if (dem)
                gauges.push_back(gaugeFor(station, ofProduct.get(), settings, isAlone, *dem,
                                          survey ? *survey : survey.emplace(*dem), progress));
            if (dem || !product)
                stations.push_back(std::move(station));
        } catch (const BadInput& error) {
            if (error.code() != "no-overlap")
                throw;
            progress.doubt("input-left-out", fmt::format("The station {} does not correct {}: {}.", station.name,
                                                         product->name(), error.what()));
        }
    }
    if (!product)
        tellDisagreement(*this, progress);
    albedo = albedoOfSource(stations, product, dem, LightModel().albedo.number);
    *this = assembled(std::move(*this), settings.stepSeconds);
}

Radiation radiationFromStations(std::vector<Station> stations, DownscaleMethod method, double stepSeconds,
                                const Progress& progress, const Dem* dem)
{
    Radiation radiation{.method = method};
    radiation.addStations(std::move(stations), {.stepSeconds = stepSeconds}, dem, progress);
    return radiation;
}

} // namespace firnlight
