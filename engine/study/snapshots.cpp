#include "engine/study/snapshots.h"

#include "engine/core/derived_raster.h"
#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/rasters/resampling.h"
#include "engine/io/snapshot_file.h"
#include "engine/radiation/snapshots/day_curves.h"
#include "engine/radiation/snapshots/haze_fit.h"
#include "engine/radiation/snapshots/sky_ratio.h"
#include "engine/sun/daylight.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

bool hasValue(float value)
{
    return !std::isnan(value);
}

std::string labelOf(const Snapshot& snapshot)
{
    return fmt::format("{} ({})", snapshot.name, formatIsoTime(snapshot.time));
}

std::vector<TimedFile> withFoldersListed(const std::vector<TimedFile>& given)
{
    std::vector<TimedFile> files;
    for (const TimedFile& item : given) {
        const std::vector<Path> inside = item.time ? std::vector<Path>{} : plainRastersIn(item.file);
        for (const Path& file : inside)
            files.push_back({file, std::nullopt});
        if (inside.empty())
            files.push_back(item);
    }
    return files;
}

/// Leaves out snapshots and says why: in a warning, or in the refusal if none is left.
class Sieve {
public:
    explicit Sieve(std::vector<Snapshot>& snapshots) : m_snapshots(snapshots) {}

    /// @param fault  ends the sentence that begins with the snapshot's name; empty for a good one
    void leaveOut(const std::function<std::string(const Snapshot&)>& fault)
    {
        constexpr std::size_t mostNamed = 3; // a product can bring hundreds
        std::vector<Snapshot> kept;
        std::size_t count = 0;
        for (const Snapshot& snapshot : m_snapshots) {
            const std::string why = fault(snapshot);
            if (why.empty())
                kept.push_back(snapshot);
            else if (++count <= mostNamed)
                m_reasons.push_back(fmt::format("{} {}", labelOf(snapshot), why));
        }
        if (count > mostNamed)
            m_reasons.back() += fmt::format(", as with {} more", count - mostNamed);
        m_snapshots = std::move(kept);
    }

    void report(const Progress& progress, bool mayBeEmpty = false) const
    {
        if (m_snapshots.empty() && !mayBeEmpty)
            throw BadInput(
                "no-data",
                fmt::format("No snapshot can be used: {}. Give one of that day, with the sun well up and the "
                            "ground in view.",
                            joined(m_reasons, "; ")),
                "snapshot");
        for (const std::string& reason : m_reasons)
            progress.doubt("input-left-out", fmt::format("A snapshot is left out: {}.", reason));
    }

private:
    std::vector<Snapshot>& m_snapshots;
    std::vector<std::string> m_reasons;
};

std::string coverFault(const StudyArea& area, const Snapshot& snapshot, const Progress& progress)
{
    const double known = shareOfArea(area, *snapshot.values, hasValue, progress);
    if (known == 0.0)
        return "has no value over the DEM: it is fully clouded, or lies elsewhere";
    if (shareOfArea(
            area, *snapshot.values, [](float value) { return value > 0.0F; }, progress) == 0.0 &&
        std::sin(sunPosition(snapshot.time, area.dem.geometry().centre()).elevationRad) > grazingIncidence)
        return "is 0 everywhere although the sun is up, so its time or its nodata value is wrong";
    if (known < 0.995)
        progress.doubt("partial-cover",
                       fmt::format("{} has no value in {:.0f} % of the area. Those cells rely on the day's other "
                                   "snapshots, and are nodata if those do not suffice.",
                                   labelOf(snapshot), std::min(std::ceil(100.0 * (1.0 - known)), 99.0)));
    return {};
}

/// Several files of one instant are tiles.
std::vector<Snapshot> joinedByTime(std::vector<Snapshot> snapshots)
{
    std::ranges::stable_sort(snapshots, {}, &Snapshot::time);
    std::vector<Snapshot> distinct;
    for (Snapshot& snapshot : snapshots) {
        if (!distinct.empty() && distinct.back().time == snapshot.time)
            distinct.back().values = mosaic({distinct.back().values, snapshot.values});
        else
            distinct.push_back(std::move(snapshot));
    }
    return distinct;
}

