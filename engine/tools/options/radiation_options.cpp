#include "engine/tools/options/radiation_options.h"

#include "engine/io/file_kind.h"
#include "engine/stations/estimates/sunshine_model.h"
#include "engine/stations/records/quality_control.h"
#include "engine/stations/records/record_means.h"
#include "engine/stations/sky/station_sky.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// Whether the files are station records. Anything else goes to the product reader, whose refusals say why.
bool areStations(const std::vector<Path>& files)
{
    const auto isStation = [](const Path& file) { return kindOf(file) == FileKind::Stations; };
    // A product can have thousands of files, and its reader names any that does not belong.
    const bool first = isStation(files.front());
    for (std::size_t i = 1; i < files.size() && (first || files.size() <= 8); ++i)
        if (isStation(files[i]) != first)
            throw BadInput("mixed-inputs", fmt::format("{} is a station file, but {} is not. The source is either one product or "
                                       "stations; give only one kind to ‹radiation›.",
                                       files[first ? 0 : i].string(), files[first ? i : 0].string()),
                           "radiation").in(files[first ? 0 : i]);
    return first;
}

bool hasValues(const std::vector<float>& column)
{
    return std::ranges::any_of(column, [](float value) { return !std::isnan(value); });
}

void warnOfFlags(const Station& station, const Progress& progress)
{
    const auto count = [&](std::uint16_t bits) {
        return std::ranges::count_if(station.flags, [&](std::uint16_t flags) { return (flags & bits) != 0; });
    };
    if (const auto rows = count(quality::impossible | quality::stuck); rows > 0)
        progress.doubt("impossible-values", fmt::format("{}: {} of {} rows are impossible or stuck, and count as gaps. If they are many, "
                                  "check the clock with ‹tool=inspect›.",
                                  station.name, rows, station.times.size()));
    if (const auto rows = count(quality::covered); rows > 0)
        progress.doubt("covered-sensor", fmt::format("{}: the dome may be under snow or rime in {} of {} rows. They are used as measured, "
                                  "so those days may come out too dark.",
                                  station.name, rows, station.times.size()));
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
    progress.doubt("doubtful-source", station.name +
                  (measured ? ": on days with no measurement, the radiation is estimated from the sunshine hours."
                            : ": the radiation is estimated from the sunshine hours."));
    return days;
}

Radiation fromProduct(ProductPtr product, DownscaleMethod method)
{
    return {.sky = productSky(product, method), .method = method, .product = std::move(product)};
}

Radiation fromSources(std::vector<Station> sources, DownscaleMethod method, double stepSeconds)
{
    SkySourcePtr sky = stationSky(sources, method, stepSeconds);
    return {.sky = std::move(sky), .method = method, .stations = std::move(sources)};
}

Json toJson(const std::vector<Station>& stations)
{
    Json list = Json::array();
    for (const Station& station : stations)
        list.push_back({{"name", station.name},
                        {"start", formatIsoTime(recordSpan(station).start)},
                        {"end", formatIsoTime(recordSpan(station).end)},
                        {"step_seconds", station.stepSeconds}});
    return list;
}

} // namespace

Radiation Radiation::withMethod(DownscaleMethod other, double stepSeconds) const
{
    return product ? fromProduct(product, other) : fromSources(stations, other, stepSeconds);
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

void RadiationOptions::declare(Declaration& declare, bool required, const std::vector<std::string>& moreMethods)
{
    std::vector<std::string> methods{"all-sky", "paper"};
    methods.insert(methods.end(), moreMethods.begin(), moreMethods.end());
    declare.group("Radiation");
    declare(files, {.name = "radiation",
                    .help = "Satellite or reanalysis product (files or a folder), or station files",
                    .role = FileRole::Radiation,
                    .required = required});
    declare(
        method,
        {.name = "method",
         .help = std::string("all-sky suits any weather; paper is Zhang & Chen (2022) as published, for clear days") +
                 (moreMethods.empty() ? "" : "; the others are for ‹snapshot›"),
         .choices = methods});
    product.declare(declare);
    station.declare(declare, "source-");
}

Radiation RadiationOptions::open(Run& run, double stepSeconds, const Dem& dem) const
{
    if (files.empty()) {
        const std::string reason = "there is no ‹radiation›";
        ProductOptions::unused(run, reason);
        station.warnUnused(run, reason);
        if (method == "paper")
            run.unused("method", reason);
        return {};
    }
    const DownscaleMethod chosen = method == "paper" ? DownscaleMethod::Paper : DownscaleMethod::AllSky;
    if (chosen == DownscaleMethod::Paper)
        for (const char* name : {"diffuse", "reflection", "albedo"})
            run.unused(name, "the paper's method has isotropic diffuse light and no reflection");
    if (!areStations(files)) {
        station.warnUnused(run, "the source is a product");
        return fromProduct(product.open(files, run), chosen);
    }
    ProductOptions::unused(run, "the source is a station");
    Radiation radiation = radiationFromStations(station.read(files, run, StationNeeds::Record, dem.georef().crs),
                                                chosen, stepSeconds, run.progress, &dem);
    run.report["source_stations"] = toJson(radiation.stations);
    return radiation;
}

Radiation openRadiation(const std::vector<Path>& files, DownscaleMethod method, const ProductSettings& product,
                        const StationSettings& station, const Progress& progress)
{
    if (files.empty())
        return {};
    if (!areStations(files)) {
        ProductPtr opened = openProduct(files, product, progress).product;
        if (!opened->has(Flux::Global))
            throw BadInput("wrong-kind", opened->name() + " holds no global irradiance. Open it together with the file that does.",
                           "radiation");
        return fromProduct(std::move(opened), method);
    }
    std::vector<Station> stations;
    for (const Path& file : files)
        std::ranges::move(readStations(file, station, progress), std::back_inserter(stations));
    return radiationFromStations(std::move(stations), method, 600.0, progress);
}

Radiation radiationFromStations(std::vector<Station> stations, DownscaleMethod method, double stepSeconds,
                                const Progress& progress, const Dem* dem)
{
    std::vector<Station> sources;
    for (Station& station : stations) {
        if (!station.place)
            throw BadInput("no-position", 
                fmt::format("The source station {} has no position. Give it with ‹source-at› LAT,LON.", station.name),
                "source-at");
        warnOfFlags(station, progress);
        std::optional<Station> estimated = estimatedDays(station, dem, progress);
        Station source = withoutFlagged(std::move(station), quality::unusable | quality::stuck);
        if (hasValues(source.globalWm2))
            sources.push_back(std::move(source));
        else if (!estimated)
            progress.doubt("input-left-out", source.name + " has no usable global irradiance, and is not a source.");
        if (estimated)
            sources.push_back(std::move(*estimated));
    }
    if (sources.empty())
        throw BadInput("no-data", 
            "No source station holds a usable value of global irradiance. The tool ‹tool=stations› shows how "
            "a file is read, and which values fail quality control.",
            "radiation");
    return fromSources(std::move(sources), method, stepSeconds);
}

} // namespace firnlight
