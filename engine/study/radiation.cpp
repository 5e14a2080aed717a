#include "engine/study/radiation.h"

#include "engine/core/error.h"
#include "engine/io/file_kind.h"
#include "engine/stations/estimates/sunshine_model.h"
#include "engine/stations/records/record_means.h"
#include "engine/stations/sky/station_sky.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// Whether the files are station records. Anything else goes to the product reader, whose refusals say why.
bool areStations(const std::vector<StationInput>& files)
{
    const auto isStation = [](const StationInput& input) { return kindOf(input.file) == FileKind::Stations; };
    // A product can have thousands of files, and its reader names any that does not belong.
    const bool first = isStation(files.front());
    for (std::size_t i = 1; i < files.size() && (first || files.size() <= 8); ++i)
        if (isStation(files[i]) != first)
            throw BadInput("mixed-inputs",
                           fmt::format("{} is a station file, but {} is not. The source is either one product or "
                                       "stations; give only one kind to ‹radiation›.",
                                       files[first ? 0 : i].file.string(), files[first ? i : 0].file.string()),
                           "radiation")
                .in(files[first ? 0 : i].file);
    return first;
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

Radiation fromProduct(ProductFile file, DownscaleMethod method)
{
    return {productSky(file.product, method), method, file.product, std::move(file.description)};
}

Radiation fromSources(std::vector<Station> sources, DownscaleMethod method, double stepSeconds)
{
    SkySourcePtr sky = stationSky(sources, method, stepSeconds);
    return {.sky = std::move(sky), .method = method, .stations = std::move(sources)};
}

} // namespace

Radiation Radiation::withMethod(DownscaleMethod other, double stepSeconds) const
{
    return product ? fromProduct({product, description}, other) : fromSources(stations, other, stepSeconds);
}

LightModel Radiation::adapt(LightModel model) const
{
    return sky && method == DownscaleMethod::Paper ? asInPaper(std::move(model)) : model;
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
        if (isPaper)
            progress.unused({"method"}, reason);
        return {};
    }
    if (isPaper)
        progress.unused({"diffuse", "reflection", "albedo"},
                        "the paper's method has isotropic diffuse light and no reflection");
    if (!areStations(settings.inputs)) {
        ofSource.unused(stationParameters(), "the source is a product");
        std::vector<Path> files;
        for (const StationInput& input : settings.inputs)
            files.push_back(input.file);
        return fromProduct(openGlobalProduct(files, settings.product, progress), settings.method);
    }
    progress.unused(productParameters, "the source is a station");
    try {
        return radiationFromStations(
            openStations(settings.inputs, StationNeeds::Record, dem ? dem->georef().crs : Crs(), ofSource),
            settings.method, settings.stepSeconds, progress, dem);
    } catch (const BadInput& error) {
        throw BadInput(error.notice().renamed(asSourceParameter));
    }
}

Radiation radiationFromStations(std::vector<Station> stations, DownscaleMethod method, double stepSeconds,
                                const Progress& progress, const Dem* dem)
{
    std::vector<Station> sources;
    for (Station& station : stations) {
        if (!station.place)
            throw BadInput(
                "no-position",
                fmt::format("The source station {} has no position. Give it with ‹source-at› LAT,LON.", station.name),
                "source-at");

        std::optional<Station> estimated = estimatedDays(station, dem, progress);
        Station source = usableRows(std::move(station), false, progress);
        if (hasValues(source.globalWm2))
            sources.push_back(std::move(source));
        else if (!estimated)
            progress.doubt("input-left-out", source.name + " has no usable global irradiance, and is not a source.");
        if (estimated)
            sources.push_back(std::move(*estimated));
    }
    if (sources.empty())
        throw BadInput(
            "no-data",
            "No source station holds a usable value of global irradiance. The tool ‹tool=stations› shows how "
            "a file is read, and which values fail quality control.",
            "radiation");
    return fromSources(std::move(sources), method, stepSeconds);
}

} // namespace firnlight