std::map<Date, std::size_t> countByDay(const std::vector<Snapshot>& snapshots, double lonDeg)
{
    std::map<Date, std::size_t> counts;
    for (const Snapshot& snapshot : snapshots)
        ++counts[solarDate(snapshot.time, lonDeg)];
    return counts;
}

/// Leaves out what the method cannot use.
void suitToMethod(Overpasses& overpasses, GeoPoint centre, const Progress& progress)
{
    if (overpasses.snapshots.empty())
        return;
    const auto dateOf = [&](const Snapshot& snapshot) { return solarDate(snapshot.time, centre.lonDeg); };
    const auto isGrazed = [&](const Snapshot& snapshot) {
        return std::sin(sunPosition(snapshot.time, centre).elevationRad) < grazingIncidence;
    };
    const std::vector<Snapshot> all = overpasses.snapshots;
    const std::map<Date, std::size_t> counts = countByDay(all, centre.lonDeg);
    Sieve sieve(overpasses.snapshots);
    sieve.leaveOut([&](const Snapshot& snapshot) -> std::string {
        const Date date = dateOf(snapshot);
        if (overpasses.method == ExtrapolationMethod::Fitted) {
            if (counts.at(date) >= fewestFittedOverpasses)
                return {};
            return fmt::format("is one of only {} in daylight on {}, too few for ‹method=fitted›, which needs {} "
                               "overpasses (‹method=terrain› needs one)",
                               counts.at(date), formatIsoDate(date), fewestFittedOverpasses);
        }
        if (overpasses.method == ExtrapolationMethod::Sinusoid) {
            const Interval sunlit = sunlitSpan(date, centre);
            if (sunlit.seconds() >= secondsPerDay)
                progress.doubt("weak-method",
                               "The sun does not set, so the plain sinusoid runs from midnight to midnight and misses "
                               "the midnight sun. The methods fitted and terrain hold in polar day.");
            return sinusoidShape(snapshot.time, sunlit) < leastSinusoidShape
                       ? "is too near sunrise or sunset to scale a sinusoid"
                       : "";
        }
        const auto isBetter = [&](const Snapshot& other) { return dateOf(other) == date && !isGrazed(other); };
        if (overpasses.surface == Surface::Level && isGrazed(snapshot) && std::ranges::any_of(all, isBetter))
            return "has the sun under 6 degrees high, which says little about the sky";
        if (isGrazed(snapshot))
            progress.doubt("weak-method",
                           fmt::format("{} has the sun under 6 degrees high, so the sky that it gives is uncertain.",
                                       labelOf(snapshot)));
        return {};
    });
    sieve.report(progress);
}

/// Fractions from 0 to 1, whether stored so or in per cent.
RasterPtr asFraction(const SnapshotFile& file)
{
    const Snapshot stored = file.snapshots.front();
    const float scale = file.unit == "%" || lowerCase(file.unit) == "percent" ? 0.01F : 1.0F;
    return derivedRaster(stored.values->georef(), [stored, scale](const Window& window) {
        Grid values = stored.values->read(window);
        for (float& value : values.values()) {
            if (value * scale < -0.05F || value * scale > 1.05F)
                throw BadInput("unknown-unit",
                               fmt::format("{} holds {:g}, but cloud fractions run from 0 to 1. Rescale it, or set its "
                                           "unit to % or its nodata value.",
                                           stored.name, value),
                               "clouds");
            value = std::clamp(value * scale, 0.0F, 1.0F);
        }
        return values;
    });
}

