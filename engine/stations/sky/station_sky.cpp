#include "engine/stations/sky/station_sky.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/stations/records/record_means.h"
#include "engine/stations/records/station_site.h"
#include "engine/stations/sky/record_sky.h"
#include "engine/sun/daylight.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr double farStationM = 50e3, farthestStationM = 1000e3;

/// One station as a field sees it.
struct Member {
    const Station* record;
    RecordSky sky;
    Vec3 offsetM; ///< from the DEM's top left corner, in the plane that touches the DEM's centre
};

/// The stations that speak for a stretch of time in which nothing changes.
struct Stretch {
    UnixTime end = 0.0;
    std::vector<std::pair<Vec3, RecordSky::State>> states;
};

enum class Cover { Measured, Bridged, Missing };

class StationField final : public SkyField {
public:
    StationField(const std::vector<Station>& stations, DownscaleMethod method, const Dem& dem, const LightModel& model,
                 double stepSeconds, const Progress& progress)
        : m_stations(stations), m_method(method), m_frame(dem.geometry().frameAtCentreOf(dem.bounds())),
          m_centre(dem.geometry().centre())
    {
        SiteSurvey survey(dem);
        for (const Station& record : stations) {
            const std::optional<Site> site = stationSite(record, dem, survey, 0.0, progress);
            m_members.push_back({&record, skyOfRecord(record, site, dem, model, stepSeconds),
                                 offsetM(site ? site->cell : cellOutside(record, dem, progress))});
        }
    }

    bool load(Interval span, const Progress& progress) override
    {
        std::vector<UnixTime> ends = rowEdges(m_stations, span);
        ends.push_back(span.end);
        m_stretches.clear();
        m_bridged.clear();
        std::vector<Notice> doubts;
        UnixTime start = span.start;
        for (const UnixTime end : ends) {
            if (!addStretch({start, end}, span, doubts))
                return false;
            start = end;
        }
        for (const Notice& doubt : doubts)
            progress.tell(doubt);
        return true;
    }

    [[nodiscard]] std::vector<Interval> bridged() const override { return m_bridged; }

    [[nodiscard]] long stateKey(UnixTime time) const override
    {
        return std::min(std::ranges::upper_bound(m_stretches, time, {}, &Stretch::end) - m_stretches.begin(),
                        std::ssize(m_stretches) - 1);
    }

    void fill(UnixTime time, const Window& cells, SkyPatch& patch) const override
    {
        const auto& states = m_stretches.at(std::size_t(stateKey(time))).states;
        patch.hasBeamIndex = std::ranges::any_of(states, [](const auto& each) { return each.second.ownBeam; });
        patch.hasExtraDiffuse =
            std::ranges::any_of(states, [](const auto& each) { return each.second.extraDiffuseWm2 > 0.0; });
        for (int row = 0; row < cells.height; ++row) {
            const std::size_t start = std::size_t(row) * SkyPatch::stride;
            const Row mixed = mix(states, {cells.col + 0.5, cells.row + row + 0.5});
            std::ranges::copy(mixed.index, &patch.index[start]);
            std::ranges::copy(mixed.beamIndex, &patch.beamIndex[start]);
            std::ranges::copy(mixed.extraDiffuseWm2, &patch.extraDiffuseWm2[start]);
        }
    }

private:
    [[nodiscard]] Vec3 offsetM(CellPoint cell) const
    {
        return m_frame.colStepM * cell.col + m_frame.rowStepM * cell.row;
    }

    [[nodiscard]] CellPoint cellOutside(const Station& record, const Dem& dem, const Progress& progress) const
    {
        const GeoPoint place = record.place.value();
        const double awayM = distanceM(place, m_centre);
        const double beyondM =
            awayM - 0.5 * offsetM({double(dem.bounds().width), double(dem.bounds().height)}).length();
        if (beyondM > farthestStationM)
            throw BadInput(
                "no-overlap",
                fmt::format("The source station {} stands at {:.4f}, {:.4f}, {:.0f} km from the DEM: too far "
                            "to share its sky. Check its position, or give it with ‹source-at› LAT,LON.",
                            record.name, place.latDeg, place.lonDeg, awayM / 1000.0),
                "radiation");
        if (beyondM > farStationM)
            progress.doubt(
                "distant-source",
                fmt::format("The source station {} is {:.0f} km from the DEM's centre, so its clouds may not "
                            "be the DEM's.",
                            record.name, awayM / 1000.0));
        if (!record.openHorizon)
            progress.doubt("no-elevation",
                           fmt::format("The DEM has no elevation at the source station {}, so its horizon is taken as "
                                       "open{}.",
                                       record.name, record.elevationM ? "" : " and its elevation as 0 m"));
        const CellPoint along = m_frame.cellsAlong(earthFixedM(place) - earthFixedM(m_centre));
        return {0.5 * dem.bounds().width + along.col, 0.5 * dem.bounds().height + along.row};
    }