/// A mask's shares, worked out on cells of about a kilometre that reach 20 km beyond the DEM.
CloudShares sharesOnDem(const RasterPtr& mask, const Dem& dem, double baseHeightM)
{
    const GroundFrame ground = dem.geometry().frameAtCentreOf(dem.bounds());
    const int factor = std::max(1, int(std::lround(1000.0 / dem.geometry().cellSizeM())));
    const double widthM = factor * ground.colStepM.length(), heightM = factor * ground.rowStepM.length();
    const Georef coarse = dem.georef().coarsened(factor);
    const int margin = int(std::ceil(cloudWindowReachM / std::min(widthM, heightM))) + 1;
    const CloudShares shares =
        sharesOfMask(resampled(mask, coarse.cropped(coarse.bounds().grown(margin))), widthM, heightM, baseHeightM);
    return {resampled(shares.sky, dem.georef()), resampled(shares.region, dem.georef())};
}

CloudRecord openClouds(const ExtrapolationSettings& options, const StudyArea& area, const Overpasses& overpasses,
                       const Progress& progress)
{
    CloudRecord record{.depth = options.cloudDepth};
    for (const TimedFile& given : withFoldersListed(options.clouds)) {
        const SnapshotFile file = openTimedRaster(given.file, given.time, "clouds");
        Snapshot region = file.snapshots.front(), sky = region;
        region.values = resampled(asFraction(file), area.dem.georef());
        if (options.cloudMasks) {
            const CloudShares shares = sharesOnDem(asFraction(file), area.dem, 1000.0 * options.cloudBaseKm);
            std::tie(sky.values, region.values) = std::pair(shares.sky, shares.region);
            record.skyShares.push_back(sky);
        }
        if (shareOfArea(area, *region.values, hasValue, progress) == 0.0)
            throw BadInput(
                "no-overlap",
                fmt::format("{} has no value over the DEM. Give cloud fractions that cover it.", region.name),
                "clouds");
        record.regionShares.push_back(region);
    }
    for (const TimedFile& given : withFoldersListed(options.cloudDepths)) {
        Snapshot depth = openTimedRaster(given.file, given.time, "cloud-depths").snapshots.front();
        depth.values = derivedRaster(depth.values->georef(), [stored = depth.values](const Window& window) {
            Grid values = stored->read(window);
            std::ranges::replace_if(
                values.values(), [](float value) { return value < 0.0F; }, noData);
            return values;
        });
        depth.values = resampled(depth.values, area.dem.georef());
        record.depths.push_back(depth);
    }
    for (std::vector<Snapshot>* list : {&record.regionShares, &record.skyShares, &record.depths})
        *list = joinedByTime(std::move(*list));

    const double lonDeg = area.dem.geometry().centre().lonDeg;
    const std::map<Date, std::size_t> cloudDays = countByDay(record.regionShares, lonDeg);
    for (const auto& [date, count] : countByDay(overpasses.snapshots, lonDeg))
        if (!cloudDays.contains(date) || record.regionShares.size() == 1)
            progress.doubt("doubtful-source",
                           fmt::format("‹clouds› shows no change of cloud on {}; it needs rasters of several times "
                                       "of that day.",
                                       formatIsoDate(date)));
    if (!options.cloudMasks)
        progress.unused({"cloud-base"}, "only ‹cloud-masks› needs the height of the clouds");
    return record;
}

} // namespace

Overpasses SnapshotSettings::open(const StudyArea& area, std::optional<Interval> days, const Progress& progress) const
{
    const GeoPoint centre = area.dem.geometry().centre();
    const Interval wanted =
        days ? Interval{solarDay(solarDate(days->start, centre.lonDeg), centre.lonDeg).start,
                        solarDay(solarDate(std::max(days->start, days->end - 1.0), centre.lonDeg), centre.lonDeg).end}
             : Interval{-INFINITY, INFINITY};
    const auto isDark = [&](const Snapshot& s) { return sunPosition(s.time, centre).elevationRad <= 0.0; };
    Overpasses overpasses;
    std::size_t levelFiles = 0;
    const std::vector<TimedFile> listed = withFoldersListed(files);
    for (const TimedFile& given : listed) {
        SnapshotFile file = openSnapshots(given.file, given.time, progress.part(0.0));
        levelFiles += file.isLevel ? 1 : 0;
        // A product's nights and other days are no fault of the user's.
        const auto isUnwanted = [&](const Snapshot& s) { return isDark(s) || !wanted.contains(s.time); };
        if (!std::ranges::all_of(file.snapshots, isUnwanted))
            std::erase_if(file.snapshots, isUnwanted);
        for (Snapshot& snapshot : file.snapshots) {
            snapshot.values = resampled(snapshot.values, area.dem.georef());
            overpasses.snapshots.push_back(std::move(snapshot));
        }
    }
    if (!surface && levelFiles > 0 && levelFiles < listed.size())
        throw BadInput("mixed-inputs",
                       "Some snapshots are level products and others are not. Give one kind, or say with ‹surface› "
                       "that they are alike.",
                       "surface");
    if (surface == Surface::Slope && levelFiles > 0)
        progress.doubt("doubtful-source",
                       "‹surface› is slope, but a snapshot says that it holds light on a level surface.");
    overpasses.surface = surface.value_or(levelFiles > 0 ? Surface::Level : Surface::Slope);
    overpasses.snapshots = joinedByTime(std::move(overpasses.snapshots));

    Sieve sieve(overpasses.snapshots);
    sieve.leaveOut(
        [&](const Snapshot& s) { return isDark(s) ? "was taken at night, with the sun below the horizon" : ""; });
    sieve.leaveOut([&](const Snapshot& s) {
        return wanted.contains(s.time) ? ""
                                       : "is of a day outside the period (the fuse tool carries one to other days)";
    });
    sieve.leaveOut([&](const Snapshot& s) { return coverFault(area, s, progress); });
    sieve.report(progress, days && daylightSeconds(wanted, centre) == 0.0); // polar night needs none
    return overpasses;
}

void ExtrapolationSettings::check() const
{
    if (method == ExtrapolationMethod::Clouds && clouds.empty())
        throw BadInput("missing-setting",
                       "‹method=clouds› needs cloud fractions. Give them with ‹clouds›, or use ‹method=terrain›.",
                       "clouds");
}

OpenedDays ExtrapolationSettings::open(const StudyArea& area, const LightModel& model, std::optional<Interval> period,
                                       std::size_t memoryBytes, const Progress& progress) const
{
    check();
    const GeoPoint centre = area.dem.geometry().centre();
    Overpasses overpasses = snapshots.open(area, period, progress);

    MethodChoice choice{.reason = "It was asked for."};
    if (method) {
        choice.method = *method;
    } else if (overpasses.snapshots.empty()) {
        choice.reason = "The sun does not rise, so every method gives 0.";
    } else {
        std::size_t fewest = SIZE_MAX;
        double rangeDeg = INFINITY;
        for (const auto& [date, count] : countByDay(overpasses.snapshots, centre.lonDeg)) {
            fewest = std::min(fewest, count);
            rangeDeg = std::min(rangeDeg, zenithRangeDeg(date, centre));
        }
        choice = chooseMethod(rangeDeg, fewest, overpasses.surface, !clouds.empty());
    }
    overpasses.method = choice.method;
    suitToMethod(overpasses, centre, progress);
    if (choice.method == ExtrapolationMethod::Clouds)
        overpasses.clouds = openClouds(*this, area, overpasses, progress);
    else
        progress.unused(cloudParameters, "only ‹method=clouds› takes it");

    const bool usesRatios =
        choice.method == ExtrapolationMethod::Terrain || choice.method == ExtrapolationMethod::Clouds;
    const std::optional<ClearSky> hazy = usesRatios && overpasses.surface == Surface::Slope
                                             ? fitHaze(area.dem, model, overpasses.snapshots, progress.part(0.0))
                                             : std::nullopt;
    LightModel fitted = model;
    fitted.clearSky = hazy.value_or(model.clearSky);
    return {{area.dem, fitted, std::move(overpasses), memoryBytes / 4, progress}, choice.reason, hazy};
}

} // namespace firnlight