    struct Row {
        std::array<float, SkyPatch::stride> index{}, beamIndex{}, extraDiffuseWm2{};
    };

    /// The states weighted by the inverse square of distance, for a row of cells from `first` on.
    [[nodiscard]] Row mix(const std::vector<std::pair<Vec3, RecordSky::State>>& states, CellPoint first) const
    {
        Row row;
        if (states.size() == 1) {
            row.index.fill(float(states[0].second.index));
            row.beamIndex.fill(float(states[0].second.beamIndex));
            row.extraDiffuseWm2.fill(float(states[0].second.extraDiffuseWm2));
            return row;
        }
        const double cellM = m_frame.colStepM.length();
        std::array<float, SkyPatch::stride> weights{};
        for (const auto& [stationM, state] : states) {
            // Counted from the DEM's first column, so that a cell's weights do not depend on the patch that holds it.
            const Vec3 apartM = stationM - offsetM({0.0, first.row});
            const double alongM = apartM.dot(m_frame.colStepM) / cellM;
            const auto acrossSquared = float(std::max(apartM.dot(apartM) - alongM * alongM, 0.0) + 1.0);
            for (int i = 0; i < SkyPatch::stride; ++i) {
                const auto at = std::size_t(i);
                const float ahead = (float(first.col) + float(i)) * float(cellM) - float(alongM);
                const float weight = 1.0F / (ahead * ahead + acrossSquared);
                weights[at] += weight;
                row.index[at] += weight * float(state.index);
                row.beamIndex[at] += weight * float(state.beamIndex);
                row.extraDiffuseWm2[at] += weight * float(state.extraDiffuseWm2);
            }
        }
        for (std::size_t at = 0; at < weights.size(); ++at) {
            row.index[at] /= weights[at];
            row.beamIndex[at] /= weights[at];
            row.extraDiffuseWm2[at] /= weights[at];
        }
        return row;
    }

    static Cover coverOf(const Member& member, UnixTime time, Interval span)
    {
        const std::optional<RecordSky::Gap> gap = member.sky.gapAt(time);
        if (!gap)
            return Cover::Measured;
        // Beyond the record's ends only the period's own daylight counts.
        const Interval judged{std::isinf(gap->start) ? span.start : gap->start,
                              std::isinf(gap->end) ? span.end : gap->end};
        const bool isShort = judged.seconds() < 200.0 * secondsPerDay &&
                             daylightSeconds(judged, member.record->place.value()) <= longestBridgedGapS + 1.0;
        return isShort ? Cover::Bridged : Cover::Missing;
    }

    bool addStretch(Interval stretch, Interval span, std::vector<Notice>& doubts)
    {
        const UnixTime time = stretch.middle();
        std::vector<Cover> covers;
        for (const Member& member : m_members)
            covers.push_back(coverOf(member, time, span));
        const Cover best = std::ranges::min(covers);
        const bool needsData =
            best != Cover::Measured && (stretch.isInstant() ? sunPosition(time, m_centre).elevationRad > 0.0
                                                            : daylightSeconds(stretch, m_centre) > 1.0);
        if (needsData && best == Cover::Missing)
            return false;

        if (needsData)
            m_bridged.push_back(stretch);
        auto& states = m_stretches.emplace_back(Stretch{.end = stretch.end}).states;
        for (std::size_t i = 0; i < m_members.size(); ++i) {
            if (covers[i] != best)
                continue;
            RecordSky::State state = m_members[i].sky.at(time);
            if (m_method == DownscaleMethod::Paper)
                state = {.index = state.index, .beamIndex = state.index, .ownBeam = true, .guessed = state.guessed};
            states.emplace_back(m_members[i].offsetM, state);
            const std::string& name = m_members[i].record->name;
            if (needsData)
                doubts.push_back({Level::Doubt, "bridged-gap",
                                  fmt::format("{} has gaps of up to three hours of daylight; they are bridged with "
                                              "the clear-sky index on either side.",
                                              name)});
        }
        const auto isGuessed = [](const auto& each) { return each.second.guessed; };
        if (!std::ranges::all_of(states, isGuessed))
            std::erase_if(states, isGuessed);
        else
            doubts.push_back({Level::Doubt, "weak-method",
                              "On some days the terrain hides the sun from every source station. Diffuse light "
                              "alone cannot tell a clear sky from a cloudy one, so sunny slopes may come out too "
                              "dark; add a station that sees the sun."});
        return true;
    }

    const std::vector<Station>& m_stations;
    DownscaleMethod m_method;
    GroundFrame m_frame;
    GeoPoint m_centre;
    std::vector<Member> m_members;
    std::vector<Stretch> m_stretches;
    std::vector<Interval> m_bridged;
};

class StationSource final : public SkySource {
public:
    StationSource(std::vector<Station> stations, DownscaleMethod method)
        : m_stations(std::move(stations)), m_method(method)
    {
    }

    [[nodiscard]] std::string name() const override
    {
        std::vector<std::string> names;
        for (const Station& station : m_stations)
            if (names.empty() || names.back() != station.name)
                names.push_back(station.name);
        return "The record of " + joined(names, ", ");
    }

    [[nodiscard]] Interval span() const override
    {
        Interval all = recordSpan(m_stations.front());
        for (const Station& station : m_stations) {
            const Interval one = recordSpan(station);
            all = {std::min(all.start, one.start), std::max(all.end, one.end)};
        }
        return all;
    }

    [[nodiscard]] std::vector<UnixTime> changes(Interval span) const override { return rowEdges(m_stations, span); }

    [[nodiscard]] std::unique_ptr<SkyField> over(const Dem& dem, const Window&, const LightModel& model,
                                                 double stepSeconds, const Progress& progress) const override
    {
        return std::make_unique<StationField>(m_stations, m_method, dem, model, stepSeconds, progress);
    }

private:
    std::vector<Station> m_stations;
    DownscaleMethod m_method;
};

/// Drops the rows before the first value and after the last, so that the source's span is what it really covers.
void trimEmptyEnds(Station& record)
{
    const auto hasValue = [](float value) { return !std::isnan(value); };
    const std::vector<float>& global = record.globalWm2;
    const auto end = global.rend() - std::find_if(global.rbegin(), global.rend(), hasValue);
    const auto first = std::min(end, std::ranges::find_if(global, hasValue) - global.begin());
    const auto trim = [&](auto& column) {
        if (!column.empty())
            column = {column.begin() + first, column.begin() + end};
    };
    trim(record.times);
    trim(record.directWm2);
    trim(record.diffuseWm2);
    trim(record.globalWm2);
}

} // namespace

std::vector<UnixTime> rowEdges(const std::vector<Station>& stations, Interval span)
{
    std::vector<UnixTime> edges;
    for (const Station& station : stations)
        for (std::size_t row = firstRowAfter(station, span.start); row < station.times.size(); ++row) {
            const Interval interval = rowInterval(station, row);
            if (interval.start >= span.end)
                break;
            for (const UnixTime edge : {interval.start, interval.end})
                if (edge > span.start && edge < span.end)
                    edges.push_back(edge);
        }
    std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return edges;
}

RecordSky skyOfRecord(const Station& record, std::optional<Site> site, const Dem& dem, const LightModel& model,
                      double stepSeconds)
{
    if (site && record.openHorizon)
        site->horizon = {};
    // Beyond the DEM there are no rasters to read.
    const LightModel plain{
        .clearSky = model.clearSky, .albedo = {.number = model.albedo.number}, .albedoOn = model.albedoOn};
    return {record,
            site ? PointLight(*site, record.sensor, model, &dem) : PointLight(openSite(record), record.sensor, plain),
            model.split, stepSeconds};
}

SkySourcePtr stationSky(const std::vector<Station>& stations, DownscaleMethod method, double stepSeconds)
{
    std::vector<Station> usable;
    std::vector<std::string> names;
    for (const Station& station : stations) {
        Station record = averagedRecord(station, stepSeconds);
        trimEmptyEnds(record);
        names.push_back(record.name);
        if (!record.times.empty())
            usable.push_back(std::move(record));
    }
    if (usable.empty())
        throw BadInput("no-data",
                       fmt::format("{} holds no usable value of global irradiance. The tool ‹tool=stations› shows how "
                                   "the file is read, and which values fail quality control.",
                                   joined(names, ", ")),
                       "radiation");
    return std::make_shared<StationSource>(std::move(usable), method);
}

} // namespace firnlight
